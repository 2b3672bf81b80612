// Blocking calls as plain async functions see them.
import { type Answer, MET, NOT_BLOCKING, PARKED, THROWN } from './answer';
import { context } from './context';
import { ignore, microtasks, settled } from './microtasks';
import { Phase, type Process } from './process';

/**
 * A promise that notices being awaited: `await` and `then` both read `constructor`. It answers `Promise`, so that
 * awaiting one takes a single microtask, and it changes no global.
 */
class Watched<T> extends Promise<T> {}

void Object.defineProperty(Watched.prototype, 'constructor', {
  get(this: Promise<unknown>): PromiseConstructor {
    const executive = context.executive;
    if (executive === null || executive.driver.awaited(this)) return Promise;
    const process = executive.running;
    if (process !== null && process.continuation === null && process.phase === Phase.Active) closeCall(process);
    return Promise;
  },
});

/**
 * Notes that a call that was met at once has been awaited. In an exact turn it stays open until the awaiting code
 * goes on, which exposes a helper that awaits it while its own caller runs ahead.
 */
function closeCall(process: Process): void {
  if (!process.executive.driver.exact) return void (process.call = null);
  void settled.then(() => {
    if (process.continuation === null && process.executive.failure === null) process.call = null;
  });
}

function watched(value: unknown): Promise<unknown> {
  return new Watched((resolve) => resolve(value));
}

const NOTHING = watched(undefined);
const TRUE = watched(true);

// One executor for every call, so that none needs a closure of its own.
function keepResolver(resolve: (value: unknown) => void): void {
  context.executive!.running!.continuation = resolve;
}

function promiseFor(answer: Answer<unknown>): Promise<unknown> {
  if (answer === PARKED) {
    const promise = new Watched(keepResolver);
    context.executive!.driver.blocked(promise);
    return promise;
  }
  const value = answer.take();
  if (answer === MET) return value === true ? TRUE : value === undefined ? NOTHING : watched(value);
  if (answer !== THROWN) return answer === NOT_BLOCKING ? settled : new Promise(ignore);
  // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- the model's own error, whatever it is
  const promise = Promise.reject(value);
  promise.catch(ignore);
  return Object.setPrototypeOf(promise, Watched.prototype) as Promise<never>;
}

/** What a public blocking call returns. */
export function asPromise<T>(answer: Answer<T>): Promise<T> {
  microtasks.empty = false;
  context.executive!.driver.callSites?.note();
  return promiseFor(answer) as Promise<T>;
}
