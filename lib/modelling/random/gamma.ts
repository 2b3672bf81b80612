import { normalQuantile } from './normal';

/** A gamma sample of scale 1 and shape 1 or more, by Marsaglia and Tsang's method (ACM TOMS 26, 2000). */
function largeShape(next: () => number, shape: number): number {
  const d = shape - 1 / 3;
  const c = 1 / (3 * Math.sqrt(d));
  for (;;) {
    const z = normalQuantile(next());
    const w = c * z;
    if (w <= -1) continue;
    const excess = w * (3 + w * (3 + w)); // (1 + w)³ − 1, without cancellation at large shapes
    const u = next();
    const squared = z * z;
    if (u < 1 - 0.0331 * squared * squared || Math.log(u) < 0.5 * squared + d * (3 * Math.log1p(w) - excess)) {
      return d * (1 + w) * (1 + w) * (1 + w);
    }
  }
}

/** The logarithm of a gamma sample, which does not underflow at small shapes as the sample itself does. */
function logGamma(next: () => number, shape: number): number {
  if (shape >= 1) return Math.log(largeShape(next, shape));
  return Math.log(largeShape(next, shape + 1)) + Math.log(1 - next()) / shape;
}

/** A gamma sample of scale 1. */
export function standardGamma(next: () => number, shape: number): number {
  return shape >= 1 ? largeShape(next, shape) : Math.exp(logGamma(next, shape));
}

export function standardBeta(next: () => number, alpha: number, beta: number): number {
  const x = logGamma(next, alpha);
  const gap = logGamma(next, beta) - x;
  // Both logarithms overflow only where all the mass is at the two ends.
  if (Number.isNaN(gap)) return next() < alpha / (alpha + beta) ? 1 : 0;
  return 1 / (1 + Math.exp(gap));
}
