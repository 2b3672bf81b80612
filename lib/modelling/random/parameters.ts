// Parameters that several distributions share, and their checks.
import * as check from '../../core/base/check';

/** A three-point estimate: the least, the likeliest and the greatest value. */
export interface Estimate {
  min: number;
  mode: number;
  max: number;
}

/** Both are above 0. `scale` is in the unit of the samples. */
export interface ShapeAndScale {
  shape: number;
  scale: number;
}

export function checkRange(call: string, min: number, max: number): void {
  if (min > max) throw new RangeError(`${call}: min must not be above max, but they are ${min} and ${max}`);
}

export function checkEstimate(call: string, options: Estimate): Estimate {
  check.options(call, options, ['min', 'mode', 'max']);
  const { min, mode, max } = options;
  if (Number.isFinite(min) && Number.isFinite(mode) && Number.isFinite(max)) {
    if (min <= mode && mode <= max && max - min < Infinity) return options;
  }
  checkRange(call, check.finite(`${call}: min`, min), check.finite(`${call}: max`, max));
  check.finite(`${call}: max − min`, max - min);
  throw check.badNumber(`${call}: mode`, `a number from min to max, ${min} to ${max}`, mode);
}

export function checkShape(call: string, options: ShapeAndScale): ShapeAndScale {
  check.options(call, options, ['shape', 'scale']);
  check.positive(`${call}: shape`, options.shape);
  check.positive(`${call}: scale`, options.scale);
  return options;
}

export function userUniforms(source: () => number): () => number {
  return () => {
    const u = source();
    if (typeof u === 'number' && u >= 0 && u < 1) return u;
    throw check.badNumber("RandomStream: the seed function's result", 'a number from 0 to below 1', u);
  };
}

/** Keeps a heavy tail from overflowing. */
export function capped(x: number): number {
  return Math.max(-Number.MAX_VALUE, Math.min(x, Number.MAX_VALUE));
}

export function logarithmOf(
  call: string,
  mean: number,
  sd: number,
): { mean: number; sd: number; mu: number; sigma: number } {
  check.positive(`${call}: mean`, mean);
  const ratio = check.nonNegative(`${call}: sd`, sd) / mean;
  const variance = Math.log1p(capped(ratio * ratio));
  return { mean, sd, mu: Math.log(mean) - variance / 2, sigma: Math.sqrt(variance) };
}

export function observation(call: string, data: readonly unknown[], index: number, column: string | undefined): number {
  const value = column === undefined ? data[index] : (data[index] as Record<string, unknown> | null)?.[column];
  if (Number.isFinite(value)) return value as number;
  return check.finite(`${call}: data[${index}]${column === undefined ? '' : `.${column}`}`, value);
}
