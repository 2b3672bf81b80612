import type { FittedDistribution } from './result';

/** Source text with five digits, and more where the spread is small beside the values or `p` is near 1. */
export function codeOf(distribution: FittedDistribution, spread: number, size: number): string {
  const { family, observations, ...parameters } = distribution;
  const extra = Math.max(size / spread, 'p' in distribution ? 1 / (1 - distribution.p) : 0);
  const digits = Math.min(17, 5 + Math.max(0, Math.floor(Math.log10(extra)) || 0));
  const fields = Object.entries<number>(parameters).map(([key, x]) => `${key}: ${Number(x.toPrecision(digits))}`);
  return `{ family: '${family}', ${fields.join(', ')}, observations: ${observations} }`;
}
