// What a reader is shown first, shared by the text summary and the HTML report.
import * as check from '../../core/base/check';
import { duration } from '../../core/base/clock';
import { columns, figure, moment, plural, printable, some } from '../../core/base/text';
import { type Catalogue, expandSlots } from '../../modelling/simulation/catalogue';
import { isIdlePutLine } from '../../modelling/simulation/format-report';
import { type Goal, boundOf } from '../../modelling/simulation/model';
import type { Interval } from '../estimate/analysis';
import type { MetricResult } from '../estimate/observations';
import { catalogueOf, metricNames } from '../judge/metric-names';
import type { ExperimentResult } from '../judge/result';
import { UnknownMetric } from '../run/unknown-metric';
import { aboutSingleRuns, leadingScenario, nextStep, standingOf } from './advice';
import { type Term, Wording } from './wording';

/** Whether a figure is only there for completeness, in every scenario. */
export function isDull({ scenarios }: ExperimentResult, name: string): boolean {
  const isZero = (each: string): boolean => scenarios.every(({ metrics }) => !metrics[each]?.mean);
  const metric = catalogueOf(scenarios).get(name);
  if (metric.part === 'timeouts' || metric.part === 'preemptions') return isZero(name);
  if (metric.part === 'capacity' || metric.part === 'busy') return metric.figure === 'mean';
  return isIdlePutLine(metric, isZero);
}

/** The goal, the metric of a precision and the headline; without a headline, the means and figures too. */
export function leadingMetrics(result: ExperimentResult): string[] {
  const all = new Set(metricNames(result));
  const { goal } = result.model;
  const headline = expandSlots(result.model.headline ?? [], [...all]);
  const lead = headline.some((name) => all.has(name))
    ? headline
    : [...all].filter((name) => catalogueOf(result.scenarios).get(name).isMain && !isDull(result, name));
  const chosen = [goal?.metric, result.scenarios[0].precision?.metric, ...lead];
  return withTotalWaits(
    result,
    chosen.filter((name): name is string => all.has(name!)),
  );
}

/** Where jobs are preempted, each return to the line is a short wait of its own, and `wait` alone would mislead. */
function withTotalWaits({ scenarios }: ExperimentResult, names: readonly string[]): string[] {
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

export function range(term: Term, each: Interval, like: Interval, signed = false): string {
  if (each.n < 2 || !(each.low <= each.high)) return '–';
  if ((each as MetricResult).alike && each.low === each.high) return 'all alike';
  return `${term.digits(each.low, like, signed)} to ${signed ? term.digits(each.high, like, true) : term.number(each.high, like)}`;
}

/** The words for the metrics of some scenarios or designs. A goal sets the unit of its metric, so that it stays round. */
export function wordingOf(
  model: ExperimentResult['model'],
  scenarios: readonly { metrics: Record<string, { mean: number }> }[],
  catalogue: Catalogue,
  isPlain: boolean,
): Wording {
  const sizeOf = (name: string): number | undefined => {
    if (name === model.goal?.metric) return Math.abs(boundOf(model.goal));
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

/** The interval for the real system, as a cell of a table. */
export function realRange(term: Term, each: MetricResult | undefined, like: Interval, signed = false): string {
  return each?.overall ? range(term, { ...each, ...each.overall }, like, signed) : '–';
}

export function hasOverall({ scenarios }: ExperimentResult): boolean {
  return scenarios.some(({ inputs }) => inputs !== undefined);
}

/** Whether a difference's interval leaves out zero. */
export function isClear(gap: MetricResult): boolean {
  const { low, high } = gap.overall ?? gap;
  return low > 0 || high < 0;
}

export function confidenceOf({ confidence }: Pick<ExperimentResult, 'confidence'>): string {
  return `${moment(100 * confidence)}%`;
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

export function describeGoal(goal: Goal, words: Wording): string {
  const term = words.term(goal.metric);
  return `${term.title} at ${goal.atLeast === undefined ? 'most' : 'least'} ${term.amount(boundOf(goal))}`;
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
  const [{ goal }, { scenarios }] = [result.model, result];
  if (goal === undefined) return [];
  const named = (verdict: string): string => {
    const names = scenarios.filter((each) => standingOf(result, each) === verdict).map((each) => each.name);
    return names.length > most ? `${figure(names.length)} of the ${figure(scenarios.length)} scenarios` : some(names);
  };
  const stated = `Goal: ${describeGoal(goal, words)}.`;
  if (scenarios.every((scenario) => !scenario.goal)) return [stated, 'The model gave no such metric.'];
  if (scenarios.length === 1) {
    return [
      stated,
      {
        met: 'It is met.',
        missed: 'It is missed.',
        unclear: 'Too close to call.',
        needsData: 'The data are too few to tell.',
        doubted: 'It is in doubt, because of a warning.',
      }[standingOf(result, scenarios[0])!],
    ];
  }
  return [
    stated,
    named('met') ? `Met by ${named('met')}.` : 'No scenario clearly meets it.',
    ...(named('unclear') ? [`Too close to call: ${named('unclear')}.`] : []),
    ...(named('needsData') ? [`The data are too few to tell for ${named('needsData')}.`] : []),
    ...(named('doubted') ? [`In doubt because of a warning: ${named('doubted')}.`] : []),
  ];
}

/** Data that widen an interval by less than this are not worth more effort. */
const NOTABLY_WIDER = 1.1;

/** Where the figure `name` of the real system lies, and why that is in doubt. By default it is the leading one. */
export function aboutRealSystem(result: ExperimentResult, words: Wording, name?: string): string[] {
  const [leading] = leadingMetrics(result);
  name ??= leading;
  const scenario = [leadingScenario(result), ...result.scenarios].find((each) => each?.metrics[name]?.overall);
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

/** With `isReal`, the interval for the real system follows the model's. */
function intervals(
  term: Term,
  each: MetricResult | undefined,
  like: Interval,
  isReal: boolean,
  signed = false,
): string[] {
  return [each ? range(term, each, like, signed) : '–', ...(isReal ? [realRange(term, each, like, signed)] : [])];
}

function intervalHeadings(heading: string, isReal: boolean): string[] {
  return isReal ? [heading, 'real system'] : [heading];
}

function cells(term: Term, metric: MetricResult | undefined, like: Interval, runs: number, isReal: boolean): string[] {
  const count = metric?.n === runs || metric?.pooled ? String(runs) : `${metric?.n ?? 0} of ${runs}`;
  return [metric ? term.number(metric.mean, like) : '–', ...intervals(term, metric, like, isReal), count];
}

function comparison(result: ExperimentResult, names: readonly string[], words: Wording): string[] {
  const headings = words.headings(names);
  const differences = new Map(result.differences.map((each) => [each.scenario, each.metrics]));
  const { baseline } = result.differences[0];
  const base = result.scenarios.find((scenario) => scenario.name === baseline)!.metrics;
  const [level, isReal] = [confidenceOf(result), hasOverall(result)];
  const rows = names.flatMap((name, i) => {
    const term = words.term(name);
    const like = typical(result, name);
    const row = ({ name: scenario, metrics, replications }: ExperimentResult['scenarios'][number]): string[] => {
      const gap = differences.get(scenario)?.[name];
      const against = gap
        ? [term.change(gap.mean, like), ...intervals(term, gap, like, isReal, true), isClear(gap) ? '*' : '']
        : [];
      const pairs = gap && gap.n < Math.max(metrics[name].n, base[name].n) ? [`from ${plural(gap.n, 'pair')}`] : [];
      if (!gap && scenario !== baseline && metrics[name]?.pooled && base[name]) against.push('–', 'cannot be paired');
      return [`  ${scenario}`, ...cells(term, metrics[name], like, replications, isReal), ...against, ...pairs];
    };
    const heading = [
      headings[i],
      'mean',
      ...intervalHeadings(`${level} interval`, isReal),
      'n',
      'difference',
      ...intervalHeadings('interval', isReal),
    ];
    return [[], heading, ...result.scenarios.map(row)];
  });
  const note = `Differences are from ${baseline}, run by run. For each metric, the differences all hold together at ${level}; each mean's interval holds by itself. * marks a difference that is unlikely to be chance${isReal ? ', in the runs or in the data' : ''}.`;
  return [...columns(rows), '', printable(note)];
}

export function listing(result: ExperimentResult, names: readonly string[], words: Wording): string[] {
  const [{ metrics, replications }] = result.scenarios;
  const headings = words.headings(names);
  const rows = names.map((name, i) => [
    headings[i],
    ...cells(words.term(name), metrics[name], metrics[name], replications, hasOverall(result)),
  ]);
  const heading = ['metric', 'mean', ...intervalHeadings(`${confidenceOf(result)} interval`, hasOverall(result)), 'n'];
  return ['', ...columns([heading, ...rows])];
}

export function formatWarnings({ warnings, scenarios }: ExperimentResult): string[] {
  return warnings.map(({ scenario, message }) => (scenario && scenarios.length > 1 ? `${scenario}: ` : '') + message);
}

/**
 * An experiment as aligned text: `metrics`, or else the model's headline or its main figures, then the verdict on
 * its goal and any warnings.
 */
export function formatExperiment(
  result: ExperimentResult,
  options: { metrics?: readonly string[]; warnings?: boolean } = {},
): string {
  result = readable('formatExperiment', result);
  check.options('formatExperiment', options, ['metrics', 'warnings']);
  const known = metricNames(result);
  const asked = options.metrics && expandSlots(options.metrics, known);
  const unknown = asked?.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new UnknownMetric(unknown, known);
  const judged = known.filter((name) => name === result.model.goal?.metric);
  const names = asked ? withTotalWaits(result, [...asked, ...judged]) : leadingMetrics(result);
  const words = wordingOf(result.model, result.scenarios, catalogueOf(result.scenarios), false);
  const table = (result.scenarios.length > 1 ? comparison : listing)(result, names, words);
  const leader = leadingScenario(result);
  const verdict = [
    conclusion(result, words),
    nextStep(result),
    leader
      ? aboutSingleRuns(
          result,
          result.model.goal!,
          leader,
          result.scenarios.length > 1 ? `the goal with ${leader.name}` : undefined,
        )
      : [],
  ].flatMap((sentences) => (sentences.length > 0 ? printable(sentences.join(' ')) : []));
  const warnings = options.warnings === false ? [] : formatWarnings(result);
  const real = aboutRealSystem(result, words, judged[0] ?? names[0]);
  return [
    printable(`${result.model.name}: ${scope(result)}`),
    ...(real.length > 0 ? ['', printable(real.join(' '))] : []),
    ...(known.length > 0 ? table : ['', 'The model has no metrics. Give its resources and collectors names.']),
    ...(verdict.length > 0 ? ['', ...verdict] : []),
    ...warnings.map((warning) => `\n!! ${printable(warning)}`),
  ].join('\n');
}
