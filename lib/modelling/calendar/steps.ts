import * as check from '../../core/base/check';
import type { Steps } from '../../core/base/timetable';
import type { Executive } from '../../core/kernel/executive';
import { Registry } from '../statistics/registry';
import type { Timeline } from './timeline';
import { WEEK } from './week';

/** A product that is a whole number but for rounding, as that of 0.1 hours is, becomes that number. */
export function inMilliseconds(time: number, msPerUnit: number): number {
  const ms = time * msPerUnit;
  return Math.abs(ms - Math.round(ms)) <= 2 ** -48 * Math.abs(ms) ? Math.round(ms) : ms;
}

/** Adds a warning that holds once the run has got as far as `time`. */
export function warnFrom(executive: Executive, time: number, message: string): void {
  const { laterWarnings } = executive.local(Registry);
  laterWarnings.set(message, Math.min(time, laterWarnings.get(message) ?? time));
}

/** A timeline in the times of one simulation. A change goes by its time in milliseconds. */
export class CalendarSteps implements Steps {
  readonly msPerUnit: number;
  readonly cycle: number;
  /** From this time of the model on, a run is past the end of the data. It may end just at their end. */
  readonly beyond: number;
  /** A change that is past them on any grid of times. */
  readonly pastData: number;
  private readonly ranges: [least: number, most: number][] = [];
  private isWhole = false;

  constructor(
    readonly executive: Executive,
    readonly timeline: Timeline,
  ) {
    const { unitLength, resolution = 0 } = executive.settings;
    this.msPerUnit = unitLength / 1e6;
    this.cycle = this.timeOf(WEEK);
    this.beyond = this.timeOf(timeline.known + 0.5);
    this.pastData = timeline.known + 1 + resolution * this.msPerUnit;
  }

  get round(): number {
    return this.timeline.pieceAt(this.changeAt(this.executive.now)).week.edges.length + 1;
  }

  /** It errs upwards by the last bits, so that the time of a change is never taken for one just before it. */
  changeAt(time: number): number {
    const ms = inMilliseconds(time, this.msPerUnit);
    return Number.isInteger(ms) ? ms : ms + 2 ** -50 * Math.abs(ms);
  }

  timeOf(change: number): number {
    return change / this.msPerUnit;
  }

  valueAt(change: number): number {
    return this.timeline.valueAt(change);
  }

  /** There is one just past the end of the data, so that a run in which somebody waits gets there, and is told. */
  after(change: number): number {
    return Math.min(this.timeline.changeAfter(change), change < this.pastData ? this.pastData : Infinity);
  }

  /** It is worked out twice, for while dates are still to come and for after them. Data that end may open again. */
  rangeFrom(change: number): [least: number, most: number] {
    const { timeline } = this;
    if (change === Infinity || change > this.pastData) return [Infinity, 0];
    const isSettled = change > timeline.settled;
    return (this.ranges[isSettled ? 1 : 0] ??= this.rangeOf(isSettled ? change : this.changeAt(this.executive.now)));
  }

  private rangeOf(from: number): [least: number, most: number] {
    let [least, most] = [Infinity, Number(this.timeline.known < Infinity)];
    for (const value of this.timeline.valuesFrom(from)) [least, most] = [Math.min(least, value), Math.max(most, value)];
    return [least, most];
  }

  horizon(time: number): number {
    return this.timeOf(this.timeline.horizon(this.changeAt(time)));
  }

  get endOfData(): string {
    return `the end of its data, at time ${this.timeOf(this.timeline.known)}`;
  }

  /** Warns if the run gets as far as `time`, by default past the end of the data. */
  warnOfEnd(time = this.beyond): void {
    if (this.beyond === Infinity) return;
    const message = `A calendar was needed beyond ${this.endOfData}, and was taken as closed. Give it more rows, or end the run sooner.`;
    warnFrom(this.executive, time, message);
  }

  /** A capacity changes at the nearest time of the grid, and work goes by the exact times, so they would disagree. */
  warnIfOffGrid(): void {
    const { executive, timeline } = this;
    const { resolution } = executive.settings;
    if (resolution === undefined) return;
    const from = this.changeAt(executive.now);
    for (let at = timeline.changeAfter(from), end = timeline.horizon(from); at <= end; at = timeline.changeAfter(at)) {
      const time = this.timeOf(at);
      if (Math.abs(executive.round(time) - time) <= 1e-6 * resolution) continue;
      const message = `A calendar changes at time ${time}, which the resolution of ${resolution} cannot tell, so its open time will be wrong. Give a finer resolution, or none.`;
      return warnFrom(executive, executive.round(time), message);
    }
  }

  requireWhole(what: string): void {
    if (this.isWhole) return;
    for (const value of this.timeline.valuesFrom(this.changeAt(this.executive.now))) check.whole(what, value, 0);
    this.isWhole = true;
  }
}
