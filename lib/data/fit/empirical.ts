// The distribution of the values themselves, for when no family fits.
import type { Fitted } from '../../modelling/random/distribution';
import { type Sample, cumulativeShares, quantiles } from './sample';
import { withoutZeros } from './zeros';

export interface Empirical extends Fitted {
  family: 'empirical';
  data: readonly number[];
  interpolate: boolean;
}

const QUANTILES = 1000;
/** The share by which the mean of the draws may differ from that of the values. */
const MEAN_TOLERANCE = 0.005;

const meanOf = (values: readonly number[]): number => values.reduce((a, b) => a + b) / values.length;
const largestOf = ({ exact, censored }: Sample): number => Math.max(exact.xs.at(-1)!, censored.xs.at(-1) ?? -Infinity);

/**
 * The mean of each of `count` equal shares, which unlike quantiles miss no rare large value. What censoring hides is at
 * the largest value. If they are to be `whole`, what rounding takes from one is given to the next.
 */
export function sliceMeans(sample: Sample, count: number, whole = false): number[] {
  const [xs, shares] = [
    [...sample.exact.xs, largestOf(sample)],
    [...cumulativeShares(sample), Infinity],
  ];
  let [at, owed] = [0, 0];
  return Array.from({ length: count }, (_, i) => {
    const [from, to] = [i / count, (i + 1) / count];
    while (shares[at] <= from + 1e-12) at++;
    let mean = xs[at];
    for (; shares[at] < to - 1e-12; at++) mean += (xs[at + 1] - xs[at]) * (to - shares[at]) * count;
    if (!whole) return mean;
    const rounded = Math.round(mean + owed);
    owed += mean - rounded;
    return rounded;
  });
}

/** It draws between neighbouring measurements, unless that would move the mean: it halves the weight of each end. */
export function empiricalOf(sample: Sample, counts: boolean): Empirical {
  const { zeros, rest } = counts || sample.exact.xs.length < 2 ? { zeros: 0, rest: sample } : withoutZeros(sample);
  const { exact, censored } = rest;
  // Censored values are too short to be used as they are, so the Kaplan-Meier estimate stands for them.
  const faithful =
    censored.total > 0
      ? sliceMeans(rest, QUANTILES)
      : exact.xs.flatMap((x, i) => Array<number>(exact.weights[i]).fill(x));
  const points = censored.total > 0 ? quantiles(rest, QUANTILES, largestOf(rest)) : faithful;
  const drawn = (meanOf(points) * points.length - (points[0] + points.at(-1)!) / 2) / (points.length - 1);
  const interpolate = !counts && Math.abs(drawn - meanOf(faithful)) <= MEAN_TOLERANCE * meanOf(faithful.map(Math.abs));
  // The data are whole without `zeros` too, for `stream.empirical`.
  const noughts = Array<number>(Math.round((points.length * zeros) / (1 - zeros))).fill(0);
  const data = Object.freeze(noughts.concat(interpolate ? points : faithful));
  return { family: 'empirical', data, interpolate, ...(zeros > 0 && { zeros }), observations: sample.exact.total };
}
