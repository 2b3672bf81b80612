import * as check from '../../core/base/check';
import { type CalendarLike, type Steps, Timetable, stepsOf } from '../../core/base/timetable';
import { context } from '../../core/kernel/context';
import { announce } from '../../core/kernel/creation';
import { quantileOf } from './families';
import { useFittedInput } from './fitted';
import type { RandomStream } from './random-stream';

/** A Poisson process: one rate, or rates that change with time. Rates are arrivals per unit of time. */
export type ArrivalOptions = (
  | { rate: number; rates?: undefined; period?: undefined }
  | {
      /** A calendar, or rows. Each rate holds from its `at` to the next. Before the first it is 0, or with a period the last one's. */
      rates: readonly { at: number; rate: number }[] | CalendarLike;
      /** The rows repeat this often, counted from time 0. Beside a calendar it is only the period of the `variation`. */
      period?: number;
      rate?: undefined;
    }
) & {
  /** When the process begins. By default now, or 0 outside a simulation. */
  start?: number;
  /** No arrival comes after this time. */
  until?: number;
  /**
   * The length of time over which the arrivals were counted. It changes no time, and gives experiments `overall`.
   * With `rates` it needs a `period`.
   */
  observed?: number;
  /** The coefficient of variation of a factor, with a mean of 1, that scales the rates of each period, or of the whole process. */
  variation?: number;
};

/** Checks the options at once, and draws only as times are asked for. */
export function poissonTimes(options: ArrivalOptions, stream: RandomStream): IterableIterator<number> {
  check.options('arrivals', options, ['rate', 'rates', 'period', 'start', 'until', 'observed', 'variation']);
  const {
    rate,
    rates,
    period,
    start = context.executive?.now ?? 0,
    until = Infinity,
    observed,
    variation = 0,
  } = options;
  check.finite('arrivals: start', start);
  if (until !== Infinity) check.finite('arrivals: until', until);
  if (rates !== undefined && rate !== undefined) throw new TypeError('arrivals: give rate or rates, not both');
  if (rates === undefined && period !== undefined) throw new TypeError('arrivals: period goes with rates');
  const rows = (rates ?? [{ at: start, rate: check.nonNegative('arrivals: rate', rate) }]) as {
    at: number;
    rate: number;
  }[];
  if (period !== undefined) check.positive('arrivals: rates: period', period);
  const table =
    stepsOf(rates, 'rate', until) ??
    new Timetable('rate', 'arrivals: rates', rows, period, (i, row) => check.nonNegative(`${row}.rate`, rows[i].rate));
  const variance = check.nonNegative('arrivals: variation', variation) ** 2;
  if (observed !== undefined) {
    check.positive('arrivals: observed', observed);
    if (rates && !table.cycle) throw new TypeError('arrivals: with rates, observed needs a period');
    const resampler = useFittedInput();
    if (resampler) return poissonTimes(resampler.arrivals(options, stream.name), stream);
  }
  announce(context.executive, table);
  const unitGap = (): number => -Math.log(1 - stream.next());
  if (variance < 1e-20 || !table.rangeFrom(-Infinity)[1]) return invertRate(table, start, until, unitGap);
  const factors = stream.split();
  const quantile = quantileOf({ family: 'gamma', shape: 1 / variance, scale: variance });
  // A Poisson process has no memory, so it may begin afresh with each period.
  return (function* (length: number) {
    for (let from = start, next = Math.floor(start / length) + 1; from < until; from = length * next++) {
      if (!table.rangeFrom(table.changeAt(from))[1]) return;
      const factor = quantile(factors.next());
      yield* invertRate(table, from, Math.min(until, length * next), () => unitGap() / factor);
    }
  })(period ?? Infinity);
}

/** Each gap of a unit-rate process is spent against the area under the rate, so no rush is stepped over. */
function* invertRate(table: Steps, start: number, until: number, unitGap: () => number): Generator<number, void> {
  // Only rows are the same in every cycle, so that whole cycles can be skipped.
  const [values, period] = table instanceof Timetable ? [table.values, table.cycle] : [[]];
  const perPeriod = values.reduce((area, rate, i) => area + rate * (table.timeOf(i + 1) - table.timeOf(i)), 0);
  if (!table.rangeFrom(-Infinity)[1]) return;
  let time = start;
  let change = table.changeAt(start);
  // Those of the change `known`, which seldom differs from one arrival to the next.
  let [known, rate, end] = [NaN, 0, 0];
  for (;;) {
    let gap = unitGap();
    if (period !== undefined && gap > perPeriod) {
      const periods = Math.floor(gap / perPeriod);
      gap = Math.max(0, gap - periods * perPeriod);
      time += periods * period;
      change += periods * values.length;
      if (!Number.isSafeInteger(change)) return;
    }
    for (;;) {
      if (known !== change)
        [known, rate, end] = [change, table.valueAt(change) ?? 0, table.timeOf(table.after(change))];
      if (rate > 0 && time + gap / rate < end) {
        time += gap / rate;
        break;
      }
      if (end === Infinity || end > until) return;
      gap = Math.max(0, gap - rate * (end - time));
      time = end;
      change = table.after(change);
    }
    if (time > until) return;
    yield time;
  }
}
