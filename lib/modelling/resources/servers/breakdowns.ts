import * as check from '../../../core/base/check';
import { isAsGoodAs } from '../../../core/base/rounding';
import { shortLived } from '../../../core/base/short-lived';
import { Recurrence } from '../../../core/scheduling/recurrence';
import { Downtime } from './capacity';
import { type CapacityPlan, type Extent, type Pool, less } from './pool';
import { changeCouldHelp } from './prospects';

/** Takes a pool down and brings it back, for ever, with one notice at a time. */
export class Breakdowns implements CapacityPlan {
  cut: CapacityPlan['cut'] = null;
  readonly mostCapacity = 0;
  private readonly recurrence: Recurrence;
  /** The time still to run before the next failure, while its clock is stopped. It is `null` during a repair. */
  private left: number | null = null;

  constructor(
    private readonly pool: Pool,
    private readonly times: { after: () => number; repair: () => number },
    private readonly extent: Extent,
    private readonly onlyWhileBusy: boolean,
  ) {
    this.recurrence = new Recurrence(pool.executive, 2, () => changeCouldHelp(pool));
    this.beginRunning();
    pool.plans.add(this);
    pool.reviewPlans();
    pool.uses.outages = true;
    pool.uses.preemption ||= extent.preempt;
    if (onlyWhileBusy) pool.watchers.push(() => this.followClock());
  }

  get leastKept(): number {
    return this.extent.preempt ? less(this.pool.capacity, this.extent.units) : Infinity;
  }

  private beginRunning(): void {
    this.left = check.span('breakDown: the result of after', this.times.after());
    this.followClock();
  }

  /** Starts or stops the clock that leads to the next failure. */
  private followClock(): void {
    const { pool, cut, left } = this;
    const { executive } = pool;
    const isTicking = !this.onlyWhileBusy || pool.inUse > 0;
    if (left === null || left === Infinity || isTicking === (cut !== null)) return;
    if (cut === null) {
      this.cut = { time: executive.timeAfter(left), limit: () => less(pool.limit, this.extent.units) };
      this.recurrence.schedule(this.cut.time, this.fail, `${pool.registration.label} breakdown`);
    } else if (!isAsGoodAs(executive.now, cut.time)) {
      this.left = cut.time - executive.now;
      this.cut = null;
      this.recurrence.cancel();
    }
    pool.reviewPlans();
  }

  private readonly fail = shortLived((): void => {
    const { pool } = this;
    const duration = check.span('breakDown: the result of repair', this.times.repair());
    this.cut = this.left = null;
    pool.reviewPlans();
    const outage = new Downtime(pool, this.extent, duration !== Infinity);
    const repair = (): void => {
      this.beginRunning();
      outage.end();
    };
    if (duration === Infinity) pool.plans.delete(this);
    else this.recurrence.schedule(pool.executive.timeAfter(duration), repair, `${pool.registration.label} repair`);
  });
}
