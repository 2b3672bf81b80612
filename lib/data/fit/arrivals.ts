import * as check from '../../core/base/check';
import { figure, plural } from '../../core/base/text';
import { type PeriodTotal, unevenWarning, variationOf } from './periods';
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
}

/** What `fitArrivals` found. It is plain JSON data. */
export interface ArrivalFit {
  /** The options for `arrivals`: the rates and, if they have a period, how much data they rest on and how the periods vary. */
  arrivals: { rates: { at: number; rate: number }[]; period?: number; observed?: number; variation?: number };
  /** Arrivals per unit of time, for `arrivals({ rates, period })`. Without a period, a last rate of 0 ends them. */
  rates: { at: number; rate: number }[];
  /** What each rate rests on: the arrivals in its slot, and for how long in all that slot was observed. */
  slots: { at: number; count: number; observed: number }[];
  /** The test, at 5%, that arrivals within slots are Poisson. It is null where the times cannot bear one. */
  poisson: { ad: number; rejected: boolean } | null;
  /** Reasons to doubt the rates, in sentences. */
  warnings: string[];
}

type Cell = Stretch & { slot: number; round: number };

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

function totalsOf(cells: Cell[], rates: ArrivalFit['rates']): PeriodTotal[] {
  const periods: PeriodTotal[] = [];
  for (const { round, slot, from, to, times } of cells) {
    const totals = (periods[round - cells[0].round] ??= { seen: 0, expected: 0 });
    totals.seen += times.length;
    totals.expected += rates[slot].rate * (to - from);
  }
  return periods;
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

/** `ifUneven` is added to the warning that the periods differ. By default observation lasted as long as the `log`. */
export function fitRates(
  times: readonly number[],
  options: FitArrivalsOptions,
  ifUneven = '',
  log = times,
): { fit: ArrivalFit; periods: PeriodTotal[] } {
  check.options('fitArrivals', options, ['width', 'period', 'start', 'end']);
  check.list('fitArrivals: times', times);
  const bad = times.findIndex((time) => !Number.isFinite(time));
  if (bad >= 0) check.finite(`fitArrivals: times[${bad}]`, times[bad]);
  const { width, period } = options;
  check.positive('fitArrivals: width', width);
  if (period !== undefined && check.positive('fitArrivals: period', period) < width) {
    throw new RangeError(`fitArrivals: width must not be above period, but they are ${width} and ${period}`);
  }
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

  const cells = Array.from({ length: count }, (_, i): Cell => {
    const round = Math.floor((first + i) / grid.perPeriod);
    const [from, to] = [Math.max(start, grid.startOf(first + i)), Math.min(end, grid.startOf(first + i + 1))];
    return { from, to, round, slot: period === undefined ? i : first + i - round * grid.perPeriod, times: [] };
  });
  const kept = times.filter((time) => time >= start - TOLERANCE * width && time <= end);
  if (kept.length === 0) throw new RangeError(`fitArrivals: none of the times is from start ${start} to end ${end}`);
  for (const time of kept) cells[Math.max(0, Math.min(count - 1, grid.indexOf(time) - first))].times.push(time);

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
  const unseen = slots.filter(({ observed }) => observed === 0).length;
  const typical = kept.length / slots.filter(({ count }) => count > 0).length;
  const periods = period === undefined ? [] : totalsOf(cells, rates);
  const variation = variationOf(periods);
  const warnings = [
    kept.length < times.length &&
      `${plural(times.length - kept.length, 'time is', 'times are')} outside start and end, and left out.`,
    unseen > 0 && `${plural(unseen, 'slot was', 'slots were')} never observed, and given the rate 0.`,
    typical < 10 && `There are too few arrivals for slots this narrow: about ${figure(typical)} in each. Widen them.`,
    isCoarse &&
      `The times are rounded to steps of ${figure(resolution)}, too coarse for these slots and for a check of whether they are Poisson.`,
    poisson?.rejected === true &&
      isFarFromPoisson(poisson.ad, slots) &&
      'The arrivals do not look Poisson. They may come in groups or by appointment, or the rate may change within a slot. Try narrower slots, or replay the log.',
    unevenWarning(periods, variation, ifUneven),
  ].filter((warning) => warning !== false);
  const arrivals =
    period === undefined
      ? { rates }
      : { rates, period, observed: timeObserved({ rates, slots }, period), ...(variation > 0 && { variation }) };
  return { fit: { arrivals, rates, slots, poisson, warnings }, periods };
}
