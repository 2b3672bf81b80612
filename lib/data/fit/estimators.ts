// Maximum likelihood for each family.
import { gammaLogOdds, logPeak } from '../../modelling/random/incomplete';
import { logOf } from '../../modelling/random/log-odds';
import { normalLogOdds } from '../../modelling/random/normal';
import { solve } from '../../modelling/random/roots';
import { likeliestCensoredTriangle } from './censored-triangle';
import { condensed, maximize } from './maximize';
import type { FittedDistribution } from './result';
import { type Sample, logarithms, moments, sum } from './sample';
import { likeliestTriangle } from './triangle';

export type Family = FittedDistribution['family'];

/** The estimate, or the reason why there is none. */
type Estimated = FittedDistribution | string;

const NO_PEAK = 'its likelihood has no maximum that could be found';

export const MEASURES: Family[] = ['exponential', 'gamma', 'weibull', 'lognormal', 'normal', 'triangular', 'uniform'];
export const COUNTS: Family[] = ['poisson', 'geometric', 'negativeBinomial'];

/** ln a − ψ(a), without the cancellation of taking one from the other. */
function digammaGap(a: number): number {
  if (a < 12) return digammaGap(a + 1) + 1 / a - Math.log1p(1 / a);
  const s = 1 / (a * a);
  return 0.5 / a + s * (1 / 12 - s * (1 / 120 - s * (1 / 252 - s * (1 / 240 - s / 132))));
}

function exponential({ exact, censored }: Sample): Estimated {
  if (exact.xs[0] < 0) return 'it has no values below 0';
  return { family: 'exponential', mean: (sum(exact, (x) => x) + sum(censored, (x) => Math.max(x, 0))) / exact.total };
}

function gamma({ exact, censored }: Sample): Estimated {
  const { mean } = moments(exact);
  const gap = sum(exact, (x) => (x - mean) / mean - Math.log(x / mean)) / exact.total;
  const shape = Math.exp(solve((t) => -Math.log(digammaGap(Math.exp(t))), -Math.log(gap), Math.log(0.6 / gap), 0.1));
  if (censored.total === 0) return { family: 'gamma', shape, scale: mean / shape };
  const limits = condensed(logarithms(censored, mean));
  const spread = 1 / Math.sqrt(shape);
  const peak = maximize((a, b) => {
    const [shift, k] = [a * spread, shape * Math.exp(b)];
    const ofExact = logPeak(k) - k * (Math.expm1(-shift) + shift + gap);
    return ofExact + sum(limits, (t) => logOf(-gammaLogOdds(k, t - shift))) / exact.total;
  });
  if (!peak) return NO_PEAK;
  const k = shape * Math.exp(peak[1]);
  return { family: 'gamma', shape: k, scale: (mean * Math.exp(peak[0] * spread)) / k };
}

function weibull(sample: Sample): Estimated {
  // In units of the largest value no power overflows.
  const unit = Math.max(sample.exact.xs.at(-1)!, sample.censored.xs.at(-1) ?? 0);
  const [exact, censored] = [logarithms(sample.exact, unit), logarithms(sample.censored, unit)];
  const { mean, variance } = moments(exact);
  let powers = 0;
  const score = (logShape: number): number => {
    const k = Math.exp(logShape);
    let weighted = 0;
    powers = 0;
    for (const { xs, weights } of [exact, censored]) {
      for (let i = 0; i < xs.length; i++) {
        const power = weights[i] * Math.exp(k * xs[i]);
        powers += power;
        weighted += power * xs[i];
      }
    }
    return k * (weighted / powers - mean);
  };
  const logShape = solve(score, 1, Math.log(1.28 / Math.sqrt(variance)), 0.05);
  score(logShape);
  const shape = Math.exp(logShape);
  return { family: 'weibull', shape, scale: unit * (powers / exact.total) ** (1 / shape) };
}

function meanAndSd({ exact, censored }: Sample): { mean: number; sd: number } | undefined {
  const { mean, variance } = moments(exact);
  const sd = Math.sqrt(variance);
  if (censored.total === 0) return { mean, sd };
  const limits = condensed(censored);
  // The mean is measured in the deviation that is being tried, which keeps the likelihood near a quadratic.
  const peak = maximize((a, b) => {
    const shrink = Math.exp(-b);
    const ofLimits = sum(limits, (x) => logOf(-normalLogOdds(((x - mean) / sd) * shrink - a)));
    return -b - (shrink * shrink + a * a) / 2 + ofLimits / exact.total;
  });
  return peak && { mean: mean + peak[0] * sd * Math.exp(peak[1]), sd: sd * Math.exp(peak[1]) };
}

function normal(sample: Sample): Estimated {
  const found = meanAndSd(sample);
  return found ? { family: 'normal', ...found } : NO_PEAK;
}

function lognormal({ exact, censored }: Sample): Estimated {
  const found = meanAndSd({ exact: logarithms(exact), censored: logarithms(censored) });
  return found ? { family: 'lognormal', mu: found.mean, sigma: found.sd } : NO_PEAK;
}

function triangular(sample: Sample): Estimated {
  const found = sample.censored.total > 0 ? likeliestCensoredTriangle(sample) : likeliestTriangle(sample.exact);
  return found ? { family: 'triangular', ...found } : NO_PEAK;
}

function uniform({ exact, censored }: Sample): Estimated {
  const [min, top] = [exact.xs[0], Math.max(exact.xs.at(-1)!, censored.xs.at(-1) ?? -Infinity)];
  // The likelihood rises with max as long as this is above the number of exact values.
  const pull = (beyond: number): number => sum(censored, (x) => (x > min ? (x - min) / (top - x + beyond) : 0));
  if (pull(0) <= exact.total) return { family: 'uniform', min, max: top };
  const t = solve((t) => -Math.log(pull(Math.exp(t))), -Math.log(exact.total), Math.log(top - min), 0.5);
  return { family: 'uniform', min, max: top + Math.exp(t) };
}

function negativeBinomial({ exact }: Sample): Estimated {
  const { mean, variance } = moments(exact);
  if (variance <= mean * (1 + 1e-6)) return 'the variance is not above the mean';
  // The score, with the logarithms that would cancel taken out of each digamma.
  const score = (t: number): number => {
    const n = Math.exp(t);
    const base = digammaGap(n);
    const terms = sum(exact, (k) => {
      const away = (k - mean) / (n + mean);
      return away - Math.log1p(away) + digammaGap(n + k) - base;
    });
    return (terms / exact.total) * ((n + mean) ** 2 / mean);
  };
  const n = Math.exp(solve(score, 0, Math.log((mean * mean) / (variance - mean)), 0.1));
  return { family: 'negativeBinomial', n, p: n / (n + mean) };
}

function ifPositive(estimator: (sample: Sample) => Estimated): (sample: Sample) => Estimated {
  return (sample) => (sample.exact.xs[0] > 0 ? estimator(sample) : 'it has no values of 0 or less');
}

const ESTIMATORS: Record<Family, (sample: Sample) => Estimated> = {
  exponential,
  gamma: ifPositive(gamma),
  weibull: ifPositive(weibull),
  lognormal: ifPositive(lognormal),
  normal,
  triangular,
  uniform,
  poisson: ({ exact }) => ({ family: 'poisson', mean: moments(exact).mean }),
  geometric: ifPositive(({ exact }) => ({ family: 'geometric', p: 1 / moments(exact).mean })),
  negativeBinomial,
};

export function estimate(family: Family, sample: Sample): Estimated {
  if (sample.exact.xs.length < 2) return 'the values are all the same';
  const found = ESTIMATORS[family](sample);
  return typeof found === 'string' || Object.values(found).slice(1).every(Number.isFinite) ? found : NO_PEAK;
}
