// The test of fit. Tables for known parameters are far too lenient after a fit, so the statistic is compared with
// those of samples that are drawn from the fitted distribution and fitted again.
import { binomial } from '../../modelling/random/counts';
import type { Law } from '../../modelling/random/laws';
import { logOdds } from '../../modelling/random/log-odds';
import { uniforms } from '../../modelling/random/random-stream';
import { curveOf, shareOf } from './curves';
import { distances } from './distances';
import { estimate } from './estimators';
import type { FittedDistribution } from './result';
import { type Points, type Sample, moments, pointsOf, quantiles } from './sample';

/** With the real sample they make 200, of which 10 are 5%. */
const RESAMPLES = 199;
const TAIL_COUNT = 10;
/** With this many exact values the statistic has its limiting distribution, so larger samples need not be drawn. */
const LARGEST_RESAMPLE = 150;
/** Even with known parameters, fewer than one sample in 5,000 is this far off. */
const ALWAYS_REJECTED = 8;
const CENSORING_LEVELS = 32;

type Resample = (next: () => number) => Sample;

/** Draws values under the censoring that the sample shows, which is estimated by turning the two kinds around. */
function measurements({ exact, censored }: Sample, law: Law): Resample {
  const size = Math.round((exact.total + censored.total) * Math.min(1, LARGEST_RESAMPLE / exact.total));
  const limits = quantiles({ exact: censored, censored: exact }, Math.min(size, CENSORING_LEVELS), Infinity);
  const shares = limits.map((limit) => shareOf(law.odds(limit)));
  return (next) => {
    const values: number[] = [];
    const cut: Points = { xs: [], weights: [], total: 0 };
    limits.forEach((limit, i) => {
      const group = Math.floor(((i + 1) * size) / limits.length) - Math.floor((i * size) / limits.length);
      const seen = shares[i] === 1 ? group : binomial(next, group, shares[i]);
      for (let j = 0; j < seen; j++) values.push(law.invert(logOdds(shares[i] * (next() || 0.5))));
      if (seen === group) return;
      cut.xs.push(limit);
      cut.weights.push(group - seen);
      cut.total += group - seen;
    });
    return { exact: pointsOf(values), censored: cut };
  };
}

/** Draws counts in rising order, and all that are equal at once. */
function counts({ exact, censored }: Sample, law: Law): Resample {
  // Where nearly all counts are one of two values, only the others say anything of the fit.
  const [first, second] = [...exact.weights].sort((a, b) => b - a);
  const total = Math.round(exact.total * Math.min(1, LARGEST_RESAMPLE / (exact.total - first - second)));
  return (next) => {
    const drawn: Points = { xs: [], weights: [], total };
    for (let left = total, above = 1; left > 0;) {
      const tail = above * (next() || 0.5) ** (1 / left);
      const k = Math.max(law.invert(-logOdds(tail)), (drawn.xs.at(-1) ?? -1) + 1);
      above = shareOf(-law.odds(k));
      const weight = 1 + binomial(next, left - 1, Math.max(0, 1 - above / tail));
      drawn.xs.push(k);
      drawn.weights.push(weight);
      left -= weight;
    }
    return { exact: drawn, censored };
  };
}

export function isRejected(sample: Sample, distribution: FittedDistribution, ad: number): boolean {
  if (!(ad < ALWAYS_REJECTED)) return true;
  const law = curveOf(distribution);
  const resample = (law.whole ? counts : measurements)(sample, law);
  // The same values always get the same verdict, and different ones do not share the luck of one seed.
  const next = uniforms(ad.toPrecision(6));
  for (let fitted = 0, inTail = 0, tries = 0; fitted < RESAMPLES; tries++) {
    if (tries === 10 * RESAMPLES) return false;
    const drawn = resample(next);
    let again = estimate(distribution.family, drawn);
    // A negative binomial with no spread to spare is a Poisson.
    if (typeof again === 'string' && distribution.family === 'negativeBinomial') {
      again = { family: 'poisson', mean: moments(drawn.exact).mean };
    }
    if (typeof again === 'string') continue;
    fitted++;
    if (distances(drawn, curveOf(again)).ad >= ad * (1 - 1e-9) && ++inTail === TAIL_COUNT) return false;
  }
  return true;
}
