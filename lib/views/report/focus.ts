// Which scenarios a page gives its room to.
import { leavesOf, partNamed } from '../../modelling/simulation/paths';
import type { ExperimentResult, ScenarioResult } from '../../studies/judge/result';
import { spell } from '../../studies/plan/parameters';
import { leadingScenario, nearestFirst } from '../../studies/word/advice';
import { leadingMetrics } from '../../studies/word/summary';
import { PENS } from './svg-plot';

export type Scenario = ScenarioResult<object>;

/** A parameter that varies, with its values as they are typed: numbers in order, and others as they came. */
export interface Factor {
  name: string;
  values: string[];
}

export function settingOf({ parameters }: { parameters: object }, name: string): string {
  return spell(partNamed(parameters, name) ?? null);
}

export function factorsOf(all: readonly { parameters: object }[]): Factor[] {
  const factorOf = (name: string): Factor[] => {
    const values = [...new Set(all.map((each) => settingOf(each, name)))];
    if (values.every((value) => Number.isFinite(Number(value)))) values.sort((a, b) => Number(a) - Number(b));
    return values.length > 1 ? [{ name, values }] : [];
  };
  return Object.entries(all[0]?.parameters ?? {}).flatMap(([name, value]) =>
    factorOf(name).flatMap((whole) => {
      // The parts of a parameter are factors of their own if it takes most of their combinations, and no other values.
      const parts = leavesOf(value, [name]).flatMap((path) => factorOf(path.join('.')));
      const seen = new Set(all.map((each) => JSON.stringify(parts.map((part) => settingOf(each, part.name)))));
      const combinations = parts.reduce((product, { values }) => product * values.length, 1);
      return seen.size === whole.values.length && combinations < 2 * seen.size ? parts : whole;
    }),
  );
}

/** A name that is not a plain word, such as `pH` or `x.y`, keeps its case. */
export function capital(text: string): string {
  return text.replace(/^\p{Ll}(?=[\p{Ll}-]+(?:[\s,]|$))/u, (letter) => letter.toUpperCase());
}

function aroundTheGoal(result: ExperimentResult, leader: Scenario): Scenario[] {
  const distances = factorsOf(result.scenarios).map(({ name, values }) => {
    const places = new Map(values.map((value, place) => [value, place]));
    return (each: Scenario): number =>
      Math.abs(places.get(settingOf(each, name))! - places.get(settingOf(leader, name))!);
  });
  const stepsAway = (each: Scenario): number => distances.reduce((steps, distance) => steps + distance(each), 0);
  const neighbours = nearestFirst(result).filter((each) => stepsAway(each) === 1);
  return [
    leader,
    ...neighbours.filter(({ goal }) => goal !== 'met').slice(0, 1),
    ...nearestFirst(result, 'met'),
    ...nearestFirst(result, 'unclear'),
    ...neighbours,
    ...nearestFirst(result),
  ];
}

/** The scenarios that have a metric, from its lowest value to its highest. */
export function inOrderOf({ scenarios }: ExperimentResult, metric: string): Scenario[] {
  return scenarios
    .filter(({ metrics }) => metrics[metric])
    .sort((a, b) => a.metrics[metric].mean - b.metrics[metric].mean);
}

function acrossTheRange(result: ExperimentResult): Scenario[] {
  const baseline = result.scenarios.filter(({ name }) => name === result.differences[0]?.baseline);
  const sorted = inOrderOf(result, leadingMetrics(result)[0]);
  return [...baseline, ...[0, sorted.length - 1, sorted.length >> 1].flatMap((i) => sorted[i] ?? [])];
}

/**
 * Every scenario, the most telling first: the one that the page leads with, its nearest neighbour that falls short, and
 * the others that meet the goal. Without a goal they are the baseline and the extremes.
 */
function byInterest(result: ExperimentResult): Scenario[] {
  const leader = leadingScenario(result);
  return [...new Set([...(leader ? aroundTheGoal(result, leader) : acrossTheRange(result)), ...result.scenarios])];
}

/** The most telling scenarios, in the order of the experiment. */
export function mostTelling(result: ExperimentResult, most: number): Scenario[] {
  const kept = new Set(byInterest(result).slice(0, most));
  return result.scenarios.filter((scenario) => kept.has(scenario));
}

/** Three lines are easy to follow. A fourth is better than leaving just one scenario out. */
export function plotted(result: ExperimentResult): Scenario[] {
  return byInterest(result).slice(0, result.scenarios.length > PENS.length ? 3 : PENS.length);
}
