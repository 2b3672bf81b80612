// The options and statistics of resources and teams.
import type { Process } from '../../../core/kernel/process';
import type { Untimed } from '../../../core/scheduling/conditions';
import type { Level } from '../../statistics/level';
import type { Named } from '../../statistics/registry';
import type { Tally } from '../../statistics/tally';
import type { LineOptions } from '../lines/line';

/** Options of `new Resource`. */
export interface ResourceOptions extends Named {
  /** A whole number of units, 0 or more, or `Infinity`. Default 1. */
  capacity?: number;
}

/** Options of `takeDown`. */
export interface OutageOptions {
  /** How many units go out of service. By default all of them, however the capacity changes meanwhile. */
  units?: number;
  /** Whether holders are evicted, rather than allowed to finish. Default true. */
  preempt?: boolean;
}

/** Options of `acquire` and `use`. */
export interface AcquireOptions extends LineOptions {
  /** How many units, all at once. Default 1. */
  units?: number;
  /** Evicts holders of strictly worse priority, if that frees enough. */
  preempt?: boolean;
  /** If the call would have to wait, and this many are waiting already, it gives `undefined` at once. */
  maxWaiting?: number;
}

/** Options of `use`. */
export interface UseOptions extends AcquireOptions {
  /** After a preemption, whether the job goes on with the time that remains or begins again. Default `'resume'`. */
  onPreempt?: 'resume' | 'restart';
}

/** Options `O` with which a call cannot give `undefined`. */
export type Patient<O> = Untimed<O> & { maxWaiting?: undefined };

/** A request in a resource's line. */
export interface Waiter {
  readonly process: Process;
  readonly units: number;
  /** When it joined the line. */
  readonly since: number;
  /** Setting it moves the request, which keeps its order of arrival among its new equals. */
  priority: number;
}

/** What a resource records by itself. */
export interface ResourceStats {
  /** Busy time over capacity time. */
  readonly utilization: number;
  /** Units in use. */
  readonly busy: Level;
  /** Requests in the line. One that is granted at once is never counted. */
  readonly waiting: Level;
  /** How long each granted request waited, zeros included. */
  readonly wait: Tally;
  /** For each call that was served to its end, all of its time in the line, after preemptions too. */
  readonly totalWait: Tally;
  /** Units that are out of service. */
  readonly down: Level;
  /** Units that are held outside `work` and `use`, from the first call of `work` on. They count as `busy` too. */
  readonly blocked: Level;
  readonly balks: number;
  readonly timeouts: number;
  readonly preemptions: number;
}
