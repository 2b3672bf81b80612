// Poisson and binomial samples: inversion for small means, and for large ones Hörmann's transformed rejection
// (PTRS and BTRS, both 1993), whose cost does not grow with the mean.

const LARGEST_INVERTED_MEAN = 50;
export const LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

/** ln k! less Stirling's formula, for a whole k of 1 or more, or any k above 15. */
export function stirlingError(k: number): number {
  if (k > 15) return (1 / 12 - (1 / 360 - (1 / 1260 - 1 / (1680 * k * k)) / (k * k)) / (k * k)) / k;
  let factorial = 1;
  for (let i = 2; i <= k; i++) factorial *= i;
  return Math.log(factorial) - (k + 0.5) * Math.log(k) + k - LOG_ROOT_TWO_PI;
}

/** ln P(X = k), in the saddle-point form, whose terms stay small when k and the mean are huge. */
function logPoisson(k: number, mean: number): number {
  if (k === 0) return -mean;
  const deviance = k * Math.log1p((k - mean) / mean) - (k - mean);
  return -deviance - stirlingError(k) - 0.5 * Math.log(k) - LOG_ROOT_TWO_PI;
}

/** Adds probabilities from 0 up until they pass `u`. `ratio` gives P(k + 1) / P(k). */
function invert(u: number, first: number, ratio: (k: number) => number): number {
  let k = 0;
  for (let p = first, total = first; total <= u; k++) {
    p *= ratio(k);
    // Rounding can leave the total just short of 1.
    if (total + p === total) break;
    total += p;
  }
  return k;
}

export function poisson(next: () => number, mean: number): number {
  if (mean <= LARGEST_INVERTED_MEAN) return invert(next(), Math.exp(-mean), (k) => mean / (k + 1));
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  const hat = { a, b, centre: mean + 0.43, squeeze: 0.9277 - 3.6224 / (b - 2), scale: 1.1239 + 1.1328 / (b - 3.4) };
  return reject(next, hat, Infinity, (k) => logPoisson(k, mean));
}

export function binomial(next: () => number, n: number, p: number): number {
  if (p > 0.5) return n - binomial(next, n, 1 - p);
  const mean = n * p;
  if (mean <= LARGEST_INVERTED_MEAN) {
    return invert(next(), Math.exp(n * Math.log1p(-p)), (k) => ((n - k) * p) / ((k + 1) * (1 - p)));
  }
  const sd = Math.sqrt(mean * (1 - p));
  const b = 1.15 + 2.53 * sd;
  const a = -0.0873 + 0.0248 * b + 0.01 * p;
  const hat = { a, b, centre: mean + 0.5, squeeze: 0.92 - 4.2 / b, scale: (2.83 + 5.1 / b) * sd };
  // A binomial probability is proportional to a product of two Poisson ones.
  const weight = (k: number): number => logPoisson(k, mean) + logPoisson(n - k, n - mean);
  return reject(next, hat, n, (k) => weight(k) - weight(Math.floor((n + 1) * p)));
}

interface Hat {
  a: number;
  b: number;
  centre: number;
  squeeze: number;
  scale: number;
}

function reject(next: () => number, hat: Hat, most: number, logTarget: (k: number) => number): number {
  for (;;) {
    const u = next() - 0.5;
    const v = next();
    const edge = 0.5 - Math.abs(u);
    const k = Math.floor(((2 * hat.a) / edge + hat.b) * u + hat.centre);
    if (!(k >= 0 && k <= most)) continue;
    if (edge >= 0.07 && v <= hat.squeeze) return k;
    if (Math.log((v * hat.scale) / (hat.a / (edge * edge) + hat.b)) <= logTarget(k)) return k;
  }
}
