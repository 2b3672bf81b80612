// passivate optimize.
import { optimize } from '../../studies/optimization/optimize';
import type { OptimizeOptions, TolerantGoal } from '../../studies/optimization/question';
import { sumOf, addendsOf } from '../../studies/optimization/sum';
import { experimentOnBest } from '../../studies/optimization/reading';
import { formatOptimization } from '../../studies/optimization/summary';
import { type Model, goalsOf } from '../../modelling/simulation/model';
import { assignments, commandLine } from './arguments';
import { deliver } from './outputs';
import { SETTINGS, type StudyFlags, carryOut, loadWithNotice, words } from './study';
import type { Terminal } from './terminal';

export interface OptimizeFlags extends StudyFlags {
  vary: string[];
  where?: string[];
  minimize?: string;
  maximize?: string;
  within?: number;
  /** False with `--no-goal`. */
  goal?: string[] | false;
  goalWithin?: number;
}

const QUESTION = [
  ...(['vary', 'where', 'set', 'minimize', 'maximize', 'within', 'goal', 'goalWithin'] as const),
  ...(['confidence', 'minReplications', 'maxRuns', 'resamples'] as const),
];

const RELATIONS: Record<string, (gap: number) => boolean> = {
  '<=': (gap) => gap <= 0,
  '>=': (gap) => gap >= 0,
  '<': (gap) => gap < 0,
  '>': (gap) => gap > 0,
  '=': (gap) => gap === 0,
  '!=': (gap) => gap !== 0,
};

function conditionOf(text: string, model: Model<object>): (parameters: object) => boolean {
  const [, left = '', relation, right = ''] = /^([^<>=!]+)(<=|>=|!=|<|>|=)=?([^<>=]+)$/.exec(text) ?? [];
  const sides = [left, right].map(addendsOf);
  if (sides.includes(undefined))
    throw new TypeError(
      `--where compares two sums of parameters, such as "day + night <= 10", but it was given "${text}"`,
    );
  const [a, b] = sides.map((addends) => sumOf('--where', addends!, model));
  return (parameters) => RELATIONS[relation](a(parameters) - b(parameters));
}

function goalOf(text: string): TolerantGoal {
  const [, metric, relation, bound = ''] = /^(.*\S)\s*([<>])=\s*(\S+)\s*$/s.exec(text) ?? [];
  const value = /^[\d.]+%$/.test(bound) ? Number(`${bound.slice(0, -1)}e-2`) : Number(bound);
  if (metric === undefined || !Number.isFinite(value))
    throw new TypeError(`--goal takes "metric<=number" or "metric>=number", in quotes, but it was given "${text}"`);
  return relation === '<' ? { metric, atMost: value } : { metric, atLeast: value };
}

function optionsOf(model: Model<object>, flags: OptimizeFlags): OptimizeOptions<object> {
  const { minimize, maximize, within, confidence, minReplications, maxRuns, seed, until, warmUp, repeatCheck } = flags;
  if ((minimize ?? maximize) === undefined)
    throw new TypeError('Give --minimize or --maximize, with a metric or a sum of parameters.');
  const { parameters, sweep: space } = assignments(model, { set: flags.set, sweep: flags.vary }, 'vary');
  const conditions = (flags.where ?? []).map((text) => conditionOf(text, model));
  const goals = flags.goal === undefined ? goalsOf(model) : (flags.goal || []).map(goalOf);
  if (goals.length === 0 && flags.goalWithin !== undefined) throw new TypeError('--goal-within needs a goal.');
  return {
    ...{ space, parameters, minimize, maximize, within, confidence, minReplications, maxRuns },
    ...{ seed, until, warmUp, repeatCheck, resamples: flags.resamples },
    where: conditions.length > 0 ? (design) => conditions.every((holds) => holds(design)) : undefined,
    goals: goals.map((goal) => ({ ...goal, within: flags.goalWithin })),
  };
}

export async function optimizeCommand(file: string, flags: OptimizeFlags, terminal: Terminal): Promise<void> {
  const model = await loadWithNotice(file, flags.compile, terminal);
  const options = optionsOf(model, flags);
  const result = await carryOut(file, model, flags, terminal, (running) => optimize(model, { ...options, ...running }));
  const delivery = {
    model,
    result,
    shown: experimentOnBest(result),
    command: commandLine(['npx', 'passivate', 'optimize', file, ...words(flags, [...QUESTION, ...SETTINGS])]),
    summary: formatOptimization(result, { warnings: false }),
    warnings: result.warnings.map(({ message }) => message),
    errors: [],
  };
  await deliver(delivery, flags, terminal);
}
