// Goals in words. Those that are the same for several slots are spoken of together.
import { type Catalogue, wholeOf } from '../../modelling/simulation/catalogue';
import { type Goal, boundOf, goalsOf } from '../../modelling/simulation/model';
import { expandGoals } from '../judge/goals';
import { metricNames } from '../judge/metric-names';
import type { ExperimentResult } from '../judge/result';
import type { Wording } from './wording';

/** One for each slot that any scenario has. */
export function goalsIn(result: ExperimentResult): Goal[] {
  const goals = goalsOf(result.model);
  const judged = result.scenarios.flatMap((scenario) => scenario.goals ?? []).map(({ metric }) => metric);
  return expandGoals(
    goals,
    goals.some(({ metric }) => wholeOf(metric)) ? [...new Set([...metricNames(result), ...judged])] : [],
  );
}

/** A group of more than one is a goal in several slots. */
export function groupsOf<G extends Goal>(goals: readonly G[], catalogue: Catalogue): G[][] {
  const groups = new Map<unknown, G[]>();
  for (const goal of goals) {
    const metric = catalogue.get(goal.metric);
    const key = metric.slot === undefined ? goal : [metric.with({ slot: undefined }), goal.atLeast, goal.atMost].join();
    groups.set(key, [...(groups.get(key) ?? []), goal]);
  }
  return [...groups.values()];
}

/** The metric of a group, without any slot if it has several. */
export function subjectOf([{ metric }, ...others]: readonly Goal[], catalogue: Catalogue): string {
  return others.length > 0 ? catalogue.get(metric).with({ slot: undefined }) : metric;
}

export function describeGoal(group: readonly Goal[], words: Wording): string {
  const [goal] = group;
  const term = words.term(subjectOf(group, words.catalogue));
  const slots = group.length > 1 ? ` in each of ${group.length} slots` : '';
  return `${term.title} at ${goal.atLeast === undefined ? 'most' : 'least'} ${term.amount(boundOf(goal))}${slots}`;
}

export function describeGoals(goals: readonly Goal[], words: Wording): string {
  return groupsOf(goals, words.catalogue)
    .map((group) => describeGoal(group, words))
    .join(', and ');
}
