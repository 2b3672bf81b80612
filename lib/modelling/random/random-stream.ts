// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- ts-node does not load declarations by itself
/// <reference path="./tychei.d.ts" />
import tychei from 'seedrandom/lib/tychei.js';
import * as check from '../../core/base/check';
import { shortLived } from '../../core/base/short-lived';
import { context, notForeign } from '../../core/kernel/context';
import type { Executive } from '../../core/kernel/executive';
import { checkSeed } from '../../core/kernel/settings';
import { type ArrivalOptions, poissonTimes } from './arrivals';
import { binomial, poisson } from './counts';
import type { Distribution, Fitted } from './distribution';
import { quantileOf } from './families';
import { useFittedInput } from './fitted';
import { standardBeta, standardGamma } from './gamma';
import { normalQuantile, truncatedNormal } from './normal';
import { OwnSeeds } from './own-seeds';
import {
  type Estimate,
  type ShapeAndScale,
  capped,
  checkEstimate,
  checkRange,
  checkShape,
  logarithmOf,
  observation,
  userUniforms,
} from './parameters';
import { triangularQuantile } from './triangular';

const LOGNORMAL = ['mean', 'sd', 'mu', 'sigma'];
const MEAN_OR_RATE = ['mean', 'rate'];

function isFitted(options: Fitted | undefined): boolean {
  return typeof options === 'object' && options !== null && ('observations' in options || 'zeros' in options);
}

function scaleOf(options: { mean?: number; rate?: number }): number {
  check.options('exponential', options, MEAN_OR_RATE);
  const { mean, rate } = options;
  if (mean !== undefined && rate !== undefined) throw new TypeError('exponential: give mean or rate, not both');
  return rate === undefined ? check.positive('exponential: mean', mean) : 1 / check.positive('exponential: rate', rate);
}

export function uniforms(seed: number | string): () => number {
  return tychei(JSON.stringify(seed)).double;
}

/** A sequence of random numbers and the distributions drawn from it. In a model, get one with `stream(name)`. */
export class RandomStream {
  /** @internal The simulation that a named stream belongs to. */
  owner: Executive | null = null;
  /** @internal */
  name: string | undefined;
  /** @internal */
  source: () => number;
  private readonly antithetic: boolean;
  /** A stream is usually asked for the same lognormal each time. */
  private logarithm: ReturnType<typeof logarithmOf> | null = null;
  private readonly nextUniform = shortLived((): number => this.next());

  /** `seed` is a number, a string, or a function that returns uniforms from 0 to below 1. */
  constructor(seed: number | string | (() => number), options: { antithetic?: boolean } = {}) {
    check.options('RandomStream', options, ['antithetic']);
    this.antithetic = check.flag('RandomStream: antithetic', options.antithetic);
    this.source = typeof seed === 'function' ? userUniforms(seed) : uniforms(checkSeed(seed));
    if (typeof seed !== 'function' && context.executive) {
      this.source = context.executive.local(OwnSeeds).watch(seed, this.source);
    }
  }

  /** Uniform between 0 and 1. */
  next(): number {
    if (this.owner !== context.executive && this.owner !== null) notForeign(this.owner, 'A stream');
    const u = this.source();
    return this.antithetic ? Math.min(1 - u, 1 - 2 ** -53) : u;
  }

  /** Uniform between `min` and `max`. */
  uniform(min: number, max: number): number {
    checkRange('uniform', check.finite('uniform: min', min), check.finite('uniform: max', max));
    const u = this.next();
    return Number.isFinite(max - min) ? min + (max - min) * u : min * (1 - u) + max * u;
  }

  /** A whole number from `min` to `max`, both included, all equally likely. */
  integer(min: number, max: number): number {
    checkRange('integer', check.whole('integer: min', min, -Infinity), check.whole('integer: max', max, -Infinity));
    const count = check.whole('integer: max − min', max - min, 0) + 1;
    if (count <= 2 ** 32) return min + Math.floor(this.next() * count);
    // Scaling would favour some values of a range this wide, so the surplus of the 2⁵³ uniforms is rejected.
    const share = Math.floor(2 ** 53 / count);
    for (;;) {
      const index = Math.floor((this.next() * 2 ** 53) / share);
      if (index < count) return min + index;
    }
  }

  /** True with probability `p`. */
  bernoulli(p: number): boolean {
    return check.probability('bernoulli: p', p) > this.next();
  }

  /** −mean · ln(1 − u), where mean = 1 / rate. */
  exponential(options: ({ mean: number; rate?: undefined } | { rate: number; mean?: undefined }) & Fitted): number {
    // The hottest sampler, so the usual check of options is reached only through this quicker one.
    let isPlain = typeof options === 'object' && options !== null;
    for (const key in options) if (key !== 'mean') isPlain = false;
    if (!isPlain && isFitted(options)) return this.fitted('exponential', options);
    const scale =
      isPlain && typeof options.mean === 'number' && options.mean > 0 && options.mean < Infinity
        ? options.mean
        : scaleOf(options);
    const sample = 0 - scale * Math.log(1 - this.next());
    return sample < Infinity ? sample : Number.MAX_VALUE;
  }

  /** Normal. `min` and `max` condition it, never clamp it; `mean` and `sd` are those before truncation. */
  normal(options: { mean: number; sd: number; min?: number; max?: number } & Fitted): number {
    if (isFitted(options)) return this.fitted('normal', options);
    check.options('normal', options, ['mean', 'sd', 'min', 'max']);
    const { min = -Infinity, max = Infinity } = options;
    const mean = check.finite('normal: mean', options.mean);
    const sd = check.nonNegative('normal: sd', options.sd);
    if (min === -Infinity && max === Infinity) return capped(mean + sd * normalQuantile(this.next()));
    if (min !== -Infinity) check.finite('normal: min', min);
    if (max !== Infinity) check.finite('normal: max', max);
    checkRange('normal', min, max);
    if (sd === 0 && (mean < min || mean > max)) throw new RangeError('normal: with sd 0, mean must be from min to max');
    const z = sd === 0 ? this.next() : truncatedNormal(this.nextUniform, (min - mean) / sd, (max - mean) / sd);
    if (!Number.isFinite(z)) return z > 0 ? min : max;
    // Only rounding can carry the sample over a bound.
    return capped(Math.min(max, Math.max(min, mean + sd * z)));
  }

  /** Lognormal, given the `mean` and `sd` of the samples, or the `mu` and `sigma` of their logarithm. */
  lognormal(options: ({ mean: number; sd: number } | { mu: number; sigma: number }) & Fitted): number {
    if (isFitted(options)) return this.fitted('lognormal', options);
    check.options('lognormal', options, LOGNORMAL);
    let mu: number, sigma: number;
    if ('mu' in options || 'sigma' in options) {
      if ('mean' in options || 'sd' in options) {
        throw new TypeError('lognormal: give mean and sd, or mu and sigma, not a mixture');
      }
      mu = check.finite('lognormal: mu', options.mu);
      sigma = check.nonNegative('lognormal: sigma', options.sigma);
    } else {
      const { mean, sd } = options;
      if (this.logarithm === null || mean !== this.logarithm.mean || sd !== this.logarithm.sd)
        this.logarithm = logarithmOf('lognormal', mean, sd);
      ({ mu, sigma } = this.logarithm);
    }
    return capped(Math.exp(mu + sigma * normalQuantile(this.next())));
  }

  /** Triangular on `min` to `max`, with its peak at `mode`. */
  triangular(options: Estimate & Fitted): number {
    if (isFitted(options)) return this.fitted('triangular', options);
    return triangularQuantile(checkEstimate('triangular', options), this.next());
  }

  /** A beta distribution on `min` to `max` with its peak at `mode`, and the mean (min + 4 mode + max) / 6. */
  pert(options: Estimate & Fitted): number {
    if (isFitted(options)) return this.fitted('pert', options);
    const { min, mode, max } = checkEstimate('pert', options);
    const width = max - min;
    const peak = width === 0 ? 0 : (mode - min) / width;
    return min + width * standardBeta(this.nextUniform, 1 + 4 * peak, 5 - 4 * peak);
  }

  /** The sum of `k` exponential phases. `mean` is that of the sum. */
  erlang(options: { k: number; mean: number } & Fitted): number {
    if (isFitted(options)) return this.fitted('erlang', options);
    check.options('erlang', options, ['k', 'mean']);
    const k = check.whole('erlang: k', options.k, 1);
    return capped((check.positive('erlang: mean', options.mean) / k) * standardGamma(this.nextUniform, k));
  }

  /** Gamma, with the mean shape · scale. */
  gamma(options: ShapeAndScale & Fitted): number {
    if (isFitted(options)) return this.fitted('gamma', options);
    const { shape, scale } = checkShape('gamma', options);
    return capped(scale * standardGamma(this.nextUniform, shape));
  }

  /** P(X > x) = exp(−(x / scale) ^ shape). */
  weibull(options: ShapeAndScale & Fitted): number {
    if (isFitted(options)) return this.fitted('weibull', options);
    const { shape, scale } = checkShape('weibull', options);
    return capped(scale * Math.exp(Math.log(-Math.log1p(-this.next())) / shape));
  }

  /** P(X > x) = (scale / x) ^ shape, so `scale` is the smallest value. */
  pareto(options: ShapeAndScale & Fitted): number {
    if (isFitted(options)) return this.fitted('pareto', options);
    const { shape, scale } = checkShape('pareto', options);
    return capped(scale * Math.exp(-Math.log(1 - this.next()) / shape));
  }

  /** Beta on 0 to 1, with the mean alpha / (alpha + beta). */
  beta(options: { alpha: number; beta: number } & Fitted): number {
    if (isFitted(options)) return this.fitted('beta', options);
    check.options('beta', options, ['alpha', 'beta']);
    const alpha = check.positive('beta: alpha', options.alpha);
    return standardBeta(this.nextUniform, alpha, check.positive('beta: beta', options.beta));
  }

  /** A Poisson count. */
  poisson(options: { mean: number } & Fitted): number {
    if (isFitted(options)) return this.fitted('poisson', options);
    check.options('poisson', options, ['mean']);
    return poisson(this.nextUniform, check.nonNegative('poisson: mean', options.mean));
  }

  /** The successes in `n` trials of probability `p`. */
  binomial(options: { n: number; p: number } & Fitted): number {
    if (isFitted(options)) return this.fitted('binomial', options);
    check.options('binomial', options, ['n', 'p']);
    const n = check.whole('binomial: n', options.n, 0);
    return binomial(this.nextUniform, n, check.probability('binomial: p', options.p));
  }

  /** The trials up to and including the first success, so 1 or more. */
  geometric(options: { p: number } & Fitted): number {
    if (isFitted(options)) return this.fitted('geometric', options);
    check.options('geometric', options, ['p']);
    const p = check.probability('geometric: p', check.positive('geometric: p', options.p));
    return capped(1 + Math.floor(Math.log(1 - this.next()) / Math.log1p(-p)));
  }

  /** One of `items`: equally likely, or in proportion to `weights`. */
  pick<T>(items: readonly T[], weights?: readonly number[]): T {
    check.list('pick: items', items);
    if (weights === undefined) return items[Math.floor(this.next() * items.length)];
    check.list('pick: weights', weights);
    if (weights.length !== items.length) {
      throw new RangeError(`pick: there are ${items.length} items but ${weights.length} weights`);
    }
    let total = 0;
    for (const weight of weights) total += check.nonNegative('pick: each of the weights', weight);
    const target = check.positive('pick: the sum of the weights', total) * this.next();
    let index = 0;
    for (let sum = weights[0]; sum <= target && sum < total;) sum += weights[++index];
    return items[index];
  }

  /** A new array of `items` in random order. `items` is left as it was. */
  shuffle<T>(items: readonly T[]): T[] {
    if (!Array.isArray(items)) throw check.wrongType('shuffle: items', 'an array', items);
    const shuffled = (items as readonly T[]).slice();
    for (let i = shuffled.length - 1; i > 0; i--) {
      const j = Math.floor(this.next() * (i + 1));
      [shuffled[i], shuffled[j]] = [shuffled[j], shuffled[i]];
    }
    return shuffled;
  }

  /** One of the observed values, each equally likely: numbers, or the `column` of rows. */
  empirical(data: readonly number[]): number;
  empirical<K extends string>(data: readonly Record<K, number>[], column: K): number;
  empirical(data: readonly (number | Record<string, number>)[], column?: string): number {
    check.list('empirical: data', data);
    if (!checkedData.has(data)) {
      for (let i = 0; i < data.length; i++) observation('empirical', data, i, column);
      checkedData.add(data);
    }
    return observation('empirical', data, Math.floor(this.next() * data.length), column);
  }

  /**
   * A sample of a distribution that is given as data. It takes exactly one uniform and grows with it, so scenarios stay
   * in step whatever their families and parameters.
   */
  draw(distribution: Distribution): number {
    const quantile = quantileOf(distribution);
    const resampler = distribution.observations && useFittedInput();
    return capped(resampler ? resampler.draw(distribution, this.name, this.next()) : quantile(this.next()));
  }

  /** The times of a Poisson process, for `source`. It is exact for rates that change in steps. */
  arrivals(options: ArrivalOptions): IterableIterator<number> {
    return poissonTimes(options, this);
  }

  /** @internal A stream whose numbers do not depend on how many more are taken from this one. */
  split(): RandomStream {
    return new RandomStream(uniforms(this.source()), { antithetic: this.antithetic });
  }

  /** A method's sample is the same with `observations` as without, and a resample takes as many uniforms. */
  private fitted(family: Distribution['family'], options: Fitted): number {
    const { observations, zeros, ...rest } = options;
    if (zeros !== undefined && zeros !== 0) return this.draw({ family, ...options } as Distribution);
    const x = this[family as 'gamma'](rest as ShapeAndScale);
    if (observations === undefined) return x;
    check.positive(`${family}: observations`, observations);
    return useFittedInput()?.replace({ family, ...options } as Distribution, this.name, x) ?? x;
  }
}

/** A bad value is refused at the first draw, not whenever it happens to come up, and later draws are O(1). */
const checkedData = new WeakSet<object>();
