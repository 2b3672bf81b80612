// Figures over all the observations of several independent runs. The observations within a run are related, so it is
// the runs that an interval counts.
import { type Interval, interval } from './analysis';
import { type Bounds, allowingForSkew } from './skew';

/**
 * The ratio of the sums. Its `values` are the jackknife's: one for each run, with the ratio as their mean.
 * `isOfTrials` says that the numerators count some of what the denominators count.
 */
export function pooledRatio(
  numerators: number[],
  denominators: number[],
  confidence: number,
  bounds: Bounds,
  isOfTrials = false,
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
  const student = { ...interval(values, confidence), mean };
  // One or two events that came singly do not show that events never come in bursts.
  const events = Math.max(1, Math.min(top, bottom - top));
  const independent = isOfTrials
    ? Math.min(1, (mean * (1 - mean) * n) / bottom / student.sd ** 2) * (1 - events ** -2)
    : 0;
  return allowingForSkew(student, confidence, bounds, independent);
}
