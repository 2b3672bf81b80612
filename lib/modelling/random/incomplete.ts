// The regularised incomplete gamma and beta functions, as log odds. Each is a density in the saddle-point form (Loader,
// 2000) over a continued fraction for the nearer tail.
import { LOG_ROOT_TWO_PI, stirlingError } from './counts';
import { logOf, oddsOf } from './log-odds';
import { normalLogOdds } from './normal';

/** Above this shape the fractions are slow, and a normal with a correction for skew is as precise. */
const NEARLY_NORMAL = 1e8;

/** ln(aᵃ e⁻ᵃ / Γ(a)), which stays small when a is huge. */
export function logPeak(a: number): number {
  if (a > 15) return 0.5 * Math.log(a) - LOG_ROOT_TWO_PI - stirlingError(a);
  let rising = 1;
  for (let i = 1; i < 16; i++) rising *= a + i;
  return logPeak(a + 16) + (a + 1) * Math.log(a) - (a + 16) * Math.log(a + 16) + 16 + Math.log(rising);
}

/** How far the logarithm of zᵃ e⁻ᶻ is below its peak, at z = a eᵗ. */
function deviance(a: number, t: number): number {
  return a * (Math.expm1(t) - t);
}

/** ln(first + top(1) / (bottom(1) + top(2) / (bottom(2) + …))), by Lentz's method. */
function logFraction(first: number, top: (m: number) => number, bottom: (m: number) => number): number {
  let value = first;
  for (let m = 1, c = first, d = 0; ; m++) {
    const a = top(m);
    const b = bottom(m);
    c = b + a / c;
    d = 1 / (b + a * d);
    value *= c * d;
    if (!(Math.abs(c * d - 1) > 1e-15)) return Math.log(value);
  }
}

/**
 * ln of DiDonato and Morris's fraction for the lower tail of a beta (ACM TOMS 18, 1992), where `gap` is a − (a + b) x.
 * It takes b x for b, so that x = 0 gives its limit, the lower tail of a gamma at b x.
 */
function lowerFraction(a: number, bx: number, x: number, gap: number): number {
  const share = (m: number): number => (bx - m * x) / (a + (2 * m - 1));
  return logFraction(
    (a / (a + 1)) * (gap + 1),
    (m) => ((a + (m - 1)) / (a + (2 * m - 1))) * ((a + (m - 1)) * x + bx) * m * share(m),
    (m) => m + m * share(m) + ((a + m) / (a + 2 * m + 1)) * (gap + 1 + m * (2 - x)),
  );
}

/** The log odds that a gamma of shape `a` and scale 1 is at most a eᵗ. */
export function gammaLogOdds(a: number, t: number): number {
  const drop = deviance(a, t);
  if (!(drop < Infinity)) return t * Infinity;
  if (a > NEARLY_NORMAL) return normalLogOdds(Math.sign(t) * Math.sqrt(2 * drop) + 1 / (3 * Math.sqrt(a)));
  const gap = -a * Math.expm1(t);
  const front = logPeak(a) - drop;
  if (gap > -0.99) return oddsOf(front - lowerFraction(a, a * Math.exp(t), 0, gap));
  // Legendre's fraction for the upper tail.
  const top = (m: number): number => m * (a - m);
  return -oddsOf(front - logFraction(1 - gap, top, (m) => 2 * m + 1 - gap));
}

/** The log odds that a beta with the shapes `a` and `b` is at most the x whose own log odds are `t`. */
export function betaLogOdds(a: number, b: number, t: number): number {
  if (!Number.isFinite(t)) return t;
  const [logX, logY] = [logOf(t), logOf(-t)];
  const [x, y] = [Math.exp(logX), Math.exp(logY)];
  const gap = a * y - b * x;
  const drop = deviance(a, logX + Math.log1p(b / a)) + deviance(b, logY + Math.log1p(a / b));
  if (Math.min(a, b) > NEARLY_NORMAL) {
    const skew = ((b - a) / (a + b)) * Math.sqrt(1 / a + 1 / b);
    return normalLogOdds(skew / 3 - Math.sign(gap) * Math.sqrt(2 * drop));
  }
  const front = logPeak(a) + logPeak(b) - logPeak(a + b) - drop;
  return gap > 0.99 * (x - y)
    ? oddsOf(front - lowerFraction(a, b * x, x, gap))
    : -oddsOf(front - lowerFraction(b, a * y, y, -gap));
}
