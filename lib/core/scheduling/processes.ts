// What a process does with its own time.
import * as check from '../base/check';
import { moment } from '../base/text';
import type { Answer } from '../kernel/answer';
import { intercept, park } from '../kernel/blocking';
import { acting, readClock, reading } from '../kernel/context';
import { UsageError } from '../kernel/errors';
import type { Executive } from '../kernel/executive';
import { Process, holdingsOf } from '../kernel/process';
import { asPromise } from '../kernel/promises';
import { Place } from '../kernel/sequencing-set';

/** The simulation clock, in the model's unit. */
export function now(): number {
  return readClock(reading('now'));
}

/** The running process. In a handler or in `enter` there is none, and it throws. */
export function current(): Process {
  const process = reading('current').running;
  if (process === null) throw new UsageError('current was called in a handler or in sim.enter, where no process runs.');
  return process;
}

/** Ends the run when this turn ends, with the reason `'stopped'`. A later `run` goes on from there. */
export function stop(): void {
  acting('stop').driver.stop();
}

/** Starts `body(...args)` as a process, now, after all that is already due. The caller goes on. */
export function spawn<T, A extends unknown[]>(body: (...args: A) => T | PromiseLike<T>, ...args: A): Process<T> {
  const executive = acting('spawn');
  const process = new Process<T>(body);
  if (args.length > 0) process.args = args;
  executive.wake(process);
  return process;
}

/**
 * Resumes after `duration`, behind all that is due then. `hold(0)` lets everything due now go first;
 * `hold(Infinity)` waits for an interrupt or an activation.
 */
export function hold(duration: number): Promise<void> {
  return asPromise(beginHold(duration));
}

export function beginHold(duration: number): Answer<void> {
  const executive = acting('hold');
  check.span('hold: duration', duration);
  return holdUntil(executive, executive.timeAfter(duration), duration);
}

export function holdUntil(executive: Executive, time: number, duration: number): Answer<void> {
  const intercepted = intercept(executive, 'hold', duration);
  if (intercepted !== null) return intercepted;
  const process = executive.running!;
  if (executive.observed) tellOfHold(process, duration);
  if (time !== Infinity) executive.schedule(process, time, Place.Last);
  return park(process, 'hold');
}

function tellOfHold(process: Process, duration: number): void {
  process.executive.emit({ type: 'hold', duration, holding: holdingsOf(process).map(({ of }) => of) });
}

/** Waits, with no notice, to be activated. */
export function passivate(): Promise<void> {
  return asPromise(beginPassivate());
}

export function beginPassivate(): Answer<void> {
  const executive = acting('passivate');
  return intercept(executive, 'passivate') ?? parkPassive(executive.running!, 'passivate');
}

export function parkPassive(process: Process, call: string): Answer<void> {
  if (process.executive.observed) process.executive.emit({ type: 'passivate' });
  return park(process, call);
}

/** Checks an absolute time and puts it on the grid. */
export function futureTime(executive: Executive, what: string, time: number): number {
  const rounded = executive.round(check.finite(what, time));
  if (Math.max(time, rounded) >= executive.now) return Math.max(rounded, executive.now);
  const [asked, clock] = [time, executive.now].map(moment(time) === moment(executive.now) ? String : moment);
  throw new RangeError(`${what} must not be in the past, but it is ${asked} and the clock is at ${clock}`);
}
