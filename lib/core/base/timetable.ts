import * as check from './check';

/** A step function of time: a resource's shifts, or the rate of arrivals. It is read by its changes, each of which has a number. */
export interface Steps {
  /** How often it repeats, and how many changes that takes; `undefined` if it ends. */
  readonly cycle: number | undefined;
  readonly round: number | undefined;
  /** The change in force at `time`. */
  changeAt(time: number): number;
  after(change: number): number;
  /** `Infinity` after the last change. */
  timeOf(change: number): number;
  /** `undefined` before the first change. */
  valueAt(change: number): number | undefined;
  /** The least and the greatest value from `change` on. */
  rangeFrom(change: number): [least: number, most: number];
  /** When it will have shown all that it does from `time` on, if one cycle is not enough. */
  horizon?(time: number): number;
}

/** A `Calendar` from `passivate/calendar`. */
export interface CalendarLike {
  readonly isOpen: boolean;
  /** @internal */
  stepsFor(sets: 'capacity' | 'rate', until?: number): Steps;
}

/** Rows of values, which may repeat. */
export class Timetable implements Steps {
  readonly times: number[] = [];
  readonly values: number[] = [];
  readonly cycle: number | undefined;
  readonly round: number | undefined;
  private readonly ranges: [number, number][] = [];

  constructor(
    readonly sets: 'capacity' | 'rate',
    what: string,
    rows: readonly { at: number }[],
    period: number | undefined,
    valueAt: (row: number, what: string) => number,
  ) {
    check.list(what, rows);
    this.cycle = period === undefined ? undefined : check.positive(`${what}: period`, period);
    this.round = period && rows.length;
    for (let i = 0; i < rows.length; i++) {
      const at = check.finite(`${what}[${i}].at`, rows[i]?.at);
      if (i > 0 && at <= rows[i - 1].at) {
        throw new RangeError(`${what}[${i}].at must be later than the row before, but ${at} follows ${rows[i - 1].at}`);
      }
      if (period !== undefined && (at < 0 || at >= period)) {
        throw new RangeError(`${what}[${i}].at must be from 0 to below the period, ${period}, but it is ${at}`);
      }
      this.times.push(at);
      this.values.push(valueAt(i, `${what}[${i}]`));
    }
  }

  /** Changes are numbered on through every period. */
  changeAt(time: number): number {
    const cycles = this.cycle === undefined ? 0 : Math.floor(time / this.cycle);
    let change = cycles * this.times.length - 1;
    while (this.timeOf(change + 1) <= time) change++;
    return change;
  }

  after(change: number): number {
    return change + 1;
  }

  timeOf(change: number): number {
    if (this.cycle === undefined) return this.times[change] ?? Infinity;
    const cycles = Math.floor(change / this.times.length);
    return cycles * this.cycle + this.times[change - cycles * this.times.length];
  }

  valueAt(change: number): number | undefined {
    const count = this.values.length;
    return this.values[this.cycle === undefined ? change : ((change % count) + count) % count];
  }

  rangeFrom(change: number): [least: number, most: number] {
    const { ranges, values } = this;
    for (let [least, most] = [Infinity, 0]; ranges.length < values.length;) {
      const value = values.at(-1 - ranges.length)!;
      ranges.push([(least = Math.min(least, value)), (most = Math.max(most, value))]);
    }
    return ranges[values.length - 1 - (this.cycle ? 0 : Math.max(0, change))] ?? [Infinity, 0];
  }
}

/** The steps of `given`, if that is a calendar. */
export function stepsOf(given: unknown, sets: Timetable['sets'], until?: number): Steps | undefined {
  return (given as Partial<CalendarLike> | null)?.stepsFor?.(sets, until);
}
