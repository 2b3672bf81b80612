// The families that `draw` knows: their parameters, the checks of those, and the law of each.
import * as check from '../../core/base/check';
import { type Quantile, type Range, ofGaps, ofLaw, ofValues } from './conditioning';
import type { Distribution } from './distribution';
import {
  type Law,
  betaLaw,
  binomialLaw,
  exponentiated,
  gammaLaw,
  geometricLaw,
  negativeBinomialLaw,
  normalLaw,
  poissonLaw,
  weibullLaw,
} from './laws';
import { type Estimate, capped, checkEstimate, checkRange, logarithmOf, observation } from './parameters';
import { triangularQuantile } from './triangular';

/** A distribution that is being read. */
class Given implements Range {
  readonly min: number;
  readonly max: number;
  readonly zeros: number;

  constructor(
    readonly call: string,
    readonly fields: Readonly<Record<string, unknown>>,
  ) {
    this.min = this.has('min') && fields.min !== -Infinity ? this.read('min', check.finite) : -Infinity;
    this.max = this.has('max') && fields.max !== Infinity ? this.read('max', check.finite) : Infinity;
    checkRange(call, this.min, this.max);
    this.zeros = fields.zeros === undefined ? 0 : this.read('zeros', check.probability);
    if (fields.observations !== undefined) this.positive('observations');
  }

  has(key: string): boolean {
    return this.fields[key] !== undefined;
  }

  read<T>(key: string, test: (what: string, value: unknown) => T): T {
    return test(`${this.call}: ${key}`, this.fields[key]);
  }

  positive(key: string): number {
    return this.read(key, check.positive);
  }

  whole(key: string, least: number): number {
    return this.read(key, (what, value) => check.whole(what, value, least));
  }

  list(key: string, item: (list: unknown[], index: number) => number): number[] {
    this.read(key, check.list);
    const list = this.fields[key] as unknown[];
    const numbers: number[] = [];
    for (let i = 0; i < list.length; i++) numbers.push(item(list, i));
    return numbers;
  }

  estimate(): Estimate {
    const { min, mode, max } = this.fields;
    return checkEstimate(this.call, { min, mode, max } as Estimate);
  }

  /** The chance of a success that is waited for, and so must be possible. */
  success(): number {
    this.positive('p');
    return this.read('p', check.probability);
  }
}

type Family = readonly [parameters: readonly string[], build: (given: Given) => Law | Quantile];

const SHAPE = ['shape', 'scale'];

const FAMILIES: Record<Distribution['family'], Family> = {
  uniform: [[], uniform],
  integer: [[], integer],
  bernoulli: [['p'], bernoulli],
  exponential: [['mean', 'rate'], exponential],
  normal: [['mean', 'sd'], normal],
  lognormal: [['mean', 'sd', 'mu', 'sigma'], lognormal],
  triangular: [['mode'], triangular],
  pert: [['mode'], pert],
  erlang: [['k', 'mean'], (given) => gammaLaw(given.whole('k', 1), given.positive('mean'))],
  gamma: [SHAPE, (given) => gammaLaw(given.positive('shape'), given.positive('shape') * given.positive('scale'))],
  weibull: [SHAPE, (given) => weibullLaw(given.positive('shape'), given.positive('scale'))],
  pareto: [SHAPE, (given) => exponentiated(weibullLaw(1, 1 / given.positive('shape')), given.positive('scale'))],
  beta: [['alpha', 'beta'], (given) => betaLaw(given.positive('alpha'), given.positive('beta'))],
  poisson: [['mean'], (given) => poissonLaw(given.read('mean', check.nonNegative))],
  binomial: [['n', 'p'], (given) => binomialLaw(given.whole('n', 0), given.read('p', check.probability))],
  geometric: [['p'], (given) => geometricLaw(given.success())],
  negativeBinomial: [['n', 'p'], (given) => negativeBinomialLaw(given.positive('n'), given.success())],
  pick: [['items', 'weights'], pick],
  empirical: [['data', 'column', 'interpolate'], empirical],
};
const NAMES = Object.keys(FAMILIES) as Distribution['family'][];

function read(distribution: Distribution): Given {
  if (typeof distribution !== 'object' || distribution === null || Array.isArray(distribution)) {
    throw check.wrongType('draw: the distribution', "an object such as { family: 'poisson', mean: 2 }", distribution);
  }
  if ('best' in distribution) throw new TypeError('draw: this is a whole fit. Give its best, or use readDistribution');
  const family = check.oneOf('draw: family', distribution.family, NAMES);
  const call = `draw: ${family}`;
  check.options(call, distribution, ['family', ...FAMILIES[family][0], 'min', 'max', 'observations', 'zeros']);
  return new Given(call, distribution as unknown as Given['fields']);
}

/** The law of a distribution before it is conditioned, or else its quantile function. Either leaves out `zeros`. */
export function lawOf(distribution: Distribution, given: Given = read(distribution)): Law | Quantile {
  return FAMILIES[distribution.family][1](given);
}

/** Checks a distribution as it is now, and gives its quantile function. Nothing is remembered between calls. */
export function quantileOf(distribution: Distribution): Quantile {
  const given = read(distribution);
  const { zeros } = given;
  const law = lawOf(distribution, given);
  const quantile = typeof law === 'function' ? law : ofLaw(given, law);
  return zeros ? (u) => (u < zeros ? 0 : quantile(Math.min((u - zeros) / (1 - zeros), 1 - 2 ** -53))) : quantile;
}

function uniform(given: Given): Quantile {
  const [min, max] = [given.read('min', check.finite), given.read('max', check.finite)];
  return (u) => (Number.isFinite(max - min) ? min + (max - min) * u : min * (1 - u) + max * u);
}

function integer(given: Given): Quantile {
  const min = given.whole('min', -Infinity);
  const count = check.whole(`${given.call}: max − min`, given.whole('max', -Infinity) - min, 0) + 1;
  const skipped = given.zeros && min <= 0 && given.max >= 0 && count > 1 ? 1 : 0;
  return (u) => {
    const x = min + Math.floor(u * (count - skipped));
    return x < 0 ? x : x + skipped;
  };
}

function bernoulli(given: Given): Quantile {
  const p = given.read('p', check.probability);
  return ofValues(given, [0, 1], [1 - p, p]);
}

function exponential(given: Given): Law {
  if (given.has('mean') && given.has('rate')) throw new TypeError(`${given.call}: give mean or rate, not both`);
  return weibullLaw(1, given.has('rate') ? capped(1 / given.positive('rate')) : given.positive('mean'));
}

function normal(given: Given): Law | Quantile {
  const [mean, sd] = [given.read('mean', check.finite), given.read('sd', check.nonNegative)];
  return sd === 0 ? ofValues(given, [mean]) : normalLaw(mean, sd);
}

function lognormal(given: Given): Law | Quantile {
  const ofLogarithm = given.has('mu') || given.has('sigma');
  if (ofLogarithm && (given.has('mean') || given.has('sd'))) {
    throw new TypeError(`${given.call}: give mean and sd, or mu and sigma, not a mixture`);
  }
  const { mu, sigma } = ofLogarithm
    ? { mu: given.read('mu', check.finite), sigma: given.read('sigma', check.nonNegative) }
    : logarithmOf(given.call, given.positive('mean'), given.read('sd', check.nonNegative));
  if (sigma === 0) return ofValues(given, [ofLogarithm ? Math.exp(mu) : given.positive('mean')]);
  return exponentiated(normalLaw(mu, sigma), 1);
}

function triangular(given: Given): Quantile {
  const estimate = given.estimate();
  return (u) => triangularQuantile(estimate, u);
}

function pert(given: Given): Quantile {
  const { min, mode, max } = given.estimate();
  const peak = (mode - min) / (max - min) || 0;
  const share = ofLaw({ call: given.call, min: 0, max: 1 }, betaLaw(1 + 4 * peak, 5 - 4 * peak));
  return (u) => Math.min(max, min + (max - min) * share(u));
}

function pick(given: Given): Quantile {
  const { call } = given;
  const items = given.list('items', (list, i) => check.finite(`${call}: each of the items`, list[i]));
  if (!given.has('weights')) return ofValues(given, items);
  const weights = given.list('weights', (list, i) => check.nonNegative(`${call}: each of the weights`, list[i]));
  if (weights.length !== items.length) {
    throw new RangeError(`${call}: there are ${items.length} items but ${weights.length} weights`);
  }
  const total = weights.reduce((sum, weight) => sum + weight);
  check.positive(`${call}: the sum of the weights`, total);
  return ofValues(given, items, weights);
}

/** Checking and sorting data takes far longer than seeing that they have not changed. Frozen numbers need not even that. */
const lastBuilt = new WeakMap<object, { key: string; data: number[] | null; quantile: Quantile }>();
/** An array that is written out in a process is a new one at each draw, so the latest short ones are known by content. */
const written: { key: string; data: number[]; quantile: Quantile }[] = [];

function empirical(given: Given): Quantile {
  const column = given.read('column', check.optionalText);
  const interpolate = given.read('interpolate', check.flag);
  const source = given.fields.data as unknown[];
  const key = `${given.min} ${given.max} ${!given.zeros} ${interpolate} ${JSON.stringify(column)}`;
  const last = lastBuilt.get(source);
  if (last?.key === key && (last.data === null || isSame(last.data, source, column))) return last.quantile;
  const twin = Array.isArray(source) && written.find((each) => isSame(each.data, source, column) && each.key === key);
  if (twin) return twin.quantile;
  const data = given.list('data', (list, i) => observation(given.call, list, i, column));
  const quantile = (interpolate ? ofGaps : ofValues)(given, data);
  if (given.has('observations') && column === undefined && data.length <= 256)
    written.length = Math.min(64, written.unshift({ key, data, quantile }));
  // A count of observations would not hold for other data, so these may as well be quick to draw from.
  if (given.has('observations') && column === undefined) Object.freeze(source);
  lastBuilt.set(source, { key, data: column === undefined && Object.isFrozen(source) ? null : data, quantile });
  return quantile;
}

function isSame(data: number[], source: unknown[], column: string | undefined): boolean {
  if (data.length !== source.length) return false;
  for (let i = 0; i < data.length; i++)
    if (data[i] !== (column === undefined ? source[i] : (source[i] as Record<string, unknown> | undefined)?.[column]))
      return false;
  return true;
}
