// Follows each process from place to place.
import type { Step } from '../../core/kernel/observation';
import { Phase, Process } from '../../core/kernel/process';
import type { Allocation } from '../../modelling/resources/servers/grant';
import type { Pool } from '../../modelling/resources/servers/pool';
import { Preempted } from '../../modelling/resources/servers/resource';
import { Owners } from './owners';
import { Entity } from './entity';
import type { Places } from './places';
import type { EntityTrack, Incident } from './recording';
import { type RecordingBuffer, clipped } from './buffer';
import type { Routes } from './routes';

/** No more than this are followed at a time. The rest are in the counts, and are taken up when there is room. */
const MOST_FOLLOWED = 800;
/** The units of one resource that are told apart. */
const MOST_UNITS = 64;

export class Entities {
  readonly tracks: EntityTrack[] = [];
  hasOmitted = false;
  private readonly owners = new Owners();
  private readonly live = new Map<Process, Entity>();
  /** The processes that the present event has had to do with. */
  private readonly touched = new Set<Process>();
  private readonly units = new Map<Allocation, number[]>();
  private readonly taken = new WeakMap<Pool, Set<number>>();
  /** Who had each grant when it was last looked at, since passing one on makes no step. */
  private readonly holders = new Map<Allocation, Process | undefined>();
  private readonly followed = new Set<Entity>();

  constructor(
    private readonly buffer: RecordingBuffer,
    private readonly places: Places,
    private readonly routes: Routes,
  ) {}

  take(step: Step, process: Process | null, subject: unknown): void {
    if (subject instanceof Process) this.touched.add(subject);
    if (step.type === 'acquire') this.occupy(subject as Allocation);
    if (step.type === 'release' || step.type === 'preempt') this.vacate(subject as Allocation);
    if ((step.type === 'put' || step.type === 'get') && subject instanceof Process) return this.queue(step, subject);
    if (process === null || step.type === 'done') return;
    this.touched.add(process);
    // A new process is not yet known to be a branch.
    if (step.type === 'create' || step.type === 'schedule' || step.type === 'cancel') return;
    const entity = this.entityOf(process);
    if (process === entity.process && (step.type === 'event' || step.type === 'hold'))
      entity.isInHold = step.type === 'hold';
    this.noteIncident(entity, step, process);
    this.routes.take(entity, step, process, subject);
  }

  /** Whether `process` is being followed, or there is room to begin. */
  isFollowed(process: Process): boolean {
    return this.live.get(this.owners.of(process))?.track !== undefined || this.followed.size < MOST_FOLLOWED;
  }

  /** As the window opens. Those that hold something come first, and then the oldest. */
  open(): void {
    this.capture([...this.live.values()].sort((a, b) => Number(b.grants.length > 0) - Number(a.grants.length > 0)));
  }

  /** After each event. */
  capture(first: Entity[] = []): void {
    for (const [grant, holder] of this.buffer.isOpen ? this.holders : []) {
      if (grant.process === holder) continue;
      for (const each of [holder, grant.process]) if (each && each.call !== 'ended') this.touched.add(each);
      const [giver, taker] = [holder, grant.process].map((each) => each && this.live.get(this.owners.of(each)));
      if (giver && giver !== taker) this.addIncident(giver, ['pass', clipped(grant.of)]);
      this.holders.set(grant, grant.process);
    }
    for (const entity of this.followed) if (entity.hasNewPriority) this.touched.add(entity.process);
    const entities = new Set([...first, ...[...this.touched].map((process) => this.entityOf(process))]);
    for (const process of this.touched) if (process.call === 'ended') this.entityOf(process).branches.delete(process);
    this.touched.clear();
    for (const entity of entities) {
      if (this.buffer.isOpen) this.note(entity);
      entity.hasPast ||= entity.process.call !== null;
      entity.incidents = [];
      if (entity.hasEnded && this.live.delete(entity.process)) this.followed.delete(entity);
    }
  }

  private entityOf(process: Process): Entity {
    const owner = this.owners.of(process);
    if (!this.live.has(owner)) this.live.set(owner, new Entity(owner));
    const entity = this.live.get(owner)!;
    if (owner !== process && process.call !== 'ended') entity.branches.add(process);
    return entity;
  }

  private noteIncident(entity: Entity, step: Step, process: Process): void {
    const { type } = step;
    if (type === 'event' && process.phase === Phase.Aborting) {
      const isKilled = process.state === 'terminated';
      if (isKilled ? process === entity.process : !(process.interrupts?.[0] instanceof Preempted))
        this.addIncident(entity, [isKilled ? 'kill' : 'interrupt', '']);
    }
    if (type === 'timeout' || type === 'balk' || type === 'preempt' || type === 'put' || type === 'get')
      this.addIncident(entity, [type, clipped(step.on)]);
    if (type === 'acquire' || type === 'release') this.addIncident(entity, [type, '']);
  }

  private queue({ type, on }: Step & { on: string }, member: Process): void {
    const place = this.places.indexOf(on);
    if (place === undefined || member.call === 'ended') return;
    const entity = this.entityOf(member);
    entity.queues[type === 'put' ? 'add' : 'delete'](place);
    if (type === 'put') this.routes.trailOf(member).reach([place]);
  }

  private addIncident(entity: Entity, incident: Incident): void {
    if (!entity.incidents.some((each) => String(each) === String(incident))) entity.incidents.push(incident);
  }

  private occupy(grant: Allocation): void {
    const taken = this.taken.get(grant.pool) ?? new Set();
    this.taken.set(grant.pool, taken);
    const units: number[] = [];
    for (let unit = 0; unit < MOST_UNITS && units.length < grant.units; unit++) if (!taken.has(unit)) units.push(unit);
    for (const unit of units) taken.add(unit);
    this.units.set(grant, units.length > 0 ? units : [MOST_UNITS]);
    if (units.length > 0) this.holders.set(grant, grant.process);
  }

  private vacate(grant: Allocation): void {
    for (const unit of this.units.get(grant) ?? []) this.taken.get(grant.pool)!.delete(unit);
    this.units.delete(grant);
    this.holders.delete(grant);
  }

  private note(entity: Entity): void {
    const { buffer } = this;
    const { process } = entity;
    if (entity.track === undefined) {
      if (this.followed.size >= MOST_FOLLOWED) return void (this.hasOmitted = true);
      this.followed.add(entity);
      entity.track = buffer.keep({
        name: clipped(process.name),
        kind: clipped(process.kind.name),
        ...(entity.hasPast && { isEarlier: true as const }),
        changes: [],
      });
      this.tracks.push(entity.track);
    }
    const { track } = entity;
    if (track.name !== clipped(process.name)) track.name = buffer.keep(clipped(process.name));
    if (entity.incidents.every(([what]) => what === 'acquire' || what === 'release')) entity.incidents = [];
    const state = buffer.state(
      entity.state(this.places, this.routes.trailOf(process).last?.[0], (grant) => this.units.get(grant) ?? []),
    );
    if (state !== track.changes.at(-1)?.[1] || entity.incidents.length > 0)
      buffer.change(track.changes, [buffer.frame, state]);
  }
}
