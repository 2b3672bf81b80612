// Quantile functions of distributions conditioned on a range.
import * as check from '../../core/base/check';
import type { Law } from './laws';
import { between } from './log-odds';

/** From a uniform to a sample. */
export type Quantile = (u: number) => number;

/** Both ends are included, and may be infinite. `call` names the distribution in errors. */
export interface Range {
  call: string;
  min: number;
  max: number;
  /** Above 0, it leaves 0 out, which has that share of its own. */
  zeros?: number;
}

function noProbability({ call, min, max }: Range): RangeError {
  return new RangeError(
    `${call}: the range from min ${min} to max ${max} holds no probability. Widen it, or change the parameters.`,
  );
}

export function ofLaw(range: Range, law: Law): Quantile {
  const min = law.whole ? Math.max(Math.ceil(range.min) + 0, range.zeros ? 1 : -Infinity) : range.min;
  const max = law.whole ? Math.floor(range.max) : range.max;
  const low = law.odds(law.whole ? min - 1 : min);
  const high = law.odds(max);
  if (low === Infinity || high === -Infinity || (law.whole ? min > max : min === max)) throw noProbability(range);
  // A uniform of 0 stands for the middle of the first of the 2⁵³ steps. Only rounding can carry a sample over a bound.
  return (u) => Math.min(max, Math.max(min, law.invert(between(low, high, u || 2 ** -54))));
}

/** One of `values`: equally likely, or in proportion to `weights`. */
export function ofValues(range: Range, values: readonly number[], weights?: readonly number[]): Quantile {
  const allowed = (x: number): boolean => x >= range.min && x <= range.max && !(range.zeros && x === 0);
  if (weights === undefined) {
    const kept = sorted(values.filter(allowed));
    if (kept.length === 0) throw noProbability(range);
    return (u) => kept[Math.floor(u * kept.length)];
  }
  const order = [...values.keys()].filter((i) => allowed(values[i]) && weights[i] > 0);
  if (order.length === 0) throw noProbability(range);
  let total = 0;
  const sums = order.sort((i, j) => values[i] - values[j]).map((i) => (total += weights[i]));
  return (u) => values[order[sums.findIndex((sum) => sum > u * total || sum === total)]];
}

/** Each of the gaps between neighbouring `values` is equally likely, and is filled evenly. */
export function ofGaps(range: Range, values: readonly number[]): Quantile {
  const xs = sorted(range.zeros ? values.filter(Boolean) : values);
  const last = xs.length - 1;
  if (xs[0] === xs[last]) return ofValues(range, values);
  const { call, min, max } = range;
  check.finite(`${call}: the width of the data`, xs[last] - xs[0]);
  /** The rank, counted from 0, of an x in the gap that ends at `end`, which is -1 past the last value. */
  const rank = (x: number, end: number): number =>
    end < 0 ? last : end && end - (xs[end] - x) / (xs[end] - xs[end - 1]);
  const [lowEnd, highEnd] = [xs.findIndex((x) => x >= min), xs.findIndex((x) => x > max)];
  const [low, high] = [rank(min, lowEnd), rank(max, highEnd)];
  if (low >= high) throw noProbability(range);
  return (u) => {
    const at = low + u * (high - low);
    const i = Math.min(Math.floor(at), last - 1);
    return Math.min(max, xs[i + 1], Math.max(min, xs[i] + (at - i) * (xs[i + 1] - xs[i])));
  };
}

function sorted(values: readonly number[]): readonly number[] | Float64Array {
  return values.every((x, i) => i === 0 || values[i - 1] <= x) ? values : new Float64Array(values).sort();
}
