// passivate run.
import { printable } from '../../core/base/text';
import { expandSlots, wholeOf } from '../../modelling/simulation/catalogue';
import { type Model, goalsOf } from '../../modelling/simulation/model';
import { runExperiment } from '../../studies/experiments/experiment';
import { metricNames } from '../../studies/judge/metric-names';
import { parametersOf } from '../../studies/plan/parameters';
import type { ExperimentOptions } from '../../studies/plan/plan';
import { UnknownMetric } from '../../studies/run/unknown-metric';
import { formatWarnings } from '../../studies/word/summary';
import { formatExperiment } from '../../studies/word/text';
import { originOf } from '../loading/load-model';
import { assignments, commandLine } from './arguments';
import type { ReadOptions } from './fit-flags';
import { deliver } from './outputs';
import { SETTINGS, type StudyFlags, carryOut, loadWithNotice, words } from './study';
import type { Terminal } from './terminal';

const READING = [
  'decimal',
  'shortDuration',
  'totals',
  'skipLines',
  'sheet',
  'maxBytes',
  'maxRows',
  'maxCells',
  'delimiter',
  'encoding',
] as const;

export interface RunFlags extends StudyFlags, Pick<ReadOptions, (typeof READING)[number]> {
  sweep?: string[];
  scenarios?: string;
  baseline?: string;
  replications?: number;
  replication?: number;
  precision?: number;
  halfWidth?: number;
  metric?: string[];
  maxReplications?: number;
}

const DESIGN = [
  ...([
    'set',
    'sweep',
    'scenarios',
    'baseline',
    'replications',
    'replication',
    'precision',
    'halfWidth',
    'metric',
  ] as const),
  ...(['minReplications', 'maxReplications', 'confidence', 'maxRuns', 'resamples'] as const),
];

export function readingOf(flags: RunFlags): ReadOptions {
  return Object.fromEntries(READING.flatMap((key) => (flags[key] === undefined ? [] : [[key, flags[key]]])));
}

/** The flags that repeat a study. */
export function wordsOf(flags: RunFlags): string[] {
  return words({ ...flags, skipLines: flags.skipLines?.join() }, [...DESIGN, ...READING, ...SETTINGS]);
}

export function optionsOf(model: Model<object>, flags: RunFlags): ExperimentOptions<object> {
  const { precision: relative, halfWidth: absolute, metric, replication } = flags;
  const { minReplications: min, maxReplications: max } = flags;
  const precision = relative ?? absolute;
  const watched = metric?.[0] ?? goalsOf(model).find((goal) => wholeOf(goal.metric) === undefined)?.metric;
  if (precision !== undefined && watched === undefined) throw new TypeError('--precision needs --metric.');
  if (precision === undefined && (min ?? max) !== undefined) {
    throw new TypeError('--min-replications and --max-replications go with --precision.');
  }
  const alone = replication !== undefined || flags.trace || flags.speed !== undefined;
  const { baseline, antithetic, confidence, until, warmUp, seed, maxRuns, resamples, repeatCheck } = flags;
  return {
    ...assignments(model, flags),
    ...{ baseline, antithetic, confidence, until, warmUp, seed, maxRuns, resamples, repeatCheck },
    firstReplication: replication,
    ...(precision === undefined
      ? { replications: flags.replications ?? (alone ? 1 : undefined) }
      : { precision: { metric: watched!, relative, absolute, min, max } }),
  };
}

export async function run(file: string, flags: RunFlags, terminal: Terminal): Promise<void> {
  const model = await loadWithNotice(file, flags.compile, terminal);
  const options = optionsOf(model, flags);
  const [{ scenarios }, reading] = [flags, readingOf(flags)];
  if (scenarios !== undefined) {
    const { readScenarios } = await import('./scenarios.js');
    options.scenarios = await readScenarios(model, parametersOf(model, options), scenarios, reading);
  } else if (Object.keys(reading).length > 0) {
    throw new TypeError('The flags for reading a table go with --scenarios.');
  }
  const source = [...originOf(model, 'run').sources.values()].join();
  const goal = goalsOf(model).map(({ metric }) => metric);
  // The goal's own mention of a name makes nothing.
  const isMade = (name: string): boolean =>
    source.replace(/["`]/g, "'").split(`'${name}'`).length - 1 > goal.filter((metric) => metric === name).length;
  const unknown = (names: string[], known: string[]): UnknownMetric[] =>
    expandSlots(names, known).flatMap((name) => (known.includes(name) ? [] : new UnknownMetric(name, known, isMade)));
  const afterFirstRuns = (known: string[]): void => {
    const errors = unknown([...new Set([...(flags.metric ?? []), ...goal])], known);
    const slip = errors.find(({ isSlip }) => isSlip);
    if (slip) throw new RangeError(`Stopped after the first runs. ${slip.message}`);
    const overBar = terminal.screen.isTTY ? '\r\x1b[K' : '';
    for (const { message } of errors) terminal.log(`${overBar}After the first runs: ${printable(message)}`);
  };
  const result = await carryOut(file, model, flags, terminal, (running) =>
    runExperiment(model, { ...options, ...running }, afterFirstRuns),
  );

  const known = metricNames(result);
  const metrics = expandSlots(flags.metric ?? [], known).filter((name) => known.includes(name));
  const errors = [...unknown(flags.metric ?? [], known), ...unknown(goal, known).filter(({ isSlip }) => isSlip)];
  const delivery = {
    model,
    result,
    shown: result,
    command: commandLine(['npx', 'passivate', 'run', file, ...wordsOf(flags)]),
    summary: formatExperiment(result, { metrics: metrics.length > 0 ? metrics : undefined, warnings: false }),
    warnings: formatWarnings(result).filter((warning) => !errors.some(({ message }) => message === warning)),
    errors,
  };
  await deliver(delivery, flags, terminal);
}
