import type { TimeUnit } from '../base/units';
import type { Goal, Model } from '../simulation/model';
import type { Simulation } from '../simulation/simulation';
import { type Interval, interval } from './analysis';
import { prepare } from './job';
import { fillOptional } from './optional-metrics';
import type { Plan } from './plan';
import { type Profile, profileOf } from './profile';
import type { Series } from './series';
import { LIBRARY_VERSION } from './version';
import { type Warning, warningsOf } from './warnings';

/** A metric over the replications of a scenario. */
export interface MetricResult extends Interval {
  /** The numbers of the replications that lacked it, if any did. `n` counts the others. */
  missing?: number[];
}

/** One scenario of an experiment. */
export interface ScenarioResult<P> {
  name: string;
  parameters: P;
  replications: number;
  metrics: Record<string, MetricResult>;
  /** If the model has a goal and this has its metric: whether the whole interval meets it, misses it, or lies across it. */
  goal?: 'met' | 'missed' | 'unclear';
  /** If precision was asked for. `reached` is false when the cap ended the replications. */
  precision?: { metric: string; relative: number; reached: boolean };
  profile: Profile;
}

/** A scenario less the baseline, replication by replication, on common random numbers. */
export interface Difference {
  scenario: string;
  baseline: string;
  /** Of each interval. It is raised (Bonferroni), so that all of a metric's comparisons hold together. */
  confidence: number;
  metrics: Record<string, Interval>;
}

/** The result of `experiment`. It is plain data, and what `--json` writes. */
export interface ExperimentResult<P = object> {
  /** The version of this format. */
  version: 1;
  /** The version of passivate that made it. */
  library: string;
  model: { name: string; unit?: TimeUnit; headline?: string[]; goal?: Goal };
  seed: number | string;
  firstReplication: number;
  antithetic: boolean;
  until: number | null;
  warmUp: number;
  confidence: number;
  scenarios: ScenarioResult<P>[];
  differences: Difference[];
  warnings: Warning[];
}

function isNumber(value: number | undefined): value is number {
  return value !== undefined;
}

function verdict({ atLeast = -Infinity, atMost = Infinity }: Goal, metric: Interval): ScenarioResult<object>['goal'] {
  if (metric.low >= atLeast && metric.high <= atMost) return 'met';
  return metric.high < atLeast || metric.low > atMost ? 'missed' : 'unclear';
}

function scenarioResult(series: Series, { goal }: Model<object>, plan: Plan): ScenarioResult<object> {
  const numbers = Array.from({ length: series.count }, (_, i) => i);
  const metrics = Object.fromEntries(
    [...series.metrics].map(([name, values]): [string, MetricResult] => {
      const missing = numbers.filter((i) => values[i] === undefined).map((i) => plan.firstReplication + i);
      return [name, { ...interval(values.filter(isNumber), plan.confidence), ...(missing.length > 0 && { missing }) }];
    }),
  );
  return {
    ...series.scenario,
    replications: series.count,
    metrics,
    ...(goal && Object.hasOwn(metrics, goal.metric) && { goal: verdict(goal, metrics[goal.metric]) }),
    ...(plan.precision && { precision: { ...plan.precision, reached: series.precise } }),
    profile: profileOf(series.details),
  };
}

function difference(series: Series, baseline: Series, confidence: number): Difference {
  const metrics = [...series.metrics].flatMap(([name, values]): [string, Interval][] => {
    const base = baseline.metrics.get(name) ?? [];
    const pairs = values.flatMap((value, i) => (value === undefined || base[i] === undefined ? [] : value - base[i]));
    return pairs.length === 0 ? [] : [[name, interval(pairs, confidence)]];
  });
  const names = { scenario: series.scenario.name, baseline: baseline.scenario.name };
  return { ...names, confidence, metrics: Object.fromEntries(metrics) };
}

/** @internal */
export function resultOf(model: Model<object>, plan: Plan, all: Series[], doubts: Warning[]): ExperimentResult {
  const { name, unit, headline, goal } = model;
  const { settings, firstReplication, confidence } = plan;
  fillOptional(all);
  const baseline = all[plan.baseline];
  const others = all.filter((series) => series !== baseline);
  const adjusted = others.length > 1 ? 1 - (1 - confidence) / others.length : confidence;
  const scenarios = all.map((series) => scenarioResult(series, model, plan));
  return {
    version: 1,
    library: LIBRARY_VERSION,
    model: { name, ...(unit && { unit }), ...(headline && { headline: [...headline] }), ...(goal && { goal }) },
    ...settings,
    firstReplication,
    confidence,
    scenarios,
    differences: others.map((series) => difference(series, baseline, adjusted)),
    warnings: [...doubts, ...warningsOf(model, scenarios, all)],
  };
}

/** @internal The first replication of the first scenario, ready to run again, so that it can be watched. */
export function firstRunOf(model: Model<object>, result: ExperimentResult): Simulation {
  const { seed, firstReplication: replication, warmUp, scenarios } = result;
  return prepare(model, { parameters: scenarios[0].parameters, seed, replication, warmUp, antithetic: false });
}
