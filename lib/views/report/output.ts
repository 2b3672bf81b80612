// A file that is made by watching runs of a study again.
import type { AbortSignalLike } from '../../core/execution/run';
import type { Model } from '../../modelling/simulation/model';
import { type Pass, type Watcher, secondPass } from '../../studies/experiments/second-pass';
import type { ExperimentResult } from '../../studies/judge/result';

export interface Output {
  watcher?: Watcher;
  /** Called after the last run. */
  finish(pass: Pass): void;
  /** Called in any case. It leaves no file unless `finish` has. */
  discard?(): void;
}

/** For a caller that wants just this one. */
export async function writeOutput(
  model: Model<object> | undefined,
  result: ExperimentResult | undefined,
  output: Output,
  signal?: AbortSignalLike,
): Promise<void> {
  try {
    const pass = model && result ? await secondPass(model, result, [output.watcher!], signal) : {};
    if (pass.warning) process.emitWarning(pass.warning);
    output.finish(pass);
  } finally {
    output.discard?.();
  }
}
