import * as check from '../base/check';
import { Timetable } from '../base/timetable';
import type { Answer } from '../kernel/answer';
import { acting, within } from '../kernel/context';
import { type Frame, asAsync } from '../kernel/frame';
import type { Process } from '../kernel/process';
import { asPromise } from '../kernel/promises';
import type { Untimed } from '../scheduling/conditions';
import type { Level } from '../statistics/level';
import type { Named } from '../statistics/registry';
import type { Tally } from '../statistics/tally';
import type { Grant } from './grant';
import { type LineOptions, namesIn, priorityOf } from './line';
import { Acquisition, Pool } from './pool';
import { Registration } from './registration';
import { Shifts } from './shifts';
import { Use } from './use';

/** Options of `new Resource`. */
export interface ResourceOptions extends Named {
  /** A whole number of units, 0 or more, or `Infinity`. Default 1. */
  capacity?: number;
}

/** Options of `acquire` and `use`. */
export interface AcquireOptions extends LineOptions {
  /** How many units, all at once. Default 1. */
  units?: number;
  /** Evicts holders of strictly worse priority, if that frees enough. */
  preempt?: boolean;
}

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
  readonly timeouts: number;
  readonly preemptions: number;
}

const ACQUIRE_OPTIONS = ['units', 'priority', 'preempt', 'timeout'];

/** Identical units that processes hold and give back: servers, beds, machines. */
export class Resource {
  readonly name: string | undefined;
  readonly stats: ResourceStats;
  private readonly pool: Pool;
  private shifts: Shifts | null = null;

  constructor(options: ResourceOptions = {}) {
    const executive = acting('new Resource');
    check.options('Resource', options, ['name', 'capacity']);
    const { name, capacity = 1 } = options;
    check.limit('Resource: capacity', capacity, 0);
    const registration = new Registration(executive, 'Resource', name, {
      kind: 'resource',
      state: () => ({ capacity: this.capacity, inUse: this.inUse, waiting: this.waiting }),
      sets: () => ({ '': namesIn(pool.line), '.holders': this.holders.map((grant) => grant.process?.name ?? '') }),
    });
    const pool: Pool = (this.pool = new Pool(registration, capacity));
    const { waiting, wait, timeouts } = pool.line.statistics!;
    this.name = name;
    this.stats = {
      get utilization() {
        return pool.utilization;
      },
      busy: pool.busy,
      waiting,
      wait,
      get timeouts() {
        return timeouts.count;
      },
      get preemptions() {
        return pool.preemptions.count;
      },
    };
  }

  get capacity(): number {
    return this.pool.capacity;
  }

  /** Units held. After a cut in capacity it can be above `capacity` until holders finish. */
  get inUse(): number {
    return this.pool.inUse;
  }

  /** How many requests are in the line. */
  get waiting(): number {
    return this.pool.line.requests.size;
  }

  /** The grants held now, best priority first and then earliest first. */
  get holders(): Grant[] {
    return this.pool.holders.values();
  }

  /** The line, head first. */
  get line(): Waiter[] {
    const line = this.pool.line;
    return (line.requests.values() as Acquisition[]).map((request) => ({
      process: request.process,
      units: request.units,
      since: request.since,
      get priority() {
        return request.priority;
      },
      set priority(priority) {
        line.caller('Setting priority');
        line.reprioritize(request, priorityOf('Waiter', { priority: priority ?? NaN }));
      },
    }));
  }

  /** Waits in the line for units. Write `using grant = await resource.acquire()` to hold them for a block. */
  acquire(options?: Untimed<AcquireOptions>): Promise<Grant>;
  acquire(options: AcquireOptions): Promise<Grant | undefined>;
  acquire(options?: AcquireOptions): Promise<Grant | undefined> {
    return asPromise(this.beginAcquire(options));
  }

  /** @internal */
  beginAcquire(options?: AcquireOptions): Answer<Grant | undefined> {
    const timeout = check.timeout('acquire', options, ACQUIRE_OPTIONS);
    return this.pool.line.submit(this.request('acquire', options), 'acquire', timeout);
  }

  /** A grant if there is one to be had now without overtaking anybody. A handler may call it. */
  tryAcquire(options?: Omit<AcquireOptions, 'timeout'>): Grant | undefined {
    if (options !== undefined) check.options('tryAcquire', options, ['units', 'priority', 'preempt']);
    const request = this.request('tryAcquire', options);
    return this.pool.line.admit(request) ? request.commit() : undefined;
  }

  /**
   * Acquires, holds for `duration` and releases. After a preemption it queues again, in its old place, for the
   * time that remains. A timeout covers only the first wait.
   */
  use(duration: number, options?: Untimed<AcquireOptions>): Promise<true>;
  use(duration: number, options: AcquireOptions): Promise<true | undefined>;
  use(duration: number, options?: AcquireOptions): Promise<true | undefined> {
    return asAsync(this.beginUse(duration, options));
  }

  /** @internal */
  beginUse(duration: number, options?: AcquireOptions): Frame {
    check.span('use: duration', duration);
    const timeout = check.timeout('use', options, ACQUIRE_OPTIONS);
    const request = this.request('use', options);
    return new Use(request, this.pool.line.submit(request, 'use', timeout), duration);
  }

  /** Changes the capacity now. After a cut, holders finish, unless `preempt` evicts the excess. */
  setCapacity(capacity: number, options: { preempt?: boolean } = {}): void {
    within(this.pool.executive, 'setCapacity');
    check.options('setCapacity', options, ['preempt']);
    check.limit('setCapacity: capacity', capacity, 0);
    this.pool.setCapacity(capacity, check.flag('setCapacity: preempt', options.preempt));
  }

  /**
   * Sets the capacity at each time `at`, before anything else at that instant, and now to that of the row in
   * force. With a `period` the rows repeat, counted from time 0. It replaces an earlier timetable.
   */
  follow(
    timetable: readonly { at: number; capacity: number }[],
    options: { period?: number; preempt?: boolean } = {},
  ): void {
    within(this.pool.executive, 'follow');
    check.options('follow', options, ['period', 'preempt']);
    const preempt = check.flag('follow: preempt', options.preempt);
    const table = new Timetable('follow: timetable', timetable, options.period, (i, row) =>
      check.whole(`${row}.capacity`, timetable[i].capacity, 0),
    );
    this.shifts?.stop();
    this.shifts = new Shifts(this.pool, table, preempt);
  }

  private request(call: string, options: AcquireOptions | undefined): Acquisition {
    const process = this.pool.line.caller(call);
    if (options === undefined) return new Acquisition(process, this.pool, 1, 0, false);
    const units = options.units === undefined ? 1 : check.whole(`${call}: units`, options.units, 1);
    const preempt = options.preempt !== undefined && check.flag(`${call}: preempt`, options.preempt);
    return new Acquisition(process, this.pool, units, priorityOf(call, options), preempt);
  }
}
