// Resources as a model sees them. A resource gives grants and a grant names its resource, so they share a file.
/// <reference lib="esnext.disposable" preserve="true" />
import * as check from '../../../core/base/check';
import { type CalendarLike, Timetable, stepsOf } from '../../../core/base/timetable';
import type { Answer } from '../../../core/kernel/answer';
import { atOnce, intercept } from '../../../core/kernel/blocking';
import { acting, within } from '../../../core/kernel/context';
import { announce } from '../../../core/kernel/creation';
import { Interrupt } from '../../../core/kernel/errors';
import { asAsync } from '../../../core/kernel/frame';
import type { Process } from '../../../core/kernel/process';
import { asPromise } from '../../../core/kernel/promises';
import { priorityOf } from '../lines/line';
import { LiveFigure, withLiveFigures } from '../lines/live-figures';
import { Acquisition } from './acquisition';
import { Breakdowns } from './breakdowns';
import { Downtime, type Outage, setCapacity } from './capacity';
import type { Demand } from './demand';
import type {
  AcquireOptions,
  OutageOptions,
  Patient,
  ResourceOptions,
  ResourceStats,
  UseOptions,
  Waiter,
} from './options';
import { type Extent, Pool, type Supply, unitsOf } from './pool';
import { Shifts } from './shifts';
import { Use } from './use';

/** Units of a resource that a process holds. They go back on `release`, after `using`, or when it ends. */
export interface Grant extends Disposable {
  /** Whose units they are. If a team was asked, this is the member. */
  readonly resource: Resource;
  readonly units: number;
  readonly priority: number;
  /** When it was granted. */
  readonly since: number;
  /** Who holds it; `undefined` if a handler took it with `tryAcquire`. */
  readonly process: Process | undefined;
  /** False once it has been released or preempted. */
  readonly held: boolean;
  /**
   * Works for `duration` on these units. An outage or a closure that preempts pauses the work until the same units are
   * back. A preempting request throws `Preempted`.
   */
  work(duration: number): Promise<void>;
  /** Gives the units back. Twice is harmless. */
  release(): void;
  /** Makes another process the holder. The giver's end, or the end of its `using` block, then leaves it held. */
  passTo(process: Process): void;
}

/** Thrown by the blocking call of a process whose grant was taken away. The units have already gone. */
export class Preempted extends Interrupt {
  override name = 'Preempted';

  /** @internal */
  constructor(
    /** The grant that was lost. */
    readonly grant: Grant,
    /** The process that took the units; `undefined` for an outage or a cut in capacity. */
    readonly by: Process | undefined,
    resource: string,
  ) {
    super(by, `preempted from ${resource} by ${by ? `"${by.name}"` : 'an outage or a cut in capacity'}`);
    Object.defineProperties(this, { grant: { enumerable: false }, by: { enumerable: false } });
  }
}

/** Options of `breakDown`. */
export interface BreakdownOptions extends OutageOptions {
  /** Gives the time until the next failure, counted from now and then from the end of each repair. */
  after: () => number;
  /** Gives the length of a repair. */
  repair: () => number;
  /** With `'busy'`, the time until a failure passes only while a unit is at work, and those fail first. Default `'time'`. */
  clock?: 'time' | 'busy';
  /** Each repair first waits for a unit of this resource or team, and holds it. The wait counts as down. */
  crew?: Servers;
  /** Of the requests for the `crew`. Default 0. */
  priority?: number;
}

const ACQUIRE_OPTIONS = ['units', 'priority', 'preempt', 'timeout', 'maxWaiting'];
const USE_OPTIONS = [...ACQUIRE_OPTIONS, 'onPreempt'];

const UTILIZATION = new LiveFigure((supply: Supply) => supply.utilization);
const TOTAL_WAIT = new LiveFigure((supply: Supply) => supply.totalWait);
const BALKS = new LiveFigure((supply: Supply) => supply.balks.count);
const TIMEOUTS = new LiveFigure((supply: Supply) => supply.line.statistics!.timeouts.count);
const PREEMPTIONS = new LiveFigure((supply: Supply) => supply.preemptions.count);

/** What a process can ask for units: a `Resource` or a `Team`. */
export abstract class Servers {
  readonly name: string | undefined;
  readonly stats: ResourceStats;
  /** @internal */
  readonly supply: Supply;

  /** @internal */
  constructor(name: string | undefined, makeSupply: (self: Servers) => Supply) {
    const supply = (this.supply = makeSupply(this));
    const { waiting, wait } = supply.line.statistics!;
    this.name = name;
    this.stats = withLiveFigures(supply, {
      utilization: UTILIZATION,
      busy: supply.busy,
      waiting,
      wait,
      timeouts: TIMEOUTS,
      preemptions: PREEMPTIONS,
      totalWait: TOTAL_WAIT,
      down: supply.down,
      balks: BALKS,
      blocked: supply.blocked,
    });
  }

  /** How many units there are, whether or not some are down. A team has those of all its members. */
  get capacity(): number {
    return this.supply.offered.value;
  }

  /** Units held. After a cut in capacity it can be above `capacity` until holders finish. */
  get inUse(): number {
    return this.supply.busy.value;
  }

  /** How many requests are in the line. */
  get waiting(): number {
    return this.supply.line.length;
  }

  /** The grants held now, best priority first and then earliest first. A team lists them member by member. */
  get holders(): Grant[] {
    return this.supply.pools.flatMap((pool) => pool.holders.values() as unknown as Grant[]);
  }

  /** The line, head first. */
  get line(): Waiter[] {
    const { supply } = this;
    return (supply.line.present() as Demand[]).map((request) => ({
      process: request.process,
      units: unitsOf(request.needs.filter((need) => need.supply === supply)),
      since: request.since,
      // eslint-disable-next-line no-restricted-syntax -- it has a setter too, and is made only when a model asks
      get priority() {
        return request.priority;
      },
      set priority(priority) {
        supply.line.caller('Setting priority');
        request.reprioritize(priorityOf('Waiter', { priority: priority ?? NaN }));
      },
    }));
  }

  /** Waits in the line for units. Write `using grant = await resource.acquire()` to hold them for a block. */
  acquire(options?: Patient<AcquireOptions>): Promise<Grant>;
  acquire(options: AcquireOptions): Promise<Grant | undefined>;
  acquire(options?: AcquireOptions): Promise<Grant | undefined> {
    return asPromise(this.beginAcquire(options)) as Promise<Grant | undefined>;
  }

  /** @internal */
  beginAcquire(options?: AcquireOptions): Answer<unknown> {
    if (options === undefined) return this.supply.line.submit(this.request('acquire'), 'acquire', Infinity);
    const timeout = check.timeout('acquire', options, ACQUIRE_OPTIONS);
    return this.submit(this.request('acquire', options), 'acquire', timeout, options.maxWaiting);
  }

  /** A grant if one can be given now without overtaking anybody. A handler may call it. */
  tryAcquire(options?: Omit<AcquireOptions, 'timeout' | 'maxWaiting'>): Grant | undefined {
    if (options !== undefined) check.options('tryAcquire', options, ['units', 'priority', 'preempt']);
    const request = this.request('tryAcquire', options);
    return this.supply.line.admit(request) ? (request.commit() as unknown as Grant) : undefined;
  }

  /**
   * Acquires, holds for `duration` and releases. After a preemption it queues again, in its old place. A timeout
   * covers only the first wait. A function is asked for the duration as service starts, and at each restart.
   */
  use(duration: number | (() => number), options?: Patient<UseOptions>): Promise<true>;
  use(duration: number | (() => number), options: UseOptions): Promise<true | undefined>;
  use(duration: number | (() => number), options?: UseOptions): Promise<true | undefined> {
    return asAsync(this.beginUse(duration, options));
  }

  /** @internal */
  beginUse(duration: number | (() => number), options?: UseOptions): Use {
    if (typeof duration !== 'function') check.span('use: duration', duration);
    const timeout = check.timeout('use', options, USE_OPTIONS);
    const onPreempt = options?.onPreempt;
    if (onPreempt !== undefined) check.oneOf('use: onPreempt', onPreempt, ['resume', 'restart']);
    const use = new Use(this.request('use', options), duration, onPreempt === 'restart');
    // From here on the two differ, since a job counts only when it is over.
    void this.supply.totalWait;
    use.value = this.submit(use.request, 'use', timeout, options?.maxWaiting);
    return use;
  }

  private request(call: string, options?: AcquireOptions): Acquisition {
    const process = this.supply.line.caller(call);
    return options ? this.requestWith(options, call, process) : new Acquisition(process, this.supply, 1, 0, false);
  }

  private requestWith(options: AcquireOptions, call: string, process: Process): Acquisition {
    const { supply } = this;
    const units = options.units === undefined ? 1 : this.checkUnits(`${call}: units`, options.units);
    const preempt = options.preempt !== undefined && check.flag(`${call}: preempt`, options.preempt);
    if (preempt && !supply.uses.preemption) for (const { uses } of [supply, ...supply.pools]) uses.preemption = true;
    return new Acquisition(process, supply, units, priorityOf(call, options), preempt);
  }

  /** @internal */
  protected checkUnits(what: string, units: unknown): number {
    return check.whole(what, units, 1);
  }

  private submit(request: Acquisition, call: string, timeout: number, maxWaiting?: number): Answer<unknown> {
    if (maxWaiting === undefined) return this.supply.line.submit(request, call, timeout);
    return this.submitOrBalk(request, call, timeout, maxWaiting);
  }

  private submitOrBalk(request: Acquisition, call: string, timeout: number, maxWaiting: number): Answer<unknown> {
    const { line, executive, uses, balks, pauses } = this.supply as Partial<Pool> & Supply;
    check.limit(`${call}: maxWaiting`, maxWaiting, 0);
    uses.balking = true;
    const answer = intercept(executive, call) ?? line.meet(request, call);
    if (answer !== null || line.waiters.size - (pauses?.size ?? 0) < maxWaiting)
      return answer ?? line.wait(request, call, timeout);
    balks.add();
    if (executive.observed) executive.emit({ type: 'balk', on: request.on }, undefined, request);
    return atOnce(request.process, call, undefined);
  }
}

/** Identical units that processes hold and give back: servers, beds, machines. */
export class Resource extends Servers {
  /** @internal */
  declare readonly supply: Pool;
  private shifts: Shifts | null = null;

  constructor(options: ResourceOptions = {}) {
    acting('new Resource');
    check.options('Resource', options, ['name', 'capacity']);
    const { name, capacity = 1 } = options;
    check.limit('Resource: capacity', capacity, 0);
    super(name, (self) => new Pool(name, capacity, self as Resource));
    this.supply.hasOwnCapacity = options.capacity !== undefined;
  }

  /** Changes the capacity now. After a cut, holders finish, unless `preempt` evicts the excess. */
  setCapacity(capacity: number, options: { preempt?: boolean } = {}): void {
    within(this.supply.executive, 'setCapacity');
    check.options('setCapacity', options, ['preempt']);
    check.limit('setCapacity: capacity', capacity, 0);
    setCapacity(this.supply, capacity, check.flag('setCapacity: preempt', options.preempt));
  }

  /**
   * Sets the capacity at each time `at`, before anything else at that instant, and now to that of the row in
   * force. With a `period` the rows repeat, counted from time 0. A calendar's value is the capacity.
   * It replaces an earlier timetable.
   */
  follow(
    timetable: readonly { at: number; capacity: number }[] | CalendarLike,
    options: { period?: number; preempt?: boolean } = {},
  ): void {
    within(this.supply.executive, 'follow');
    check.options('follow', options, Array.isArray(timetable) ? ['period', 'preempt'] : ['preempt']);
    const preempt = check.flag('follow: preempt', options.preempt);
    const rows = timetable as { at: number; capacity: number }[];
    const table =
      stepsOf(timetable, 'capacity') ??
      new Timetable('capacity', 'follow: timetable', rows, options.period, (i, row) =>
        check.limit(`${row}.capacity`, rows[i].capacity, 0),
      );
    announce(this.supply.executive, table);
    this.shifts?.stop();
    this.shifts = new Shifts(this.supply, table, preempt);
  }

  /** Takes units out of service until the outage is ended. The capacity and its timetable go on beneath it. */
  takeDown(options: OutageOptions = {}): Outage {
    within(this.supply.executive, 'takeDown');
    check.options('takeDown', options, ['units', 'preempt']);
    return new Downtime(this.supply, extentOf('takeDown', options), () => false);
  }

  /** Fails and is repaired, again and again. That alone does not keep a run with no `until` alive. */
  breakDown(options: BreakdownOptions): void {
    within(this.supply.executive, 'breakDown');
    check.options('breakDown', options, ['after', 'repair', 'clock', 'units', 'preempt', 'crew', 'priority']);
    check.callable('breakDown: after, as in () => 100,', options.after);
    check.callable('breakDown: repair, as in () => 5,', options.repair);
    const clock = check.oneOf('breakDown: clock', options.clock ?? 'time', ['time', 'busy']);
    const [{ crew }, priority] = [options, priorityOf('breakDown', options)];
    if (crew instanceof Servers) within(crew.supply.executive, 'breakDown');
    else if (crew !== undefined || options.priority !== undefined)
      throw check.wrongType(`breakDown: ${crew ? '' : 'with a priority, '}crew`, 'a Resource or a Team', crew);
    const useCrew = crew && ((duration: number): Use => crew.beginUse(duration, { priority }));
    new Breakdowns(this.supply, options, extentOf('breakDown', options), clock === 'busy', useCrew);
  }

  /** @internal */
  preempted(grant: unknown, by: Process | undefined): Preempted {
    return new Preempted(grant as Grant, by, this.supply.registration.label);
  }
}

function extentOf(call: string, { units = Infinity, preempt = true }: OutageOptions): Extent {
  return { units: check.limit(`${call}: units`, units, 1), preempt: check.flag(`${call}: preempt`, preempt) };
}
