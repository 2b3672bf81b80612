// The standard normal distribution. Samples come by inversion, so that one takes one uniform.

type Rational = readonly [numerator: readonly number[], denominator: readonly number[]];

// Coefficients of Wichura's algorithm AS 241 (Applied Statistics 37, 1988), highest power first. Good to 1e-16.
const CENTRE: Rational = [
  [
    2509.0809287301227, 33430.57558358813, 67265.7709270087, 45921.95393154987, 13731.69376550946, 1971.5909503065513,
    133.14166789178438, 3.3871328727963665,
  ],
  [
    5226.495278852854, 28729.085735721943, 39307.89580009271, 21213.794301586597, 5394.196021424751, 687.1870074920579,
    42.31333070160091, 1,
  ],
];
const TAIL: Rational = [
  [
    0.0007745450142783414, 0.022723844989269184, 0.2417807251774506, 1.2704582524523684, 3.6478483247632045,
    5.769497221460691, 4.630337846156546, 1.4234371107496835,
  ],
  [
    1.0507500716444169e-9, 0.0005475938084995345, 0.015198666563616457, 0.14810397642748008, 0.6897673349851,
    1.6763848301838038, 2.053191626637759, 1,
  ],
];
const FAR_TAIL: Rational = [
  [
    2.0103343992922881e-7, 2.7115555687434876e-5, 0.0012426609473880784, 0.026532189526576124, 0.29656057182850487,
    1.7848265399172913, 5.463784911164114, 6.657904643501103,
  ],
  [
    2.0442631033899397e-15, 1.421511758316446e-7, 1.8463183175100548e-5, 0.0007868691311456133, 0.014875361290850615,
    0.1369298809227358, 0.599832206555888, 1,
  ],
];

/** Past this many deviations a tail's probability nears the smallest double. */
const LAST_INVERTIBLE = 30;

function evaluate(rational: Rational, x: number): number {
  const top = rational[0];
  const bottom = rational[1];
  let numerator = 0;
  let denominator = 0;
  for (let i = 0; i < top.length; i++) {
    numerator = numerator * x + top[i];
    denominator = denominator * x + bottom[i];
  }
  return numerator / denominator;
}

/** The z with P(Z ≤ z) = p. It is finite even at 0 and 1. */
export function normalQuantile(p: number): number {
  const offset = p - 0.5;
  if (Math.abs(offset) <= 0.425) return offset * evaluate(CENTRE, 0.180625 - offset * offset);
  const depth = Math.sqrt(-Math.log(Math.min(p, 1 - p) || 2 ** -54));
  return Math.sign(offset) * (depth <= 5 ? evaluate(TAIL, depth - 1.6) : evaluate(FAR_TAIL, depth - 5));
}

/** The density over the upper tail, for z above 3, by Laplace's continued fraction for Mills' ratio. */
function hazard(z: number): number {
  let fraction = z;
  for (let k = 60; k > 0; k--) fraction = z + k / fraction;
  return fraction;
}

/** P(Z > z), with a small relative error far into the tail. */
function upperTail(z: number): number {
  if (z < 0) return 1 - upperTail(-z);
  if (z === Infinity) return 0;
  const density = Math.exp(-0.5 * z * z) / Math.sqrt(2 * Math.PI);
  if (z > 3) return density / hazard(z);
  let sum = 0;
  for (let term = z, k = 3; sum + term !== sum; term *= (z * z) / k, k += 2) sum += term;
  return 0.5 - density * sum;
}

/** ln(P(Z ≤ z) / P(Z > z)). */
export function normalLogOdds(z: number): number {
  if (z < 0) return -normalLogOdds(-z);
  if (z > LAST_INVERTIBLE) return 0.5 * z * z + Math.log(Math.sqrt(2 * Math.PI) * hazard(z));
  return Math.log(1 / upperTail(z) - 1);
}

/** A standard normal sample, conditioned on lying from `low` to `high`. */
export function truncatedNormal(next: () => number, low: number, high: number): number {
  if (low > LAST_INVERTIBLE) return farTail(next, low, high);
  if (high < -LAST_INVERTIBLE) return -farTail(next, -high, -low);
  const u = next();
  // Probabilities are precise near 0, not near 1, so an interval on the right is measured from the right.
  if (low > 0) return -normalQuantile((1 - u) * upperTail(low) + u * upperTail(high));
  return normalQuantile((1 - u) * upperTail(-low) + u * upperTail(-high));
}

/** Rejection from a truncated exponential, which this far out is accepted almost always. */
function farTail(next: () => number, low: number, high: number): number {
  if (low === Infinity) return low;
  const mass = -Math.expm1(-low * (high - low));
  for (;;) {
    const excess = -Math.log1p(-next() * mass) / low;
    if (next() <= Math.exp(-0.5 * excess * excess)) return low + excess;
  }
}
