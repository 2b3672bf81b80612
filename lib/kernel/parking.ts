// How a process is parked and resumed. Every blocking call starts with `divert` and ends with `park` or `atOnce`.
import pDefer from 'p-defer';
import { context } from './context';
import { Killed, UsageError } from './errors';
import type { Executive } from './executive';
import { settled } from '../running/host';
import { abandon, abort } from './lifecycle';
import { Doom, Phase, type Process } from './process';
import { Place } from './sequencing-set';

/** Calls after a failure that are answered with silence. More than this is a loop with no await in it. */
const SILENT_CALLS = 1000;
/** Calls met at once between looks at the wall clock and at the zero-delay limit. */
const BUSY_STRIDE = 1024;

export function ignore(): void {}

function never(): Promise<never> {
  return new Promise(ignore);
}

/**
 * `null` if the running process may make a blocking call, and otherwise what the call must return: it is a
 * mistake, or an interrupt or a kill is waiting to be delivered. `duration` becomes an interrupt's `remaining`.
 */
export function divert(executive: Executive, call: string, duration?: number): Promise<never> | null {
  const process = executive.running;
  if (process !== null && process.call === null && process.interrupts === null && process.doom !== Doom.Killed) {
    return null;
  }
  return refuse(executive, call) ?? deliver(process!, call, duration);
}

/** The part of `divert` that finds mistakes, for calls that cannot be interrupted. */
export function refuse(executive: Executive, call: string): Promise<never> | null {
  const process = executive.running;
  if (process !== null && process.call === null) return null;
  if (executive.inCallback) {
    throw new UsageError(
      `${call} blocks, so only a process can call it, not a handler or sim.enter. Write spawn(async () => { … }).`,
    );
  }
  const failure = failUnawaited(executive, process, `the next call, ${call}, came`);
  // Throwing inside a helper that nobody awaits would raise an unhandled rejection.
  if (++executive.lateCalls > SILENT_CALLS) throw failure;
  return never();
}

export function failUnawaited(executive: Executive, process: Process | null, then: string): Error {
  const mistake =
    process === null || process.phase >= Phase.Ended
      ? `${then} after the process had ended, so an async function that it called was not awaited.`
      : `${process.call} was not awaited: ${then} before it returned.`;
  const advice =
    ' Write await before every blocking call, and before every async function that makes one.' +
    ' In place of Promise.all and Promise.race, use all([() => …]) and race([() => …]).';
  const doubt = executive.checked ? '' : ' If the fault is not in this process, run with { strict: true } to find it.';
  return executive.fail(process ?? 'A process', new UsageError(mistake + advice + doubt));
}

function deliver(process: Process, call: string, duration: number | undefined): Promise<never> {
  const promise = suspend<never>(process, call);
  abort(process, Place.Front, duration);
  process.executive.handOver();
  return promise;
}

function suspend<T>(process: Process, call: string): Promise<T> {
  const deferred = pDefer();
  // The rest of the deferred dies young, where it costs the collector nothing.
  process.wake = deferred.resolve;
  process.call = call;
  process.phase = Phase.Parked;
  return deferred.promise as Promise<T>;
}

/** Ends the turn of the running process. Its notice or its wait has been set up. */
export function park<T>(process: Process, call: string): Promise<T> {
  if (process.doom === Doom.Unwinding) {
    abandon(process);
    return never();
  }
  const promise = suspend<T>(process, call);
  // The call itself can bring on a kill: a child of a race may preempt its own parent.
  if (process.doom === Doom.Killed) abort(process, Place.Front);
  process.executive.handOver();
  return promise;
}

/** Parks the running process, without ending its turn, until real asynchronous `work` is done. */
export function parkOutside<T>(process: Process, call: string, work: () => T | PromiseLike<T>): Promise<T> {
  const promise = suspend<T>(process, call);
  process.phase = Phase.Active;
  process.executive.errand = { process, work, started: false, wake: ignore, finish: null };
  process.executive.pause();
  return promise;
}

export function resume(process: Process, value: unknown): void {
  const wake = process.wake!;
  process.wake = process.call = null;
  wake(value);
}

export function resumeThrowing(process: Process, error: unknown): void {
  resume(process, { then: (_: unknown, reject: (error: unknown) => void) => reject(error) });
}

// One error serves every kill, since races kill all the time and a stack trace is dear.
const KILLED = new Killed('the process was killed');
KILLED.stack = String(KILLED);

/** The error that unwinds `process`, to be thrown now. */
export function unwind(process: Process): Killed {
  process.doom = Doom.Unwinding;
  process.interrupts = null;
  return KILLED;
}

export function isKill(error: unknown): boolean {
  return error === KILLED;
}

/**
 * A promise that notices being awaited: `await` and `then` both read `constructor`. It answers `Promise`, so that
 * awaiting one takes a single microtask, and it changes no global.
 */
class Watched<T> extends Promise<T> {}

void Object.defineProperty(Watched.prototype, 'constructor', {
  get(): PromiseConstructor {
    const process = context.executive?.running;
    if (process && process.wake === null && process.phase === Phase.Active) {
      // In a checked turn the call stays open until the awaiting code goes on, which exposes a helper that awaits
      // it while its own caller runs ahead.
      if (process.executive.checked) void settled.then(() => close(process));
      else process.call = null;
    }
    return Promise;
  },
});

function close(process: Process): void {
  if (process.wake === null && process.executive.failure === null) process.call = null;
}

function watched<T>(value: T): Promise<T> {
  return new Watched((resolve) => resolve(value));
}

const NOTHING = watched(undefined);
const TRUE = watched(true);

/** The result of a blocking call that was met at once. The caller keeps its turn, and must still await it. */
export function atOnce<T>(process: Process, call: string, value: T): Promise<T> {
  const executive = process.executive;
  if (++executive.callsInTurn % BUSY_STRIDE === 0 && executive.mustBreathe(process)) {
    return parkOutside(process, call, () => value);
  }
  process.call = call;
  return (value === true ? TRUE : value === undefined ? NOTHING : watched(value)) as Promise<T>;
}

/** Like `atOnce`, for a call whose result is an error. */
export function throwAtOnce(process: Process, call: string, error: unknown): Promise<never> {
  // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- the model's own error, whatever it is
  const promise = Promise.reject(error);
  promise.catch(ignore);
  process.call = call;
  return Object.setPrototypeOf(promise, Watched.prototype) as Promise<never>;
}
