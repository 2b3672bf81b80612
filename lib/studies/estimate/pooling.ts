// Figures over all the observations of several independent runs. The observations within a run are related, so it is
// the runs that an interval counts.
import { type Interval, interval } from './analysis';
import { type Bounds, allowingForSkew } from './skew';

/** The ratio of the sums. Its `values` are the jackknife's: one for each run, with the ratio as their mean. */
export function pooledRatio(
  numerators: number[],
  denominators: number[],
  confidence: number,
  bounds: Bounds,
): Interval | undefined {
  const sum = (values: number[]): number => values.reduce((total, x) => total + x, 0);
  const [top, bottom, n] = [sum(numerators), sum(denominators), numerators.length];
  const mean = top / bottom + 0;
  if (!Number.isFinite(mean)) return undefined;
  const shifts = numerators.map((x, i) => ((n - 1) * (x - mean * denominators[i])) / (bottom - denominators[i]));
  if (!shifts.every(Number.isFinite))
    return { n, mean, sd: NaN, low: NaN, high: NaN, values: numerators.map(() => mean) };
  const isAlike = shifts.every((shift) => Math.abs(shift) <= 1e-13 * Math.abs(mean));
  const centre = sum(shifts) / n;
  const values = shifts.map((shift) => (isAlike ? mean : mean + shift - centre));
  return allowingForSkew({ ...interval(values, confidence), mean }, confidence, bounds);
}
