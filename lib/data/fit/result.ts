import type { Distribution, Fitted } from '../../modelling/random/distribution';

/** The distributions that `fit` estimates. Each is a `Distribution`, for `draw`. */
export type FittedDistribution = Fitted &
  (
    | { family: 'exponential'; mean: number }
    | { family: 'gamma'; shape: number; scale: number }
    | { family: 'weibull'; shape: number; scale: number }
    | { family: 'lognormal'; mu: number; sigma: number }
    | { family: 'normal'; mean: number; sd: number }
    | { family: 'triangular'; min: number; mode: number; max: number }
    | { family: 'uniform'; min: number; max: number }
    | { family: 'poisson'; mean: number }
    | { family: 'geometric'; p: number }
    | { family: 'negativeBinomial'; n: number; p: number }
  );

/** One family at its maximum likelihood, and how well it fits. */
export interface Candidate {
  distribution: FittedDistribution;
  /** With a `step`, it is that of the intervals that the values stand for. */
  logLikelihood: number;
  /** Akaike's criterion. Less is better, and a difference below 2 means little. */
  aic: number;
  /** The greatest distance from the observed distribution function, which is Kaplan and Meier's under censoring. */
  ks: number;
  /** Anderson and Darling's statistic: in a discrete form for counts, and of the total time on test under censoring. */
  ad: number;
  /** Whether `ad` is too large at the 5% level, allowing for the estimated parameters. */
  rejected: boolean;
  /** The distribution as source text, to five digits or more: the argument of `draw`. */
  code: string;
}

/** What `fit` found. It is plain JSON data. */
export interface Fit {
  /** The first candidate that is not rejected, or else an empirical distribution. */
  best: Distribution;
  /** In order of AIC. */
  candidates: Candidate[];
  /** The families that cannot be fitted to these values. */
  skipped: { family: FittedDistribution['family']; reason: string }[];
  /** Whether the values were taken for counts, and not for measurements. */
  counts: boolean;
  /** If the fits allow for rounding, the step: each value was taken to stand for any within half of it. */
  step?: number;
  /** Reasons to doubt the fit, in sentences. */
  warnings: string[];
}
