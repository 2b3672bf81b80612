// Student's interval is too short on the side of a long tail, and waits and shares nearly always have one.
// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- ts-node does not load declarations by itself
/// <reference path="./jstat.d.ts" />
import { normal } from 'jstat';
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
const SKEW_BY_SPREAD = 3.5;
/** The next order of the expansion lengthens the interval too. Set by the calibration, and for independent trials by the exact interval. */
const BEYOND_FIRST_ORDER = { related: 1.7, independent: 1.4 };
/** The skewness of a mean of runs is hardly above this even when one run holds all of the total. */
const MOST_SKEW = 1.2;

/**
 * The same interval, lengthened on the side of a long tail. By the Cornish-Fisher expansion of Student's statistic,
 * a mean with the skewness g needs about 1 + zg/3 times the reach. A few runs seldom show a long tail, so it assumes
 * one that grows as the spread nears the bound on the other side. `independent` is the share of the variance that
 * independent trials would give, whose skewness is only the sd over the mean.
 */
export function allowingForSkew<I extends Interval>(
  student: I,
  confidence: number,
  { least, most }: Bounds,
  independent = 0,
): I {
  const { n, mean, sd, low, high, values } = student;
  if (!(sd > 0)) return student;
  const half = Math.min(high - mean, mean - low);
  const z = normal.inv((1 + confidence) / 2, 0, 1);
  const beyond = BEYOND_FIRST_ORDER.related * (1 - independent) + BEYOND_FIRST_ORDER.independent * independent;
  const reach = (skewness: number): number =>
    half * Math.exp((beyond * z * Math.min(MOST_SKEW, Math.max(0, skewness) / Math.sqrt(n))) / 3);
  const cubes = values.reduce((sum, x) => sum + ((x - mean) / sd) ** 3, 0);
  const seen = n > 2 ? (n * cubes) / ((n - 1) * (n - 2)) : 0;
  const assumed = (SKEW_BY_SPREAD * (1 - independent) + independent) * (sd / (mean - least) - sd / (most - mean));
  return {
    ...student,
    low: Math.max(least, Math.min(low, mean - reach(-Math.min(seen, assumed)))),
    high: Math.min(most, Math.max(high, mean + reach(Math.max(seen, assumed)))),
  };
}
