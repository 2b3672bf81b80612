// What the summary, the page and the files all need to get out of a result.
import * as check from '../../core/base/check';
import type { Goal } from '../../modelling/simulation/model';
import { relativeRoom } from '../judge/goals';
import { catalogueOf } from '../judge/metric-names';
import type { ExperimentResult } from '../judge/result';
import { judgedMetrics } from '../word/summary';
import type { OptimizeResult } from './result';

export function isOptimization(result: unknown): result is OptimizeResult {
  return (result as OptimizeResult | undefined)?.format === 'passivate-optimization';
}

export function checkOptimization(call: string, result: OptimizeResult): void {
  if (!isOptimization(result) || result.version !== 1)
    throw check.wrongType(`${call}: result`, 'the result of optimize, in format version 1', result);
}

/** The best design as an experiment of its own, led by the metrics that it was chosen on. */
export function experimentOnBest(result: OptimizeResult): ExperimentResult | undefined {
  const { best, library, seed, until, warmUp, confidence, firstReplication, warnings } = result;
  const objective = result.objective.isMetric ? [result.objective.name!] : [];
  const model = {
    ...result.model,
    goal: undefined,
    goals: undefined,
    headline: [
      ...objective,
      ...judgedMetrics(result.goals, catalogueOf(best ? [best] : [])),
      ...(result.model.headline ?? []),
    ],
  };
  const settings = { library, seed, until, warmUp, confidence, firstReplication, antithetic: false };
  return best && { version: 1, model, ...settings, scenarios: [best], differences: [], warnings };
}

export function decisiveMetrics({ objective, goals }: OptimizeResult): string[] {
  return [...new Set([...(objective.isMetric ? [objective.name!] : []), ...goals.map(({ metric }) => metric)])];
}

/** The one that leaves the best design the least room. */
export function hardestGoal({ goals, best }: OptimizeResult): Goal | undefined {
  const roomOf = (goal: Goal): number => relativeRoom(goal, best!.metrics[goal.metric].mean);
  return goals
    .filter(({ metric }) => best && Object.hasOwn(best.metrics, metric))
    .sort((a, b) => roomOf(a) - roomOf(b))[0];
}
