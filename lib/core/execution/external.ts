import * as check from '../base/check';
import type { Answer } from '../kernel/answer';
import { parkOutside, refuse } from '../kernel/blocking';
import { acting } from '../kernel/context';
import { UsageError } from '../kernel/errors';
import type { Process } from '../kernel/process';
import { asPromise } from '../kernel/promises';
import { beforeSilentExit } from './host';

/**
 * Awaits real asynchronous work: a file, a query, a nested `simulate`. `work` runs outside the simulation. This
 * clock stands still, other simulations go on, and the caller keeps its turn.
 */
export function external<T>(work: () => T | PromiseLike<T>): Promise<T> {
  return asPromise(beginExternal(work));
}

export function beginExternal<T>(work: () => T | PromiseLike<T>): Answer<T> {
  const executive = acting('external');
  check.callable('external: work, as in external(() => promise),', work);
  const process = executive.running!;
  return (
    refuse(executive, 'external') ?? parkOutside(process, 'external', work, (wake) => failIfStranded(process, wake))
  );
}

function failIfStranded(process: Process, wake: () => void): () => void {
  return beforeSilentExit(() => {
    const message =
      'the promise given to external can never settle. If the model is to settle it, write embed in place of external.';
    process.executive.fail(process, new UsageError(message));
    wake();
  });
}
