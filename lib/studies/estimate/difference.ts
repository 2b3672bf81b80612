// The difference of two pooled figures, whose errors are both lopsided and related.
import type { Interval } from './analysis';
import type { MetricEstimate } from './observations';

const STEPS = 64;

/** Values that do not vary are taken to be unrelated to any that do. */
function correlation(a: MetricEstimate, b: MetricEstimate): number {
  const products = (x: Interval, y: Interval): number =>
    x.values.reduce((sum, value, i) => sum + (value - x.mean) * ((y.values[i] ?? y.mean) - y.mean), 0);
  const [aa, bb] = [products(a, a), products(b, b)];
  if (aa === 0 || bb === 0) return aa === bb ? 1 : 0;
  if (a.values.every((value, i) => value === b.values[i])) return 1;
  // A few observations beyond two quantiles may all be the same ones, and yet the quantiles need not move as one.
  const most = 1 - 1 / (2 + 10 * Math.min(a.beyond ?? Infinity, b.beyond ?? Infinity));
  return Math.max(-1, Math.min(most, (products(a, b) / aa) * Math.sqrt(aa / bb)));
}

/**
 * The interval of `a` less `b`, from their own intervals. One may have more runs than the other. The pairs of errors
 * that are as likely as the end of one interval lie on an ellipse, and this is the least and the most difference along
 * it. For two Student intervals that gives the paired one, and otherwise each figure keeps its own long tail.
 */
export function differenceBounds(a: MetricEstimate, b: MetricEstimate): Pick<Interval, 'low' | 'high'> {
  const along = ({ mean, low, high }: Interval, angle: number): number =>
    mean + Math.cos(angle) * (Math.cos(angle) > 0 ? high - mean : mean - low);
  const lag = Math.acos(correlation(a, b));
  const angles = Array.from({ length: STEPS }, (_, i) => (2 * Math.PI * i) / STEPS);
  const differences = angles.map((angle) => along(a, angle + lag) - along(b, angle));
  return { low: Math.min(...differences), high: Math.max(...differences) };
}
