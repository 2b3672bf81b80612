import * as check from '../../core/base/check';
import { checkBody } from '../../core/kernel/process';
import { Settings, type SimulationOptions } from '../../core/kernel/settings';
import { type Labels, checkLabels } from './labels';
import { type Ranges, checkRanges } from './ranges';

/** What a parameter may be: plain JSON data, since it travels to workers and into result files. */
export type ParameterValue =
  number | string | boolean | null | readonly ParameterValue[] | { readonly [key: string]: ParameterValue };

/** What a scenario has to achieve: a bound on the mean of one metric. A name that ends in `@` stands for each of its slots. */
export type Goal = { metric: string } & (
  { atLeast: number; atMost?: undefined } | { atMost: number; atLeast?: undefined }
);

export function boundOf({ atLeast, atMost }: Goal): number {
  return atLeast ?? atMost;
}

export function goalsOf({ goal, goals }: Pick<Model, 'goal' | 'goals'>): readonly Goal[] {
  return goals ?? (goal ? [goal] : []);
}

/** How far a value is on the right side of the goal. */
export function room(goal: Goal, value: number): number {
  return goal.atLeast === undefined ? goal.atMost - value : value - goal.atLeast;
}

/** A model with named parameters, for `experiment` and the command line. */
export interface Model<P extends object = Record<string, ParameterValue>> extends Pick<
  SimulationOptions,
  'unit' | 'epoch' | 'start' | 'warmUp' | 'slots' | 'resolution' | 'maxEventsPerInstant' | 'strict' | 'callSites'
> {
  name: string;
  /** Each parameter with its default value, which gives it its type. */
  parameters: P;
  /** The values that make sense for parameters, or for their parts. A study refuses any other. */
  ranges?: Ranges;
  /** When each replication ends. Without it, one runs until no event is left or it calls `stop()`. */
  until?: number;
  /** The metrics that summaries and reports lead with, the most important first. */
  headline?: readonly string[];
  /** Results say which scenarios meet it. */
  goal?: Goal;
  /** In place of `goal`. A scenario has to meet every one. */
  goals?: readonly Goal[];
  /** The names of resources, stores and queues whose lines are meant to be long, and so raise no doubt. */
  backlogs?: readonly string[];
  /** What summaries and reports call its metrics, and the units that they show them in. No figure changes. */
  labels?: Labels;
  /** The first process. Create all of the model's state in here, so that replications share none. */
  main(parameters: P): unknown;
}

const TIMING = ['unit', 'epoch', 'start', 'warmUp', 'slots', 'resolution'] as const;
const SETTINGS = [...TIMING, 'maxEventsPerInstant', 'strict', 'callSites'] as const;
const FIELDS = [
  'name',
  'parameters',
  'ranges',
  'main',
  'until',
  'headline',
  'goal',
  'goals',
  'backlogs',
  'labels',
  ...SETTINGS,
];

export function settingsOf(model: Model<object>): SimulationOptions {
  const settings: Record<string, unknown> = {};
  for (const key of SETTINGS) settings[key] = model[key];
  return settings;
}

/** Refuses what would not come back the same from JSON. */
export function checkData(what: string, value: unknown, depth = 0): void {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return;
  if (typeof value === 'number') return void check.finite(what, value);
  const prototype: unknown = typeof value === 'object' ? Object.getPrototypeOf(value) : Function.prototype;
  const isPlain = Array.isArray(value) || prototype === null || Object.getPrototypeOf(prototype) === null;
  if (typeof value !== 'object' || !isPlain || depth > 32) {
    throw check.wrongType(what, 'plain data: numbers, strings, booleans, null, arrays and objects', value);
  }
  for (const [key, each] of Object.entries(value)) checkData(`${what}.${key}`, each, depth + 1);
}

/** `others` are the fields that it may have beside its own. */
export function checkGoal(what: string, goal: Goal, others: string[] = []): void {
  check.options(what, goal, ['metric', 'atLeast', 'atMost', ...others]);
  check.text(`${what}.metric`, goal.metric);
  if ('atLeast' in goal && 'atMost' in goal) throw new TypeError(`${what} takes atLeast or atMost, not both`);
  check.finite(`${what}.atLeast or .atMost`, goal.atLeast ?? goal.atMost);
}

/** The name of a model that is given none. */
export const UNNAMED = 'model';

/** Checks a model and gives it back, with the types of its parameters inferred from their defaults. */
export function defineModel<P extends object = Record<never, never>>(
  model: Omit<Model<P>, 'parameters' | 'name'> & { name?: string; parameters?: P },
): Model<P> {
  check.options('defineModel', model, FIELDS);
  const { name = UNNAMED, parameters = {} as P, until, headline, backlogs } = model;
  const defined: Model<P> = { ...model, name: check.text('defineModel: name', name), parameters };
  checkBody('defineModel: main', model.main);
  if (typeof parameters !== 'object' || parameters === null || Array.isArray(parameters)) {
    throw check.wrongType('defineModel: parameters', 'an object of default values', parameters);
  }
  checkData('defineModel: parameters', parameters);
  if (model.ranges !== undefined) checkRanges('defineModel: ranges', defined);
  if (until !== undefined) check.finite('defineModel: until', until);
  if (headline !== undefined) check.list('defineModel: headline', headline);
  for (const metric of headline ?? []) check.text('defineModel: each headline metric', metric);
  if (backlogs !== undefined && (!Array.isArray(backlogs) || backlogs.some((each) => typeof each !== 'string')))
    throw check.wrongType('defineModel: backlogs', 'a list of names', backlogs);
  if (model.goal !== undefined) checkGoal('defineModel: goal', model.goal);
  if (model.goals !== undefined) {
    if (model.goal !== undefined) throw new TypeError('defineModel: give goal or goals, not both');
    if (!Array.isArray(model.goals)) throw check.wrongType('defineModel: goals', 'an array', model.goals);
    goalsOf(model).forEach((goal, i) => checkGoal(`defineModel: goals[${i}]`, goal));
  }
  if (model.labels !== undefined) checkLabels('defineModel: labels', model.labels);
  new Settings(settingsOf(defined));
  return defined;
}
