import type { Answer } from '../../../core/kernel/answer';
import { Place } from '../../../core/kernel/sequencing-set';
import type { Wait } from '../../../core/kernel/wait';
import { Request } from '../lines/line';
import type { QueuedJob } from './job';
import type { Holder, Pool, Supply } from './pool';

/** So many units from one resource or team. */
export interface Need {
  readonly supply: Supply;
  readonly units: number;
}

/** A request for units. Unlike any other, it can lose what was set aside for it before its process has resumed. */
export abstract class Demand<T = unknown> extends Request<T> {
  // Subclasses make these two, so that this class needs no constructor, which would slow every request down.
  abstract job: QueuedJob | null;
  /** When it gives up; `undefined` for never. */
  abstract deadline: number | undefined;

  abstract get needs(): readonly Need[];

  /** What was last set aside for it. */
  abstract get grants(): readonly Holder[];

  /** The resource or team that was asked for `grant`. */
  supplyOf(_grant: Holder): Supply {
    return this.needs[0].supply;
  }

  /** Whether `need` could be met if each pool had `room` for it. */
  couldMeet({ supply, units }: Need, room: (pool: Pool) => number): boolean {
    return supply.pools.some((pool) => room(pool) >= units);
  }

  /** Whether it could be met at some time to come, given the `room` that a pool has at a capacity. */
  couldBeMet(room: (pool: Pool, capacity: number) => number): boolean {
    return this.couldMeet(this.needs[0], (pool) => room(pool, pool.mostCapacity));
  }

  override begin(call: string, timeout: number): Answer<T> {
    if (timeout !== Infinity) this.deadline = this.process.executive.timeAfter(timeout);
    return super.begin(call, timeout);
  }

  /** Goes back to waiting, in the old place and with the old timeout. */
  unserve(): void {
    const { process, deadline } = this;
    const { executive } = process;
    executive.unschedule(process);
    this.served = false;
    this.list();
    this.joinLines();
    if (deadline !== undefined) executive.schedule(process, Math.max(executive.now, deadline), Place.Last);
  }
}

/** Whether it asks for units that its process does not have. */
export function isDemand(wait: Wait): wait is Demand {
  return wait instanceof Demand && wait.isPresent;
}
