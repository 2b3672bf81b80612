import * as check from '../../../core/base/check';
import { Timetable } from '../../../core/base/timetable';
import { acting, within } from '../../../core/kernel/context';
import { announce } from '../../../core/kernel/creation';
import type { Named } from '../../statistics/registry';
import { Breakdowns } from './breakdowns';
import { Downtime, type Extent, type Outage } from './outage';
import { Pool } from './pool';
import { Servers } from './servers';
import { Shifts } from './shifts';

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

/** Options of `breakDown`. */
export interface BreakdownOptions extends OutageOptions {
  /** Gives the time until the next failure, counted from now and then from the end of each repair. */
  after: () => number;
  /** Gives the length of a repair. */
  repair: () => number;
  /** With `'busy'`, the time until a failure passes only while a unit is in use. Default `'time'`. */
  clock?: 'time' | 'busy';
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
    super('Resource', name, (registration, self) => new Pool(registration, capacity, self as Resource));
    this.supply.hasOwnCapacity = options.capacity !== undefined;
  }

  /** Changes the capacity now. After a cut, holders finish, unless `preempt` evicts the excess. */
  setCapacity(capacity: number, options: { preempt?: boolean } = {}): void {
    within(this.supply.executive, 'setCapacity');
    check.options('setCapacity', options, ['preempt']);
    check.limit('setCapacity: capacity', capacity, 0);
    this.supply.setCapacity(capacity, check.flag('setCapacity: preempt', options.preempt));
  }

  /**
   * Sets the capacity at each time `at`, before anything else at that instant, and now to that of the row in
   * force. With a `period` the rows repeat, counted from time 0. It replaces an earlier timetable.
   */
  follow(
    timetable: readonly { at: number; capacity: number }[],
    options: { period?: number; preempt?: boolean } = {},
  ): void {
    within(this.supply.executive, 'follow');
    check.options('follow', options, ['period', 'preempt']);
    const preempt = check.flag('follow: preempt', options.preempt);
    const table = new Timetable('capacity', 'follow: timetable', timetable, options.period, (i, row) =>
      check.limit(`${row}.capacity`, timetable[i].capacity, 0),
    );
    announce(this.supply.executive, table);
    this.shifts?.stop();
    this.shifts = new Shifts(this.supply, table, preempt);
  }

  /** Takes units out of service until the outage is ended. The capacity and its timetable go on beneath it. */
  takeDown(options: OutageOptions = {}): Outage {
    within(this.supply.executive, 'takeDown');
    check.options('takeDown', options, ['units', 'preempt']);
    return new Downtime(this.supply, extentOf('takeDown', options), false);
  }

  /** Fails and is repaired, again and again. That alone does not keep a run with no `until` alive. */
  breakDown(options: BreakdownOptions): void {
    within(this.supply.executive, 'breakDown');
    check.options('breakDown', options, ['after', 'repair', 'clock', 'units', 'preempt']);
    check.callable('breakDown: after, as in () => 100,', options.after);
    check.callable('breakDown: repair, as in () => 5,', options.repair);
    const clock = check.oneOf('breakDown: clock', options.clock ?? 'time', ['time', 'busy']);
    new Breakdowns(this.supply, options, extentOf('breakDown', options), clock === 'busy');
  }
}

function extentOf(call: string, { units = Infinity, preempt = true }: OutageOptions): Extent {
  return { units: check.limit(`${call}: units`, units, 1), preempt: check.flag(`${call}: preempt`, preempt) };
}
