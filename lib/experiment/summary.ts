// What a reader is shown first, shared by the text summary and the HTML report.
import * as check from '../base/check';
import { isIdlePutLine } from '../simulation/format-report';
import type { Goal } from '../simulation/model';
import { columns, figure, moment, plural, printable, some, withUnit } from '../simulation/text';
import type { Interval } from './analysis';
import { unknownMetric } from './errors';
import type { ExperimentResult, MetricResult } from './result';
import { expandSlots } from './slot-names';

const SECONDARY = /\.(count|sum|variance|sd|min|max|p\d\d|value|area)$|\.pooled\.mean$|@/;

/** @internal Whether a figure is only there for completeness, in every scenario. */
export function isDull({ scenarios }: ExperimentResult, name: string): boolean {
  const isZero = (metric: string): boolean => scenarios.every(({ metrics }) => !metrics[metric]?.mean);
  const exists = (metric: string): boolean => scenarios.some(({ metrics }) => Object.hasOwn(metrics, metric));
  const [, owner, part] = /^(.*)\.(timeouts|preemptions|capacity\.mean|busy\.mean)$/s.exec(name) ?? [];
  if (owner !== undefined && exists(`${owner}.waiting.mean`)) return part.endsWith('.mean') || isZero(name);
  return isIdlePutLine(name, (metric) => (exists(metric) && isZero(metric) ? 0 : undefined));
}

/** @internal */
export function metricNames({ scenarios }: ExperimentResult): string[] {
  return [...new Set(scenarios.flatMap((scenario) => Object.keys(scenario.metrics)))];
}

/** @internal The goal, the metric of a precision and the headline; without a headline, the means and figures too. */
export function leadingMetrics(result: ExperimentResult): string[] {
  const all = new Set(metricNames(result));
  const isMain = (name: string): boolean =>
    !SECONDARY.test(name) || (/\.count$/.test(name) && !all.has(name.replace(/count$/, 'sum')));
  const { goal } = result.model;
  const headline = expandSlots(result.model.headline ?? [], [...all]);
  const lead = headline.some((name) => all.has(name))
    ? headline
    : [...all].filter((name) => isMain(name) && !isDull(result, name));
  const chosen = [goal?.metric, result.scenarios[0].precision?.metric, ...lead];
  return withTotalWaits(
    result,
    chosen.filter((name): name is string => all.has(name!)),
  );
}

/** Where jobs are preempted, each return to the line is a short wait of its own, and `wait` alone would mislead. */
function withTotalWaits({ scenarios }: ExperimentResult, names: readonly string[]): string[] {
  const withTotal = (name: string): string[] => {
    const [, owner, figure] = /^(.*)\.wait\.(.*)$/s.exec(name) ?? [];
    const total = `${owner}.totalWait.${figure}`;
    return scenarios.some(({ metrics }) => metrics[`${owner}.preemptions`]?.mean > 0 && metrics[total])
      ? [name, total]
      : [name];
  };
  return [...new Set(names.flatMap(withTotal))];
}

/** @internal Rounds to what the interval's width makes meaningful, and a little more. */
export function roundedLike(x: number, { low, high }: Pick<Interval, 'low' | 'high'>, signed = false): string {
  const decimals = 1 - Math.floor(Math.log10((high - low) / 2));
  const fixed = decimals >= 0 && decimals <= 8 && Math.abs(x) < 1e9 ? x.toFixed(decimals) : undefined;
  // What is not zero must not read as zero.
  const text =
    fixed === undefined ? figure(x) : Number(fixed) === 0 && x !== 0 ? figure(Number(x.toPrecision(1))) : fixed;
  return signed && x > 0 ? `+${text}` : text;
}

/** @internal */
export function range(each: Interval, like: Interval, signed = false): string {
  if (each.n < 2 || !(each.low <= each.high)) return '–';
  if ((each as MetricResult).alike && each.low === each.high) return 'all alike';
  return `${roundedLike(each.low, like, signed)} to ${roundedLike(each.high, like, signed)}`;
}

/** @internal The interval that sets the digits of all of a metric's figures: that of median width. */
export function typical({ scenarios }: ExperimentResult, name: string): Interval {
  const all = scenarios.flatMap(({ metrics }) => metrics[name] ?? []);
  const varied = all.filter(({ low, high }) => high > low).sort((a, b) => a.high - a.low - (b.high - b.low));
  return varied[(varied.length - 1) >> 1] ?? all[0];
}

/** @internal Whether a difference's interval leaves out zero. */
export function isClear({ low, high }: Interval): boolean {
  return low > 0 || high < 0;
}

/** @internal */
export function confidenceOf({ confidence }: Pick<ExperimentResult, 'confidence'>): string {
  return `${moment(100 * confidence)}%`;
}

/** @internal */
export function describeSettings({
  until,
  warmUp,
  model,
  seed,
}: Pick<ExperimentResult, 'until' | 'warmUp' | 'model' | 'seed'>): string[] {
  const unit = model.unit ? ` ${model.unit}s` : '';
  return [
    ...(until === null ? [] : [`until ${moment(until)}${unit}`]),
    ...(warmUp === 0 ? [] : [`warm-up ${moment(warmUp)}${unit}`]),
    `seed ${seed}`,
  ];
}

/** @internal */
export function describeGoal({ metric, atLeast, atMost }: Goal): string {
  return `${metric} ${atLeast === undefined ? `at most ${moment(atMost)}` : `at least ${moment(atLeast)}`}`;
}

/** @internal The size of the study in one line. */
export function scope(result: ExperimentResult): string {
  const { scenarios, antithetic } = result;
  const counts = scenarios.map((scenario) => scenario.replications).sort((a, b) => a - b);
  const most = plural(counts.at(-1)!, antithetic ? 'antithetic pair' : 'replication');
  const each = counts[0] === counts.at(-1) ? most : `${counts[0]} to ${most}`;
  const size = scenarios.length === 1 ? each : `${plural(scenarios.length, 'scenario')} of ${each}`;
  return [size, ...describeSettings(result)].join(', ');
}

/** @internal The goal, and then who meets it, a sentence each. */
export function conclusion({ model: { goal }, scenarios }: ExperimentResult): string[] {
  if (goal === undefined) return [];
  const named = (verdict: string): string => some(scenarios.filter((s) => s.goal === verdict).map((s) => s.name));
  const stated = `Goal: ${describeGoal(goal)}.`;
  if (scenarios.every((scenario) => !scenario.goal)) return [stated, 'The model gave no such metric.'];
  if (scenarios.length === 1) {
    return [stated, { met: 'It is met.', missed: 'It is missed.', unclear: 'Too close to call.' }[scenarios[0].goal!]];
  }
  return [
    stated,
    named('met') ? `Met by ${named('met')}.` : 'No scenario clearly meets it.',
    ...(named('unclear') ? [`Too close to call: ${named('unclear')}.`] : []),
  ];
}

/** @internal */
export function checkResult(call: string, result: ExperimentResult): void {
  if (result?.version !== 1 || !Array.isArray(result.scenarios)) {
    throw check.wrongType(`${call}: result`, 'the result of experiment, in format version 1', result);
  }
}

/** @internal A checked copy whose records have no prototype, so that a metric may be called `constructor`. */
export function readable(call: string, result: ExperimentResult): ExperimentResult {
  checkResult(call, result);
  const bare = <T extends object>(record: T): T => Object.assign(Object.create(null) as T, record);
  return {
    ...result,
    scenarios: result.scenarios.map(({ metrics, profile, ...rest }) => ({
      ...rest,
      metrics: bare(metrics),
      profile: { ...profile, levels: bare(profile.levels), histograms: bare(profile.histograms) },
    })),
    differences: result.differences.map((each) => ({ ...each, metrics: bare(each.metrics) })),
  };
}

function cells(metric: Interval | undefined, like: Interval, replications: number): string[] {
  if (metric === undefined) return ['–', '–', `0 of ${replications}`];
  const count =
    metric.n === replications || (metric as MetricResult).pooled
      ? String(replications)
      : `${metric.n} of ${replications}`;
  return [roundedLike(metric.mean, like), range(metric, like), count];
}

function comparison(result: ExperimentResult, names: readonly string[]): string[] {
  const differences = new Map(result.differences.map((each) => [each.scenario, each.metrics]));
  const { baseline } = result.differences[0];
  const base = result.scenarios.find((scenario) => scenario.name === baseline)!.metrics;
  const level = confidenceOf(result);
  const rows = names.flatMap((name) => {
    const like = typical(result, name);
    const row = ({ name: scenario, metrics, replications }: ExperimentResult['scenarios'][number]): string[] => {
      const gap = differences.get(scenario)?.[name];
      const against = gap ? [roundedLike(gap.mean, like, true), range(gap, like, true), isClear(gap) ? '*' : ''] : [];
      const pairs = gap && gap.n < Math.max(metrics[name].n, base[name].n) ? [`from ${plural(gap.n, 'pair')}`] : [];
      if (!gap && scenario !== baseline && metrics[name]?.pooled && base[name]) against.push('–', 'cannot be paired');
      return [`  ${scenario}`, ...cells(metrics[name], like, replications), ...against, ...pairs];
    };
    const heading = [withUnit(name, result.model.unit), 'mean', `${level} interval`, 'n', 'difference', 'interval'];
    return [[], heading, ...result.scenarios.map(row)];
  });
  const note = `Differences are from ${baseline}, run by run. For each metric, the differences all hold together at ${level}; each mean's interval holds by itself. * marks a difference that is clear of 0.`;
  return [...columns(rows), '', printable(note)];
}

/** @internal */
export function listing(result: ExperimentResult, names: readonly string[]): string[] {
  const [{ metrics, replications }] = result.scenarios;
  const rows = names.map((name) => [
    withUnit(name, result.model.unit),
    ...cells(metrics[name], metrics[name], replications),
  ]);
  return ['', ...columns([['metric', 'mean', `${confidenceOf(result)} interval`, 'n'], ...rows])];
}

/** @internal */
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
  if (unknown !== undefined) throw unknownMetric(unknown, known);
  const judged = known.filter((name) => name === result.model.goal?.metric);
  const names = asked ? withTotalWaits(result, [...asked, ...judged]) : leadingMetrics(result);
  const table = (result.scenarios.length > 1 ? comparison : listing)(result, names);
  const verdict = conclusion(result).join(' ');
  const warnings = options.warnings === false ? [] : formatWarnings(result);
  return [
    printable(`${result.model.name}: ${scope(result)}`),
    ...(known.length > 0 ? table : ['', 'The model has no metrics. Give its resources and collectors names.']),
    ...(verdict ? ['', printable(verdict)] : []),
    ...warnings.map((warning) => `\n!! ${printable(warning)}`),
  ].join('\n');
}
