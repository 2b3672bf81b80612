// The density of each fitted family, joined to the law that `draw` uses for it.
import { LOG_ROOT_TWO_PI } from '../../modelling/random/counts';
import { logPeak } from '../../modelling/random/incomplete';
import {
  type Law,
  exponentiated,
  gammaLaw,
  geometricLaw,
  negativeBinomialLaw,
  normalLaw,
  poissonLaw,
  weibullLaw,
} from '../../modelling/random/laws';
import { logOdds, logOf } from '../../modelling/random/log-odds';
import type { Estimate } from '../../modelling/random/parameters';
import { triangularQuantile } from '../../modelling/random/triangular';
import type { FittedDistribution } from './result';
import { type Sample, sum } from './sample';

export interface Curve extends Law {
  /** Of a count, the logarithm of its probability. */
  logDensity(x: number): number;
}

export function shareOf(odds: number): number {
  return 1 / (1 + Math.exp(-odds));
}

/** The logarithm of the density of a gamma with scale 1, in a form that stays precise for a huge shape. */
function logGammaDensity(shape: number, z: number, peak = logPeak(shape)): number {
  const t = Math.log(z / shape);
  return peak - shape * (Math.expm1(t) - t) - Math.log(z);
}

function logNormalDensity(z: number, sd: number): number {
  return -0.5 * z * z - LOG_ROOT_TWO_PI - Math.log(sd);
}

function triangular(estimate: Estimate): Curve {
  const { min, mode, max } = estimate;
  const height = (x: number): number =>
    x === mode ? 1 : x < mode ? (x - min) / (mode - min) : (max - x) / (max - mode);
  return {
    odds(x) {
      if (x <= min || x >= max) return x <= min ? -Infinity : Infinity;
      return x < mode
        ? logOdds((height(x) * (x - min)) / (max - min))
        : -logOdds((height(x) * (max - x)) / (max - min));
    },
    invert: (odds) => triangularQuantile(estimate, shareOf(odds)),
    logDensity: (x) => (x < min || x > max ? -Infinity : Math.log((2 * height(x)) / (max - min))),
  };
}

export function curveOf(d: FittedDistribution): Curve {
  switch (d.family) {
    case 'exponential':
      return { ...weibullLaw(1, d.mean), logDensity: (x) => -x / d.mean - Math.log(d.mean) };
    case 'gamma': {
      const peak = logPeak(d.shape);
      const logDensity = (x: number): number => logGammaDensity(d.shape, x / d.scale, peak) - Math.log(d.scale);
      return { ...gammaLaw(d.shape, d.shape * d.scale), logDensity };
    }
    case 'weibull': {
      const logDensity = (x: number): number => {
        const t = d.shape * Math.log(x / d.scale);
        return Math.log(d.shape / x) + t - Math.exp(t);
      };
      return { ...weibullLaw(d.shape, d.scale), logDensity };
    }
    case 'lognormal':
      return {
        ...exponentiated(normalLaw(d.mu, d.sigma), 1),
        logDensity: (x) => logNormalDensity((Math.log(x) - d.mu) / d.sigma, d.sigma * x),
      };
    case 'normal':
      return { ...normalLaw(d.mean, d.sd), logDensity: (x) => logNormalDensity((x - d.mean) / d.sd, d.sd) };
    case 'triangular':
      return triangular(d);
    case 'uniform':
      return {
        odds: (x) => logOdds(Math.min(1, Math.max(0, (x - d.min) / (d.max - d.min)))),
        invert: (odds) => d.min + (d.max - d.min) * shareOf(odds),
        logDensity: (x) => (x < d.min || x > d.max ? -Infinity : -Math.log(d.max - d.min)),
      };
    case 'poisson':
      return { ...poissonLaw(d.mean), logDensity: (k) => logGammaDensity(k + 1, d.mean) };
    case 'geometric':
      return { ...geometricLaw(d.p), logDensity: (k) => Math.log(d.p) + (k - 1) * Math.log1p(-d.p) };
    case 'negativeBinomial': {
      // The probability is a ratio of gamma densities, whatever their common scale.
      const logDensity = (k: number): number =>
        logGammaDensity(d.n, (d.n + k) * d.p) +
        logGammaDensity(k + 1, (d.n + k) * (1 - d.p)) -
        logGammaDensity(d.n + k, d.n + k) +
        Math.log(d.p);
      return { ...negativeBinomialLaw(d.n, d.p), logDensity };
    }
  }
}

export function logLikelihoodOf({ exact, censored }: Sample, curve: Curve): number {
  return sum(exact, (x) => curve.logDensity(x)) + sum(censored, (x) => logOf(-curve.odds(x)));
}
