// What `run` and `optimize` share: loading the model, choosing the runner, showing progress and explaining a failure.
import type { Model } from '../../modelling/simulation/model';
import { trace } from '../../modelling/simulation/trace';
import { changedIn } from '../../studies/plan/parameters';
import { ReplicationError } from '../../studies/run/errors';
import { type Runner, inThread } from '../../studies/run/runner';
import { loadModel } from '../loading/load-model';
import { resumable } from '../runners/resumable';
import { withStrayErrors } from '../runners/stray-errors';
import { threadRunner } from '../runners/threads';
import { commandLine } from './arguments';
import { type OutputFlags, checkOutputs } from './outputs';
import { type Progress, ProgressBar } from './progress';
import { type Terminal, modelFrames } from './terminal';

export interface StudyFlags extends OutputFlags {
  set?: string[];
  antithetic?: boolean;
  confidence?: number;
  until?: number;
  warmUp?: number;
  seed?: number | string;
  minReplications?: number;
  maxRuns?: number;
  resamples?: number;
  workers?: number;
  redis?: string;
  trace?: boolean;
  speed?: number;
  repeatCheck?: boolean;
  compile: boolean;
}

const ENDLESS_MS = 4000;
const SLOW_MS = 30_000;

/** The flags that decide the numbers of a replication, apart from the parameters. */
export const SETTINGS = ['seed', 'until', 'warmUp', 'antithetic'] as const;

/** The flags called `keys`, as they would be typed. */
export function words<F extends StudyFlags>(flags: F, keys: readonly (keyof F & string)[]): string[] {
  return keys.flatMap((key) => {
    const name = key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    const values = [flags[key] ?? []].flat() as (string | number | boolean)[];
    return values.flatMap((value) =>
      typeof value === 'boolean' ? [`--${value ? '' : 'no-'}${name}`] : [`--${name}`, String(value)],
    );
  });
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

async function runnerOf(
  { trace: tracing, speed, redis, workers, out }: StudyFlags,
  { log }: Terminal,
): Promise<Runner> {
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

/** Calls `study` with the options that say where it runs and who watches it. */
export async function carryOut<R>(
  file: string,
  model: Model<object>,
  flags: StudyFlags,
  terminal: Terminal,
  study: (running: { runner: Runner; signal: AbortSignal; onProgress: (progress: Progress) => void }) => Promise<R>,
): Promise<R> {
  const runner = await runnerOf(flags, terminal);
  checkOutputs(file, flags);
  const bar = new ProgressBar(terminal.screen);
  if (flags.speed === undefined) terminal.ifStuck(...hintIfStuck(flags.until ?? model.until));
  const onProgress = (progress: Progress): void => {
    terminal.notStuck();
    if (!flags.trace) bar.update(progress);
  };
  try {
    return await study({ runner, signal: terminal.signal, onProgress });
  } catch (error) {
    if (error instanceof ReplicationError) {
      const sets = changedIn(model, error.parameters).flatMap((each) => ['--set', each]);
      const own = [...sets, ...words(flags, SETTINGS)];
      const alone = ['--replication', `${error.replication}`, '--trace'];
      const repeat = commandLine(['npx', 'passivate', 'run', file, ...own, ...alone]);
      error.message += `${modelFrames(error.modelStack)}\n\nRepeat it alone with:\n  ${repeat}`;
    }
    throw error;
  } finally {
    bar.clear();
  }
}
