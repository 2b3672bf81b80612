// The one seam through which a process is started and resumed: by settling a promise, or by calling a frame.
import { bodyEnded } from './ending';
import type { Frame } from './frame';
import { microtasks } from './microtasks';
import type { Process } from './process';
import type { Callable } from './twins';

/** Where a parked process goes on: the function that resolves its promise, or its innermost frame. */
export type Continuation = ((value: unknown) => void) | Frame;

/** Runs compiled code, and is loaded with it. */
export interface FrameRunner {
  twinOf(body: Callable): Callable | undefined;
  /** Goes on from whatever the body of `process`, or its twin, has returned. */
  start(process: Process, result: unknown): void;
  resume(frame: Frame, value: unknown, threw: boolean): void;
}

let frameRunner: FrameRunner | null = null;

export function setFrameRunner(runner: FrameRunner): void {
  frameRunner = runner;
}

export function start(process: Process): void {
  const { body, args } = process;
  const callee = (frameRunner?.twinOf(body!) ?? body) as (...args: unknown[]) => unknown;
  process.body = process.args = null;
  let result: unknown;
  try {
    result = args === null ? callee() : callee(...args);
  } catch (error) {
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- the model's own error, whatever it is
    result = Promise.reject(error);
  }
  if (frameRunner !== null) frameRunner.start(process, result);
  else Promise.resolve(result).then(onReturn.bind(process), onThrow.bind(process));
}

export function resume(process: Process, value: unknown, threw = false): void {
  const continuation = process.continuation!;
  process.continuation = process.call = null;
  if (typeof continuation !== 'function') return frameRunner!.resume(continuation, value, threw);
  microtasks.empty = false;
  continuation(threw ? rejection(value) : value);
}

export function resumeThrowing(process: Process, error: unknown): void {
  resume(process, error, true);
}

/** Rejects the promise that it is used to resolve, so that a process need keep only one function. */
export function rejection(error: unknown): object {
  return { then: (_: unknown, reject: (error: unknown) => void) => reject(error) };
}

export function endInMicrotask(process: Process, threw: boolean, outcome: unknown): void {
  if (bodyEnded(process, threw, outcome)) process.executive.driver.ended();
}

// A bound function is smaller than a closure, and every live process of plain code has two.
function onReturn(this: Process, value: unknown): void {
  endInMicrotask(this, false, value);
}

function onThrow(this: Process, error: unknown): void {
  endInMicrotask(this, true, error);
}
