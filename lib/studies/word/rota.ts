// A goal that holds slot by slot, beside the staff of each slot. Each table has its header as its first row.
import { describeSlot } from '../../core/base/clock';
import { figure, moment } from '../../core/base/text';
import { ownValue } from '../../modelling/simulation/metrics';
import { type Goal, room } from '../../modelling/simulation/model';
import type { MetricResult } from '../estimate/observations';
import { worstOf } from '../judge/goals';
import type { ExperimentResult, ScenarioResult } from '../judge/result';
import type { Verdict } from '../judge/verdict';
import { subjectOf } from './goals';
import { confidenceOf, range, realRange } from './intervals';
import type { Wording } from './wording';

type Scenario = ScenarioResult<object>;

const MOST_STAFF = 3;

export interface Slot {
  start: number;
  name: string;
  goal: Goal;
  /** Both are lacking if nothing happened in it. */
  metric?: MetricResult;
  verdict?: Verdict;
}

export function slotsOf(
  { model }: ExperimentResult,
  scenario: Scenario,
  group: readonly Goal[],
  words: Wording,
): Slot[] {
  const slots = group.map((goal) => {
    const start = words.catalogue.get(goal.metric).slot!;
    const verdict = worstOf((scenario.goals ?? []).filter(({ metric }) => metric === goal.metric));
    return { start, name: describeSlot(start, model), goal, metric: ownValue(scenario.metrics, goal.metric), verdict };
  });
  return slots.sort((a, b) => a.start - b.start);
}

/** The capacity of each resource that changes from slot to slot, or else each parameter that has a number for every slot. */
export function staffOf(
  { metrics, parameters }: Scenario,
  slots: Slot[],
  words: Wording,
): [name: string, counts: number[]][] {
  const capacities = Object.keys(metrics).flatMap((name): [string, number[]][] => {
    const metric = words.catalogue.get(name);
    if (metric.part !== 'capacity' || metric.figure !== 'mean' || metric.slot !== undefined) return [];
    const counts = slots.map(({ start }) => ownValue(metrics, metric.with({ slot: start }))?.mean ?? NaN);
    const rounded = counts.map((count) => Number(count.toFixed(1)));
    return new Set(rounded.filter(Number.isFinite)).size > 1 ? [[words.name(metric.owner!), rounded]] : [];
  });
  const lists = Object.entries(parameters).flatMap(([name, value]): [string, number[]][] =>
    Array.isArray(value) && value.length === slots.length && value.every(Number.isFinite)
      ? [[words.name(name), value]]
      : [],
  );
  return (capacities.length > 0 ? capacities : lists).slice(0, MOST_STAFF);
}

/** A row for each slot, without its verdict. */
export function rotaTable(result: ExperimentResult, scenario: Scenario, slots: Slot[], words: Wording): string[][] {
  const term = words.term(
    subjectOf(
      slots.map(({ goal }) => goal),
      words.catalogue,
    ),
  );
  const staff = staffOf(scenario, slots, words);
  const all = slots.flatMap(({ metric }) => metric ?? []).sort((a, b) => a.high - a.low - (b.high - b.low));
  const [like, isReal] = [all[all.length >> 1], scenario.inputs !== undefined];
  const rows = slots.map(({ name, metric }, i) => [
    name,
    ...staff.map(([, counts]) => (Number.isNaN(counts[i]) ? '–' : moment(counts[i]))),
    ...(metric ? [term.number(metric.mean, like), range(term, metric, like)] : ['–', '–']),
    ...(isReal ? [realRange(term, metric, like)] : []),
  ]);
  const intervals = [`${confidenceOf(result)} interval`, ...(isReal ? ['real system'] : [])];
  return [['slot', ...staff.map(([name]) => name), term.heading, ...intervals], ...rows];
}

/** A row for each scenario, with how its slots stand. */
export function slotCounts(
  result: ExperimentResult,
  scenarios: Scenario[],
  group: readonly Goal[],
  words: Wording,
): string[][] {
  const term = words.term(subjectOf(group, words.catalogue));
  const rows = scenarios.map((scenario) => {
    const slots = slotsOf(result, scenario, group, words).filter(({ metric }) => metric);
    const [worst] = slots.sort((a, b) => room(a.goal, a.metric!.mean) - room(b.goal, b.metric!.mean));
    const count = (one: Verdict): string => figure(slots.filter(({ verdict }) => verdict === one).length);
    const figures = worst ? [worst.name, term.number(worst.metric!.mean, worst.metric)] : ['–', '–'];
    return [scenario.name, count('met'), count('unclear'), count('missed'), ...figures];
  });
  return [['scenario', 'slots met', 'unclear', 'missed', 'worst slot', term.heading], ...rows];
}
