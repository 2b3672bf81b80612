// Starts and resumes compiled processes by plain calls.
//
// Frames must do just what the async functions that they stand for would do. Each await of those takes a microtask,
// which a frame skips only while the queue is known to be empty.
import { isThenable } from '../../core/base/check';
import { Answer, MET, PARKED } from '../../core/kernel/answer';
import { context } from '../../core/kernel/context';
import { type FrameRunner, endInMicrotask, rejection } from '../../core/kernel/continuation';
import { bodyEnded } from '../../core/kernel/ending';
import { Frame, RETURNED, UNCAUGHT } from '../../core/kernel/frame';
import { microtasks, settled } from '../../core/kernel/microtasks';
import type { Process } from '../../core/kernel/process';
import { asPromise } from '../../core/kernel/promises';
import { twinOf } from '../../core/kernel/twins';

/** Native calls would have run out of stack well before this. */
const DEEPEST_CALL = 100_000;

/** If asking throws, it is left to a real promise to ask again, and to reject. */
function mayBeThenable(value: unknown): boolean {
  try {
    return isThenable(value);
  } catch {
    return true;
  }
}

export const frameRunner: FrameRunner = {
  twinOf,
  start(process, result) {
    const frame = result instanceof Answer ? awaiting(result) : result;
    if (frame instanceof Frame) {
      frame.caller = process;
      run(frame, undefined, false);
    } else if (microtasks.empty && !mayBeThenable(result)) {
      bodyEnded(process, false, result);
    } else {
      afterSettling(process, result);
    }
  },

  resume(frame, value, threw) {
    if (microtasks.empty && (threw || !mayBeThenable(value))) run(frame, value, threw);
    else if (threw || mayBeThenable(value)) adopt(frame, threw ? rejection(value) : value);
    else afterMicrotask(frame, value, false);
  },
};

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
      if (!threw && mayBeThenable(input)) return adopt(next, input);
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
    } else if (input === MET && microtasks.empty && !mayBeThenable(MET.value)) {
      context.executive!.running!.call = null;
      input = MET.take();
    } else if (input instanceof Answer) {
      const promise = asPromise(input);
      return frame.returning ? adopt(frame, promise) : afterSettling(frame, promise);
    } else if (mayBeThenable(input)) {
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
  else endInMicrotask(to, threw, value);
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
  Promise.resolve(promise).then(
    (value) => deliver(to, value, false),
    (error: unknown) => deliver(to, error, true),
  );
}

/** What follows when an async function returns a promise. */
function adopt(to: Frame | Process, promise: unknown): void {
  afterSettling(to, new Promise((resolve) => resolve(promise)));
}
