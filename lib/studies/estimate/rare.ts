// Runs that are all alike, or nearly, say little of the run that would have been different.
// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- ts-node does not load declarations by itself
/// <reference path="./jstat.d.ts" />
import { beta } from 'jstat';
import type { Interval } from './analysis';

/** With fewer runs than this on one side, Student's interval is no guide to a metric that has only two values. */
const ENOUGH_OF_EACH = 10;
/** Where nothing bounds a metric, the run that differs is taken to be this many times as far off as the goal is. */
const UNSEEN_JUMP = 20;

/** What is known of a metric beside its values. */
export interface MetricFacts {
  runs: number;
  /** How many each run is made of. */
  observations: number;
  /** That of a goal on the metric. */
  bound: number | undefined;
  /** True if it is known not to be a share. */
  isTime: boolean;
  /** How far off a run that differs would be, if the runs show that. */
  reach?: number;
}

function whenAllAlike(
  { mean }: Interval,
  confidence: number,
  { runs, observations, bound, isTime, reach }: MetricFacts,
): [number, number] {
  // The observations of a run count for more than one, but they are related, so for less than their number.
  const chance = 1 - ((1 - confidence) / 2) ** (1 / (runs * Math.sqrt(observations)));
  const isShare =
    !isTime &&
    !reach &&
    (mean === 0 || mean === 1) &&
    (bound === undefined || (bound >= 0 && bound <= 1 && bound !== 1 - mean));
  if (isShare) return mean === 0 ? [0, chance] : [1 - chance, 1];
  const jump = reach || UNSEEN_JUMP * Math.abs((bound ?? mean) - mean) || Math.abs(mean) || 1;
  return [mean >= 0 ? Math.max(0, mean - chance * jump) : mean - chance * jump, mean + chance * jump];
}

/** Clopper and Pearson's exact interval for how often the higher value comes. */
function whenTwoValues(values: number[], [lower, higher]: number[], confidence: number): [number, number] | undefined {
  const [n, k, tail] = [values.length, values.filter((x) => x === higher).length, (1 - confidence) / 2];
  if (Math.min(k, n - k) >= ENOUGH_OF_EACH) return undefined;
  const at = (share: number): number => lower + (higher - lower) * share;
  return [at(beta.inv(tail, k, n - k + 1)), at(beta.inv(1 - tail, k + 1, n - k))];
}

/** The interval of a random metric, lengthened if its runs have only one or two values. */
export function allowingForRarity<I extends Interval>(estimate: I, confidence: number, facts: MetricFacts): I {
  const distinct = [...new Set(estimate.values)].sort((a, b) => a - b);
  if (Number.isNaN(estimate.sd) || distinct.length > 2 || (distinct.length === 2 && estimate.n === 2)) return estimate;
  const [low, high] = (distinct.length === 1
    ? whenAllAlike(estimate, confidence, facts)
    : whenTwoValues(estimate.values, distinct, confidence)) ?? [estimate.low, estimate.high];
  return { ...estimate, low: Math.min(low, estimate.low), high: Math.max(high, estimate.high) };
}
