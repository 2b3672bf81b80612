// The files that a study writes. What only some flags need is loaded when they are given, to keep the start quick.
import { resolve } from 'node:path';
import { makeFolder, requireWritable, writeWhole } from '../../data/tables/files';
import { type ExperimentResult, firstRunOf } from '../../studies/judge/result';
import { quietly } from '../../studies/run/stand-ins';
import { messageOf } from '../../core/kernel/errors';
import type { OptimizeResult } from '../../studies/optimization/result';
import type { Model } from '../../modelling/simulation/model';
import { printable } from '../../core/base/text';
import { ProgressBar } from './progress';
import type { Terminal } from './terminal';

export interface OutputFlags {
  out?: string;
  json?: string;
  csv?: string;
  html?: string;
  timeline?: string;
  visits?: string;
  animation?: string;
  animationFrom?: number;
  animationTo?: number;
}

/** What a study has to hand over. */
export interface Delivery {
  model: Model<object>;
  result: ExperimentResult | OptimizeResult;
  /** The runs to watch again; `undefined` if no design was chosen. */
  shown: ExperimentResult | undefined;
  /** The command that repeats the study. */
  command: string;
  summary: string;
  warnings: string[];
  /** What was wrong with the flags, but was no reason to hold back the rest. */
  errors: unknown[];
}

export function checkOutputs(file: string, flags: OutputFlags): void {
  const {
    json,
    csv,
    html,
    timeline,
    visits,
    animation,
    animationFrom = -Infinity,
    animationTo = Infinity,
    out,
  } = flags;
  const paths = [json, csv, html, timeline, visits, animation].filter((path) => path !== undefined);
  for (const flag of ['timeline', 'visits'] as const)
    if (flags[flag] === '-') throw new TypeError(`--${flag} needs a file.`);
  if (animation === undefined && (flags.animationFrom ?? flags.animationTo) !== undefined)
    throw new TypeError('--animation-from and --animation-to go with --animation.');
  if (animationTo < animationFrom) throw new RangeError('--animation-to is before --animation-from.');
  if (new Set([file, ...paths].map((path) => resolve(path))).size <= paths.length) {
    throw new TypeError('Each output, such as --json or --html, needs a place of its own, and not the model file.');
  }
  // The files may be meant to go into that folder.
  if (out !== undefined) makeFolder(out);
  for (const path of paths) if (path !== '-') requireWritable(path);
}

/** Runs the first replication of the first scenario again, into a file. */
async function recordTimeline(
  path: string,
  model: Model<object>,
  result: ExperimentResult,
  signal: AbortSignal,
): Promise<void> {
  const { writeTimeline } = await import('../../views/report/timeline.js');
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

/** Runs the first replication of the first scenario again. */
async function animationOf(
  model: Model<object>,
  shown: ExperimentResult,
  flags: OutputFlags,
  signal: AbortSignal,
): Promise<string> {
  const [{ recordWith }, { toAnimation }] = await Promise.all([
    import('../../views/watch/record.js'),
    import('../../views/report/animation.js'),
  ]);
  const { seed, until, warmUp, firstReplication: replication, scenarios } = shown;
  const options = { parameters: scenarios[0].parameters, seed, until: until ?? undefined, replication, signal };
  const window = { from: flags.animationFrom, to: flags.animationTo };
  return toAnimation(
    await recordWith({ ...model, warmUp }, { ...options, ...window }, (sim, run) => quietly(sim.executive, run)),
  );
}

async function recordVisits(
  path: string,
  model: Model<object>,
  shown: ExperimentResult,
  terminal: Terminal,
): Promise<void> {
  const { writeVisits } = await import('../../views/report/visits.js');
  const bar = new ProgressBar(terminal.screen);
  await writeVisits(path, model, shown, { signal: terminal.signal, onProgress: bar.update }).finally(() => bar.clear());
}

/** Writes all that can be written, so that one bad path or misspelt metric does not cost the rest. */
export async function deliver(delivery: Delivery, flags: OutputFlags, terminal: Terminal): Promise<void> {
  const { print, log, signal } = terminal;
  const { model, result, shown, command } = delivery;
  const write = (path: string, text: string): void => (path === '-' ? print(text) : writeWhole(path, text));
  const watch = (record: (path: string, shown: ExperimentResult) => Promise<void>) => (path: string) =>
    shown ? record(path, shown) : log(`${path} was not written, because no design was chosen.`);
  const outputs: [string | undefined, (path: string) => void | Promise<void>][] = [
    [flags.json, async (path) => write(path, (await import('../../views/report/tables.js')).toJson(result))],
    [flags.csv, async (path) => write(path, (await import('../../views/report/tables.js')).toCsv(result))],
    [
      flags.html,
      async (path) =>
        write(path, await (await import('../../views/report/html.js')).toHtml(result, { model, command })),
    ],
    [flags.timeline, watch((path, shown) => recordTimeline(path, model, shown, signal))],
    [flags.animation, watch(async (path, shown) => write(path, await animationOf(model, shown, flags, signal)))],
    [flags.visits, watch((path, shown) => recordVisits(path, model, shown, terminal))],
  ];
  const errors: unknown[] = [];
  for (const [path, output] of outputs) {
    try {
      if (path !== undefined) await output(path);
    } catch (error) {
      errors.push(error);
    }
  }
  errors.push(...delivery.errors);
  if (![flags.json, flags.csv, flags.html, flags.animation].includes('-')) print(`${delivery.summary}\n`);
  for (const warning of delivery.warnings) log(`Warning: ${printable(warning)}`);
  for (const error of errors.slice(0, -1)) log(`passivate: ${messageOf(error)}`);
  if (errors.length > 0) throw errors.at(-1);
}
