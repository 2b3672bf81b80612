// What a reader is shown first, shared by the text summary and the HTML report.
import * as check from '../../core/base/check';
import { duration } from '../../core/base/clock';
import { figure, plural, some } from '../../core/base/text';
import { type Catalogue, expandSlots, standsFor } from '../../modelling/simulation/catalogue';
import { isIdlePutLine } from '../../modelling/simulation/format-report';
import { type Goal, boundOf, goalsOf } from '../../modelling/simulation/model';
import type { Interval } from '../estimate/analysis';
import type { MetricResult } from '../estimate/observations';
import { catalogueOf, metricNames } from '../judge/metric-names';
import type { ExperimentResult } from '../judge/result';
import { aboutSingleRuns, bindingGoal, leadingScenario, standingOf } from './advice';
import { describeGoal, describeGoals, goalsIn, groupsOf } from './goals';
import { confidenceOf } from './intervals';
import { Wording } from './wording';

type Scenario = ExperimentResult['scenarios'][number];

/** Whether a figure is only there for completeness, in every scenario. */
export function isDull({ scenarios }: ExperimentResult, name: string): boolean {
  const isZero = (each: string): boolean => scenarios.every(({ metrics }) => !metrics[each]?.mean);
  const metric = catalogueOf(scenarios).get(name);
  if (metric.part === 'timeouts' || metric.part === 'preemptions') return isZero(name);
  if (metric.part === 'capacity' || metric.part === 'busy') return metric.figure === 'mean';
  return isIdlePutLine(metric, isZero);
}

/** The metrics of the goals, but for those that hold in several slots, which have a table of their own. */
export function judgedMetrics(goals: readonly Goal[], catalogue: Catalogue): string[] {
  return groupsOf(goals, catalogue).flatMap((group) => (group.length === 1 ? group[0].metric : []));
}

/** The goals, the metric of a precision and the headline; without a headline, the means and figures too. */
export function leadingMetrics(result: ExperimentResult): string[] {
  const all = new Set(metricNames(result));
  const judged = judgedMetrics(goalsIn(result), catalogueOf(result.scenarios));
  const headline = expandSlots(result.model.headline ?? [], [...all]);
  const lead = headline.some((name) => all.has(name))
    ? headline
    : [...all].filter((name) => catalogueOf(result.scenarios).get(name).isMain && !isDull(result, name));
  const chosen = [...judged, result.scenarios[0].precision?.metric, ...lead];
  return withTotalWaits(
    result,
    chosen.filter((name): name is string => all.has(name!)),
  );
}

/** Where jobs are preempted, each return to the line is a short wait of its own, and `wait` alone would mislead. */
export function withTotalWaits({ scenarios }: ExperimentResult, names: readonly string[]): string[] {
  const withTotal = (name: string): string[] => {
    const metric = catalogueOf(scenarios).get(name);
    if (metric.part !== 'wait' || metric.ownerKind !== 'resource') return [name];
    const total = metric.with({ part: 'totalWait' });
    return scenarios.some(({ metrics }) => metrics[`${metric.owner}.preemptions`]?.mean > 0 && metrics[total])
      ? [name, total]
      : [name];
  };
  return [...new Set(names.flatMap(withTotal))];
}

/** The words for the metrics of some scenarios or designs. A goal sets the unit of its metric, so that it stays round. */
export function wordingOf(
  model: ExperimentResult['model'],
  scenarios: readonly { metrics: Record<string, { mean: number }> }[],
  catalogue: Catalogue,
  isPlain: boolean,
): Wording {
  const sizeOf = (name: string): number | undefined => {
    const goal = goalsOf(model).find(({ metric }) => standsFor(metric, name) || metric === `${name}@`);
    if (goal) return Math.abs(boundOf(goal));
    const sizes = scenarios.flatMap(({ metrics }) =>
      Object.hasOwn(metrics, name) ? Math.abs(metrics[name].mean) : [],
    );
    return sizes.sort((a, b) => a - b)[(sizes.length - 1) >> 1];
  };
  return new Wording(model, catalogue, sizeOf, isPlain);
}

/** The interval that sets the digits of all of a metric's figures: that of median width. */
export function typical({ scenarios }: ExperimentResult, name: string): Interval {
  const all = scenarios.flatMap(({ metrics }) => metrics[name] ?? []);
  const varied = all.filter(({ low, high }) => high > low).sort((a, b) => a.high - a.low - (b.high - b.low));
  return varied[(varied.length - 1) >> 1] ?? all[0];
}

export function hasOverall({ scenarios }: ExperimentResult): boolean {
  return scenarios.some(({ inputs }) => inputs !== undefined);
}

/** Whether a difference's interval leaves out zero. */
export function isClear(gap: MetricResult): boolean {
  const { low, high } = gap.overall ?? gap;
  return low > 0 || high < 0;
}

export function describeSettings({
  until,
  warmUp,
  model,
  seed,
}: Pick<ExperimentResult, 'until' | 'warmUp' | 'model' | 'seed'>): string[] {
  return [
    ...(until === null ? [] : [`until ${duration(until, model.unit)}`]),
    ...(warmUp === 0 ? [] : [`warm-up ${duration(warmUp, model.unit)}`]),
    `seed ${seed}`,
  ];
}

/** The size of the study in one line. */
export function scope(result: ExperimentResult): string {
  const { scenarios, antithetic } = result;
  const counts = scenarios.map((scenario) => scenario.replications).sort((a, b) => a - b);
  const most = plural(counts.at(-1)!, antithetic ? 'antithetic pair' : 'replication');
  const each = counts[0] === counts.at(-1) ? most : `${counts[0]} to ${most}`;
  const size = scenarios.length === 1 ? each : `${plural(scenarios.length, 'scenario')} of ${each}`;
  return [size, ...describeSettings(result)].join(', ');
}

/** The goal, and then who meets it, a sentence each. More than `most` scenarios are counted and not named. */
export function conclusion(result: ExperimentResult, words: Wording, most = Infinity): string[] {
  const [goals, { scenarios }] = [goalsIn(result), result];
  if (goals.length === 0) return [];
  const isOne = goalsOf(result.model).length === 1;
  const named = (verdict: string): string => {
    const names = scenarios.filter((each) => standingOf(result, each) === verdict).map((each) => each.name);
    return names.length > most ? `${figure(names.length)} of the ${figure(scenarios.length)} scenarios` : some(names);
  };
  const stated = `${isOne ? 'Goal' : 'Goals'}: ${describeGoals(goals, words)}.`;
  if (scenarios.every((scenario) => !scenario.goal)) return [stated, 'The model gave no such metric.'];
  if (scenarios.length === 1) {
    return [
      stated,
      {
        met: isOne ? 'It is met.' : 'They are met.',
        missed: isOne ? 'It is missed.' : 'They are not all met.',
        unclear: 'Too close to call.',
        needsData: 'The data are too few to tell.',
        doubted: 'It is in doubt, because of a warning.',
      }[standingOf(result, scenarios[0])!],
    ];
  }
  return [
    stated,
    named('met') ? `Met by ${named('met')}.` : `No scenario clearly meets ${isOne ? 'it' : 'them'}.`,
    ...(named('unclear') ? [`Too close to call: ${named('unclear')}.`] : []),
    ...(named('needsData') ? [`The data are too few to tell for ${named('needsData')}.`] : []),
    ...(named('doubted') ? [`In doubt because of a warning: ${named('doubted')}.`] : []),
  ];
}

/** Data that widen an interval by less than this are not worth more effort. */
const NOTABLY_WIDER = 1.1;

/** Where the figure `name` of the real system lies, and why that is in doubt. By default it is the leading one. */
export function aboutRealSystem(result: ExperimentResult, words: Wording, name?: string): string[] {
  const [[leading], leader] = [leadingMetrics(result), leadingScenario(result)];
  name ??= (leader && bindingGoal(result, leader)?.metric) ?? leading;
  const scenario = [leader, ...result.scenarios].find((each) => each?.metrics[name]?.overall);
  if (scenario === undefined) return [];
  const [term, { low, high, overall }] = [words.term(name), scenario.metrics[name]];
  const where = `In the real system${result.scenarios.length > 1 ? ` with ${scenario.name}` : ''}`;
  const shares = (scenario.inputs ?? []).filter(({ share }) => share >= 0.05 && name === leading);
  const sources = shares
    .slice(0, 3)
    .map(({ name: input, share }) => `${input} (${Math.round(100 * share)}%)`)
    .join(' and ');
  const isWider = overall!.high - overall!.low > NOTABLY_WIDER * (high - low);
  return [
    `${where}, ${term.title} is between ${term.digits(overall!.low, overall)} and ${term.amount(overall!.high, overall)}, with ${confidenceOf(result)} confidence.`,
    `That allows for how little data the inputs rest on, ${isWider ? 'as well as for chance in the runs' : 'which adds little doubt here'}.`,
    ...(isWider && sources ? [`The doubt about the data lies in ${sources}.`] : []),
  ];
}

export function checkResult(call: string, result: ExperimentResult): void {
  if (result?.version !== 1 || !Array.isArray(result.scenarios)) {
    throw check.wrongType(`${call}: result`, 'the result of experiment, in format version 1', result);
  }
}

/** A checked copy whose records have no prototype, so that a metric may be called `constructor`. */
export function readable(call: string, result: ExperimentResult): ExperimentResult {
  checkResult(call, result);
  const bare = <T extends object>(record: T): T => Object.assign(Object.create(null) as T, record);
  // JSON has turned the ends of an interval that has none into null, which would count as 0.
  const mended = <I extends Interval>(metrics: Record<string, I>): Record<string, I> => {
    const copy = bare(metrics);
    for (const [name, each] of Object.entries(copy))
      if (each.low === null || each.high === null) copy[name] = { ...each, low: NaN, high: NaN };
    return copy;
  };
  return {
    ...result,
    scenarios: result.scenarios.map(({ metrics, profile, ...rest }) => ({
      ...rest,
      metrics: mended(metrics),
      profile: { ...profile, levels: bare(profile.levels), histograms: bare(profile.histograms) },
    })),
    differences: result.differences.map((each) => ({ ...each, metrics: mended(each.metrics) })),
  };
}

/** Among several goals, which one a scenario has most trouble with, and how often single runs miss it. */
export function aboutBindingGoal(
  result: ExperimentResult,
  scenario: Scenario,
  words: Wording,
  isNamed: boolean,
): string[] {
  const goal = bindingGoal(result, scenario)!;
  const whose = isNamed ? ` with ${scenario.name}` : '';
  if (goalsIn(result).length === 1) return aboutSingleRuns(result, goal, scenario, `the goal${whose}`);
  const metric = scenario.metrics[goal.metric];
  const amount = words.term(goal.metric).amount(metric.mean, metric);
  return [
    `The hardest goal${whose} is ${describeGoal([goal], words)}, where the figure is ${amount}.`,
    ...aboutSingleRuns(result, goal, scenario, 'it'),
  ];
}

export function formatWarnings({ warnings, scenarios }: ExperimentResult): string[] {
  return warnings.map(({ scenario, message }) => (scenario && scenarios.length > 1 ? `${scenario}: ` : '') + message);
}
