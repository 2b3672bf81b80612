// What timetables and breakdowns share: one notice at a time, and changes that come together.
import { shortLived } from '../../../core/base/short-lived';
import type { Executive } from '../../../core/kernel/executive';
import { Place } from '../../../core/kernel/sequencing-set';
import { addHandler } from '../../../core/scheduling/handlers';
import { Recurrence } from '../../../core/scheduling/recurrence';
import type { CapacityPlan, Pool } from './pool';
import { changeCouldHelp } from './prospects';

export abstract class Plan implements CapacityPlan {
  cut: CapacityPlan['cut'] = null;
  mostCapacity = 0;
  abstract readonly leastKept: number;
  /** Changes at one instant go by when they were planned, and then by rank. At first that is the resources' order. */
  planned = 0;
  rank: number;
  protected notice: { cancel(): void } | null = null;
  readonly recurrence: Recurrence | undefined;
  private readonly due = shortLived((): void => this.pool.executive.local(Changes).add(this));

  /** `round` is how many changes take it through all its states, if it goes on for ever. */
  constructor(
    readonly pool: Pool,
    round: number | undefined,
  ) {
    this.rank = 2 ** 30 + pool.serial;
    if (round) this.notice = this.recurrence = new Recurrence(pool.executive, round, () => changeCouldHelp(pool));
    pool.plans.add(this);
  }

  /** Whether its next change takes units away. */
  abstract get isClosing(): boolean;

  abstract change(): void;

  protected schedule(time: number, what: string): void {
    const { executive, registration } = this.pool;
    this.planned = executive.now;
    if (this.recurrence) this.recurrence.schedule(time, this.due, `${registration.label} ${what}`);
    else this.notice = addHandler(executive, time, Place.Timetable, this.due, `${registration.label} ${what}`);
  }
}

/** Makes all the changes of an instant as one, so that a shift is handed over whichever timetable was given first. */
class Changes {
  private readonly due: Plan[] = [];

  constructor(private readonly executive: Executive) {}

  add(plan: Plan): void {
    const { executive, due } = this;
    if (due.push(plan) > 1) return;
    // The others are events too, but a run must not stop between them.
    for (;;) {
      const next = executive.set.first();
      if (next?.time !== executive.now || next.place !== Place.Timetable) break;
      executive.endEvent();
      executive.enter(() => executive.beginEvent(next));
      if (executive.failure !== null) return;
    }
    const plans = due.splice(0).sort((a, b) => a.planned - b.planned || a.rank - b.rank);
    plans.forEach((each, i) => (each.rank = i));
    if (plans.length === 1) return plan.change();
    plans.sort((a, b) => Number(b.isClosing) - Number(a.isClosing));
    plan.pool.line.all.together(() => plans.forEach((each) => each.change()));
  }
}
