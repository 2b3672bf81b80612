import * as check from '../../../core/base/check';
import { isAsGoodAs } from '../../../core/base/rounding';
import { Downtime } from './capacity';
import { Plan } from './plan';
import { type Extent, type Pool, less } from './pool';

/** Takes a pool down and brings it back, for ever. */
export class Breakdowns extends Plan {
  /** The time still to run before the next failure, while its clock is stopped. It is `null` after a failure. */
  private left: number | null = null;
  private outage!: Downtime;

  constructor(
    pool: Pool,
    private readonly times: { after: () => number; repair: () => number },
    private readonly extent: Extent,
    private readonly onlyWhileBusy: boolean,
  ) {
    super(pool, 2);
    this.beginRunning();
    pool.uses.outages = true;
    pool.uses.preemption ||= extent.preempt;
    if (onlyWhileBusy) pool.watch(() => this.followClock());
  }

  get leastKept(): number {
    return this.extent.preempt ? less(this.pool.capacity, this.extent.units) : Infinity;
  }

  get isClosing(): boolean {
    return this.left !== null;
  }

  change(): void {
    if (this.isClosing) return this.fail();
    this.beginRunning();
    this.outage.end();
  }

  private beginRunning(): void {
    this.left = check.span('breakDown: the result of after', this.times.after());
    this.followClock();
  }

  /** Starts or stops the clock that leads to the next failure. */
  private followClock(): void {
    const { pool, cut, left } = this;
    const { executive } = pool;
    const isTicking = !this.onlyWhileBusy || pool.inUse > pool.blocked.value;
    if (left === null || left === Infinity || isTicking === (cut !== null)) return;
    if (cut === null) {
      this.cut = { time: executive.timeAfter(left), limit: () => less(pool.limit, this.extent.units) };
      this.schedule(this.cut.time, 'breakdown');
    } else if (!isAsGoodAs(executive.now, cut.time)) {
      this.left = cut.time - executive.now;
      this.cut = null;
      this.notice!.cancel();
    }
    pool.reviewPlans();
  }

  private fail(): void {
    const { pool, extent } = this;
    const duration = check.span('breakDown: the result of repair', this.times.repair());
    this.cut = this.left = null;
    pool.reviewPlans();
    const { units, preempt } = extent;
    // Wear falls on the units that are at work. That matters only if some are spared.
    const failed = this.onlyWhileBusy && units < pool.limit ? pool.victims(units, undefined, pool.uses.work) : [];
    const isFree = (): boolean => preempt || pool.inUse <= pool.limit;
    this.once(
      () => preempt || failed.every(({ entry }) => entry === null),
      () => {
        this.outage = new Downtime(pool, extent, () => duration !== Infinity && isFree(), failed);
        this.once(isFree, () => this.repair(duration));
      },
    );
  }

  private repair(duration: number): void {
    if (duration === Infinity) this.pool.plans.delete(this);
    else this.schedule(this.pool.executive.timeAfter(duration), 'repair');
  }

  /** Does `action` now, or as soon as units come back so that `test` is true. */
  private once(test: () => boolean, action: () => void): void {
    if (test()) return action();
    const stop = this.pool.watch((change) => {
      if (change >= 0 || !test()) return;
      stop();
      action();
    });
  }
}
