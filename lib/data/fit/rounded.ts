// Estimating and testing a family on rounded values.
import type { Law } from '../../modelling/random/laws';
import { between } from '../../modelling/random/log-odds';
import { uniforms } from '../../modelling/random/random-stream';
import { curveOf } from './curves';
import { type Family, estimate } from './estimators';
import { type Interval, likeliest, logChance, logChances } from './intervals';
import { condensed } from './maximize';
import type { Candidate, FittedDistribution } from './result';
import type { Rounded } from './rounding';
import { type Points, type Sample, sum } from './sample';
import { withoutZeros } from './zeros';

export type Estimation = Pick<Candidate, 'distribution' | 'logLikelihood'>;

/** The search takes this many values one by one, and joins the rest into as many intervals. */
const INTERVALS = 150;
/** Half the 5% point of χ² with one degree of freedom. */
const SIGNIFICANT_GAIN = 1.92;

/** What a rounded value stands for. Where all were cut short at one limit, none that was seen in full is beyond it. */
function cellOf({ exact, censored }: Sample, step: number, x: number): { low: number; high: number } {
  const limit = censored.xs.at(-1) ?? Infinity;
  const isAtLimit = x === exact.xs.at(-1) && Math.abs(limit - x) < 0.49 * step;
  return { low: x - step / 2, high: isAtLimit ? limit : x + step / 2 };
}

function intervalsOf(sample: Sample, step: number, joined = 1): Interval[] {
  const { exact, censored } = sample;
  const intervals = censored.xs.map((low, i) => ({ low, high: Infinity, weight: censored.weights[i] }));
  exact.xs.forEach((x, i) => {
    const { low, high } = cellOf(sample, step, x);
    if (i < INTERVALS || (i - INTERVALS) % joined === 0) intervals.push({ low, high, weight: 0 });
    const last = intervals.at(-1)!;
    [last.high, last.weight] = [high, last.weight + exact.weights[i]];
  });
  return intervals;
}

/** A zero may be a small value that was rounded down, so zeros get a share only if the family cannot explain so many. */
export function estimateRounded(family: Family, sample: Rounded): Estimation | string {
  const { exact, step } = sample;
  const floor = exact.xs[0] < 0 ? -Infinity : 0;
  const search = (part: Sample, lost: (law: Law) => number): Estimation | string => {
    const xs = part.exact.xs.map((x) => (x === floor ? step / 4 : x));
    const start = estimate(family, { ...part, exact: { ...part.exact, xs } });
    if (typeof start === 'string') return start;
    const few = intervalsOf({ ...part, censored: condensed(part.censored) }, step, Math.ceil(xs.length / INTERVALS));
    const distribution = likeliest(start, (law) => logChances(law, few) - lost(law), floor);
    const curve = curveOf(distribution);
    const logLikelihood = logChances(curve, intervalsOf(part, step)) - lost(curve);
    return Number.isFinite(logLikelihood) ? { distribution, logLikelihood } : 'it cannot give all of the values';
  };
  const plain = search(sample, () => 0);
  const { rest, zeros, ofZeros } = withoutZeros(sample);
  if (zeros === 0) return plain;
  const roundedDown = (law: Law): number => Math.exp(logChance(law, { low: -step / 2, high: step / 2 }));
  const others = search(rest, (law) => (rest.exact.total + rest.censored.total) * Math.log1p(-roundedDown(law)));
  if (typeof others === 'string') return plain;
  const explained = roundedDown(curveOf(others.distribution));
  const logLikelihood = others.logLikelihood + ofZeros;
  const gain = typeof plain === 'string' ? Infinity : logLikelihood - plain.logLikelihood;
  if (!(explained < zeros && gain > SIGNIFICANT_GAIN)) return plain;
  return { distribution: { ...others.distribution, zeros: (zeros - explained) / (1 - explained) }, logLikelihood };
}

/**
 * The values as they might have been before they were rounded, if they came from `distribution`. Ties would reject any
 * family, and these have none, so the test of exact values holds for them.
 */
export function unrounded(sample: Rounded, distribution: FittedDistribution): Sample {
  const { exact, censored, step } = sample;
  const { zeros = 0 } = distribution;
  const law = curveOf(distribution);
  const next = uniforms(sum(exact, Math.abs).toPrecision(12));
  // So few neighbours can be one point without showing in the test, which keeps a huge sample quick.
  const joined = Math.ceil(Math.sqrt(exact.total) / 20);
  const spread: Points = { xs: [], weights: [], total: 0 };
  exact.xs.forEach((x, i) => {
    const { low, high } = cellOf(sample, step, x);
    const [from, to] = [law.odds(low), law.odds(high)];
    const ofFamily = (1 - zeros) * Math.exp(logChance(law, { low, high }));
    const count = Math.round(exact.weights[i] * (x === 0 && zeros > 0 ? ofFamily / (ofFamily + zeros) : 1));
    const shares = Float64Array.from({ length: count }, () => next() || 0.5).sort();
    for (let j = 0; j < count; j += joined) {
      const weight = Math.min(joined, count - j);
      const value = law.invert(between(from, to, shares[j + (weight >> 1)]));
      const last = spread.xs.length - 1;
      spread.total += weight;
      if (value <= spread.xs[last]) spread.weights[last] += weight;
      else [spread.xs[last + 1], spread.weights[last + 1]] = [value > low && value < high ? value : x, weight];
    }
  });
  return { exact: spread, censored };
}
