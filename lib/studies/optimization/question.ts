// Turns the options of `optimize` into the question that it answers, or refuses them before anything runs.
import * as check from '../../core/base/check';
import { wholeOf } from '../../modelling/simulation/catalogue';
import { type Goal, type Model, boundOf, checkGoal, goalsOf } from '../../modelling/simulation/model';
import type { ValueRange, Values } from '../../modelling/simulation/ranges';
import type { ByPath } from '../plan/parameters';
import {
  type ExperimentOptions,
  type StudyOptions,
  checkConfidence,
  checkResamples,
  checkRunning,
  studySettings,
} from '../plan/plan';
import type { Study } from '../run/runner';
import { type Measure, type Objective, objectiveOf } from './objective';
import { Space } from './space';

/** A goal, and by how much it may be missed without that mattering. */
export type TolerantGoal = Goal & { within?: number };

/** How far `optimize` has come. */
export interface OptimizeProgress {
  /** Runs so far. */
  done: number;
  /** `maxRuns`. It usually ends long before. */
  total: number;
  stage: 'searching' | 'screening' | 'selecting' | 'measuring';
  /** How many designs are being run in this round. */
  designs: number;
}

/** Values for each of some parameters. On an array or an object of numbers, a range is that of each element. */
export type Varied<P> = { [K in keyof P]?: readonly P[K][] | (P[K] extends number | object ? ValueRange : never) };

/** Options of `optimize`. */
export interface OptimizeOptions<P>
  extends StudyOptions<P>, Pick<ExperimentOptions<P>, 'warmUp' | 'resamples' | 'repeatCheck' | 'runner' | 'signal'> {
  /** The parameters to vary, or their parts by path, each with a list or a range of values. Every combination is a design. */
  space: Varied<P> | (Varied<P> & ByPath<P, Values>);
  /** Which designs are allowed. By default all. */
  where?: (parameters: P) => boolean;
  /** A metric; a function of the parameters; or a sum of them as text, such as `'2 * nurses + 5 * doctors'`. */
  minimize?: string | ((parameters: P) => number);
  /** In place of `minimize`. */
  maximize?: string | ((parameters: P) => number);
  /** A difference in that metric too small to matter. By default a tenth of its standard deviation between runs. */
  within?: number;
  /** What a design has to achieve. By default the model's goals; `[]` is none. */
  goals?: readonly TolerantGoal[];
  /** The least chance that the choice is right. Default 0.95. */
  confidence?: number;
  /** How many runs a design gets before it can be dropped. Default 10. Raise it if the model has rare events. */
  minReplications?: number;
  /** It stops after this many runs in all, settled or not. Default 100,000. */
  maxRuns?: number;
  /** Called after each run. */
  onProgress?: (progress: OptimizeProgress) => void;
}

/** The measure of a goal is at most 0 where the goal is met. */
export interface Constraint extends Measure {
  goal: Goal;
  within: number | undefined;
  /** It is one slot of a goal for every slot, and asks nothing of a design in which nothing happens then. */
  isOptional?: boolean;
}

export interface Question {
  model: Model<object>;
  settings: Study['settings'];
  space: Space;
  objective: Objective;
  within: number | undefined;
  /** As they were given. */
  goals: Constraint[];
  /** A goal for every slot has one for each that a run has shown. The `Evaluator` adds them, and their metrics. */
  constraints: Constraint[];
  /** The metrics that a design needs if it keeps no detail, with a goal for every slot as its whole. */
  needed: string[];
  /** That of the objective, if it is a metric, and those of the goals. */
  metrics: string[];
  confidence: number;
  firstRuns: number;
  maxRuns: number;
  resamples: number | undefined;
  repeatCheck: boolean;
}

const OPTIONS = [
  ...['space', 'where', 'minimize', 'maximize', 'within', 'goals', 'confidence', 'minReplications', 'maxRuns'],
  ...['parameters', 'seed', 'until', 'warmUp', 'resamples', 'repeatCheck', 'runner', 'signal', 'onProgress'],
];

function tolerance(what: string, within: unknown): number | undefined {
  return within === undefined ? undefined : check.positive(what, within);
}

function constraintOf(given: TolerantGoal, index: number): Constraint {
  checkGoal(`goals[${index}]`, given, ['within']);
  const { within, ...goal } = given;
  const sign = goal.atMost === undefined ? -1 : 1;
  return { metric: goal.metric, sign, bound: boundOf(goal), goal, within: tolerance(`goals[${index}].within`, within) };
}

export function questionOf(model: Model<object>, options: OptimizeOptions<object>): Question {
  check.options('optimize', options, OPTIONS);
  checkRunning(options);
  const space = new Space(model, options, options.where);
  const objective = objectiveOf(options, model, space);
  const { goals = goalsOf(model) } = options;
  if (!Array.isArray(goals)) throw check.wrongType('goals', 'an array', goals);
  const given = (goals as TolerantGoal[]).map(constraintOf);
  const constraints = given.filter(({ metric }) => wholeOf(metric) === undefined);
  const metricsOf = (all: Measure[]): string[] => [
    ...new Set([objective.measure ?? [], all].flat().map(({ metric }) => metric)),
  ];
  const confidence = checkConfidence(options.confidence);
  if (confidence <= 0.5) throw check.badNumber('confidence', 'above 0.5, such as 0.95', confidence);
  return {
    model,
    settings: studySettings(model, options),
    space,
    objective,
    within: tolerance('within', options.within),
    constraints,
    goals: given,
    metrics: metricsOf(constraints),
    needed: metricsOf(given).map((metric) => wholeOf(metric) ?? metric),
    confidence,
    firstRuns: check.whole('minReplications', options.minReplications ?? 10, 2),
    maxRuns: check.whole('maxRuns', options.maxRuns ?? 100_000, 1),
    resamples: checkResamples(options.resamples),
    repeatCheck: check.flag('repeatCheck', options.repeatCheck ?? true),
  };
}
