import * as check from '../../../core/base/check';
import type { Answer } from '../../../core/kernel/answer';
import { atOnce, intercept } from '../../../core/kernel/blocking';
import { acting } from '../../../core/kernel/context';
import { type Frame, asAsync } from '../../../core/kernel/frame';
import type { Process } from '../../../core/kernel/process';
import { asPromise } from '../../../core/kernel/promises';
import type { Untimed } from '../../../core/scheduling/conditions';
import type { Level } from '../../statistics/level';
import type { Tally } from '../../statistics/tally';
import { Acquisition } from './acquisition';
import type { Demand } from './demand';
import type { Grant } from './grant';
import { type LineOptions, namesIn, priorityOf } from '../lines/line';
import { LiveFigure, withLiveFigures } from '../lines/live-figures';
import { Registration } from '../lines/registration';
import type { Supply } from './supply';
import { Use } from './use';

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
  readonly balks: number;
  readonly timeouts: number;
  readonly preemptions: number;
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
  constructor(
    type: 'Resource' | 'Team',
    name: string | undefined,
    makeSupply: (registration: Registration, self: Servers) => Supply,
  ) {
    const registration = new Registration(acting(`new ${type}`), type, name, {
      kind: type === 'Team' ? 'team' : 'resource',
      state: () => ({ capacity: this.capacity, inUse: this.inUse, waiting: this.waiting }),
      sets: () => ({ '': namesIn(supply.line), '.holders': this.holders.map((grant) => grant.process?.name ?? '') }),
      optionalStatistics: () => supply.optionalStatistics(),
    });
    const supply: Supply = (this.supply = makeSupply(registration, this));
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
    return this.supply.pools.flatMap((pool) => pool.holders.values());
  }

  /** The line, head first. */
  get line(): Waiter[] {
    const { supply } = this;
    return (supply.line.present() as Demand[]).map((request) => ({
      process: request.process,
      units: request.needs.reduce((sum, need) => sum + (need.supply === supply ? need.units : 0), 0),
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
    return asPromise(this.beginAcquire(options));
  }

  /** @internal */
  beginAcquire(options?: AcquireOptions): Answer<Grant | undefined> {
    const timeout = check.timeout('acquire', options, ACQUIRE_OPTIONS);
    return this.submit(this.request('acquire', options), 'acquire', timeout, options?.maxWaiting);
  }

  /** A grant if one can be given now without overtaking anybody. A handler may call it. */
  tryAcquire(options?: Omit<AcquireOptions, 'timeout' | 'maxWaiting'>): Grant | undefined {
    if (options !== undefined) check.options('tryAcquire', options, ['units', 'priority', 'preempt']);
    const request = this.request('tryAcquire', options);
    return this.supply.line.admit(request) ? request.commit() : undefined;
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
  beginUse(duration: number | (() => number), options?: UseOptions): Frame {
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

  private request(call: string, options: AcquireOptions | undefined): Acquisition {
    const { supply } = this;
    const process = supply.line.caller(call);
    if (options === undefined) return new Acquisition(process, supply, 1, 0, false);
    const units = options.units === undefined ? 1 : supply.checkUnits(`${call}: units`, options.units);
    const preempt = options.preempt !== undefined && check.flag(`${call}: preempt`, options.preempt);
    if (preempt)
      for (const each of supply.uses.preemption ? [] : [supply, ...supply.pools]) each.uses.preemption = true;
    return new Acquisition(process, supply, units, priorityOf(call, options), preempt);
  }

  private submit(
    request: Acquisition,
    call: string,
    timeout: number,
    maxWaiting: number | undefined,
  ): Answer<Grant | undefined> {
    const { line, executive, uses, balks } = this.supply;
    if (maxWaiting === undefined) return line.submit(request, call, timeout);
    check.limit(`${call}: maxWaiting`, maxWaiting, 0);
    uses.balking = true;
    const answer = intercept(executive, call) ?? line.meet(request, call);
    if (answer !== null || line.requests.size < maxWaiting) return answer ?? line.wait(request, call, timeout);
    balks.add();
    if (executive.observed) executive.emit({ type: 'balk', on: request.on }, undefined, request);
    return atOnce(request.process, call, undefined);
  }
}
