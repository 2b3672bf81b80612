// An experiment as aligned text.
import * as check from '../../core/base/check';
import { columns, plural, printable } from '../../core/base/text';
import { expandSlots } from '../../modelling/simulation/catalogue';
import { type Goal } from '../../modelling/simulation/model';
import type { Interval } from '../estimate/analysis';
import type { MetricResult } from '../estimate/observations';
import { catalogueOf, metricNames } from '../judge/metric-names';
import type { ExperimentResult } from '../judge/result';
import { UnknownMetric } from '../run/unknown-metric';
import { leadingScenario, nextStep } from './advice';
import { goalsIn, groupsOf } from './goals';
import { confidenceOf, range, realRange } from './intervals';
import { rotaTable, slotCounts, slotsOf } from './rota';
import { type Term, Wording } from './wording';
import {
  judgedMetrics,
  leadingMetrics,
  withTotalWaits,
  wordingOf,
  typical,
  hasOverall,
  isClear,
  scope,
  conclusion,
  aboutRealSystem,
  readable,
  aboutBindingGoal,
  formatWarnings,
} from './summary';

type Scenario = ExperimentResult['scenarios'][number];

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
    const row = ({ name: scenario, metrics, replications }: Scenario): string[] => {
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

/** The tables of each goal that holds in several slots: how the scenarios stand, and the slots of the leading one. */
export function bySlot(result: ExperimentResult, goals: readonly Goal[], words: Wording): string[] {
  const { scenarios } = result;
  const leader = leadingScenario(result) ?? scenarios[0];
  return groupsOf(goals, words.catalogue).flatMap((group) => {
    if (group.length === 1) return [];
    const slots = slotsOf(result, leader, group, words);
    const [heading, ...rows] = rotaTable(result, leader, slots, words);
    const table = [[...heading, 'goal'], ...rows.map((row, i) => [...row, slots[i].verdict ?? ''])];
    const others =
      scenarios.length > 1
        ? ['', ...columns(slotCounts(result, scenarios, group, words)), '', printable(`With ${leader.name}:`)]
        : [''];
    return [...others, ...columns(table, (column) => column === 0 || column === heading.length)];
  });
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
  const goals = goalsIn(result);
  const judged = judgedMetrics(goals, catalogueOf(result.scenarios)).filter((name) => known.includes(name));
  const names = asked ? withTotalWaits(result, [...asked, ...judged]) : leadingMetrics(result);
  const words = wordingOf(result.model, result.scenarios, catalogueOf(result.scenarios), false);
  const table = (result.scenarios.length > 1 ? comparison : listing)(result, names, words);
  const leader = leadingScenario(result);
  const verdict = [
    conclusion(result, words),
    nextStep(result),
    leader ? aboutBindingGoal(result, leader, words, result.scenarios.length > 1) : [],
  ].flatMap((sentences) => (sentences.length > 0 ? printable(sentences.join(' ')) : []));
  const warnings = options.warnings === false ? [] : formatWarnings(result);
  const real = aboutRealSystem(result, words, leader ? undefined : names[0]);
  return [
    printable(`${result.model.name}: ${scope(result)}`),
    ...(real.length > 0 ? ['', printable(real.join(' '))] : []),
    ...(known.length > 0 ? table : ['', 'The model has no metrics. Give its resources and collectors names.']),
    ...bySlot(result, goals, words),
    ...(verdict.length > 0 ? ['', ...verdict] : []),
    ...warnings.map((warning) => `\n!! ${printable(warning)}`),
  ].join('\n');
}
