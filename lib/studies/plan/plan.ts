// Turns the options of an experiment into scenarios and settings, or refuses them before anything runs.
import * as check from '../../core/base/check';
import type { AbortSignalLike } from '../../core/execution/run';
import { checkSeed } from '../../core/kernel/settings';
import type { Model, ParameterValue } from '../../modelling/simulation/model';
import { covers } from '../../modelling/simulation/paths';
import { requireInRanges } from '../../modelling/simulation/ranges';
import type { Runner, Study } from '../run/runner';
import {
  type ByPath,
  type Settings,
  checkParameters,
  entriesOf,
  parametersOf,
  pathOf,
  spell,
  withValues,
} from './parameters';
import { type Precision, type Width, checkWidth } from './precision';

/** What every study of a model can set. */
export interface StudyOptions<P> {
  /** Replaces the model's defaults. Here and below, a path such as `'staff.day'` names a part of a parameter. */
  parameters?: Settings<P>;
  /** Default 0. */
  seed?: number | string;
  /** Replaces the model's `until`. */
  until?: number;
}

/** Values for each of some parameters. */
export type Sweep<P> = { [K in keyof P]?: readonly P[K][] };

/** Options of `experiment`. */
export interface ExperimentOptions<P> extends StudyOptions<P> {
  /** Named scenarios, each with the parameters in which it differs. A `Map` keeps its order even if names are numbers. */
  scenarios?: Record<string, Settings<P>> | ReadonlyMap<string, Settings<P>>;
  /** A scenario for every combination of these values, and for each named scenario. */
  sweep?: Sweep<P> | (Sweep<P> & ByPath<P, readonly ParameterValue[]>);
  /** The name of the scenario that the others are compared with. By default the first. */
  baseline?: string;
  /** For each scenario. Default 10. */
  replications?: number;
  /** In place of `replications`: goes on until the interval of a metric is narrow enough. */
  precision?: Precision;
  /** The number of the first replication. Default 0. */
  firstReplication?: number;
  /** Each replication is a pair of runs, the second on 1 − u, whose mean counts as one observation. */
  antithetic?: boolean;
  /** Default 0.95. */
  confidence?: number;
  /** Replaces the model's `warmUp`. */
  warmUp?: number;
  /**
   * How many further runs each scenario gets for `overall`, if its inputs have `observations` or `observed`. By default
   * five times its own, but from 50 to 500. With 0, the inputs are taken to be exact.
   */
  resamples?: number;
  /** More runs than this, apart from `resamples`, are refused at once. Default 100,000. */
  maxRuns?: number;
  /**
   * After the last run, the first is made again, and the result has a warning if it comes out
   * differently. Default true. Turn it off if `main` must be called only once for each run.
   */
  repeatCheck?: boolean;
  /** By default `inThread()`. Results are the same to the bit on any. */
  runner?: Runner;
  /** Makes the experiment reject. */
  signal?: AbortSignalLike;
  /** Called after each run. With `precision`, `total` is an estimate. */
  onProgress?: (progress: { done: number; total: number }) => void;
}

export interface Scenario {
  name: string;
  parameters: object;
}

export interface Plan {
  settings: Study['settings'];
  scenarios: Scenario[];
  baseline: number;
  confidence: number;
  firstReplication: number;
  /** The least and the most replications of each scenario. */
  min: number;
  max: number;
  precision: Width | undefined;
  /** How many of the first runs of each scenario bring back histories and histograms. */
  detailed: number;
  repeatCheck: boolean;
  resamples: number | undefined;
}

export const EXPERIMENT_OPTIONS = [
  ...['parameters', 'scenarios', 'sweep', 'baseline', 'replications', 'precision', 'firstReplication', 'antithetic'],
  ...['confidence', 'seed', 'until', 'warmUp', 'resamples', 'maxRuns', 'repeatCheck', 'runner', 'signal', 'onProgress'],
];

/** Detail is large, so the more scenarios there are, the less of it each keeps. */
export function detailedRuns(scenarios: number): number {
  return Math.min(20, 200 / scenarios);
}

function scenariosOf<P>(model: Model<object>, options: ExperimentOptions<P>, runsEach: number): Scenario[] {
  const base = parametersOf(model, options);
  const given = options.scenarios ?? { '': {} };
  const named = given instanceof Map ? [...(given as Map<string, unknown>)] : entriesOf('scenarios', given);
  if (named.length === 0) throw new RangeError('scenarios is empty');
  const sweep = entriesOf('sweep', options.sweep ?? {}) as [string, unknown[]][];
  for (const [key, values] of sweep) check.list(`sweep.${key}`, values);

  const count = sweep.reduce((product, [, values]) => product * values.length, named.length);
  const maxRuns = check.limit('maxRuns', options.maxRuns ?? 100_000, 1);
  if (count * runsEach > maxRuns) {
    throw new RangeError(
      `${count} scenarios of up to ${runsEach} runs make ${count * runsEach}, and the limit is ${maxRuns} runs.` +
        ' Ask for fewer, or raise maxRuns (--max-runs).',
    );
  }

  let scenarios = named.map(([name, own]) => ({
    name,
    parameters: withValues(model, base, checkParameters(model, `scenarios.${name}`, own)),
    swept: {},
  }));
  for (const [key, values] of sweep) {
    for (const value of values) checkParameters(model, 'sweep', { [key]: value });
    if (new Set(values.map(spell)).size < values.length) throw new RangeError(`sweep.${key} has a value twice`);
    const fixed = named.find(([, own]) =>
      Object.keys(own ?? {}).some((each) => covers(pathOf(model, key), pathOf(model, each))),
    );
    if (fixed) throw new RangeError(`${key} is both swept and set by the scenario "${fixed[0]}"`);
    scenarios = scenarios.flatMap(({ name, parameters, swept }) =>
      values.map((value) => ({
        name: `${name && `${name}, `}${key}=${spell(value)}`,
        parameters,
        swept: { ...swept, [key]: value },
      })),
    );
  }
  return scenarios.map(({ name, parameters: own, swept }) => {
    const parameters = withValues(model, own, swept);
    requireInRanges(model, parameters);
    return { name: name || 'base', parameters };
  });
}

function stoppingRule<P>({ replications, precision }: ExperimentOptions<P>): Pick<Plan, 'min' | 'max' | 'precision'> {
  if (precision === undefined) {
    const count = check.whole('replications', replications ?? 10, 1);
    return { min: count, max: count, precision };
  }
  if (replications !== undefined) throw new TypeError('Give replications or precision, not both.');
  check.options('precision', precision, ['metric', 'relative', 'absolute', 'min', 'max']);
  if ((precision.relative ?? precision.absolute) === undefined)
    throw new TypeError('precision needs relative or absolute.');
  const min = check.whole('precision.min', precision.min ?? Math.min(10, precision.max ?? 10), 2);
  const max = check.whole('precision.max', precision.max ?? Math.max(1000, min), min);
  return { min, max, precision: checkWidth(precision) };
}

export function studySettings(
  model: Model<object>,
  options: Pick<ExperimentOptions<unknown>, 'seed' | 'until' | 'warmUp' | 'antithetic'>,
): Study['settings'] {
  const { seed = 0, until = model.until, warmUp = model.warmUp ?? 0 } = options;
  const since = (model.start ?? 0) + check.nonNegative('warmUp', warmUp);
  if (until !== undefined && (check.finite('until', until) < since || (warmUp > 0 && until === since))) {
    throw new RangeError(
      `until is ${until}, but statistics begin only at ${since}, after the warm-up of ${warmUp}. Shorten warmUp (--warm-up).`,
    );
  }
  return {
    seed: checkSeed(seed),
    antithetic: check.flag('antithetic', options.antithetic),
    until: until ?? null,
    warmUp,
  };
}

export function checkConfidence(confidence: unknown = 0.95): number {
  if (typeof confidence === 'number' && confidence > 0 && confidence < 1) return confidence;
  throw check.badNumber('confidence', 'a number between 0 and 1, such as 0.95', confidence);
}

export function checkResamples(resamples: unknown): number | undefined {
  return resamples === undefined ? undefined : check.whole('resamples', resamples, 0);
}

export function checkRunning({ runner, onProgress }: { runner?: Runner; onProgress?: unknown }): void {
  if (onProgress !== undefined) check.callable('onProgress', onProgress);
  if (runner !== undefined && typeof runner?.open !== 'function') {
    throw check.wrongType('runner', 'a runner, such as inThread()', runner);
  }
}

export function planOf<P>(model: Model<object>, options: ExperimentOptions<P>): Plan {
  check.options('experiment', options, EXPERIMENT_OPTIONS);
  checkRunning(options);
  const settings = studySettings(model, options);
  const rule = stoppingRule(options);
  const scenarios = scenariosOf(model, options, rule.max * (settings.antithetic ? 2 : 1));
  const names = scenarios.map((scenario) => scenario.name);
  return {
    settings,
    scenarios,
    baseline: names.indexOf(check.oneOf('baseline', options.baseline ?? names[0], names)),
    confidence: checkConfidence(options.confidence),
    firstReplication: check.whole('firstReplication', options.firstReplication ?? 0, 0),
    detailed: detailedRuns(scenarios.length),
    repeatCheck: check.flag('repeatCheck', options.repeatCheck ?? true),
    resamples: checkResamples(options.resamples),
    ...rule,
  };
}
