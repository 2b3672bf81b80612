import { type Empirical, sliceMeans } from './empirical';
import type { FittedDistribution } from './result';
import { moments, pointsOf, sampleOf } from './sample';

/** The most values in a line to paste. */
export const MOST_PASTED = 200;

function digitsFor(extra: number): number {
  return Math.min(17, 5 + Math.max(0, Math.floor(Math.log10(extra)) || 0));
}

/** Source text with five digits, and more where the spread is small beside the values or `p` is near 1. */
export function codeOf(distribution: FittedDistribution, spread: number, size: number): string {
  const { family, observations, ...parameters } = distribution;
  const extra = Math.max(size / spread, 'p' in distribution ? 1 / (1 - distribution.p) : 0);
  const digits = digitsFor(extra);
  const fields = Object.entries<number>(parameters).map(([key, x]) => `${key}: ${Number(x.toPrecision(digits))}`);
  return `{ family: '${family}', ${fields.join(', ')}, observations: ${observations} }`;
}

export function empiricalCode({ data, interpolate, zeros, observations }: Empirical): string {
  const others = zeros ? data.filter(Boolean) : data;
  const isWhole = data.length <= MOST_PASTED;
  const { mean, variance } = moments(pointsOf(others));
  const digits = digitsFor(Math.abs(mean) / Math.sqrt(variance) || 1);
  const shown = isWhole
    ? others
    : sliceMeans(sampleOf(others), MOST_PASTED, !interpolate && data.every(Number.isInteger));
  const fields = [
    `data: [${shown.map((x) => (Number.isInteger(x) ? x : Number(x.toPrecision(Math.min(digits, 15))))).join(', ')}]`,
    isWhole && interpolate && 'interpolate: true',
    zeros && `zeros: ${Number(zeros.toPrecision(5))}`,
    `observations: ${observations}`,
  ];
  return `{ family: 'empirical', ${fields.filter(Boolean).join(', ')} }`;
}
