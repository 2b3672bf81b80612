import type { Timetable } from '../../../core/base/timetable';
import { shortLived } from '../../../core/base/short-lived';
import { Place } from '../../../core/kernel/sequencing-set';
import { addHandler } from '../../../core/scheduling/handlers';
import { Recurrence } from '../../../core/scheduling/recurrence';
import { setCapacity } from './capacity';
import { type CapacityPlan, type Pool, less } from './pool';
import { changeCouldHelp } from './prospects';

/** Makes a pool's capacity follow a timetable, with one notice at a time. */
export class Shifts implements CapacityPlan {
  cut: CapacityPlan['cut'] = null;
  mostCapacity = 0;
  leastKept = Infinity;
  private change: number;
  private notice: { cancel(): void } | null = null;
  /** Only for a timetable that repeats. */
  private readonly recurrence: Recurrence | null;
  /** For each row, the least and the greatest capacity from there on. */
  private readonly toCome: { least: number; most: number }[] = [];

  constructor(
    private readonly pool: Pool,
    private readonly timetable: Timetable,
    private readonly preempt: boolean,
  ) {
    const { values, period } = timetable;
    for (let i = values.length - 1, least = Infinity, most = 0; i >= 0; i--) {
      [least, most] = [Math.min(least, values[i]), Math.max(most, values[i])];
      this.toCome[i] = { least, most };
    }
    this.recurrence =
      period === undefined ? null : new Recurrence(pool.executive, values.length, () => changeCouldHelp(pool));
    this.change = timetable.changeAt(pool.executive.now) - 1;
    pool.plans.add(this);
    pool.uses.preemption ||= preempt;
    this.apply();
    if (!pool.hasOwnCapacity) this.warnIfServesEarly();
  }

  stop(): void {
    (this.recurrence ?? this.notice)?.cancel();
    this.pool.plans.delete(this);
  }

  private readonly apply = shortLived((): void => {
    const { pool, timetable } = this;
    const { executive, registration } = pool;
    const capacity = timetable.valueAt(++this.change);
    const next = timetable.timeOf(this.change + 1);
    const { least = Infinity, most = 0 } = this.toCome[timetable.period === undefined ? this.change + 1 : 0] ?? {};
    this.mostCapacity = most;
    this.leastKept = this.preempt ? least : Infinity;
    this.cut = null;
    if (next !== Infinity) {
      const time = Math.max(executive.now, executive.round(next));
      const [label, coming] = [`${registration.label} timetable`, timetable.valueAt(this.change + 1)!];
      if (coming < (capacity ?? pool.capacity)) this.cut = { time, limit: () => less(coming, pool.unitsDown()) };
      if (this.recurrence) this.recurrence.schedule(time, this.apply, label);
      else this.notice = addHandler(executive, time, Place.Timetable, this.apply, label);
    }
    pool.reviewPlans();
    if (capacity !== undefined) setCapacity(pool, capacity, this.preempt);
  });

  /** Before the first row, the capacity is the default of 1, which whoever wrote the timetable may not have meant. */
  private warnIfServesEarly(): void {
    const { pool } = this;
    const watcher = (change: number): void => {
      if (change > 0 && !pool.hasOwnCapacity) {
        pool.registration.warn(
          `${pool.registration.label} served somebody before the first row of its timetable, at ${this.timetable.times[0]},` +
            ' with the default capacity of 1. Give it a capacity, which is 0 if it is closed until then.',
        );
      }
      if (change > 0 || pool.hasOwnCapacity) pool.watchers = pool.watchers.filter((each) => each !== watcher);
    };
    pool.watchers.push(watcher);
  }
}
