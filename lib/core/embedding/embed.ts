// Ordinary promise code in simulation time.
import * as check from '../base/check';
import { intercept } from '../kernel/blocking';
import { acting, context } from '../kernel/context';
import { UsageError } from '../kernel/errors';
import { type Joiner, Phase, type Process, executiveOf } from '../kernel/process';
import { asPromise } from '../kernel/promises';
import { Place } from '../kernel/sequencing-set';
import { Embedded, EmbedWait } from './embedded';

/**
 * Waits, as simulation time passes, for code that uses promises freely, and gives its result. That code may call
 * `sleep`, `resultOf`, `now`, `spawn`, `stream` and the collectors, but no blocking call. If the process is interrupted
 * or killed, the code runs on and its result is dropped.
 */
export function embed<T>(code: () => T | PromiseLike<T>): Promise<T> {
  const executive = acting('embed');
  check.callable('embed: code, as in embed(() => promise),', code);
  const intercepted = intercept(executive, 'embed');
  if (intercepted !== null) return asPromise(intercepted);
  const wait = new EmbedWait<T>(executive.running!);
  const answer = wait.begin('embed', Infinity);
  // A process that was killed as it called has left the wait already.
  if (wait.process.wait === wait) executive.local(Embedded).start(wait, code);
  return asPromise(answer);
}

function embeddedIn(call: string): Embedded {
  if (context.executive === null && context.reader === null) {
    throw new UsageError(
      `${call} was called outside a simulation. Call it from code inside embed(() => …), which must not wait for a real timer or for I/O.`,
    );
  }
  const embedded = acting(call).local(Embedded);
  embedded.requireOwnTask();
  return embedded;
}

/** For embedded code: a plain promise that is resolved after `duration`. All that it sets off runs before the next event. */
export function sleep(duration: number): Promise<void> {
  const embedded = embeddedIn('sleep');
  check.span('sleep: duration', duration);
  return new Promise((resolve) => {
    if (duration !== Infinity) embedded.schedule(embedded.owner, 'sleep', duration, Place.Last, resolve);
  });
}

/** A promise that knows whether anybody has asked for its result: `await` and `then` both read `constructor`. */
class Result<T> extends Promise<T> {
  isWanted = false;
}

const noteWanted = {
  get(this: Result<unknown>): PromiseConstructor {
    this.isWanted = true;
    return Promise;
  },
};

/**
 * For embedded code: a plain promise of the result of `process`, or of its error. A killed process gives `undefined`.
 * If the process fails and nothing has awaited this promise, the run fails.
 */
export function resultOf<T>(process: Process<T>): Promise<T> {
  const embedded = embeddedIn('resultOf');
  const executive = executiveOf('resultOf', process);
  const { owner } = embedded;
  let joiner!: Joiner;
  // It is done here and not on loading, so that a page that does not use this can drop it.
  if (!Object.getOwnPropertyDescriptor(Result.prototype, 'constructor')!.get)
    void Object.defineProperty(Result.prototype, 'constructor', noteWanted);
  const result = new Result<T>((resolve, reject) => {
    const settle = (): void => {
      if (process.phase === Phase.Ended) resolve(process.outcome as T);
      else if (result.isWanted) reject(process.outcome);
      else executive.fail(process, process.outcome);
    };
    joiner = { ended: () => embedded.schedule(owner, 'result', 0, Place.Last, settle) };
  });
  if (process.phase >= Phase.Ended) joiner.ended(process);
  else (process.joiners ??= new Set()).add(joiner);
  return result;
}
