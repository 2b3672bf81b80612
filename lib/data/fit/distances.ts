// How far a sample is from a fitted distribution.
import type { Law } from '../../modelling/random/laws';
import { logOdds, logOf } from '../../modelling/random/log-odds';
import { shareOf } from './curves';
import { type Points, type Sample, cumulativeShares, walk } from './sample';

export interface Distances {
  ks: number;
  ad: number;
}

/** A value on the very end of a fitted range counts as half an observation inside it. */
function inside(odds: number, n: number): number {
  return Number.isFinite(odds) ? odds : Math.sign(odds) * Math.log(2 * n);
}

/** Anderson and Darling's statistic, from the log odds of values that should be uniform. */
export function andersonDarling({ xs, weights, total }: Points): number {
  let sum = 0;
  for (let i = 0, before = 0; i < xs.length; before += weights[i++]) {
    const odds = inside(xs[i], total);
    const rank = 2 * before + weights[i];
    sum += weights[i] * (2 * total * logOf(odds) - (2 * total - rank) * odds);
  }
  return total === 0 ? 0 : -total - sum / total;
}

function ofCounts({ xs, weights, total }: Points, law: Law): Distances {
  let [ks, ad] = [0, 0];
  for (let i = 0, before = 0, high = 0; i < xs.length; before += weights[i++]) {
    const low = xs[i - 1] === xs[i] - 1 ? high : shareOf(law.odds(xs[i] - 1));
    high = shareOf(law.odds(xs[i]));
    ks = Math.max(ks, Math.abs(before / total - low), Math.abs((before + weights[i]) / total - high));
    const [seen, expected] = [(before + weights[i] / 2) / total, (low + high) / 2];
    const middle = (seen + expected) / 2;
    ad += (weights[i] * (seen - expected) ** 2) / (middle * (1 - middle));
  }
  return { ks, ad };
}

/**
 * On a clock that runs at the fitted hazard of all who are still at risk, the exact values are a Poisson process
 * whatever the censoring. So their shares of the whole time are uniform.
 */
function timeOnTest(sample: Sample, law: Law): Points {
  const { exact, censored } = sample;
  const times: number[] = [];
  let [clock, last] = [0, 0];
  walk(sample, (x, _weight, isExact, atRisk) => {
    const odds = law.odds(x);
    const hazard = odds === Infinity ? last + 1 : -logOf(-odds);
    clock += atRisk * Math.max(0, hazard - last);
    last = hazard;
    if (isExact) times.push(clock);
  });
  // If the clock stops at an exact value, that one's share is 1 by construction.
  const kept = times.length - (exact.xs.at(-1)! >= censored.xs.at(-1)! ? 1 : 0);
  const weights = exact.weights.slice(0, kept);
  const total = weights.reduce((a, b) => a + b, 0);
  return { xs: times.slice(0, kept).map((time) => logOdds(time / clock)), weights, total };
}

export function distances(sample: Sample, law: Law): Distances {
  if (law.whole) return ofCounts(sample.exact, law);
  const odds = sample.exact.xs.map((x) => law.odds(x));
  const shares = cumulativeShares(sample);
  let ks = 0;
  for (let i = 0; i < odds.length; i++) {
    const share = shareOf(odds[i]);
    ks = Math.max(ks, shares[i] - share, share - (i > 0 ? shares[i - 1] : 0));
  }
  const uniforms = sample.censored.total > 0 ? timeOnTest(sample, law) : { ...sample.exact, xs: odds };
  return { ks, ad: andersonDarling(uniforms) };
}
