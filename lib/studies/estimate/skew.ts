// Student's interval is too short on the side of a long tail, and waits and shares nearly always have one.
import type { Interval } from './analysis';

/** What the values of a metric cannot go beyond. */
export interface Bounds {
  least: number;
  most: number;
}

/** A metric is taken to stay at or above 0 if it has so far, and at or below 1 if it has stayed within both. */
export function boundsOf(values: readonly number[]): Bounds {
  const isPositive = values.every((x) => x >= 0);
  return { least: isPositive ? 0 : -Infinity, most: isPositive && values.every((x) => x <= 1) ? 1 : Infinity };
}

/**
 * The means of a queue are close to an inverse Gaussian distribution, whose skewness is 3 times its sd over its mean.
 * A sample that has missed the tail understates the sd, so the calibration calls for a little more.
 */
const SKEW_BY_SPREAD = 4;

/** How many standard errors above the mean the interval must reach, by Willink (Metrologia 42, 2005). */
function reach(t: number, skewness: number, n: number): number {
  const a = Math.min(skewness / (6 * Math.sqrt(n)), 1 / 3);
  return a > 1e-9 ? Math.max(t, (1 - Math.cbrt(1 - 6 * a * (t + a))) / (2 * a)) : t;
}

/**
 * The same interval, lengthened on each side by as much as skewness calls for. A few runs seldom show a
 * long tail, so it assumes one that grows as the spread nears the bound on the other side.
 */
export function allowingForSkew<I extends Interval>(student: I, { least, most }: Bounds): I {
  const { n, mean, sd, low, high, values } = student;
  if (!(sd > 0)) return student;
  const error = sd / Math.sqrt(n);
  const t = Math.min(high - mean, mean - low) / error;
  const cubes = values.reduce((sum, x) => sum + ((x - mean) / sd) ** 3, 0);
  const seen = n > 2 ? (n * cubes) / ((n - 1) * (n - 2)) : 0;
  const assumed = SKEW_BY_SPREAD * (sd / (mean - least) - sd / (most - mean));
  return {
    ...student,
    low: Math.max(least, Math.min(low, mean - error * reach(t, -Math.min(seen, assumed), n))),
    high: Math.min(most, Math.max(high, mean + error * reach(t, Math.max(seen, assumed), n))),
  };
}
