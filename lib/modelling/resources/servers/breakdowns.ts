import * as check from '../../../core/base/check';
import { isAsGoodAs } from '../../../core/base/rounding';
import { Downtime } from './capacity';
import { Plan } from './plan';
import { type Extent, type Pool, less } from './pool';
import { staying } from './prospects';
import { Repair } from './repair';
import type { Use } from './use';

/** Takes a pool down and brings it back, for ever. */
export class Breakdowns extends Plan {
  /** The time still to run before the next failure, while its clock is stopped. It is `null` after a failure. */
  private left: number | null = null;
  private outage!: Downtime;
  private repair: Repair | undefined;

  constructor(
    pool: Pool,
    private readonly times: { after: () => number; repair: () => number },
    private readonly extent: Extent,
    private readonly onlyWhileBusy: boolean,
    private readonly useCrew?: (duration: number) => Use,
  ) {
    super(pool, 2);
    // It follows the resource's own timetable, whichever was given first.
    this.rank += 0.5;
    this.beginRunning();
    pool.uses.outages = true;
    pool.uses.preemption ||= extent.preempt;
    if (onlyWhileBusy) pool.watch(() => this.followClock());
  }

  get leastKept(): number {
    // A busy clock that stands still for blocked holders will never evict them.
    const isStopped = this.onlyWhileBusy && this.pool.inUse > 0 && this.pool.inUse === this.pool.blocked.value;
    return this.extent.preempt && !isStopped ? less(this.pool.capacity, this.extent.units) : Infinity;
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
    const couldEnd = (): boolean =>
      duration !== Infinity && (this.repair?.couldEnd() ?? (preempt || staying(pool) <= pool.limit));
    const takeDown = (): void => {
      this.repair = undefined;
      this.outage = new Downtime(pool, extent, couldEnd, failed);
      this.once(
        () => preempt || pool.inUse <= pool.limit,
        () => this.beginRepair(duration),
      );
    };
    this.once(() => preempt || failed.every(({ entry }) => entry === null), takeDown);
  }

  private beginRepair(duration: number): void {
    const { pool, useCrew } = this;
    if (duration === Infinity) return void pool.plans.delete(this);
    if (useCrew === undefined) return this.schedule(pool.executive.timeAfter(duration), 'repair');
    this.repair = new Repair(this, useCrew.bind(null, duration));
    this.outage.repairer = this.repair.process;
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
