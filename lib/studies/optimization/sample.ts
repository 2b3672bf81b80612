// What some runs say of one quantity: a measure of a design, or the gap in it between two designs.
import { type Interval, interval } from '../estimate/analysis';
import { differenceBounds } from '../estimate/difference';
import type { MetricEstimate } from '../estimate/observations';
import { allowingForRarity } from '../estimate/rare';
import { allowingForSkew } from '../estimate/skew';

export interface Sample {
  /** One for each run, with a hole where it has none; for a pooled quantile, one for each group of runs. */
  column: (number | undefined)[];
  /** How many values the column has, and how many runs are behind them. */
  size: number;
  runs: number;
  mean: number;
  /** Of one run. */
  variance: number;
  /** An interval for the mean, each end of which is wrong with the chance `error`. */
  bounds(error: number): Pick<Interval, 'low' | 'high'>;
  /** The same with all that is behind it, if the measure is a pooled figure. */
  pooled?: (error: number) => MetricEstimate;
}

/** Differences this small beside the values come from rounding. */
const ROUNDING = 1e-12;

export function standardError({ variance, runs }: Sample): number {
  return Math.sqrt(variance / runs);
}

/** `a` less `b`, run by run, over the runs that both have. */
export function gapBetween(a: Sample, b: Sample): Sample {
  const values: number[] = [];
  let [sum, largest] = [0, 0];
  for (let i = 0; i < a.column.length; i++) {
    const [x, y] = [a.column[i], b.column[i]];
    if (x === undefined || y === undefined) continue;
    values.push(x - y);
    sum += x - y;
    largest = Math.max(largest, Math.abs(x), Math.abs(y));
  }
  const size = values.length;
  const runsEach = Math.min(a.runs / a.size, b.runs / b.size);
  const spread = values.reduce((squares, x) => squares + (x - sum / size) ** 2, 0) / (size - 1);
  const isAlike = Math.sqrt(spread) <= ROUNDING * largest;
  const mean = isAlike && Math.abs(sum / size) <= ROUNDING * largest ? 0 : sum / size;
  const isKnown = !Number.isNaN(a.variance + b.variance);
  return {
    column: values,
    size,
    runs: size * runsEach,
    mean,
    variance: isKnown ? (isAlike ? 0 : spread * runsEach) : NaN,
    bounds(error) {
      if (!isKnown || size < 2) return { low: NaN, high: NaN };
      if (isAlike) return { low: mean, high: mean };
      if (a.pooled && b.pooled) return differenceBounds(a.pooled(error), b.pooled(error));
      const confidence = 1 - 2 * error;
      const skewed = allowingForSkew(interval(values, confidence), confidence, { least: -Infinity, most: Infinity });
      return allowingForRarity(skewed, confidence, { runs: size, observations: 1, bound: undefined, isTime: false });
    },
  };
}

export function constantSample(mean: number, runs: number): Sample {
  return {
    column: Array<number>(runs).fill(mean),
    size: runs,
    runs,
    mean,
    variance: 0,
    bounds: () => ({ low: mean, high: mean }),
  };
}
