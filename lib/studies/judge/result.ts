import type { TimeUnit } from '../../core/base/units';
import { expandSlots } from '../../modelling/simulation/catalogue';
import type { Labels } from '../../modelling/simulation/labels';
import { type Goal, type Model, goalsOf } from '../../modelling/simulation/model';
import { type MetricResult, fillOptional } from '../estimate/observations';
import { type Profile, profileOf } from '../estimate/profile';
import type { Plan } from '../plan/plan';
import { LIBRARY_VERSION } from '../run/version';
import type { Warning } from '../run/warning';
import { type IsBacklog, backlogsOf } from './congestion';
import { aboutResamples, isUnmeasured } from './data-doubts';
import { type Difference, differencesOf } from './differences';
import { type GoalVerdict, expandGoals, judgeGoals } from './goals';
import type { Sources } from './resamples';
import { aboutQuestion } from './slips';
import type { Series } from './series';
import type { Case } from './verdict';
import { aboutScenario, aboutStudy } from './warnings';

/** One scenario of an experiment. */
export interface ScenarioResult<P> {
  name: string;
  parameters: P;
  replications: number;
  metrics: Record<string, MetricResult>;
  /** If the model has a goal and this has its metric: `'unclear'` if its interval lies across the goal, or a doubt could overturn it. */
  goal?: 'met' | 'missed' | 'unclear';
  /** The verdict on each goal, and on each slot of one. `goal` is the worst of them. */
  goals?: GoalVerdict[];
  /**
   * If it has `overall` intervals: each input's share of the doubt that comes from data, largest first. It is about the
   * goal's metric, or else the first of the headline.
   */
  inputs?: { name: string; share: number }[];
  /** If precision was asked for. `reached` is false when the cap ended the replications. */
  precision?: { metric: string; relative?: number; absolute?: number; reached: boolean };
  profile: Profile;
}

/** The result of `experiment`. It is plain data, and what `--json` writes. */
export interface ExperimentResult<P = object> {
  /** The version of this format. */
  version: 1;
  /** The version of passivate that made it. */
  library: string;
  /** As the model gave them, with `epoch` as an ISO 8601 string. */
  model: {
    name: string;
    unit?: TimeUnit;
    headline?: string[];
    goal?: Goal;
    goals?: Goal[];
    labels?: Labels;
    slots?: { width: number; period?: number };
    epoch?: string;
  };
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

/** What a scenario is judged by. */
export interface Standard {
  goals: readonly Goal[];
  /** The other metrics that a decision may rest on. */
  decisive: readonly string[];
  precision?: Plan['precision'];
  isBacklog: IsBacklog;
  unit: TimeUnit | undefined;
  /** Whether the runs of the study are not independent, or not of one model. */
  isUnsound: boolean;
  /** The doubts about a verdict that need no warning, because they have been dealt with. */
  answered?: Warning['kind'][];
}

export interface Judged {
  scenario: ScenarioResult<object>;
  /** What a verdict on any goal would rest on. */
  caseOf(goal: Goal): Case;
  warnings: Warning[];
}

export function isUnsound(all: Series[]): boolean {
  return all.some(({ evidence }) => evidence.sharedSeed !== undefined || evidence.changedInput !== undefined);
}

/** Gives each metric its `overall`. */
function allowForData({ resamples }: Series, metrics: Record<string, MetricResult>): Map<string, Sources> {
  const sources = new Map<string, Sources>();
  for (const [name, metric] of resamples ? Object.entries(metrics) : []) {
    const found = resamples!.estimate(name, metric);
    if (found === undefined) continue;
    metric.overall = found.overall;
    sources.set(name, found.sources);
  }
  return sources;
}

export function judgeScenario(series: Series, { goals, precision, ...standard }: Standard): Judged {
  const names = series.observations.names();
  const decisive = new Set([
    ...[...expandGoals(goals, names), precision ?? []].flat().map(({ metric }) => metric),
    ...standard.decisive,
  ]);
  const { catalogue } = series.observations;
  const estimates = names.flatMap((name): [string, MetricResult][] => {
    const found = series.estimate(name, decisive.has(name));
    if (found === undefined) return [];
    delete found.beyond;
    return [[name, found]];
  });
  const metrics = Object.fromEntries(estimates);
  const { count: replications, confidence } = series;
  const congestion = series.congestion.findings(metrics, catalogue, standard.isBacklog);
  const sources = allowForData(series, metrics);
  const lacking = [...decisive].filter(
    (name) => series.resamples && Object.hasOwn(metrics, name) && !sources.has(name),
  );
  const isUnsound = standard.isUnsound || series.deadlocks.length > 0;
  const evidence = { metrics, replications, confidence, congestion, isUnsound, unit: standard.unit };
  const caseOf = (goal: Goal): Case => ({
    goal,
    subject: catalogue.get(goal.metric),
    sources: sources.get(goal.metric),
    ...evidence,
  });
  const { verdict, verdicts, warnings } = judgeGoals(
    goals,
    Object.keys(metrics),
    (whole) => series.unserved(whole),
    (goal) => {
      const isBlind = isUnmeasured(series.resamples) || lacking.includes(goal.metric);
      return { ...caseOf(goal), isUnsound: isUnsound || isBlind };
    },
  );
  const known = [...sources.keys()];
  const main = known.filter((name) => catalogue.get(name).isMain);
  const leading = [...expandSlots([...decisive], known), ...main, ...known].flatMap((name) => sources.get(name) ?? []);
  const inputs = (leading.find(({ below, above }) => below + above > 0) ?? leading[0])?.inputs;
  const scenario: ScenarioResult<object> = {
    ...series.scenario,
    replications,
    metrics,
    ...(verdict && { goal: verdict, goals: verdicts }),
    ...(inputs && { inputs: inputs.map(({ name, share }) => ({ name, share })) }),
    ...(precision && { precision: { ...precision, reached: series.precise } }),
    profile: profileOf(series.details),
  };
  const all = [
    ...aboutScenario(scenario, series, congestion, decisive),
    ...(series.resamples ? aboutResamples(series.resamples, lacking) : []),
    ...warnings.filter(({ kind }) => !standard.answered?.includes(kind)),
  ];
  return { scenario, caseOf, warnings: all.map(({ kind, message }) => ({ kind, scenario: scenario.name, message })) };
}

/** What a result keeps of its model. */
export function describeModel(model: Model<object>): ExperimentResult['model'] {
  const { name, unit, headline, goal, goals, labels, slots, epoch: given } = model;
  const epoch = given === undefined || typeof given === 'string' ? given : new Date(given).toISOString();
  // Through JSON, which makes a copy and leaves out what was not given.
  return JSON.parse(
    JSON.stringify({ name, unit, headline, goal, goals, labels, slots, epoch }),
  ) as ExperimentResult['model'];
}

export function resultOf(model: Model<object>, plan: Plan, all: Series[], doubts: Warning[]): ExperimentResult {
  const { headline = [] } = model;
  const { settings, firstReplication, confidence, precision } = plan;
  const observations = all.map((series) => series.observations);
  fillOptional(observations);
  const [goals, isBacklog] = [goalsOf(model), backlogsOf(model, observations)];
  const standard = { goals, decisive: headline, precision, isBacklog, isUnsound: isUnsound(all), unit: model.unit };
  const judged = all.map((series) => judgeScenario(series, standard));
  const scenarios = judged.map(({ scenario }) => scenario);
  return {
    version: 1,
    library: LIBRARY_VERSION,
    model: describeModel(model),
    ...settings,
    firstReplication,
    confidence,
    scenarios,
    differences: differencesOf(scenarios, all, plan),
    warnings: [
      ...doubts,
      ...judged.flatMap(({ warnings }) => warnings),
      ...aboutStudy(model, scenarios, all),
      ...aboutQuestion(
        model,
        goals,
        scenarios.map(({ metrics }, i) => [metrics, observations[i]]),
        all,
      ),
    ],
  };
}
