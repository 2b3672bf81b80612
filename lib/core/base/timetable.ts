import * as check from './check';

/** A step function of time that may repeat: a resource's shifts, or the rate of arrivals. */
export class Timetable {
  readonly times: number[] = [];
  readonly values: number[] = [];
  readonly period: number | undefined;

  constructor(
    readonly sets: 'capacity' | 'rate',
    what: string,
    rows: readonly { at: number }[],
    period: number | undefined,
    valueAt: (row: number, what: string) => number,
  ) {
    check.list(what, rows);
    this.period = period === undefined ? undefined : check.positive(`${what}: period`, period);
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

  /** The number of the change in force at `time`. Changes are numbered on through every period. */
  changeAt(time: number): number {
    const cycle = this.period === undefined ? 0 : Math.floor(time / this.period);
    let change = cycle * this.times.length - 1;
    while (this.timeOf(change + 1) <= time) change++;
    return change;
  }

  /** `Infinity` after the last change. */
  timeOf(change: number): number {
    if (this.period === undefined) return this.times[change] ?? Infinity;
    const cycle = Math.floor(change / this.times.length);
    return cycle * this.period + this.times[change - cycle * this.times.length];
  }

  /** `undefined` before the first change of a timetable that does not repeat. */
  valueAt(change: number): number | undefined {
    const count = this.values.length;
    return this.values[this.period === undefined ? change : ((change % count) + count) % count];
  }
}
