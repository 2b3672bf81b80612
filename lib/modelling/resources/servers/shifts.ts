import type { Steps } from '../../../core/base/timetable';
import { setCapacity } from './capacity';
import type { Pause } from './pause';
import { Plan } from './plan';
import { type Pool, less } from './pool';

/** Makes a pool's capacity follow a timetable. */
export class Shifts extends Plan {
  leastKept = Infinity;
  /** The number of the next change. */
  private next: number;

  constructor(
    pool: Pool,
    readonly timetable: Steps,
    private readonly preempt: boolean,
  ) {
    super(pool, timetable.round);
    this.next = timetable.changeAt(pool.executive.now);
    pool.uses.preemption ||= preempt;
    if (timetable.valueAt(this.next)! > pool.capacity) pool.line.all.dispatcher?.awaitTurnEnd(pool);
    this.change();
    if (!pool.hasOwnCapacity) this.warnIfServesEarly();
  }

  get isClosing(): boolean {
    return this.timetable.valueAt(this.next)! < this.pool.capacity;
  }

  stop(): void {
    this.notice?.cancel();
    this.pool.plans.delete(this);
  }

  change(): void {
    const { pool, timetable } = this;
    const { executive } = pool;
    const capacity = timetable.valueAt(this.next);
    const [least, most] = timetable.rangeFrom((this.next = timetable.after(this.next)));
    this.mostCapacity = most;
    this.leastKept = this.preempt ? least : Infinity;
    this.cut = null;
    const time = Math.max(executive.now, executive.round(timetable.timeOf(this.next)));
    if (time !== Infinity) {
      const coming = timetable.valueAt(this.next)!;
      if (coming < (capacity ?? pool.capacity)) this.cut = { time, limit: () => less(coming, pool.unitsDown()) };
      this.schedule(time, 'timetable');
    }
    pool.reviewPlans();
    const { all } = pool.line;
    if (all.shiftTime !== executive.now) [all.shiftTime, all.shiftTicket] = [executive.now, pool.line.ticket()];
    if (capacity !== undefined) setCapacity(pool, capacity, this.preempt, all.shiftTicket);
    for (const { cause } of pool.pauses as Set<Pause>) {
      if (typeof cause === 'number' && cause > pool.mostCapacity && pool.mostCapacity > 0)
        pool.registration.warn(
          `Work on ${pool.registration.label} waits for units that its timetable never brings back.`,
        );
    }
  }

  /** Before the first row, the capacity is the default of 1, which whoever wrote the timetable may not have meant. */
  private warnIfServesEarly(): void {
    const { pool } = this;
    const stop = pool.watch((change) => {
      if (change > 0 && !pool.hasOwnCapacity) {
        pool.registration.warn(
          `${pool.registration.label} served somebody before the first row of its timetable, at ${this.timetable.timeOf(0)},` +
            ' with the default capacity of 1. Give it a capacity, which is 0 if it is closed until then.',
        );
      }
      if (change > 0 || pool.hasOwnCapacity) stop();
    });
  }
}
