/** What any distribution may say of the data that it comes from. */
export interface Fitted {
  /** How many values, seen in full, it was estimated from. It changes no sample, and gives experiments `overall`. */
  observations?: number;
  /** The share of samples that are exactly 0. The family then describes the others. */
  zeros?: number;
}

/**
 * A distribution as plain JSON data, for `RandomStream.draw`: a `family`, and the parameters of the method of that name.
 * Where `min` and `max` are optional they condition it, never clamp it, and both are included.
 *
 * - `bernoulli` gives 1 with probability `p`, and otherwise 0.
 * - `negativeBinomial` counts the failures before the `n`th success, so from 0. `n` need not be whole.
 * - `empirical` gives one of the observed values or, with `interpolate`, falls evenly between neighbouring ones.
 */
export type Distribution = Fitted &
  (
    | { family: 'uniform' | 'integer'; min: number; max: number }
    | { family: 'triangular' | 'pert'; min: number; mode: number; max: number }
    | ({ min?: number; max?: number } & (
        | { family: 'exponential'; mean: number }
        | { family: 'exponential'; rate: number }
        | { family: 'normal' | 'lognormal'; mean: number; sd: number }
        | { family: 'lognormal'; mu: number; sigma: number }
        | { family: 'erlang'; k: number; mean: number }
        | { family: 'gamma' | 'weibull' | 'pareto'; shape: number; scale: number }
        | { family: 'beta'; alpha: number; beta: number }
        | { family: 'poisson'; mean: number }
        | { family: 'binomial' | 'negativeBinomial'; n: number; p: number }
        | { family: 'bernoulli' | 'geometric'; p: number }
        | { family: 'pick'; items: readonly number[]; weights?: readonly number[] }
        | { family: 'empirical'; data: readonly number[]; interpolate?: boolean }
        | { family: 'empirical'; data: readonly Record<string, number>[]; column: string; interpolate?: boolean }
      ))
  );
