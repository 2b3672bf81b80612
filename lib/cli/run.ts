// passivate run. What only some flags need is loaded when they are given, to keep the start quick.
import { resolve } from 'node:path';
import { makeFolder, requireWritable, writeWhole } from '../data/files';
import { ReplicationError, unknownMetric } from '../experiment/errors';
import { experiment } from '../experiment/experiment';
import type { ExperimentOptions } from '../experiment/plan';
import { type ExperimentResult, firstRunOf } from '../experiment/result';
import { type Runner, inThread } from '../experiment/runner';
import { expandSlots } from '../experiment/slot-names';
import { quietly } from '../experiment/stand-ins';
import { formatExperiment, formatWarnings, metricNames } from '../experiment/summary';
import { messageOf } from '../kernel/errors';
import { loadModel } from '../loading/load-model';
import { resumable } from '../runners/resumable';
import { withStrayErrors } from '../runners/stray-errors';
import { threadRunner } from '../runners/threads';
import type { Model } from '../simulation/model';
import { printable } from '../simulation/text';
import { trace } from '../simulation/trace';
import { assignments, commandLine, setFlags } from './arguments';
import { ProgressBar } from './progress';
import { type Terminal, modelFrames } from './terminal';

export interface RunFlags {
  set?: string[];
  sweep?: string[];
  baseline?: string;
  replications?: number;
  replication?: number;
  precision?: number;
  halfWidth?: number;
  metric?: string[];
  minReplications?: number;
  maxReplications?: number;
  antithetic?: boolean;
  confidence?: number;
  until?: number;
  warmUp?: number;
  seed?: number | string;
  maxRuns?: number;
  workers?: number;
  redis?: string;
  out?: string;
  json?: string;
  csv?: string;
  html?: string;
  timeline?: string;
  trace?: boolean;
  speed?: number;
  repeatCheck?: boolean;
  compile: boolean;
}

const ENDLESS_MS = 10_000;
const SLOW_MS = 30_000;

/** The flags that decide the numbers, apart from the parameters and the count of replications. */
const SETTINGS = ['seed', 'until', 'warmUp', 'antithetic'] as const;
const DESIGN = [
  ...(['set', 'sweep', 'baseline', 'replications', 'replication', 'precision', 'halfWidth', 'metric'] as const),
  ...(['minReplications', 'maxReplications', 'confidence', 'maxRuns'] as const),
];

function words(flags: RunFlags, keys: readonly (keyof RunFlags)[]): string[] {
  return keys.flatMap((key) => {
    const flag = `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
    return [flags[key] ?? []].flat().flatMap((value) => (value === true ? [flag] : [flag, String(value)]));
  });
}

function checkOutputs(file: string, { json, csv, html, timeline, out }: RunFlags): void {
  const paths = [json, csv, html, timeline].filter((path) => path !== undefined);
  if (timeline === '-') throw new TypeError('--timeline needs a file.');
  if (new Set([file, ...paths].map((path) => resolve(path))).size <= paths.length) {
    throw new TypeError(
      'Each of --json, --csv, --html and --timeline needs a place of its own, and not the model file.',
    );
  }
  // The files may be meant to go into that folder.
  if (out !== undefined) makeFolder(out);
  for (const path of paths) if (path !== '-') requireWritable(path);
}

function guarded(runner: Runner): Runner {
  return {
    kind: runner.kind,
    async open(study) {
      const session = await runner.open(study);
      return { ...session, run: (job) => withStrayErrors(() => session.run(job)) };
    },
  };
}

async function runnerOf({ trace: tracing, speed, redis, workers, out }: RunFlags, { log }: Terminal): Promise<Runner> {
  let runner: Runner;
  if (tracing || speed !== undefined || workers === 0) {
    runner = guarded(inThread({ speed, watch: tracing ? (sim) => void trace(sim, { write: log }) : undefined }));
  } else {
    runner =
      redis === undefined
        ? threadRunner({ workers })
        : (await import('../runners/redis.js')).redisRunner({ url: redis, log });
  }
  return out === undefined ? runner : resumable(out, runner);
}

function optionsOf(model: Model<object>, flags: RunFlags): ExperimentOptions<object> {
  const {
    precision: relative,
    halfWidth: absolute,
    metric,
    minReplications: min,
    maxReplications: max,
    replication,
  } = flags;
  const precision = relative ?? absolute;
  const watched = metric?.[0] ?? model.goal?.metric;
  if (precision !== undefined && watched === undefined) throw new TypeError('--precision needs --metric.');
  if (precision === undefined && (min ?? max) !== undefined) {
    throw new TypeError('--min-replications and --max-replications go with --precision.');
  }
  const alone = replication !== undefined || flags.trace || flags.speed !== undefined;
  const { baseline, antithetic, confidence, until, warmUp, seed, maxRuns, repeatCheck } = flags;
  return {
    ...assignments(model, flags),
    ...{ baseline, antithetic, confidence, until, warmUp, seed, maxRuns, repeatCheck },
    firstReplication: replication,
    ...(precision === undefined
      ? { replications: flags.replications ?? (alone ? 1 : undefined) }
      : { precision: { metric: watched!, relative, absolute, min, max } }),
  };
}

/** Runs the first replication of the first scenario again, into a file. */
async function recordTimeline(
  path: string,
  model: Model<object>,
  result: ExperimentResult,
  signal: AbortSignal,
): Promise<void> {
  const { writeTimeline } = await import('../report/timeline.js');
  const sim = firstRunOf(model, result);
  const file = writeTimeline(path, sim);
  try {
    await quietly(sim.executive, () => sim.run({ until: result.until ?? undefined, signal }));
    signal.throwIfAborted();
    file.close();
  } finally {
    file.discard();
  }
}

function hintIfStuck(until: number | undefined): [number, string] {
  return until === undefined
    ? [
        ENDLESS_MS,
        'No replication has ended yet, and the model has no until. If its events never run out, give --until.',
      ]
    : [
        SLOW_MS,
        'No replication has ended yet. If that is too long, look for an endless loop, or an external that never ends.',
      ];
}

/** Says so if loading takes long, as it would with an endless loop at the top of a file. */
export async function loadWithNotice(file: string, compile: boolean, terminal: Terminal): Promise<Model<object>> {
  terminal.ifStuck(SLOW_MS, `${file} is still loading. Code at the top of a file has to end before anything can run.`);
  const model = await loadModel<object>(file, { compile }).catch((error: Error) => {
    error.message += modelFrames((error.cause as Error | undefined)?.stack);
    throw error;
  });
  terminal.notStuck();
  return model;
}

/** Writes all that can be written, so that one bad path or misspelt metric does not cost the rest. */
async function deliver(
  file: string,
  model: Model<object>,
  result: ExperimentResult,
  flags: RunFlags,
  terminal: Terminal,
): Promise<void> {
  const { print, log, signal } = terminal;
  const command = commandLine(['npx', 'passivate', 'run', file, ...words(flags, [...DESIGN, ...SETTINGS])]);
  const write = (path: string, text: string): void => (path === '-' ? print(text) : writeWhole(path, text));
  const outputs: [string | undefined, (path: string) => void | Promise<void>][] = [
    [flags.json, async (path) => write(path, (await import('../report/tables.js')).toJson(result))],
    [flags.csv, async (path) => write(path, (await import('../report/tables.js')).toCsv(result))],
    [
      flags.html,
      async (path) => write(path, await (await import('../report/html.js')).toHtml(result, { model, command })),
    ],
    [flags.timeline, (path) => recordTimeline(path, model, result, signal)],
  ];
  const errors: unknown[] = [];
  for (const [path, output] of outputs) {
    try {
      if (path !== undefined) await output(path);
    } catch (error) {
      errors.push(error);
    }
  }
  const known = metricNames(result);
  const asked = expandSlots(flags.metric ?? [], known);
  const metrics = asked.filter((name) => known.includes(name));
  for (const name of asked) if (!known.includes(name)) errors.push(unknownMetric(name, known));
  const summary = formatExperiment(result, { metrics: metrics.length > 0 ? metrics : undefined, warnings: false });
  if (![flags.json, flags.csv, flags.html].includes('-')) print(`${summary}\n`);
  for (const warning of formatWarnings(result)) log(`Warning: ${printable(warning)}`);
  for (const error of errors.slice(0, -1)) log(`passivate: ${messageOf(error)}`);
  if (errors.length > 0) throw errors.at(-1);
}

export async function run(file: string, flags: RunFlags, terminal: Terminal): Promise<void> {
  const { signal } = terminal;
  const model = await loadWithNotice(file, flags.compile, terminal);
  const options = { ...optionsOf(model, flags), runner: await runnerOf(flags, terminal), signal };
  checkOutputs(file, flags);

  const bar = new ProgressBar(terminal.screen);
  if (flags.speed === undefined) terminal.ifStuck(...hintIfStuck(flags.until ?? model.until));
  const onProgress: typeof bar.update = (progress) => {
    terminal.notStuck();
    if (!flags.trace) bar.update(progress);
  };
  let result: ExperimentResult;
  try {
    result = await experiment(model, { ...options, onProgress });
  } catch (error) {
    if (error instanceof ReplicationError) {
      const own = [...setFlags(model, error.parameters), ...words(flags, SETTINGS)];
      const repeat = commandLine([
        'npx',
        'passivate',
        'run',
        file,
        ...own,
        '--replication',
        `${error.replication}`,
        '--trace',
      ]);
      error.message += `${modelFrames(error.modelStack)}\n\nRepeat it alone with:\n  ${repeat}`;
    }
    throw error;
  } finally {
    bar.clear();
  }

  await deliver(file, model, result, flags, terminal);
}
