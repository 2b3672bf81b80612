import { figure, plural, some } from '../../core/base/text';
import type { Goal } from '../../modelling/simulation/model';
import { backlogsOf } from '../judge/congestion';
import {
  type ExperimentResult,
  type ScenarioResult,
  type Standard,
  describeModel,
  isUnsound,
  judgeScenario,
} from '../judge/result';
import { aboutQuestion } from '../judge/slips';
import { underminingDoubts } from '../judge/verdict';
import { aboutStudy } from '../judge/warnings';
import { LIBRARY_VERSION } from '../run/version';
import type { Warning } from '../run/warning';
import type { Design } from './design';
import type { Evaluator } from './evaluator';
import type { Measure } from './objective';
import type { Constraint } from './question';
import { type DataDoubts, type Rivals, doubtsOfChoice } from './real-system';
import { type DesignResult, recordsOf } from './records';
import type { Axis } from './space';
import type { Decision } from './stages';
import { goalTolerance } from './tolerances';

/** The result of `optimize`. It is plain data, and what `--json` writes. */
export interface OptimizeResult<P = object> extends Pick<
  ExperimentResult,
  'library' | 'model' | 'seed' | 'until' | 'warmUp' | 'confidence' | 'warnings'
> {
  format: 'passivate-optimization';
  /** The version of this format. */
  version: 1;
  /** As `experiment` gives a scenario. It is `undefined` if no design meets the goals. */
  best: ScenarioResult<P> | undefined;
  /**
   * What the choice holds against, at that confidence: `'all'` the designs, or those that were `'searched'`. It is
   * `'none'` if the budget ran out first, or if a warning puts the choice in doubt.
   */
  guarantee: 'all' | 'searched' | 'none';
  /** Set if the guarantee, which is about the model as given, may not carry over to the real system for want of data. */
  dataDoubts?: DataDoubts;
  /** Every replication that the choice rests on. It leaves out `resamples`. */
  runs: number;
  maxRuns: number;
  /** False if `maxRuns` ended it. */
  isSettled: boolean;
  /** `name` is the metric or the sum that was given; a function has none. `within` is 0 unless it is a metric. */
  objective: { direction: 'minimize' | 'maximize'; name?: string; isMetric: boolean; within: number };
  /** A goal for every slot is here once for each. */
  goals: (Goal & { within: number })[];
  /** `size` counts the designs, before `where` if they were searched. `atEdge` are the parameters in which the best is at an end of its range. */
  space: { parameters: string[]; size: number; isSearched: boolean; isContinuous?: true; atEdge: string[] };
  /** The number of the first of the replications in `best`. */
  firstReplication: number;
  /** The nearest rival of the best, compared with it. */
  runnerUp: DesignResult<P> | undefined;
  /** All that were run: the best, and then the others from the nearest rival on. */
  designs: DesignResult<P>[];
}

/** A default differs between designs, and the claim holds at the largest of those that could have changed it. */
function toleranceOf(constraint: Constraint, { candidates }: Decision, tried: Design[]): number {
  const used = candidates.flatMap(({ checks }) => checks.get(constraint)?.tolerance ?? []);
  if (used.length > 0) return used.reduce((a, b) => Math.max(a, b));
  const any = tried.find((design) => design.sample(constraint));
  return any ? goalTolerance(any, constraint) : (constraint.within ?? 0);
}

function aboutLacking(designs: DesignResult<object>[], metric: string): Warning[] {
  const names = designs.filter((each) => each.fate === 'lacking' && each.metric === metric).map(({ name }) => name);
  if (names.length === 0) return [];
  const message =
    `${plural(names.length, 'design')} could not be judged, and ${names.length === 1 ? 'was' : 'were'} left out: ${some(names, 4)}. In some or all runs, ${metric} had no` +
    ' observations, or was infinite or not a number. Use the pooled figure of a tally or a ratio, or give it a value in every run.';
  return [{ kind: 'missing', message }];
}

/** One `within` for goals in different units can leave one of them asking for nothing. */
function aboutTolerances(goals: OptimizeResult['goals']): Warning[] {
  const goal = goals.length > 1 && goals.find(({ atLeast = 0, within }) => atLeast > 0 && within >= atLeast);
  if (!goal) return [];
  const message = `The goal of ${goal.metric} at least ${figure(goal.atLeast)} may be missed by ${figure(goal.within)}, which is all of it. Give each goal a within in its own unit, or leave it to the default.`;
  return [{ kind: 'goal', message }];
}

/** The winner as a scenario, with the doubts about it. */
function judgeWinner(
  evaluator: Evaluator,
  decision: Decision,
  goals: OptimizeResult['goals'],
): { best: ScenarioResult<object>; warnings: Warning[]; isInDoubt: boolean } {
  const { model, metrics, objective, constraints, confidence } = evaluator.question;
  const design = decision.measured!;
  const all = evaluator.tried.map(({ series }) => series);
  const standard: Standard = {
    goals: evaluator.question.goals.map(({ goal }) => goal),
    decisive: [...metrics, ...(model.headline ?? [])],
    isUnsound: isUnsound(all),
    unit: model.unit,
    isBacklog: backlogsOf(
      model,
      all.map(({ observations }) => observations),
    ),
    // The doubts about a choice allow for the tolerances, and the check of a goal has made the runs that those need.
    answered: decision.winner!.standing === 'feasible' ? ['inputs', 'alike', 'skewed'] : ['inputs'],
  };
  const { scenario, caseOf, warnings } = judgeScenario(design.series, standard);
  const doubtsOf = ({ metric, sign }: Measure, bound: number): ReturnType<typeof underminingDoubts> =>
    underminingDoubts(caseOf(sign > 0 ? { metric, atMost: bound } : { metric, atLeast: bound }));
  const isUndermined = constraints.some(
    (each, i) => doubtsOf(each, each.bound + each.sign * goals[i].within).length > 0,
  );
  const isUnserved = scenario.goals?.some(({ metric }) => !Object.hasOwn(scenario.metrics, metric)) ?? false;
  // The objective is taken as a goal of being no worse than it seems.
  const ofObjective = [objective.measure ?? []].flat().flatMap((measure) => {
    const { low = NaN, high = NaN } = scenario.metrics[measure.metric] ?? {};
    return doubtsOf(measure, measure.sign > 0 ? high + decision.within : low - decision.within);
  });
  for (const { warning } of ofObjective)
    if (warning && !warnings.some(({ message }) => message === warning.message))
      warnings.push({ ...warning, scenario: design.name });
  const refuted = constraints.filter(
    (each, i) =>
      decision.search && (design.sample(each)?.bounds((1 - confidence) / 2).low ?? Infinity) > goals[i].within,
  );
  const unconfirmed = refuted.map(({ metric }): Warning => ({
    kind: 'unconfirmed',
    scenario: design.name,
    message: `On fresh runs ${metric} was ${figure(scenario.metrics[metric]?.mean)}, which misses its goal. Run the study again with another seed, or a higher confidence.`,
  }));
  return {
    best: scenario,
    warnings: [
      ...warnings,
      ...unconfirmed,
      ...aboutStudy({ ...model, goal: undefined, goals: undefined }, [scenario], [design.series]),
      ...aboutQuestion(model, standard.goals, [[scenario.metrics, design.series.observations]], all),
    ],
    isInDoubt:
      isUnserved || isUndermined || ofObjective.length > 0 || refuted.length > 0 || design.series.deadlocks.length > 0,
  };
}

/** `size` is that of a space that was listed. */
export function optimizeResultOf(
  evaluator: Evaluator,
  decision: Decision,
  rivals: Rivals,
  size: number | undefined,
  doubts: Warning[],
): OptimizeResult {
  const { model, settings, space, objective, constraints, confidence, maxRuns, metrics } = evaluator.question;
  const { tried } = evaluator;
  const goals = constraints.map((each) => ({ ...each.goal, within: toleranceOf(each, decision, tried) }));
  const { designs, runnerUp } = recordsOf(evaluator, decision);
  const winner = decision.measured && judgeWinner(evaluator, decision, goals);
  const ofData = doubtsOfChoice(
    constraints,
    goals.map(({ within }) => within),
    decision,
    rivals,
  );
  const isInDoubt = winner?.isInDoubt || doubts.some(({ kind }) => kind === 'repeatability');
  const budget: Warning = {
    kind: 'budget',
    message: decision.isSettled
      ? `The search used up its part of the ${plural(maxRuns, 'run')} before it had ended, so better designs may lie further on. Raise maxRuns (--max-runs).`
      : `The budget of ${plural(maxRuns, 'run')} ran out before the choice was settled. Raise maxRuns (--max-runs), narrow the space, or allow a larger within.`,
  };
  const isAtEdge = ({ size: count, isOrdered }: Axis, i: number): boolean =>
    isOrdered && count > 2 && [0, count - 1].includes(decision.measured?.point[i] ?? NaN);
  return {
    format: 'passivate-optimization',
    version: 1,
    library: LIBRARY_VERSION,
    model: describeModel(model),
    seed: settings.seed,
    until: settings.until,
    warmUp: settings.warmUp,
    confidence,
    best: winner?.best,
    guarantee: !decision.isSettled || isInDoubt ? 'none' : decision.search ? 'searched' : 'all',
    ...(ofData.doubts && { dataDoubts: ofData.doubts }),
    runs: evaluator.runs,
    maxRuns,
    isSettled: decision.isSettled,
    objective: {
      direction: objective.direction,
      ...(objective.name && { name: objective.name }),
      isMetric: objective.measure !== undefined,
      within: decision.within,
    },
    goals,
    space: {
      parameters: space.axes.map(({ name }) => name),
      size: size ?? space.size,
      isSearched: decision.search !== undefined,
      ...(space.isContinuous && { isContinuous: true as const }),
      atEdge: space.axes.filter(isAtEdge).map(({ name }) => name),
    },
    firstReplication: decision.measured?.block.firstReplication ?? 0,
    runnerUp,
    designs,
    warnings: [
      ...doubts,
      ...(!decision.isSettled || decision.search?.isFinished === false ? [budget] : []),
      ...ofData.warnings,
      ...(winner?.warnings ?? []),
      ...aboutTolerances(goals),
      ...metrics.flatMap((metric) =>
        constraints.some((each) => each.isOptional && each.metric === metric) ? [] : aboutLacking(designs, metric),
      ),
    ],
  };
}
