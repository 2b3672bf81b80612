import * as check from '../../core/base/check';
import { figure, plural } from '../../core/base/text';
import { type TimeUnit, UNITS, convert } from '../../core/base/units';
import { type RateRow, calendarRows } from './calendar-rows';
import { type PeriodTotal, aboutUnseenVariation, sparseWarning, unevenWarning, variationOf } from './periods';
import { type Stretch, poissonCheck } from './poisson-check';
import { resolutionOf } from './rounding';
import { pointsOf } from './sample';

/** Options of `fitArrivals`, all in the unit of the times. */
export interface FitArrivalsOptions {
  /** The length of a slot. Slots are counted from time 0, and afresh in each period. */
  width: number;
  /** The rates repeat this often, such as every day or every week. */
  period?: number;
  /** When observation began. By default, at the start of the first arrival's slot. */
  start?: number;
  /** When observation ended. By default, at the end of the last arrival's slot. */
  end?: number;
  /** Whether to leave out the periods with no arrivals, such as closed days. By default they count as observed. */
  skipEmpty?: boolean;
  /** The unit of the times. With it, `variation` and `skipEmpty` go by the days of a period that has several. */
  unit?: TimeUnit;
  /** The date of time 0, as a simulation has it. It gives `rows` their weekdays and hours. By default, a Monday's midnight. */
  epoch?: string | number | Date;
}

/** What `fitArrivals` found. It is plain JSON data. */
export interface ArrivalFit {
  /** The options for `arrivals`: the rates and, if they have a period, how much data they rest on and how the periods vary. */
  arrivals: { rates: { at: number; rate: number }[]; period?: number; observed?: number; variation?: number };
  /** Arrivals per unit of time, for `arrivals({ rates, period })`. Without a period, a last rate of 0 ends them. */
  rates: { at: number; rate: number }[];
  /** The same rates for `new Calendar`, if the `unit` is given and the period is a day or a week. */
  rows?: RateRow[];
  /** What each rate rests on: the arrivals in its slot, and for how long in all that slot was observed. */
  slots: { at: number; count: number; observed: number }[];
  /** The test, at 5%, that arrivals within slots are Poisson. It is null where the times cannot bear one. */
  poisson: { ad: number; rejected: boolean } | null;
  /** Reasons to doubt the rates, in sentences. */
  warnings: string[];
}

/** `round` counts the periods. `day` counts their days, or is the round, and `kind` is that day's place in its period. */
type Cell = Stretch & { slot: number; round: number; day: number; kind: number };

/** Below this much AD for each arrival, the gaps are within about two points of their Poisson distribution. */
const LEAST_DEPARTURE = 0.002;
const MOST_SLOTS = 1_000_000;
/** A time on the edge of a slot belongs to the later one, even if division leaves it a hair short. */
const TOLERANCE = 1e-9;

/** Slots numbered from time 0. The last of a period is shorter if the width does not divide the period. */
class Slots {
  readonly perPeriod: number;

  constructor(
    readonly width: number,
    readonly period: number | undefined,
  ) {
    this.perPeriod = period === undefined ? 1 : Math.ceil(period / width - TOLERANCE);
  }

  indexOf(time: number): number {
    const { width, period = width, perPeriod } = this;
    const round = Math.floor((time + TOLERANCE * width) / period);
    const within = Math.floor((time - round * period) / width + TOLERANCE);
    return round * perPeriod + Math.max(0, Math.min(perPeriod - 1, within));
  }

  startOf(index: number): number {
    const round = Math.floor(index / this.perPeriod);
    return round * (this.period ?? this.width) + (index - round * this.perPeriod) * this.width;
  }
}

const countOf = (slots: ArrivalFit['slots']): number => slots.reduce((sum, { count }) => sum + count, 0);

export function isFarFromPoisson(ad: number, slots: ArrivalFit['slots']): boolean {
  return ad > LEAST_DEPARTURE * countOf(slots);
}

function totalsOf(cells: Cell[], rates: ArrivalFit['rates'], by: 'round' | 'day'): PeriodTotal[] {
  const periods = new Map<number, PeriodTotal>();
  for (const { [by]: key, kind, slot, from, to, times } of cells) {
    const totals = periods.get(key) ?? periods.set(key, { seen: 0, expected: 0, kind }).get(key)!;
    totals.seen += times.length;
    totals.expected += rates[slot].rate * (to - from);
  }
  return [...periods.values()];
}

export function countPerPeriod(rates: ArrivalFit['rates'], period: number): number {
  return rates.reduce((sum, { at, rate }, i) => sum + rate * ((rates[i + 1]?.at ?? period) - at), 0);
}

/** The time in which the rates give as many arrivals as were seen, so that a closed night counts whether or not it was logged. */
export function timeObserved({ rates, slots }: Pick<ArrivalFit, 'rates' | 'slots'>, period: number): number {
  return Number(((period * countOf(slots)) / countPerPeriod(rates, period)).toPrecision(12));
}

/** The rate of arrivals in each slot of time, and whether they look Poisson. The times may be in any order. */
export function fitArrivals(times: readonly number[], options: FitArrivalsOptions): ArrivalFit {
  return fitRates(times, options).fit;
}

/** `advice` is added to the warnings that the periods differ, and that arrivals are not Poisson. By default observation lasted as long as the `log`. */
export function fitRates(
  times: readonly number[],
  options: FitArrivalsOptions,
  advice: { uneven?: string; notPoisson?: string } = {},
  log = times,
): { fit: ArrivalFit; periods: PeriodTotal[]; notes: string[] } {
  check.options('fitArrivals', options, ['width', 'period', 'start', 'end', 'skipEmpty', 'unit', 'epoch']);
  check.list('fitArrivals: times', times);
  const bad = times.findIndex((time) => !Number.isFinite(time));
  if (bad >= 0) check.finite(`fitArrivals: times[${bad}]`, times[bad]);
  const { width, period, skipEmpty, unit, epoch } = options;
  check.positive('fitArrivals: width', width);
  if (period !== undefined && check.positive('fitArrivals: period', period) < width) {
    throw new RangeError(`fitArrivals: width must not be above period, but they are ${width} and ${period}`);
  }
  check.flag('fitArrivals: skipEmpty', skipEmpty);
  if (skipEmpty && period === undefined) throw new TypeError('fitArrivals: skipEmpty needs a period');
  if (epoch !== undefined && unit === undefined) throw new TypeError('fitArrivals: epoch needs a unit');
  const oneDay = unit === undefined ? Infinity : convert(1, 'day', check.oneOf('fitArrivals: unit', unit, UNITS));
  const dayLength = period !== undefined && period >= 2 * oneDay ? oneDay : Infinity;
  const grid = new Slots(width, period);
  const {
    start = grid.startOf(grid.indexOf(log.reduce((a, b) => Math.min(a, b)))),
    end = grid.startOf(grid.indexOf(log.reduce((a, b) => Math.max(a, b))) + 1),
  } = options;
  if (check.finite('fitArrivals: start', start) >= check.finite('fitArrivals: end', end)) {
    throw new RangeError(`fitArrivals: start must be before end, but they are ${start} and ${end}`);
  }
  const first = grid.indexOf(start);
  const count = Math.max(1, grid.indexOf(end - 2 * TOLERANCE * width) - first + 1);
  if (Math.max(count, grid.perPeriod) > MOST_SLOTS) {
    throw new RangeError(
      `fitArrivals: a width of ${width} makes over ${figure(MOST_SLOTS)} slots. Give it in the unit of the times, and look for a stray time.`,
    );
  }

  const all = Array.from({ length: count }, (_, i): Cell => {
    const round = Math.floor((first + i) / grid.perPeriod);
    const [from, to] = [Math.max(start, grid.startOf(first + i)), Math.min(end, grid.startOf(first + i + 1))];
    const slot = period === undefined ? i : first + i - round * grid.perPeriod;
    const kind = Math.floor((slot * width) / dayLength + TOLERANCE);
    return { from, to, round, slot, kind, day: round * Math.floor((period ?? 0) / dayLength + 1) + kind, times: [] };
  });
  const kept = times.filter((time) => time >= start - TOLERANCE * width && time <= end);
  if (kept.length === 0) throw new RangeError(`fitArrivals: none of the times is from start ${start} to end ${end}`);
  for (const time of kept) all[Math.max(0, Math.min(count - 1, grid.indexOf(time) - first))].times.push(time);
  const open = new Set(all.filter(({ times }) => times.length > 0).map(({ day }) => day));
  const cells = skipEmpty ? all.filter(({ day }) => open.has(day)) : all;

  const starts =
    period === undefined ? cells.map(({ from }) => from) : Array.from({ length: grid.perPeriod }, (_, i) => i * width);
  const slots = starts.map((at) => ({ at, count: 0, observed: 0 }));
  for (const { slot, from, to, times } of cells) {
    slots[slot].count += times.length;
    slots[slot].observed += to - from;
  }
  const rates = slots.map(({ at, count, observed }) => ({ at, rate: count && count / observed }));
  if (period === undefined) rates.push({ at: end, rate: 0 });

  const resolution = resolutionOf(pointsOf(kept));
  const isCoarse = resolution > 0.51 * width;
  const poisson = isCoarse ? null : poissonCheck(cells, resolution);
  const unseen = slots.length - new Set(all.map(({ slot }) => slot)).size;
  const typical = kept.length / slots.filter(({ count }) => count > 0).length;
  const days = period === undefined ? [] : totalsOf(cells, rates, 'day');
  const variation = variationOf(days);
  const warnings = [
    kept.length < times.length &&
      `${plural(times.length - kept.length, 'time is', 'times are')} outside start and end, and left out.`,
    unseen > 0 && `${plural(unseen, 'slot was', 'slots were')} never observed, and given the rate 0.`,
    typical < 10 && `There are too few arrivals for slots this narrow: about ${figure(typical)} in each. Widen them.`,
    isCoarse &&
      `The times are rounded to steps of ${figure(resolution)}, too coarse for these slots and for a check of whether they are Poisson.`,
    poisson?.rejected === true &&
      isFarFromPoisson(poisson.ad, slots) &&
      `The arrivals do not look Poisson. They may come in groups or by appointment, or the rate may change within a slot. Try narrower slots, or replay the log.${advice.notPoisson ?? ''}`,
    unevenWarning(days, variation, advice.uneven),
    cells.length < all.length && sparseWarning(days),
  ].filter((warning) => warning !== false);
  const found = { rates, slots, poisson, warnings };
  if (period === undefined) return { fit: { arrivals: { rates }, ...found }, periods: [], notes: [] };
  const observed = timeObserved(found, period);
  const rows = unit && calendarRows(rates, period, unit, epoch);
  const kinds = new Set(days.filter(({ seen }) => seen > 0).map(({ kind }) => kind)).size;
  return {
    fit: {
      arrivals: { rates, period, observed, ...(variation > 0 && { variation }) },
      ...found,
      ...(rows && { rows }),
    },
    periods: totalsOf(cells, rates, 'round'),
    notes: variation > 0 ? [] : aboutUnseenVariation(kept.length, Math.round((kinds * observed) / period), kinds),
  };
}
