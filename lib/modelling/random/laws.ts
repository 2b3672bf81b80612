// Distribution functions and their inverses, both in log odds.
import { betaLogOdds, gammaLogOdds } from './incomplete';
import { logOdds, logOf, oddsOf } from './log-odds';
import { normalLogOdds, normalQuantile } from './normal';
import { capped } from './parameters';
import { search, solve } from './roots';

export interface Law {
  /** The log odds of a value of x or less. It takes any x, even an infinite one. */
  odds(x: number): number;
  /** The least x at which `odds` passes the target. */
  invert(target: number): number;
  /** All its values are whole numbers. */
  whole?: boolean;
}

/** The z of a standard normal that has these log odds. */
function deviate(odds: number): number {
  const depth = Math.abs(odds);
  const z =
    depth < 700 ? -normalQuantile(1 / (1 + Math.exp(depth))) : solve(normalLogOdds, depth, Math.sqrt(2 * depth), 0.01);
  return odds < 0 ? -z : z;
}

export function normalLaw(mean: number, sd: number): Law {
  return { odds: (x) => normalLogOdds((x - mean) / sd), invert: (target) => mean + sd * deviate(target) };
}

/** The law of scale · eˣ. */
export function exponentiated(law: Law, scale: number): Law {
  return {
    odds: (x) => (x > 0 ? law.odds(Math.log(x / scale)) : -Infinity),
    invert: (target) => scale * Math.exp(law.invert(target)),
  };
}

export function weibullLaw(shape: number, scale: number): Law {
  // Far in the lower tail the odds equal the cumulative hazard, which may underflow where its logarithm does not.
  const odds = (x: number): number => {
    const hazard = x > 0 ? (x / scale) ** shape : 0;
    return hazard > 1e-300 ? -oddsOf(-hazard) : x > 0 ? shape * Math.log(x / scale) : -Infinity;
  };
  const invert = (target: number): number =>
    scale * (target < -690 ? Math.exp(target / shape) : (-logOf(-target)) ** (1 / shape));
  return { odds, invert };
}

export function gammaLaw(shape: number, mean: number): Law {
  const odds = (t: number): number => gammaLogOdds(shape, t);
  const spread = 1 / (3 * Math.sqrt(shape));
  const invert = (target: number): number => {
    // Wilson and Hilferty's cube or, where that fails, the power law of the lower tail.
    const root = spread * (deviate(target) - spread);
    return solve(odds, target, root > -0.7 ? 3 * Math.log1p(root) : capped(logOf(target) / shape), spread / 16);
  };
  return exponentiated({ odds, invert }, capped(mean));
}

export function betaLaw(a: number, b: number): Law {
  const odds = (t: number): number => betaLogOdds(a, b, t);
  const spread = Math.sqrt(capped(1 / a + 1 / b));
  return {
    odds: (x) => odds(logOdds(Math.min(Math.max(x, 0), 1))),
    invert: (target) =>
      Math.exp(logOf(solve(odds, target, Math.log(a) - Math.log(b) + spread * deviate(target), spread / 16))),
  };
}

/** A count from 0 to `most`. `within` gives its log odds below `most`; `mean` and `variance` only start the search. */
function countLaw(within: (k: number) => number, mean: number, variance: number, most = Infinity): Law {
  const odds = (k: number): number => (k < 0 ? -Infinity : k < most ? within(k) : Infinity);
  const invert = (target: number): number => search(odds, target, capped(mean + Math.sqrt(variance) * deviate(target)));
  return { odds, invert, whole: true };
}

export function geometricLaw(p: number): Law {
  const { odds, invert } = weibullLaw(1, -1 / Math.log1p(-p));
  return { odds, invert: (target) => 1 + Math.floor(invert(target)), whole: true };
}

export function poissonLaw(mean: number): Law {
  return countLaw((k) => -gammaLogOdds(k + 1, Math.log(mean / (k + 1))), mean, mean);
}

export function binomialLaw(n: number, p: number): Law {
  return countLaw((k) => -betaLogOdds(k + 1, n - k, logOdds(p)), n * p, n * p * (1 - p), n);
}

export function negativeBinomialLaw(n: number, p: number): Law {
  const mean = (n * (1 - p)) / p;
  return countLaw((k) => betaLogOdds(n, k + 1, logOdds(p)), mean, mean / p);
}
