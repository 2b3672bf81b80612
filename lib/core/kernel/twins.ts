// A function that gives a promise may have a twin, which takes the same arguments and gives a Frame or an Answer.
// Only the kernel and a compiled `await` call a twin, so neither kind of object ever reaches a model's code.

export type Callable = (...args: never[]) => unknown;

/** Its constructor returns what it is given, so that a subclass adds its private field to that. */
class Given {
  constructor(target: object) {
    return target;
  }
}

/** A private field cannot be seen, copied or inherited, and is much quicker to add than an entry in a WeakMap. */
class Twinned extends Given {
  readonly #twin: Callable;

  constructor(original: Callable, twin: Callable) {
    super(original);
    this.#twin = twin;
  }

  static twinOf(original: object): Callable | undefined {
    return #twin in original ? original.#twin : undefined;
  }
}

export const twinOf = Twinned.twinOf;

export function withTwin<F extends Callable>(original: F, twin: Callable): F {
  new Twinned(original, twin);
  return original;
}

/** A function that calls `target` as a method of `self`, with `first` ahead of its own arguments, and keeps its twin. */
export function bound<R>(
  target: (...args: never[]) => R,
  self: unknown,
  ...first: unknown[]
): (...args: unknown[]) => R {
  const calling =
    (callee: Callable) =>
    (...args: unknown[]): R =>
      Reflect.apply(callee, self, [...first, ...args]) as R;
  const twin = twinOf(target);
  return twin === undefined ? calling(target) : withTwin(calling(target), calling(twin));
}
