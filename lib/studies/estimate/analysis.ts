// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- ts-node does not load declarations by itself
/// <reference path="./jstat.d.ts" />
import { studentt } from 'jstat';
import * as check from '../../core/base/check';
import { Tally } from '../../modelling/statistics/tally';
import { checkConfidence } from '../plan/plan';

/** A mean with its Student confidence interval. With one value, `sd`, `low` and `high` are NaN: null in JSON. */
export interface Interval {
  /** How many values there are. */
  n: number;
  mean: number;
  /** The sample standard deviation of the values. */
  sd: number;
  low: number;
  high: number;
  values: number[];
}

/** An interval from the batches of one run. */
export interface BatchInterval extends Interval {
  /** The lag-1 correlation of the batch means. Well above 0, the batches are too short and the interval too narrow. */
  correlation: number;
}

/** How many standard errors an interval from `count` values reaches on each side. */
export function studentT(confidence: number, count: number): number {
  return studentt.inv((1 + confidence) / 2, count - 1);
}

/** Half the width of the interval around the tally's mean. */
export function halfWidth({ count, sd }: Tally, confidence: number): number {
  return count < 2 ? NaN : (studentT(confidence, count) * sd) / Math.sqrt(count);
}

export function medianOf(values: readonly number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return sorted[sorted.length >> 1] / 2 + sorted[(sorted.length - 1) >> 1] / 2;
}

function tallyOf(call: string, values: readonly number[]): Tally {
  check.list(`${call}: values`, values);
  const tally = new Tally();
  const what = `${call}: each of the values`;
  for (const value of values) tally.add(check.finite(what, value));
  return tally;
}

/** The mean of independent `values` with its Student interval, by default at 95%. */
export function interval(values: readonly number[], confidence?: number): Interval {
  const tally = tallyOf('interval', values);
  const { count: n, mean, sd } = tally;
  const half = halfWidth(tally, checkConfidence(confidence));
  return { n, mean, sd, low: mean - half, high: mean + half, values: [...values] };
}

/** The correlation of each value with the one before; 0 if they are all the same. */
export function lagCorrelation(values: readonly number[]): number {
  const { mean, sd, count } = tallyOf('lagCorrelation', values);
  const products = values.slice(1).reduce((sum, x, i) => sum + (x - mean) * (values[i] - mean), 0);
  return sd > 0 ? products / (sd * sd * (count - 1)) : 0;
}

function meansOfBatches(values: readonly number[], size: number, from = 0): number[] {
  return Array.from({ length: Math.floor((values.length - from) / size) }, (_, i) => {
    return values.slice(from + i * size, from + (i + 1) * size).reduce((sum, x) => sum + x, 0) / size;
  });
}

/**
 * An interval for the mean of correlated `values`, from equal batches of them; by default 20. Values that do not
 * fill a batch are dropped from the start.
 */
export function batchMeans(
  values: readonly number[],
  options: { batches?: number; confidence?: number } = {},
): BatchInterval {
  check.options('batchMeans', options, ['batches', 'confidence']);
  const batches = check.whole('batchMeans: batches', options.batches ?? 20, 2);
  if (tallyOf('batchMeans', values).count < batches) {
    throw new RangeError(`batchMeans: ${values.length} values cannot fill ${batches} batches`);
  }
  const means = meansOfBatches(values, Math.floor(values.length / batches), values.length % batches);
  return { ...interval(means, options.confidence), correlation: lagCorrelation(means) };
}

/**
 * MSER-5: how many of the first `values` to drop, so that the standard error of the rest, in batches of five, is
 * least. At most half are dropped. `settled` is false if the rule would drop more: the series is then too short.
 */
export function mser5(values: readonly number[]): { drop: number; settled: boolean } {
  if (tallyOf('mser5', values).count < 50) throw new RangeError(`mser5 needs 50 values or more, not ${values.length}`);
  const means = meansOfBatches(values, 5);
  const half = means.length >> 1;
  const rest = new Tally();
  let best = { drop: 0, error: Infinity };
  for (let drop = means.length - 1; drop >= 0; drop--) {
    rest.add(means[drop]);
    const error = (rest.variance * (rest.count - 1)) / rest.count ** 2;
    if (drop <= half && error <= best.error) best = { drop, error };
  }
  return { drop: 5 * best.drop, settled: best.drop < half };
}
