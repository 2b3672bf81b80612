/** A `for … of` loop taken apart, for a state machine that has to leave it in the middle and come back. */
export class Iteration<T> {
  value!: T;
  private readonly iterator: Iterator<T>;
  private readonly step: Iterator<T>['next'];
  /** Whether the body of the loop has an item, so that leaving now must close the iterator. */
  private open = false;

  constructor(iterable: Iterable<T>) {
    this.iterator = iterable[Symbol.iterator]();
    this.step = this.iterator.next;
  }

  /** Moves on to the next `value`. False if there is none. */
  next(): boolean {
    this.open = false;
    const result = requireResult(this.step.call(this.iterator));
    if (result.done) return false;
    this.value = result.value;
    return (this.open = true);
  }

  /** For leaving by `break` or `return`. */
  close(): void {
    if (!this.open) return;
    this.open = false;
    const close = this.iterator.return;
    if (close !== undefined && close !== null) requireResult(close.call(this.iterator));
  }

  /** For leaving by `error`, which it gives back. */
  abandon(error: unknown): unknown {
    try {
      this.close();
    } catch {
      // As in the language, the first error is the one that counts.
    }
    return error;
  }
}

function requireResult<R>(result: R): R {
  if (typeof result === 'object' ? result !== null : typeof result === 'function') return result;
  throw new TypeError(`Iterator result ${String(result)} is not an object`);
}
