import type { Estimate } from './parameters';

export function triangularQuantile({ min, mode, max }: Estimate, u: number): number {
  const width = max - min;
  const peak = width === 0 ? 0 : (mode - min) / width;
  return u < peak ? min + width * Math.sqrt(u * peak) : Math.max(min, max - width * Math.sqrt((1 - u) * (1 - peak)));
}
