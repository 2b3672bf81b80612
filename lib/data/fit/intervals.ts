// Maximum likelihood for values that are known only to lie in intervals, as rounded ones are.
import type { Law } from '../../modelling/random/laws';
import { logOf } from '../../modelling/random/log-odds';
import { curveOf } from './curves';
import type { FittedDistribution } from './result';
import { simplexPeak } from './simplex';

export interface Interval {
  low: number;
  high: number;
  weight: number;
}

/** The logarithm of the chance of an interval, from the tail in which it is precise. */
export function logChance(law: Law, { low, high }: Omit<Interval, 'weight'>): number {
  const [from, to] = [law.odds(low), high === Infinity ? high : law.odds(high)];
  const [less, more] = from > 0 ? [logOf(-to), logOf(-from)] : [logOf(from), logOf(to)];
  return less < more ? more + Math.log(-Math.expm1(less - more)) : -Infinity;
}

export function logChances(law: Law, intervals: Interval[]): number {
  return intervals.reduce((sum, interval) => sum + interval.weight * logChance(law, interval), 0);
}

/** A distribution near `d`, in coordinates over which the likelihood changes on a scale near 1. No end goes below `floor`. */
function moved(d: FittedDistribution, [a, b, c]: number[], floor: number): FittedDistribution {
  switch (d.family) {
    case 'exponential':
      return { ...d, mean: d.mean * Math.exp(a) };
    case 'gamma':
      return { ...d, shape: d.shape * Math.exp(b), scale: d.scale * Math.exp(a / Math.sqrt(d.shape) - b) };
    case 'weibull':
      return { ...d, shape: d.shape * Math.exp(b), scale: d.scale * Math.exp(a / d.shape) };
    case 'lognormal':
      return { ...d, mu: d.mu + a * d.sigma, sigma: d.sigma * Math.exp(b) };
    case 'normal':
      return { ...d, mean: d.mean + a * d.sd, sd: d.sd * Math.exp(b) };
    case 'uniform':
    case 'triangular': {
      const width = d.max - d.min;
      const [min, max] = [Math.max(floor, d.min - a * width), d.max + b * width];
      if (d.family === 'uniform') return { ...d, min, max };
      return { ...d, min, mode: Math.min(max, Math.max(min, d.mode + c * width)), max };
    }
    default:
      return d;
  }
}

/** The distribution of the family of `start` that has the greatest `height`. */
export function likeliest(
  start: FittedDistribution,
  height: (law: Law) => number,
  floor = -Infinity,
): FittedDistribution {
  const peak = simplexPeak((at) => height(curveOf(moved(start, at, floor))), Object.keys(start).length - 1);
  return moved(start, peak, floor);
}
