import * as check from '../../core/base/check';
import { A_MONDAY, aheadOfUtc, offsetOf } from '../../core/base/clock';
import { type CalendarLike, type Steps, Timetable } from '../../core/base/timetable';
import { isDate, parseEpoch } from '../../core/base/units';
import type { Answer } from '../../core/kernel/answer';
import { acting, readClock, within } from '../../core/kernel/context';
import { announce } from '../../core/kernel/creation';
import type { Executive } from '../../core/kernel/executive';
import { type Frame, asAsync } from '../../core/kernel/frame';
import { asPromise } from '../../core/kernel/promises';
import { withTwin } from '../../core/kernel/twins';
import type { Timeout, Untimed } from '../../core/scheduling/conditions';
import { zoneNamed } from '../../core/spelling/zone';
import { Registry } from '../statistics/registry';
import { type CalendarRow, doubtsAbout, readRows, valueOf } from './rows';
import { CalendarSteps, inMilliseconds, warnFrom } from './steps';
import { Timeline } from './timeline';
import { Intersection, type LocalTime, Rota, Series } from './timelines';
import { beginOpening, beginWork } from './waits';
import { DAY, type Span, WEEK, edgesAmong, indexBelow, withinWeek } from './week';

/** Options of `new Calendar`. */
export interface CalendarOptions {
  /** The zone whose clocks the rows go by, such as `'Europe/London'`. By default, the offset that the `epoch` is written with. */
  timeZone?: string;
}

/** Options of `opening`. */
export interface OpeningOptions extends Timeout {
  /** How long it must stay open. Default 0. */
  for?: number;
}

function needsEpoch(what: string): RangeError {
  return new RangeError(`${what}, so give the simulation an epoch: the date of time 0, such as '2026-03-02T00:00Z'.`);
}

function localTimeOf(executive: Executive, timeZone: string | undefined): LocalTime {
  const { epoch, givenEpoch, slots, start, unitLength } = executive.settings;
  const own = { offset: aheadOfUtc(offsetOf(givenEpoch)), end: Infinity };
  if (timeZone === undefined)
    return { epoch: givenEpoch === undefined ? parseEpoch(A_MONDAY) : epoch, hasZone: false, stretchAt: () => own };
  if (givenEpoch === undefined) throw needsEpoch('Calendar: it has a timeZone');
  const [zone, registry] = [zoneNamed('Calendar: timeZone', timeZone), executive.local(Registry)];
  if (typeof givenEpoch === 'string' && !/Z$/.test(givenEpoch) && !offsetOf(givenEpoch))
    registry.warnings.add(
      `The epoch ${givenEpoch} has no offset, so it is in UTC, and not in ${timeZone} as a calendar is. Write its offset, as in +01:00 or Z.`,
    );
  const first = epoch + (start * unitLength) / 1e6;
  for (let at = first; slots && at < first + 400 * DAY; at = zone.stretchAt(at).end) {
    if (zone.stretchAt(at).offset === own.offset) continue;
    const time = ((at - epoch) * 1e6) / unitLength;
    warnFrom(
      executive,
      time,
      `Slots keep the clock of the epoch, UTC${offsetOf(givenEpoch) ?? ''}. From time ${time}, the clocks of a calendar in ${timeZone} differ from it.`,
    );
    break;
  }
  return { epoch, hasZone: true, stretchAt: (moment) => zone.stretchAt(moment) };
}

/**
 * A number that changes over time, by weekday and date or by a series of values. It is open while that is above 0.
 * Give one to `follow` as a capacity, or to `arrivals` as a rate. Spans include their start and not their end.
 */
export class Calendar implements CalendarLike {
  private readonly steps: CalendarSteps;

  /** Make it inside a simulation, whose `unit` and `epoch` it uses. With no epoch, time 0 is a Monday's midnight. */
  constructor(rows: readonly CalendarRow[], options?: CalendarOptions);
  /** @internal */
  constructor(timeline: Timeline);
  constructor(rows: readonly CalendarRow[] | Timeline, options: CalendarOptions = {}) {
    const executive = acting('new Calendar');
    if (!(rows instanceof Timeline)) {
      check.options('Calendar', options, ['timeZone']);
      const local = localTimeOf(executive, check.optionalText('Calendar: timeZone', options.timeZone));
      const days = readRows(rows, local, executive.settings.unitLength / 1e6);
      if (days.dated.size > 0 && executive.settings.givenEpoch === undefined)
        throw needsEpoch(`Calendar: row ${rows.findIndex(({ date }) => date) + 1} has a date`);
      for (const doubt of doubtsAbout(rows, days)) executive.local(Registry).warnings.add(doubt);
      rows = new Rota(days, local);
    }
    announce(executive, (this.steps = new CalendarSteps(executive, rows)));
    if (!(rows instanceof Intersection)) this.steps.warnIfOffGrid();
  }

  /**
   * Has the value of each row from its time `at` until that of the next; `true` is 1. It is closed before the first row,
   * and the last lasts as long as the one before. A run that needs it beyond that is told so.
   */
  static from<Row extends { at: number | Date }>(
    rows: readonly Row[],
    value: (row: Row) => number | boolean,
  ): Calendar {
    const { epoch, givenEpoch, unitLength } = acting('Calendar.from').settings;
    if (!Array.isArray(rows) || rows.length < 2)
      throw check.wrongType('Calendar.from: rows', 'an array of two or more', rows);
    check.callable('Calendar.from: value, as in (row) => row.waves < 1.5,', value);
    let last = -Infinity;
    const series = (rows as readonly Row[]).map((row, i): [number, number] => {
      const [what, at] = [`Calendar.from: row ${i + 1}`, row?.at];
      if (isDate(at) && givenEpoch === undefined) throw needsEpoch(`${what} has a date`);
      const time = check.finite(`${what}: at`, isDate(at) ? at.getTime() - epoch : at);
      const ms = isDate(at) ? time : inMilliseconds(time, unitLength / 1e6);
      if (ms <= last)
        throw new RangeError(`${what}: at must be later than that of the row before. Sort the rows, and drop repeats.`);
      return [(last = ms), valueOf(`${what}: the value`, value(row))];
    });
    return new Calendar(new Series(series, 2 * last - series.at(-2)![0]));
  }

  valueAt(time?: number): number {
    return this.steps.valueAt(
      this.lookUp('valueAt: time', time === undefined ? readClock(this.steps.executive) : time),
    );
  }

  /** Whether its value is above 0 now. */
  get isOpen(): boolean {
    return this.valueAt() > 0;
  }

  /** How much of the time from `from` to `to` it is open: a wait in working hours. */
  openTime(from: number, to: number): number {
    const [start, end] = [this.lookUp('openTime: from', from), this.lookUp('openTime: to', to)];
    if (to < from) throw new RangeError(`openTime: to must not be before from, but they are ${to} and ${from}`);
    return this.steps.timeOf(this.steps.timeline.openTime(start, end));
  }

  /** Lets `duration` of open time pass. Work that ends as the calendar closes ends then. */
  work(duration: number): Promise<void> {
    return asAsync(this.beginWork(duration));
  }

  /** @internal */
  beginWork(duration: number): Frame {
    within(this.steps.executive, 'work');
    return beginWork(this.steps, check.span('work: duration', duration));
  }

  /** Waits until it is open, and will stay so `for` some time. With no timeout, a wait that cannot end is an error. */
  opening(options?: Untimed<OpeningOptions>): Promise<true>;
  opening(options: OpeningOptions): Promise<true | undefined>;
  opening(options?: OpeningOptions): Promise<true | undefined> {
    return asPromise(this.beginOpening(options));
  }

  /** @internal */
  beginOpening(options?: OpeningOptions): Answer<true | undefined> {
    within(this.steps.executive, 'opening');
    const timeout = check.timeout('opening', options, ['for', 'timeout']);
    return beginOpening(this.steps, check.nonNegative('opening: for', options?.for ?? 0), timeout);
  }

  /** One that is open when both are, with the value of this one. */
  and(other: Calendar): Calendar {
    if (!(other instanceof Calendar)) throw check.wrongType('and: other', 'a Calendar', other);
    for (const { steps } of [this, other]) within(steps.executive, 'and');
    return new Calendar(new Intersection(this.steps.timeline, other.steps.timeline));
  }

  /** @internal */
  stepsFor(sets: Timetable['sets'], until = Infinity): Steps {
    const { executive, timeline, cycle } = this.steps;
    within(executive, sets === 'rate' ? 'arrivals' : 'follow');
    if (sets === 'capacity') this.steps.requireWhole('follow: each value of the calendar');
    // Arrivals that were to go on are cut short, and may take the run with them.
    this.steps.warnOfEnd(until < Infinity && until >= this.steps.beyond ? -Infinity : undefined);
    if (executive.observed && timeline instanceof Rota) {
      const changes = this.usualWeek().filter(({ rate }, i, week) => rate !== week.at(i - 1)!.rate);
      if (changes.length > 0) announce(executive, new Timetable(sets, sets, changes, cycle, () => 0));
    }
    return this.steps;
  }

  /** @internal Its weekly rows as those of a table that repeats from time 0, by the clocks of that time. */
  usualWeek(): { at: number; rate: number }[] {
    const { timeline } = this.steps;
    if (!(timeline instanceof Rota))
      throw new TypeError('arrivals: observed needs a calendar of weekly rows, not one made by from or and');
    const { week } = timeline;
    const { shift } = timeline.pieceAt(0);
    return edgesAmong(week.edges.map((edge) => edge - shift)).map((at) => ({
      at: this.steps.timeOf(at),
      rate: week.valueAt(at + shift),
    }));
  }

  /** @internal The same with these rates in place of those of `usualWeek`. Dates change as the whole week does. */
  withWeek(rates: readonly { rate: number }[]): Calendar {
    const { days, local } = this.steps.timeline as Rota;
    const [usual, { shift }] = [this.usualWeek(), this.steps.timeline.pieceAt(0)];
    const edges = usual.map(({ at }) => this.steps.changeAt(at));
    const total = (rows: typeof rates): number =>
      rows.reduce((sum, { rate }, i) => sum + rate * ((edges[i + 1] ?? WEEK) - edges[i]), 0);
    const scaled = (span: Span, factor: number): Span => ({ ...span, value: span.value && span.value * factor });
    const weekly = days.weekly.map((spans, day) =>
      spans.map((span) => {
        const i = indexBelow(edges, withinWeek(day * DAY + span.from - shift));
        return scaled(span, rates[i].rate / usual[i].rate);
      }),
    );
    const level = total(rates) / total(usual) || 1;
    const dated = new Map([...days.dated].map(([day, spans]) => [day, spans.map((span) => scaled(span, level))]));
    return new Calendar(new Rota({ weekly, dated }, local));
  }

  private lookUp(what: string, time: number): number {
    const { steps } = this;
    if (check.finite(what, time) >= steps.beyond) steps.warnOfEnd(-Infinity);
    return steps.changeAt(time);
  }
}

withTwin(Calendar.prototype.work, Calendar.prototype.beginWork);
withTwin(Calendar.prototype.opening, Calendar.prototype.beginOpening);
