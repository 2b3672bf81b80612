// Turns the steps of processes into moves from place to place.
import type { Step } from '../../core/kernel/observation';
import { Phase, type Process, parentOf } from '../../core/kernel/process';
import type { Wait } from '../../core/kernel/wait';
import { type Demand, isDemand } from '../../modelling/resources/servers/demand';
import type { Allocation } from '../../modelling/resources/servers/grant';
import { type Entity, linesOf } from './entity';
import { Flows } from './flows';
import type { Places } from './places';
import type { RecordingBuffer } from './buffer';
import { Trail } from './trail';

function requestIn({ type }: Step, process: Process, subject: unknown): Wait | undefined {
  if (type === 'wait') return process.wait!;
  if (type === 'acquire') return (subject as Allocation).request;
  return type === 'balk' ? (subject as Demand) : undefined;
}

export class Routes {
  readonly flows: Flows;
  private readonly trails = new WeakMap<Process, Trail>();
  private readonly asked = new WeakSet<Demand>();

  constructor(
    private readonly buffer: RecordingBuffer,
    private readonly places: Places,
  ) {
    this.flows = new Flows(buffer);
  }

  /** A branch must first be asked about in its first turn, when it knows its parent. */
  trailOf(process: Process): Trail {
    if (!this.trails.has(process)) {
      const [parent, { now, settings }] = [parentOf(process), process.executive];
      const arrival = { isCounted: false, isInitial: now === settings.start };
      this.trails.set(process, parent ? this.trailOf(parent).fork() : new Trail(this.flows, arrival));
    }
    return this.trails.get(process)!;
  }

  take(entity: Entity, step: Step, process: Process, subject: unknown): void {
    const trail = this.trailOf(process);
    if (step.type === 'event') trail.rejoin();
    if (step.type === 'event' && process.phase === Phase.Aborting) trail.abortedAt = step.time;
    if (step.type === 'end' && process === entity.process) entity.exit = trail.end(step.time);
    if (!('on' in step)) return;
    const { type } = step;
    const request = requestIn(step, process, subject);
    if (request && isDemand(request)) this.ask(trail, request);
    else this.exchange(entity, step, process);
    if (type === 'acquire' || type === 'get' || type === 'put')
      Object.assign(trail, { hasGot: true, hasGivenUp: false, abortedAt: undefined });
    const hasLeftLine = type === 'timeout' && (isDemand(process.wait!) || this.places.indexOf(step.on) !== undefined);
    if (type === 'balk' || hasLeftLine) trail.hasGivenUp = true;
  }

  private ask(trail: Trail, request: Demand): void {
    if (this.asked.has(request)) return;
    this.asked.add(request);
    const places = request.needs.flatMap(({ supply }) => this.places.indexOf(supply.registration.label) ?? []);
    trail.reach([...new Set(places)]);
  }

  private exchange(entity: Entity, { type, on }: Step & { on: string }, process: Process): void {
    const { places, buffer } = this;
    const place = places.indexOf(on);
    if (place === undefined) return;
    const held = entity.grants.map((grant) => places.indexOf(grant.request.supplyOf(grant).registration.label)).at(-1);
    if (type === 'put') this.trailOf(process).put(place, held !== undefined, buffer.frame);
    if (type === 'get' || (type === 'wait' && linesOf(process, places)[0]?.[1] === 0))
      this.trailOf(process).take(place, held, buffer.frame);
  }
}
