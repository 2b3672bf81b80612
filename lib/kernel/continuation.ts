// The one seam through which a process is started and resumed: by settling a promise, or by calling a frame.
//
// Frames must do just what the async functions that they stand for would do. Each await of those takes a microtask,
// which a frame skips only while the queue is known to be empty.
import { isThenable } from '../base/check';
import { Answer, MET, PARKED } from './answer';
import { context } from './context';
import { bodyEnded } from './ending';
import { Frame, RETURNED, UNCAUGHT } from './frame';
import { microtasks, settled } from './microtasks';
import type { Process } from './process';
import { asPromise } from './promises';
import { twinOf } from './twins';

/** Where a parked process goes on: the function that resolves its promise, or its innermost frame. */
export type Continuation = ((value: unknown) => void) | Frame;

/** Native calls would have run out of stack well before this. */
const DEEPEST_CALL = 100_000;

export function start(process: Process): void {
  const { body, args } = process;
  const callee = (twinOf(body!) ?? body) as (...args: unknown[]) => unknown;
  process.body = process.args = null;
  let result: unknown;
  try {
    result = args === null ? callee() : callee(...args);
  } catch (error) {
    return afterMicrotask(process, error, true);
  }
  if (result instanceof Answer) result = awaiting(result);
  if (result instanceof Frame) {
    result.caller = process;
    run(result, undefined, false);
  } else if (microtasks.empty && !isThenable(result)) {
    bodyEnded(process, false, result);
  } else {
    afterSettling(process, result);
  }
}

/** A frame for a body that is only a blocking call. */
function awaiting(answer: Answer<unknown>): Frame {
  const frame = new Frame(passOn);
  frame.value = answer;
  return frame;
}

function passOn(frame: Frame, at: number, input: unknown): unknown {
  if (at > 0) return input;
  frame.at = 1;
  return frame.value;
}

export function resume(process: Process, value: unknown): void {
  const continuation = process.continuation!;
  process.continuation = process.call = null;
  if (typeof continuation === 'function') {
    microtasks.empty = false;
    continuation(value);
  } else if (isThenable(value)) {
    afterSettling(continuation, new Promise((resolve) => resolve(value)));
  } else if (microtasks.empty) {
    run(continuation, value, false);
  } else {
    afterMicrotask(continuation, value, false);
  }
}

export function resumeThrowing(process: Process, error: unknown): void {
  const continuation = process.continuation!;
  if (typeof continuation === 'function' || !microtasks.empty) {
    return resume(process, { then: (_: unknown, reject: (error: unknown) => void) => reject(error) });
  }
  process.continuation = process.call = null;
  run(continuation, error, true);
}

/** Steps `frame`, the frames that it calls and those that it returns to, until one of them has to wait. */
function run(frame: Frame, input: unknown, threw: boolean): void {
  /** How many frames have been entered since the last await. */
  let depth = 0;
  for (;;) {
    const at = threw ? frame.onError : frame.at;
    frame.at = RETURNED;
    frame.returning = false;
    if (!threw || at !== UNCAUGHT) {
      try {
        // Not called as a method, so that a stack trace shows only the function's own name.
        const step = frame.step;
        input = step(frame, at, input);
        threw = false;
      } catch (error) {
        input = error;
        threw = true;
        continue;
      }
    }

    let next: Frame | Process = frame;
    if (frame.at === RETURNED) {
      next = frame.caller!;
      if (!threw && isThenable(input)) return adopt(next, input);
    } else if (input === PARKED) {
      const { running, driver } = context.executive!;
      running!.continuation = frame;
      if (!microtasks.empty) driver.blocked(null);
      return;
    } else if (input instanceof Frame) {
      threw = ++depth > DEEPEST_CALL;
      input.caller = frame;
      if (!threw) frame = input;
      input = threw ? new RangeError('Maximum call stack size exceeded') : undefined;
      continue;
    } else if (input === MET && microtasks.empty && !isThenable(MET.value)) {
      context.executive!.running!.call = null;
      input = MET.take();
    } else if (input instanceof Answer) {
      const promise = asPromise(input);
      return frame.returning ? adopt(frame, promise) : afterSettling(frame, promise);
    } else if (isThenable(input)) {
      return afterSettling(frame, input);
    }

    if (!microtasks.empty)
      return afterMicrotask(next, input, threw, depth > 0 && next instanceof Frame && next.returning);
    if (!(next instanceof Frame)) return void bodyEnded(next, threw, input);
    frame = next;
    depth = 0;
  }
}

function deliver(to: Frame | Process, value: unknown, threw: boolean): void {
  if (to instanceof Frame) run(to, value, threw);
  else if (bodyEnded(to, threw, value)) to.executive.driver.ended();
}

function afterMicrotask(to: Frame | Process, value: unknown, threw: boolean, twice = false): void {
  const driver = context.executive?.driver;
  microtasks.empty = false;
  if (driver) driver.pendingFrames++;
  void settled.then(() => {
    if (driver) driver.pendingFrames--;
    if (twice) afterMicrotask(to, value, threw);
    else deliver(to, value, threw);
  });
}

/** What `await promise` does. */
function afterSettling(to: Frame | Process, promise: unknown): void {
  microtasks.empty = false;
  Promise.resolve(promise).then(onFulfilled.bind(to), onRejected.bind(to));
}

/** What follows when an async function returns a promise. */
function adopt(to: Frame | Process, promise: unknown): void {
  afterSettling(to, new Promise((resolve) => resolve(promise)));
}

// A bound function is smaller than a closure, and every live process of plain code has two.
function onFulfilled(this: Frame | Process, value: unknown): void {
  deliver(this, value, false);
}

function onRejected(this: Frame | Process, error: unknown): void {
  deliver(this, error, true);
}
