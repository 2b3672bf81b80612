import type { Timetable } from '../base/timetable';
import { Background } from '../kernel/background';
import { Place } from '../kernel/sequencing-set';
import { type EventNotice, addHandler } from '../scheduling/handlers';
import type { Acquisition, Pool } from './pool';

/** Makes a pool's capacity follow a timetable, with one notice at a time. */
export class Shifts {
  private readonly background: Background;
  private change: number;
  private notice: EventNotice | null = null;
  /** For each row, the least and the greatest capacity from there on. */
  private readonly toCome: { least: number; most: number }[] = [];
  /** The latest change that followed some other event, and the count of such events then. */
  private stirred = { change: 0, events: -1 };

  constructor(
    private readonly pool: Pool,
    private readonly timetable: Timetable,
    private readonly preempt: boolean,
  ) {
    this.background = pool.executive.local(Background);
    for (let i = timetable.values.length - 1, least = Infinity, most = 0; i >= 0; i--) {
      [least, most] = [Math.min(least, timetable.values[i]), Math.max(most, timetable.values[i])];
      this.toCome[i] = { least, most };
    }
    if (timetable.period !== undefined) this.background.tests.add(this.matters);
    this.change = timetable.changeAt(pool.executive.now) - 1;
    this.apply();
  }

  stop(): void {
    this.notice?.cancel();
    this.background.tests.delete(this.matters);
  }

  private get otherEvents(): number {
    return this.pool.executive.events - this.background.events;
  }

  private readonly apply = (): void => {
    const { pool, timetable } = this;
    const { executive, registration } = pool;
    const capacity = timetable.valueAt(++this.change);
    const next = timetable.timeOf(this.change + 1);
    const { least = Infinity, most = 0 } = this.toCome[timetable.period === undefined ? this.change + 1 : 0] ?? {};
    pool.promisedCapacity = most;
    pool.threatenedCapacity = this.preempt ? least : Infinity;
    if (this.notice !== null && timetable.period !== undefined) this.background.events++;
    if (this.stirred.events !== this.otherEvents) this.stirred = { change: this.change, events: this.otherEvents };
    if (next !== Infinity) {
      const time = Math.max(executive.now, executive.round(next));
      this.notice = addHandler(executive, time, Place.Timetable, this.apply, `${registration.label} timetable`);
    }
    if (capacity !== undefined) pool.setCapacity(capacity, this.preempt);
  };

  /** Whether a change to come could serve or evict anybody, if nothing else happens. */
  private readonly matters = (): boolean => {
    const pool = this.pool;
    const head = pool.line.requests.first?.value as Acquisition | undefined;
    if (head !== undefined) {
      const short = pool.inUse + head.units - pool.promisedCapacity;
      if (short <= 0 || (head.preempt && pool.victims(short, head.priority, head.process).length > 0)) return true;
    }
    if (pool.threatened().length > 0) return true;
    // A conditional wait may be for any capacity, so it gets one whole period in which nothing else happens.
    const idleChanges = this.stirred.events === this.otherEvents ? this.change - this.stirred.change : 0;
    return pool.executive.testConditions !== null && idleChanges < this.timetable.values.length;
  };
}
