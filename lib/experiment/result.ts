import type { TimeUnit } from '../base/units';
import type { Goal, Model } from '../simulation/model';
import type { Simulation } from '../simulation/simulation';
import { type Interval, interval } from './analysis';
import { prepare } from './job';
import { fillOptional } from './optional-metrics';
import type { Plan } from './plan';
import { type Profile, profileOf } from './profile';
import type { Series } from './series';
import { judge } from './verdict';
import { LIBRARY_VERSION } from './version';
import { type Warning, aboutScenario, aboutStudy, aboutTail } from './warnings';

/** A metric over the replications of a scenario. */
export interface MetricResult extends Interval {
  /** The numbers of the replications that lacked it, if any did. `n` counts the others. */
  missing?: number[];
  /** The model is random, but every replication gave the same value. */
  alike?: true;
  /** It is over all the observations together. Its `values` are then not those of the runs, but have its mean and error. */
  pooled?: true;
}

/** One scenario of an experiment. */
export interface ScenarioResult<P> {
  name: string;
  parameters: P;
  replications: number;
  metrics: Record<string, MetricResult>;
  /** If the model has a goal and this has its metric: `'unclear'` if its interval lies across the goal, or a doubt could overturn it. */
  goal?: 'met' | 'missed' | 'unclear';
  /** If precision was asked for. `reached` is false when the cap ended the replications. */
  precision?: { metric: string; relative?: number; absolute?: number; reached: boolean };
  profile: Profile;
}

/** A scenario less the baseline, replication by replication, on common random numbers. */
export interface Difference {
  scenario: string;
  baseline: string;
  /** Of each interval. It is raised (Bonferroni), so that all of a metric's differences hold together. */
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

function scenarioResult(
  series: Series,
  model: Model<object>,
  plan: Plan,
  isUnsound: boolean,
): [ScenarioResult<object>, Warning[]] {
  const { goal, headline = [] } = model;
  const decisive = new Set([goal?.metric, plan.precision?.metric, ...headline]);
  const warnings: Omit<Warning, 'scenario'>[] = [];
  const estimates = series.observations.names().flatMap((name): [string, MetricResult][] => {
    const found = series.estimate(name, decisive.has(name));
    if (found === undefined) return [];
    const { witnesses, ...estimate } = found;
    if (decisive.has(name)) warnings.push(...aboutTail(name, witnesses));
    return [[name, estimate]];
  });
  const metrics = Object.fromEntries(estimates);
  const replications = series.count;
  const congestion = series.congestion.findings(metrics);
  const isTailUnseen = warnings.some(({ message }) => message.startsWith(`${goal?.metric} `));
  const judged =
    goal &&
    judge({
      goal,
      metrics,
      replications,
      congestion,
      isUnsound: isUnsound || isTailUnseen || series.deadlocks.length > 0,
    });
  const result: ScenarioResult<object> = {
    ...series.scenario,
    replications,
    metrics,
    ...(judged && { goal: judged.verdict }),
    ...(plan.precision && { precision: { ...plan.precision, reached: series.precise } }),
    profile: profileOf(series.details),
  };
  const all = [...aboutScenario(result, series, congestion, decisive), ...warnings, ...(judged?.warnings ?? [])];
  return [result, all.map(({ kind, message }) => ({ kind, scenario: result.name, message }))];
}

/** Each value with the place that it is paired by. */
function columnOf(metric: MetricResult, firstReplication: number): (number | undefined)[] {
  const missing = new Set(metric.missing);
  let next = 0;
  return Array.from({ length: metric.n + missing.size }, (_, i) =>
    missing.has(firstReplication + i) ? undefined : metric.values[next++],
  );
}

function difference(
  scenario: ScenarioResult<object>,
  baseline: ScenarioResult<object>,
  confidence: number,
  first: number,
): Difference {
  const metrics = Object.entries(scenario.metrics).flatMap(([name, own]): [string, Interval][] => {
    const other = Object.hasOwn(baseline.metrics, name) ? baseline.metrics[name] : undefined;
    // The values of a pooled figure stand for all its runs together, so a part of them cannot be paired.
    if (
      other === undefined ||
      (own.pooled && (scenario.replications !== baseline.replications || !(own.sd + other.sd >= 0)))
    )
      return [];
    const base = columnOf(other, first);
    const pairs = columnOf(own, first).flatMap((value, i) =>
      value === undefined || base[i] === undefined ? [] : value - base[i],
    );
    return pairs.length === 0 ? [] : [[name, interval(pairs, confidence)]];
  });
  return { scenario: scenario.name, baseline: baseline.name, confidence, metrics: Object.fromEntries(metrics) };
}

/** @internal */
export function resultOf(model: Model<object>, plan: Plan, all: Series[], doubts: Warning[]): ExperimentResult {
  const { name, unit, headline, goal } = model;
  const { settings, firstReplication, confidence } = plan;
  fillOptional(all.map((series) => series.observations));
  const isUnsound = all.some(
    (series) => series.evidence.sharedSeed !== undefined || series.evidence.changedInput !== undefined,
  );
  const judged = all.map((series) => scenarioResult(series, model, plan, isUnsound));
  const scenarios = judged.map(([scenario]) => scenario);
  const baseline = scenarios[plan.baseline];
  const others = scenarios.filter((scenario) => scenario !== baseline);
  const adjusted = others.length > 1 ? 1 - (1 - confidence) / others.length : confidence;
  return {
    version: 1,
    library: LIBRARY_VERSION,
    model: { name, ...(unit && { unit }), ...(headline && { headline: [...headline] }), ...(goal && { goal }) },
    ...settings,
    firstReplication,
    confidence,
    scenarios,
    differences: others.map((scenario) => difference(scenario, baseline, adjusted, firstReplication)),
    warnings: [...doubts, ...judged.flatMap(([, warnings]) => warnings), ...aboutStudy(model, scenarios, all)],
  };
}

/** @internal The first replication of the first scenario, ready to run again, so that it can be watched. */
export function firstRunOf(model: Model<object>, result: ExperimentResult): Simulation {
  const { seed, firstReplication: replication, warmUp, scenarios } = result;
  return prepare(model, { parameters: scenarios[0].parameters, seed, replication, warmUp, antithetic: false });
}
