// The head of an experiment's page: what the study found.
import { goalsIn } from '../../studies/word/goals';
import { bindingGoal, leadingScenario, nextStep, standingOf } from '../../studies/word/advice';
import type { ExperimentResult } from '../../studies/judge/result';
import { confidenceOf } from '../../studies/word/intervals';
import { aboutBindingGoal, aboutRealSystem, conclusion, leadingMetrics, typical } from '../../studies/word/summary';
import type { Wording } from '../../studies/word/wording';
import { type Scenario, capital, inOrderOf } from './focus';
import { grid } from './grid';
import type { Markup } from './markup';
import { VERDICTS } from './page';

export interface Lead {
  question?: string;
  /** The one sentence to act on. */
  lead: string;
  /** Sentences about the scenario that the page leads with. */
  grounds?: string[];
  remarks: string[];
}

/** A list of more names than this, or of longer ones, is hard to read, and is left to the tables. */
const MOST_NAMED = 3;
const LONGEST_LISTED = 20;

function estimate(result: ExperimentResult, { metrics }: Scenario, name: string, words: Wording): string {
  const [term, like, { mean, low, high, overall }] = [words.term(name), typical(result, name), metrics[name]];
  const interval = ` (${confidenceOf(result)} interval: ${term.digits(low, like)} to ${term.number(high, like)})`;
  return term.amount(mean, like) + (overall ? ' in the model' : low < high ? interval : '');
}

function withoutGoal(result: ExperimentResult, words: Wording): Lead {
  const [name] = leadingMetrics(result);
  if (name === undefined)
    return { lead: 'The model has no metrics.', remarks: ['Give its resources and collectors names.'] };
  const term = words.term(name);
  const sorted = inOrderOf(result, name);
  const [low, high] = [sorted[0], sorted.at(-1)!].map((each) =>
    term.amount(each.metrics[name].mean, typical(result, name)),
  );
  if (result.scenarios.length === 1)
    return { lead: `${capital(term.title)}: ${estimate(result, sorted[0], name, words)}.`, remarks: [] };
  const range =
    low === high ? `${low} throughout` : `from ${low} with ${sorted[0].name} to ${high} with ${sorted.at(-1)!.name}`;
  return {
    lead: `${capital(term.title)}: ${range}.`,
    remarks: ['The model has no goal, so no scenario is singled out.'],
  };
}

export function leadOf(result: ExperimentResult, words: Wording): Lead {
  const { grounds = [], ...rest } = onTheModel(result, words);
  return { ...rest, grounds: [...grounds.slice(0, 1), ...aboutRealSystem(result, words), ...grounds.slice(1)] };
}

function onTheModel(result: ExperimentResult, words: Wording): Lead {
  const [goals, { scenarios }] = [goalsIn(result), result];
  if (goals.length === 0) return withoutGoal(result, words);
  const mostNamed = scenarios.some(({ name }) => name.length > LONGEST_LISTED) ? 1 : MOST_NAMED;
  const [question, lead, ...unclear] = conclusion(result, words, mostNamed);
  const leader = leadingScenario(result);
  if (leader === undefined) return { question, lead, remarks: [] };
  const figure = estimate(result, leader, bindingGoal(result, leader)!.metric, words);
  const met = scenarios.filter(({ goal }) => goal === 'met').length;
  const standing = [
    `The nearest is ${leader.name}, at ${figure}.`,
    `The figure is ${figure}.`,
    `Of these, ${leader.name} has the least to spare, at ${figure}.`,
  ][scenarios.length === 1 ? 1 : Math.min(met, 2)];
  const isHopeless = scenarios.length > 1 && scenarios.every(({ goal }) => goal === 'missed');
  const next = [...unclear, ...nextStep(result), ...(isHopeless ? ['Try a wider range, or ease the goal.'] : [])];
  const grounds = [
    ...(goals.length === 1 ? [standing] : []),
    ...aboutBindingGoal(result, leader, words, goals.length > 1 && scenarios.length > 1),
  ];
  return { question, lead, grounds, remarks: [next.join(' ')] };
}

/** The first metric of a sweep over two or three parameters, with each verdict. */
export function sweepGrid(result: ExperimentResult, words: Wording): Markup | false {
  const [name] = leadingMetrics(result);
  if (name === undefined) return false;
  const [term, like] = [words.term(name), typical(result, name)];
  const cells = result.scenarios.map((scenario) => ({
    parameters: scenario.parameters,
    mark: scenario.goal && VERDICTS[standingOf(result, scenario)!],
    figure: scenario.metrics[name] ? term.number(scenario.metrics[name].mean, like) : 'no value',
  }));
  // Named scenarios may each change a parameter of their own, and would leave a grid half empty.
  return grid(cells, `Each cell gives: ${term.heading}.`, words, 0.8);
}
