// An async function as a state machine, which can be resumed by a plain call.
import { Answer } from './answer';
import { context } from './context';
import { microtasks } from './microtasks';
import type { Process } from './process';
import { asPromise } from './promises';

/** The value of `at` after a step that returned, rather than awaited. */
export const RETURNED = -1;

/** The value of `onError` outside every `try`. */
export const UNCAUGHT = 0;

/**
 * Runs from the state `at` to the next await, sets `frame.at` and gives what it awaits; or leaves `frame.at` alone
 * and gives what the function returns. `input` is the result of the last await, or in a `catch` the error.
 */
export type StateMachine = (frame: Frame, at: number, input: unknown) => unknown;

/** One call of a state machine. */
export class Frame {
  at = 0;
  /** The state that an error leads to. */
  onError = UNCAUGHT;
  /** Who awaits it: a frame, or the process whose body it is. `null` while a native async function drives it. */
  caller: Frame | Process | null = null;
  /** Whether it is awaiting for a `return f()`, which takes a microtask more than an await does. */
  returning = false;
  /** For a native driver: what to await, then the result or the error of that, and at the end what was returned. */
  value: unknown = undefined;

  constructor(readonly step: StateMachine) {}

  /** Steps once for a native driver. False when the function has returned; it throws what the function throws. */
  proceed(threw: boolean): boolean {
    microtasks.empty = false;
    if (this.at === 0) context.executive?.driver.callSites?.note();
    for (;;) {
      if (threw && this.onError === UNCAUGHT) throw this.value;
      const at = threw ? this.onError : this.at;
      this.at = RETURNED;
      try {
        const step = this.step;
        const output = step(this, at, this.value);
        this.value = output instanceof Answer ? asPromise(output) : output;
        return this.at !== RETURNED;
      } catch (error) {
        this.value = error;
        threw = true;
      }
    }
  }
}

/** Runs a frame of the library's own as an async function, for plain code. Compiled functions have a copy of this. */
export async function asAsync<T>(frame: Frame): Promise<T> {
  for (let threw = false; frame.proceed(threw);) {
    try {
      frame.value = await frame.value;
      threw = false;
    } catch (error) {
      frame.value = error;
      threw = true;
    }
  }
  return frame.value as T;
}
