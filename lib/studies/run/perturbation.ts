// An input as another log of the same size might have given it. Only a fit's result is at hand, and not its data, so
// this draws from the sampling distribution of the fit.
import { Timetable } from '../../core/base/timetable';
import type { ArrivalOptions } from '../../modelling/random/arrivals';
import type { Quantile } from '../../modelling/random/conditioning';
import type { Distribution } from '../../modelling/random/distribution';
import { quantileOf } from '../../modelling/random/families';
import { normalQuantile } from '../../modelling/random/normal';
import { logarithmOf } from '../../modelling/random/parameters';

export interface Perturbed<T> {
  value: T;
  /** A few numbers that say how it differs from the input as given, for which they are all 0. */
  changes: number[];
}

type Uniforms = () => number;

/** No cell of a reweighted distribution holds more of it than this, and cells grow this fast from each end. */
const [WIDEST_CELL, CELL_GROWTH] = [1 / 32, 0.25];
/**
 * The last value at each end also stands for those beyond it, which the log has missed. So a gain in its weight is
 * raised to this power, which gives a skewed mean about the reach of the studentized bootstrap.
 */
const UNSEEN_TAIL = 1.4;
/** The changes of a table of rates are those of this many parts of its period. */
const PARTS = 4;

/** What a rate may be multiplied by when it rests on `count` events. */
function factorOf(count: number, next: Uniforms): number {
  return quantileOf({ family: 'gamma', shape: count, scale: 1 / count })(next());
}

/** The same for a divisor, which the tail of a count below 2 would carry so near 0 that a run might never end. */
function divisorOf(count: number, next: Uniforms): number {
  return factorOf(Math.max(2, count), next);
}

/** A spread whose logarithm has the variance `variance / n`, and an independent shift in units of the old spread. */
function locationAndScale(n: number, variance: number, next: Uniforms): [shift: number, stretch: number] {
  const stretch = divisorOf(n / (4 * variance), next) ** -0.5;
  return [(stretch * normalQuantile(next())) / Math.sqrt(n), stretch];
}

/** The variances are the inverse of Fisher's information, in parameters whose estimates are independent. */
function withOtherParameters(given: Distribution, n: number, next: Uniforms): Perturbed<Distribution> | undefined {
  const result = (value: Distribution, ...factors: number[]): Perturbed<Distribution> => ({
    value,
    changes: factors.map(Math.log),
  });
  switch (given.family) {
    case 'exponential':
    case 'erlang': {
      const k = given.family === 'erlang' ? given.k : 1;
      const [mean, divisor] = ['rate' in given && given.rate ? 1 / given.rate : meanOf(given), divisorOf(n * k, next)];
      return result(
        k > 1 ? { family: 'erlang', k, mean: mean / divisor } : { family: 'exponential', mean: mean / divisor },
        divisor,
      );
    }
    case 'gamma': {
      // Within 2% of k (k ψ′(k) − 1).
      const factor = divisorOf(n * (0.5 + 0.5 / (1 + 2.45 * given.shape)), next);
      const divisor = divisorOf(n * given.shape * factor, next);
      const [shape, scale] = [given.shape * factor, given.scale / factor / divisor];
      return result({ family: 'gamma', shape, scale }, divisor, factor);
    }
    case 'weibull': {
      const [shift, stretch] = locationAndScale(n, 6 / Math.PI ** 2, next);
      // The shape turns about the point that is 1 less Euler's constant above the scale, in the standard logarithm.
      const scale = given.scale * Math.exp((shift + 0.4228 * (1 - stretch)) / given.shape);
      return result({ family: 'weibull', shape: given.shape / stretch, scale }, Math.exp(shift), stretch);
    }
    case 'pareto': {
      const factor = divisorOf(n, next);
      return result({ family: 'pareto', shape: given.shape * factor, scale: given.scale }, factor);
    }
    case 'normal':
    case 'lognormal': {
      const [shift, stretch] = locationAndScale(n, 0.5, next);
      const { mu, sigma } = centreOf(given);
      const [centre, spread] = [mu + shift * sigma, sigma * stretch];
      const value: Distribution =
        given.family === 'normal'
          ? { family: 'normal', mean: centre, sd: spread }
          : { family: 'lognormal', mu: centre, sigma: spread };
      return result(value, Math.exp(shift), stretch);
    }
    default:
      return undefined;
  }
}

function meanOf(given: object): number {
  return (given as { mean: number }).mean;
}

function centreOf(given: Distribution & { family: 'normal' | 'lognormal' }): { mu: number; sigma: number } {
  if ('mu' in given && given.mu !== undefined) return given;
  const { mean, sd } = given as { mean: number; sd: number };
  return given.family === 'normal' ? { mu: mean, sigma: sd } : logarithmOf('lognormal', mean, sd);
}

/** From 0 to 1. A value at either end, which may be far from the rest, has a cell of its own. */
function cellEdges(n: number): number[] {
  const lower: number[] = [];
  for (let rank = 0; rank < n / 2; rank += Math.max(1, Math.floor(Math.min(CELL_GROWTH * rank, WIDEST_CELL * n))))
    lower.push(rank / n);
  return [...lower, ...lower.map((edge) => 1 - edge).reverse()];
}

/** Rubin's Bayesian bootstrap, which needs no family: each part of the distribution gets another weight. */
function reweighted(quantile: Quantile, n: number, next: Uniforms): Perturbed<Quantile> {
  const edges = cellEdges(n);
  const widths = edges.slice(1).map((edge, i) => edge - edges[i]);
  const weights = widths.map((width, i) => {
    const factor = factorOf(n * width, next);
    return width * (factor > 1 && (i === 0 || i === widths.length - 1) ? factor ** UNSEEN_TAIL : factor);
  });
  let total = 0;
  const sums = [0, ...weights.map((weight) => (total += weight))].map((sum) => sum / total);
  const middle = quantile(0.5);
  const moment = (power: number): number =>
    widths.reduce(
      (sum, width, i) => sum + (sums[i + 1] - sums[i] - width) * (quantile(edges[i] + width / 2) - middle) ** power,
      0,
    );
  const value = (u: number): number => {
    const i = sums.findIndex((sum) => sum > u) - 1;
    return quantile(Math.min(1 - 2 ** -53, edges[i] + (widths[i] * (u - sums[i])) / (sums[i + 1] - sums[i])));
  };
  return { value, changes: [moment(1), moment(2)] };
}

export function perturbDistribution(given: Distribution, next: Uniforms): Perturbed<Quantile> {
  const { observations: n = 1, zeros = 0, min = -Infinity, max = Infinity } = given;
  // Bounds change what the values can tell of the parameters.
  const isWhole = min === -Infinity && max === Infinity && zeros < 1;
  const other = isWhole ? withOtherParameters(given, Math.max(1, n * (1 - zeros)), next) : undefined;
  if (other === undefined) return reweighted(quantileOf(given), Math.max(1, n), next);
  if (zeros === 0) return { ...other, value: quantileOf(other.value) };
  const share = quantileOf({ family: 'beta', alpha: n * zeros + 0.5, beta: n * (1 - zeros) + 0.5 })(next());
  return { value: quantileOf({ ...other.value, zeros: share }), changes: [...other.changes, share - zeros] };
}

/** Only the rates and the variation. `length` is that of the process, which stands for the period if there is none. */
export function perturbArrivals(
  given: ArrivalOptions,
  length: number,
  next: Uniforms,
): Perturbed<Partial<ArrivalOptions>> {
  const { observed = 1, period, variation = 0 } = given;
  const rates = (given.rates ?? [{ at: 0, rate: given.rate }]) as { at: number; rate: number }[];
  const span = period ?? (length > 0 && length < Infinity ? length : observed);
  const periods = observed / span;
  const table = new Timetable('rate', 'arrivals: rates', rates, span, (i) => rates[i].rate);
  const counts = rates.map(({ rate }, i) => rate * (table.timeOf(i + 1) - table.timeOf(i)) * periods);
  const total = counts.reduce((a, b) => a + b);
  const factors = counts.map((count) => (count > 0 ? factorOf(count, next) : 1));
  const changes = Array<number>(PARTS).fill(0);
  let [level, other, before] = [1, variation, 0];
  if (variation > 1e-9 && total > 0) {
    // The count of a period has the squared coefficient of variation 1/m + c², and the log has only so many of them.
    const chance = periods / total;
    // It stays above 0, so that the stream is used in the same way.
    other = Math.sqrt(Math.max(1e-12, (chance + variation ** 2) / divisorOf((periods - 1) / 2, next) - chance));
    level = divisorOf(periods / other ** 2, next);
    changes.push(other - variation);
  }
  counts.forEach((count, i) => {
    if (count > 0) changes[Math.floor((PARTS * (before + count / 2)) / total)] += count * (level * factors[i] - 1);
    before += count;
  });
  const others = rates.map(({ at, rate }, i) => ({ at, rate: rate * level * factors[i] }));
  return { value: { ...(given.rates ? { rates: others } : { rate: others[0].rate }), variation: other }, changes };
}
