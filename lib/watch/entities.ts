// Follows each process from place to place.
import type { Step } from '../kernel/observation';
import { Phase, Process } from '../kernel/process';
import { isDemand } from '../resources/deadlocks';
import type { Demand } from '../resources/demand';
import { type Allocation, Preempted } from '../resources/grant';
import type { Pool } from '../resources/pool';
import { Cases } from './cases';
import { Entity } from './entity';
import { Flows } from './flows';
import type { Places } from './places';
import type { EntityTrack, Incident } from './recording';
import { type Reel, clipped } from './reel';

/** No more than this are followed at a time. The rest are in the counts, and are taken up when there is room. */
const MOST_FOLLOWED = 800;
/** The units of one resource that are told apart. */
const MOST_UNITS = 64;

/** @internal */
export class Entities {
  readonly tracks: EntityTrack[] = [];
  readonly flows = new Flows();
  hasOmitted = false;
  private readonly cases = new Cases();
  private readonly live = new Map<Process, Entity>();
  /** The processes that the present event has had to do with. */
  private readonly touched = new Set<Process>();
  private readonly units = new Map<Allocation, number[]>();
  private readonly taken = new WeakMap<Pool, Set<number>>();
  private readonly asked = new WeakSet<Demand>();
  private readonly inLine = new WeakSet<Process>();
  /** Who had each grant when it was last looked at, since passing one on makes no step. */
  private readonly holders = new Map<Allocation, Process | undefined>();
  private followed = 0;

  constructor(
    private readonly reel: Reel,
    private readonly places: Places,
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
    if (step.type === 'event') this.beginTurn(entity, process);
    if (step.type === 'end' && process === entity.process) entity.exit = this.flows.end(entity.trail);
    if ('on' in step) this.visit(entity, step, process, subject);
  }

  /** Whether `process` is being followed, or there is room to begin. */
  isFollowed(process: Process): boolean {
    return this.live.get(this.cases.ownerOf(process))?.track !== undefined || this.followed < MOST_FOLLOWED;
  }

  /** As the window opens. Those that hold something come first, and then the oldest. */
  open(): void {
    this.capture([...this.live.values()].sort((a, b) => Number(b.grants.length > 0) - Number(a.grants.length > 0)));
  }

  /** After each event. */
  capture(first: Entity[] = []): void {
    for (const [grant, holder] of this.reel.isOpen ? this.holders : []) {
      if (grant.process === holder) continue;
      for (const each of [holder, grant.process]) if (each && each.call !== 'ended') this.touched.add(each);
      this.holders.set(grant, grant.process);
    }
    const entities = new Set([...first, ...[...this.touched].map((process) => this.entityOf(process))]);
    for (const process of this.touched) if (process.call === 'ended') this.entityOf(process).branches.delete(process);
    this.touched.clear();
    for (const entity of entities) {
      if (this.reel.isOpen) this.note(entity);
      entity.hasPast ||= entity.process.call !== null;
      entity.incidents = [];
      if (entity.hasEnded && this.live.delete(entity.process) && entity.track) this.followed--;
    }
  }

  private entityOf(process: Process): Entity {
    const owner = this.cases.ownerOf(process);
    if (!this.live.has(owner)) this.live.set(owner, new Entity(owner));
    const entity = this.live.get(owner)!;
    if (owner !== process && process.call !== 'ended') entity.branches.add(process);
    return entity;
  }

  private beginTurn(entity: Entity, process: Process): void {
    const interrupt = process.phase === Phase.Aborting && process.state !== 'terminated' && process.interrupts?.[0];
    if (interrupt && !(interrupt instanceof Preempted)) this.tell(entity, ['interrupt', '']);
    // A branch that is killed in a line has lost a race, most likely against its patience.
    if (process !== entity.process && process.state === 'terminated' && this.inLine.delete(process))
      entity.trail.hasGivenUp = entity.grants.length === 0;
  }

  private visit(entity: Entity, step: Step & { on: string }, process: Process, subject: unknown): void {
    const { flows, places } = this;
    const { type, on } = step;
    const request =
      type === 'wait'
        ? process.wait
        : type === 'acquire'
          ? (subject as Allocation).request
          : type === 'balk'
            ? (subject as Demand)
            : null;
    if (request && isDemand(request) && !this.asked.has(request)) {
      this.asked.add(request);
      flows.reach(entity.trail, [
        ...new Set(request.needs.flatMap(({ supply }) => places.indexOf(supply.registration.label) ?? [])),
      ]);
    }
    if (type === 'wait' && request && isDemand(request)) this.inLine.add(process);
    if (type === 'acquire') this.inLine.delete(process);
    if (type === 'acquire' || type === 'get' || type === 'put') entity.trail.hasGivenUp = false;
    if (type === 'timeout' || type === 'balk' || type === 'preempt' || type === 'put' || type === 'get')
      this.tell(entity, [type, clipped(on)]);
    if (type === 'acquire' || type === 'release') this.tell(entity, [type, '']);
    const place = places.indexOf(on);
    if (type === 'balk' || (type === 'timeout' && (place !== undefined || isDemand(process.wait!))))
      entity.trail.hasGivenUp = true;
    if (place === undefined) return;
    const held = entity.grants.map((grant) => places.indexOf(grant.request.supplyOf(grant).registration.label)).at(-1);
    if (type === 'get') flows.take(entity.trail, place, held);
    if (type === 'put') flows.put(entity.trail, place, held !== undefined);
    if (type === 'timeout' && !isDemand(process.wait!)) entity.trail.last = [place];
  }

  private queue({ type, on }: Step & { on: string }, member: Process): void {
    const place = this.places.indexOf(on);
    if (place === undefined || member.call === 'ended') return;
    const entity = this.entityOf(member);
    entity.queues[type === 'put' ? 'add' : 'delete'](place);
    if (type === 'put') this.flows.reach(entity.trail, [place]);
  }

  private tell(entity: Entity, incident: Incident): void {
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
    const { reel } = this;
    const { process } = entity;
    if (entity.track === undefined) {
      if (this.followed >= MOST_FOLLOWED) return void (this.hasOmitted = true);
      this.followed++;
      entity.track = reel.keep({
        name: clipped(process.name),
        kind: clipped(process.kind.name),
        ...(entity.hasPast && { isEarlier: true as const }),
        changes: [],
      });
      this.tracks.push(entity.track);
    }
    const { track } = entity;
    if (track.name !== clipped(process.name)) track.name = reel.keep(clipped(process.name));
    if (entity.incidents.every(([what]) => what === 'acquire' || what === 'release')) entity.incidents = [];
    const state = reel.state(entity.state(this.places, (grant) => this.units.get(grant) ?? []));
    if (state !== track.changes.at(-1)?.[1] || entity.incidents.length > 0)
      reel.change(track.changes, [reel.frame, state]);
  }
}
