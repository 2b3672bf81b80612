// What compiled code calls. It is no part of the public API, and changes together with the compiler.
import { Iteration } from '../../core/base/iteration';
import { Answer } from '../../core/kernel/answer';
import { setFrameRunner } from '../../core/kernel/continuation';
import { Frame, type StateMachine } from '../../core/kernel/frame';
import { microtasks } from '../../core/kernel/microtasks';
import { type Callable, twinOf } from '../../core/kernel/twins';
import { frameRunner } from './frame-runner';
import { giveLibraryTwins } from './library-twins';
import { PromiseWatcher } from './promise-watcher';

export { withTwin } from '../../core/kernel/twins';
export { dispose, disposerOf } from './using';

giveLibraryTwins();
setFrameRunner(frameRunner);
microtasks.watcher = new PromiseWatcher();

export function frame(step: StateMachine): Frame {
  return new Frame(step);
}

/** The frame of a call whose parameters could not be set up. */
export function thrown(error: unknown): Frame {
  return new Frame(() => {
    throw error;
  });
}

function notCallable(text: string): Callable {
  return () => {
    throw new TypeError(`${text} is not a function`);
  };
}

/** What to call for `await f()`. Unless `direct` is null, the kernel is driving the caller, and can take a twin. */
export function callee(f: unknown, direct: unknown, text: string): Callable {
  if (typeof f !== 'function') return notCallable(text);
  return (direct !== null && twinOf(f)) || (f as Callable);
}

/** The same for a method, which is called through `call`. A function may have a `call` of its own, as a proxy does. */
export function method(f: unknown, direct: unknown, text: string): Callable {
  const chosen = callee(f, direct, text);
  return chosen !== f || chosen.call === Function.prototype.call ? chosen : withUsualCall(chosen);
}

function withUsualCall(f: Callable): Callable {
  return function (this: unknown, ...args): unknown {
    return Reflect.apply(f, this, args);
  };
}

/** For `return f()`: if that gave a frame or an answer, it is awaited, and the state `at` returns its result. */
export function returning(result: unknown, caller: Frame, at: number): unknown {
  if (result instanceof Frame || result instanceof Answer) {
    caller.at = at;
    caller.returning = true;
  }
  return result;
}

/** A class is defined with the twin of a method, which this replaces with the shell. */
export function putShell(owner: Record<string, Callable>, name: string, shellFor: (twin: Callable) => Callable): void {
  Object.defineProperty(owner, name, { value: shellFor(owner[name]) });
}

export function values(iterable: Iterable<unknown>, text: string): Iteration<unknown> {
  if (typeof iterable?.[Symbol.iterator] !== 'function') throw new TypeError(`${text} is not iterable`);
  return new Iteration(iterable);
}

export function keys(object: object): Iteration<string> {
  return new Iteration(keysOf(object));
}

function* keysOf(object: object): Generator<string, void> {
  for (const key in object) yield key;
}

/** The value of a variable before its declaration has run. */
export const UNINITIALIZED = Symbol('uninitialized');

export function initialized<T>(value: T, name: string): T {
  if (value === UNINITIALIZED) throw new ReferenceError(`Cannot access '${name}' before initialization`);
  return value;
}

/** Wraps a call that may have queued a microtask. */
export function queued<T>(result: T): T {
  microtasks.empty = false;
  return result;
}
