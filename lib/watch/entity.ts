import { Phase, type Process, holdingsOf } from '../kernel/process';
import { isDemand } from '../resources/deadlocks';
import type { Allocation } from '../resources/grant';
import { Request } from '../resources/line';
import { Put } from '../resources/stock';
import { Fill } from '../resources/tank';
import { Trail } from './flows';
import type { Places } from './places';
import type { EntityState, EntityTrack, Incident } from './recording';
import { clipped } from './reel';

/** More lines or units than this are not told apart for one entity. */
const MOST_EACH = 12;

/** @internal The places whose lines `process` is in. */
export function linesOf({ wait }: Process, places: Places): NonNullable<EntityState['waits']> {
  if (!(wait instanceof Request)) return [];
  const labels = isDemand(wait) ? wait.needs.map(({ supply }) => supply.registration.label) : [wait.on];
  const isToPut = wait instanceof Put || wait instanceof Fill ? 1 : 0;
  return [...new Set(labels)].flatMap((label) => places.indexOf(label) ?? []).map((place) => [place, isToPut]);
}

/** @internal A live process, with the branches of its races. Its state is read off them. */
export class Entity {
  readonly trail = new Trail();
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

  constructor(readonly process: Process) {}

  get hasEnded(): boolean {
    return this.process.phase >= Phase.Ended;
  }

  get grants(): Allocation[] {
    return [this.process, ...this.branches].flatMap(holdingsOf) as Allocation[];
  }

  /** `unitsOf` gives the units of its resource that a grant has. */
  state(places: Places, unitsOf: (grant: Allocation) => number[]): EntityState {
    const processes = [this.process, ...this.branches];
    const { grants, incidents, trail } = this;
    const waits = [
      ...processes.flatMap((each) => linesOf(each, places)),
      ...[...this.queues].map((place): [number, 0] => [place, 0]),
    ];
    const holds = grants.flatMap((grant) => {
      const [asked, resource] = [grant.request.supplyOf(grant), grant.pool].map(({ registration }) =>
        places.indexOf(registration.label),
      );
      return asked === undefined || resource === undefined
        ? []
        : unitsOf(grant).map((unit): [number, number, number] => [asked, resource, unit]);
    });
    const request = processes.map(({ wait }) => wait).find((wait) => wait instanceof Request);
    this.priority = request?.priority ?? grants[0]?.priority ?? this.priority;
    const doing = this.doing();
    const on = doing === 'wait' && waits.length === 0 && this.process.wait?.on;
    const isBetween = waits.length + holds.length === 0;
    return {
      doing,
      ...(on && { on: clipped(on) }),
      ...(waits.length > 0 && !this.hasEnded && { waits: waits.slice(0, MOST_EACH) }),
      ...(holds.length > 0 && { holds: holds.slice(0, MOST_EACH) }),
      ...(this.priority !== 0 && { priority: Math.max(-1e308, Math.min(1e308, this.priority)) }),
      ...(incidents.length > 0 && { incidents: incidents.slice(0, MOST_EACH) }),
      after: this.hasEnded ? this.exit : isBetween ? trail.last?.[0] : undefined,
    };
  }

  private doing(): EntityState['doing'] {
    const { phase, state, wait } = this.process;
    if (this.hasEnded) return 'ended';
    if (phase === Phase.New) return state === 'passive' ? 'passive' : 'new';
    if (state === 'passive') return 'passive';
    // One that has been served resumes at this same instant, and is in the line until it does.
    if (wait !== null && !wait.passive) return 'wait';
    return this.isInHold ? 'hold' : 'due';
  }
}
