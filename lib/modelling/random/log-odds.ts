// `draw` holds a probability p as its log odds, ln(p / (1 − p)). That one number is precise in both tails, and stays so
// where p or 1 − p is too small for a double.

/** ln(eᵃ + eᵇ). */
function logSum(a: number, b: number): number {
  return Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b) || 0));
}

export function logOdds(p: number): number {
  return Math.log(p / (1 - p));
}

/** ln p, from the log odds of p. */
export function logOf(odds: number): number {
  return -logSum(0, -odds);
}

/** The log odds of p, from ln p, which rounding may have carried above 0. */
export function oddsOf(log: number): number {
  return log < 0 ? log - Math.log(-Math.expm1(log)) : Infinity;
}

/** The log odds of the probability that is the share `u` of the way between those with the log odds `low` and `high`. */
export function between(low: number, high: number, u: number): number {
  if (low === -Infinity && high === Infinity) return logOdds(u);
  const mix = (a: number, b: number): number => logSum(Math.log1p(-u) + logOf(a), Math.log(u) + logOf(b));
  return mix(low, high) - mix(-low, -high);
}
