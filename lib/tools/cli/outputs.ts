// The files that a study writes. What only some flags need is loaded when they are given, to keep the start quick.
import { resolve } from 'node:path';
import { printable } from '../../core/base/text';
import { messageOf } from '../../core/kernel/errors';
import { makeFolder, requireWritable, writeWhole } from '../../data/tables/files';
import type { Model } from '../../modelling/simulation/model';
import type { Pass } from '../../studies/experiments/second-pass';
import type { ExperimentResult } from '../../studies/judge/result';
import type { Output } from '../../views/report/output';
import type { StudyResult } from '../../views/report/study-result';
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
  result: StudyResult;
  /** The runs to watch again; `undefined` if no design was chosen. */
  shown: ExperimentResult | undefined;
  /** The command that repeats the study. */
  command: string;
  summary: string;
  warnings: string[];
  /** What was wrong with the flags, but was no reason to hold back the rest. */
  errors: unknown[];
}

export function checkOutputs(file: string, flags: OutputFlags & { against?: string; scenarios?: string }): void {
  const { json, csv, html, timeline, visits, animation, out } = flags;
  const { animationFrom = -Infinity, animationTo = Infinity } = flags;
  const paths = [json, csv, html, timeline, visits, animation].filter((path) => path !== undefined);
  for (const flag of ['timeline', 'visits'] as const)
    if (flags[flag] === '-') throw new TypeError(`--${flag} needs a file.`);
  if (animation === undefined && (flags.animationFrom ?? flags.animationTo) !== undefined)
    throw new TypeError('--animation-from and --animation-to go with --animation.');
  if (animationTo < animationFrom) throw new RangeError('--animation-to is before --animation-from.');
  if (new Set([file, ...paths].map((path) => resolve(path))).size <= paths.length) {
    throw new TypeError('Each output, such as --json or --html, needs a place of its own, and not the model file.');
  }
  const table = flags.against ?? flags.scenarios;
  if (paths.some((path) => table !== undefined && resolve(path) === resolve(table)))
    throw new TypeError(`${table} is read by this command. Write to another file.`);
  // The files may be meant to go into that folder.
  if (out !== undefined) makeFolder(out);
  for (const path of paths) if (path !== '-') requireWritable(path);
}

/** Writes all that can be written, so that one bad path or misspelt metric does not cost the rest. */
export async function deliver(delivery: Delivery, flags: OutputFlags, terminal: Terminal): Promise<void> {
  const { print, log, signal } = terminal;
  const { model, result, shown, command, warnings } = delivery;
  const errors: unknown[] = [];
  const attempt = async <T>(action: () => T | Promise<T>): Promise<T | undefined> => {
    try {
      return await action();
    } catch (error) {
      return void errors.push(error);
    }
  };
  const to = (path: string) => (text: string) => (path === '-' ? print(text) : writeWhole(path, text));
  for (const [path, format] of [
    [flags.json, 'toJson'],
    [flags.csv, 'toCsv'],
  ] as const)
    if (path !== undefined)
      await attempt(async () => to(path)((await import('../../views/report/tables.js'))[format](result)));

  const bar = new ProgressBar(terminal.screen);
  const window = { from: flags.animationFrom, to: flags.animationTo };
  const makers: Record<'html' | 'timeline' | 'animation' | 'visits', (path: string) => Promise<Output>> = {
    html: async (path) => (await import('../../views/report/html.js')).htmlOutput(result, command, to(path)),
    timeline: async (path) => (await import('../../views/report/timeline.js')).timelineOutput(path),
    animation: async (path) =>
      (await import('../../views/report/animation.js')).animationOutput(model, shown!, window, to(path)),
    visits: async (path) =>
      (await import('../../views/report/visits.js')).visitsOutput(path, model, shown!, bar.update),
  };
  const outputs: Output[] = [];
  for (const [flag, make] of Object.entries(makers)) {
    const path = flags[flag as keyof typeof makers];
    if (path === undefined) continue;
    if (shown || flag === 'html') await attempt(async () => outputs.push(await make(path)));
    else log(`${path} was not written, because no design was chosen.`);
  }
  const watchers = outputs.flatMap(({ watcher }) => watcher ?? []);
  const pass = await attempt(async (): Promise<Pass> =>
    watchers.length === 0
      ? {}
      : (await import('../../studies/experiments/second-pass.js')).secondPass(model, shown!, watchers, signal),
  );
  bar.clear();
  for (const output of outputs) {
    if (pass) await attempt(() => output.finish(pass));
    output.discard?.();
  }
  errors.push(...delivery.errors);
  if (![flags.json, flags.csv, flags.html, flags.animation].includes('-')) print(`${delivery.summary}\n`);
  const mismatch = pass?.mismatch && flags.visits === undefined && `The outputs may mislead, because ${pass.mismatch}`;
  for (const warning of [...warnings, pass?.warning, mismatch]) if (warning) log(`Warning: ${printable(warning)}`);
  for (const error of errors.slice(0, -1)) log(`passivate: ${messageOf(error)}`);
  if (errors.length > 0) throw errors.at(-1);
}
