// The two ends of a `using` declaration.
import { DISPOSE } from '../../core/base/dispose';

type Disposer = (this: unknown) => void;

export function disposerOf(value: unknown): Disposer | undefined {
  if (value === undefined || value === null) return undefined;
  if (typeof value !== 'object' && typeof value !== 'function') {
    throw new TypeError('using declarations can only be used with objects, functions, null, or undefined.');
  }
  const disposer = (value as Record<symbol, unknown>)[DISPOSE];
  if (typeof disposer !== 'function') throw new TypeError('Object is not disposable.');
  return disposer as Disposer;
}

/** `failure` is what the block threw, if it did. That is thrown again. */
export function dispose(value: unknown, disposer: Disposer | undefined, failure: { error: unknown } | undefined): void {
  try {
    disposer?.call(value);
  } catch (error) {
    throw failure === undefined ? error : suppressing(error, failure.error);
  }
  if (failure !== undefined) throw failure.error;
}

function suppressing(error: unknown, suppressed: unknown): Error {
  if (typeof SuppressedError === 'function') return new SuppressedError(error, suppressed);
  return Object.assign(new Error(), { name: 'SuppressedError', error, suppressed });
}
