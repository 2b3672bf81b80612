// What every blocking call does. It starts with `intercept`, and ends with `park` or `atOnce`.
import { ABANDONED, type Answer, MET, PARKED, THROWN } from './answer';
import type { Watch } from './driver';
import { finish } from './ending';
import { UsageError } from './errors';
import type { Executive } from './executive';
import { abort, withdraw } from './interruption';
import { failLateCall } from './missing-await';
import { Kill, Phase, type Process } from './process';
import { Place } from './sequencing-set';

/**
 * `null` if the running process may make a blocking call, and otherwise what the call must answer: it is a
 * mistake, or an interrupt or a kill is waiting to be delivered. `duration` becomes an interrupt's `remaining`.
 */
export function intercept(executive: Executive, call: string, duration?: number): Answer | null {
  const process = executive.running;
  return mayBlock(process) ? null : (refuse(executive, call) ?? deliver(process!, call, duration));
}

export function mayBlock(process: Process | null): boolean {
  return process !== null && process.call === null && process.interrupts === null && process.kill !== Kill.Pending;
}

/** The part of `intercept` that finds mistakes, for calls that cannot be interrupted. */
export function refuse(executive: Executive, call: string): Answer | null {
  const process = executive.running;
  if (process !== null && process.call === null) return null;
  if (executive.inCallback) {
    throw new UsageError(
      `${call} blocks, so only a process can call it, not a handler or sim.enter. Write spawn(async () => { … }).`,
    );
  }
  failLateCall(executive, call);
  return ABANDONED;
}

function deliver(process: Process, call: string, duration: number | undefined): Answer {
  process.call = call;
  abort(process, Place.Front, duration);
  return PARKED;
}

/** Ends the turn of the running process. Its notice or its wait has been set up. */
export function park(process: Process, call: string): Answer {
  process.call = call;
  process.phase = Phase.Parked;
  return process.kill === Kill.None ? PARKED : parkKilled(process);
}

function parkKilled(process: Process): Answer {
  // The call itself can bring on a kill: a child of a race may preempt its own parent.
  if (process.kill === Kill.Pending) {
    abort(process, Place.Front);
    return PARKED;
  }
  withdraw(process);
  finish(process, false, undefined);
  process.executive.driver.blocked(null);
  return ABANDONED;
}

/** Parks the running process, without ending its turn, until real asynchronous `work` is done. */
export function parkOutside(process: Process, call: string, work: () => unknown, watch?: Watch): Answer {
  process.call = call;
  process.executive.driver.startExternal(process, work, watch);
  return PARKED;
}

/** The answer of a blocking call that was met at once. The caller keeps its turn, and must still await it. */
export function atOnce<T>(process: Process, call: string, value: T): Answer<T> {
  if (process.executive.driver.mustBreathe(process)) return breathe(process, call, value);
  process.call = call;
  MET.value = value;
  return MET;
}

function breathe(process: Process, call: string, value: unknown): Answer {
  return parkOutside(process, call, () => value);
}

/** Like `atOnce`, for a call whose result is an error. */
export function throwAtOnce(process: Process, call: string, error: unknown): Answer {
  process.call = call;
  THROWN.value = error;
  return THROWN;
}
