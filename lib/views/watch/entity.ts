import { Phase, type Process, holdingsOf } from '../../core/kernel/process';
import { isDemand } from '../../modelling/resources/servers/demand';
import type { Allocation } from '../../modelling/resources/servers/grant';
import { Request } from '../../modelling/resources/lines/line';
import { isFork } from '../../modelling/resources/races/race';
import { Put } from '../../modelling/resources/stores/items';
import { Fill } from '../../modelling/resources/stores/amounts';
import type { Places } from './places';
import type { EntityState, EntityTrack, Incident } from './recording';
import { clipped } from './buffer';

/** More lines or units than this are not told apart for one entity. */
const MOST_EACH = 12;

/** The places whose lines `process` is in. */
export function linesOf({ wait }: Process, places: Places): NonNullable<EntityState['waits']> {
  if (!(wait instanceof Request && wait.isPresent)) return [];
  const labels = isDemand(wait) ? wait.needs.map(({ supply }) => supply.registration.label) : [wait.on];
  const isToPut = wait instanceof Put || wait instanceof Fill ? 1 : 0;
  return [...new Set(labels)].flatMap((label) => places.indexOf(label) ?? []).map((place) => [place, isToPut]);
}

/** One that has been served resumes at this same instant, and waits until it does. Branches speak for their parent. */
function isHeldUp({ wait }: Process): boolean {
  return wait !== null && !wait.passive && !isFork(wait);
}

/** A live process, with the branches of its races. Its state is read off them. */
export class Entity {
  readonly branches = new Set<Process>();
  /** The queues that it is a member of. */
  readonly queues = new Set<number>();
  incidents: Incident[] = [];
  isInHold = false;
  /** The gate that it left by. */
  exit: number | undefined;
  /** `undefined` while it is not being followed. */
  track: EntityTrack | undefined;
  /** Whether anything has happened to it that is not in its track. */
  hasPast = false;
  private priority = 0;
  private request: { readonly priority: number } | undefined;

  constructor(readonly process: Process) {}

  get hasEnded(): boolean {
    return this.process.phase >= Phase.Ended;
  }

  /** Changing the priority of a waiter makes no step. */
  get hasNewPriority(): boolean {
    return this.request !== undefined && this.request.priority !== this.priority;
  }

  get grants(): Allocation[] {
    return [this.process, ...this.branches].flatMap(holdingsOf) as Allocation[];
  }

  /** `lastPlace` is where it last was, and `unitsOf` gives the units of its resource that a grant has. */
  state(places: Places, lastPlace: number | undefined, unitsOf: (grant: Allocation) => number[]): EntityState {
    const processes = [this.process, ...this.branches];
    const { grants, incidents } = this;
    const waits = [
      ...processes.flatMap((each) => linesOf(each, places)),
      ...[...this.queues].map((place): [number, 0] => [place, 0]),
    ];
    const counts = new Map<unknown, number>();
    for (const { pool, units } of grants) counts.set(pool, (counts.get(pool) ?? 0) + units);
    const holds = grants.flatMap((grant) => {
      const [asked, resource] = [grant.request.supplyOf(grant), grant.pool].map(({ registration }) =>
        places.indexOf(registration.label),
      );
      const count = counts.get(grant.pool)!;
      return asked === undefined || resource === undefined
        ? []
        : unitsOf(grant).map((unit): [number, number, number, number] => [asked, resource, unit, count]);
    });
    this.request = processes
      .map(({ wait }) => wait)
      .find((wait): wait is Request => wait instanceof Request && wait.isPresent);
    this.priority = this.request?.priority ?? grants[0]?.priority ?? this.priority;
    const doing = this.doing();
    const on = waits.length === 0 && processes.find(isHeldUp)?.wait!.on;
    const isEither = waits.length > 1 && this.process.wait?.awaitedProcesses?.().needsAll === false;
    const isBetween = waits.length + holds.length === 0;
    return {
      doing,
      ...(on && { on: clipped(on) }),
      ...(waits.length > 0 && !this.hasEnded && { waits: waits.slice(0, MOST_EACH) }),
      ...(isEither && { isEither }),
      ...(holds.length > 0 && { holds: holds.slice(0, MOST_EACH) }),
      ...(this.priority !== 0 && { priority: Math.max(-1e308, Math.min(1e308, this.priority)) }),
      ...(incidents.length > 0 && { incidents: incidents.slice(0, MOST_EACH) }),
      after: this.hasEnded ? this.exit : isBetween ? lastPlace : undefined,
    };
  }

  private doing(): EntityState['doing'] {
    const { phase, state, wait } = this.process;
    if (this.hasEnded) return 'ended';
    if (phase === Phase.New) return state === 'passive' ? 'passive' : 'new';
    if (state === 'passive') return 'passive';
    if ([this.process, ...this.branches].some(isHeldUp)) return 'wait';
    return this.isInHold || wait?.served === false ? 'hold' : 'due';
  }
}
