// One family, estimated and tested.
import { isRejected } from './bootstrap';
import { codeOf } from './code';
import { curveOf, logLikelihoodOf } from './curves';
import { distances } from './distances';
import { COUNTS, type Family, estimate } from './estimators';
import type { Candidate, FittedDistribution } from './result';
import { type Estimation, estimateRounded, unrounded } from './rounded';
import type { Rounded } from './rounding';
import { type Sample, moments } from './sample';
import { withoutZeros } from './zeros';

function estimateExact(family: Family, { rest, zeros, ofZeros }: ReturnType<typeof withoutZeros>): Estimation | string {
  const found = estimate(family, rest);
  if (typeof found === 'string') return zeros > 0 ? `apart from the zeros, ${found}` : found;
  const logLikelihood = logLikelihoodOf(rest, curveOf(found)) + ofZeros;
  return { distribution: zeros > 0 ? { ...found, zeros } : found, logLikelihood };
}

function tested(sample: Sample, distribution: FittedDistribution): Pick<Candidate, 'ks' | 'ad' | 'rejected'> {
  const { ks, ad } = distances(sample, curveOf(distribution));
  return { ks, ad, rejected: isRejected(sample, distribution, ad) };
}

function testedRounded(rounded: Rounded, distribution: FittedDistribution): ReturnType<typeof tested> {
  const sample = unrounded(rounded, distribution);
  const again = estimate(distribution.family, sample);
  return tested(sample, typeof again === 'string' ? distribution : again);
}

/** The candidate, or the reason why there is none. The test allows for any rounding, and the estimate if it `isCoarse`. */
export function candidateOf(
  family: Family,
  sample: Sample,
  rounded: Rounded | undefined,
  isCoarse: boolean,
): Candidate | string {
  const parts = COUNTS.includes(family) ? { rest: sample, zeros: 0, ofZeros: 0 } : withoutZeros(sample);
  const found = rounded && isCoarse ? estimateRounded(family, rounded) : estimateExact(family, parts);
  if (typeof found === 'string') return found;
  const distribution = { ...found.distribution, observations: sample.exact.total };
  const { mean, variance } = moments(parts.rest.exact);
  return {
    distribution,
    logLikelihood: found.logLikelihood,
    aic: 2 * (Object.keys(found.distribution).length - 1) - 2 * found.logLikelihood,
    ...(rounded ? testedRounded(rounded, distribution) : tested(parts.rest, distribution)),
    code: codeOf(distribution, Math.sqrt(variance), Math.abs(mean)),
  };
}
