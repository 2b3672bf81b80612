// Where a rising function meets a target. A search starts from its arguments alone, so no draw depends on an earlier one.

/** Secant steps have long converged by now on a smooth function. Halving finishes the rest. */
const SECANT_STEPS = 20;

/** The t with f(t) = target. `step` is about the distance over which f rises by 1. */
export function solve(f: (t: number) => number, target: number, guess: number, step: number): number {
  const tolerance = 1e-11 + 1e-14 * Math.abs(target);
  let [low, high, last, lastMiss] = [-Infinity, Infinity, NaN, NaN];
  for (let t = guess, i = 0; ; i++) {
    const miss = f(t) - target;
    if (miss < 0) low = t;
    else high = t;
    let next = t - (miss * (t - last)) / (miss - lastMiss);
    const inside = next > low && next < high;
    if (Math.abs(miss) < tolerance) return inside ? next : t;
    if (!inside || i > SECANT_STEPS) {
      step = Math.max(2 * step, Math.abs(t) * 2 ** -50);
      // Halving on a logarithmic scale soon recovers from a step that went much too far.
      if (high - low === Infinity) next = t - Math.sign(miss) * step;
      else
        next =
          high - low > 1 + Math.abs(low + high) / 2
            ? Math.sinh((Math.asinh(low) + Math.asinh(high)) / 2)
            : low / 2 + high / 2;
      if (!(next > low && next < high)) return t;
    }
    [last, lastMiss, t] = [t, miss, next];
  }
}

/** The least whole k with f(k) > target, where f is −∞ below 0. */
export function search(f: (k: number) => number, target: number, guess: number): number {
  let [low, high] = [-Infinity, Infinity];
  for (let k = guess > 0 ? Math.round(guess) : 0, step = 1; k > low && k < high; step *= 2) {
    if (f(k) > target) high = k;
    else low = k;
    step = Math.max(step, Math.floor(k * 2 ** -52));
    k = high === Infinity ? k + step : low === -Infinity ? k - step : Math.floor(low / 2 + high / 2);
  }
  return high;
}
