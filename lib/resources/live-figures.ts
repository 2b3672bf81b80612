const SOURCE = Symbol('source');

type Readers<S, F> = { [K in keyof F]: (source: S) => F[K] } & Record<string, (source: S) => unknown>;

/**
 * Gives a function that adds figures to a `stats` object, as properties that are read from `source` each time. All
 * such objects share their getters. V8 would keep those of an object literal among the old objects; see `shortLived`.
 */
export function liveFigures<S, F>(readers: Readers<S, F>): <T extends object>(stats: T, source: S) => T & Readonly<F> {
  const properties: PropertyDescriptorMap = {};
  for (const name in readers) {
    properties[name] = {
      get(this: { [SOURCE]: S }) {
        return readers[name](this[SOURCE]);
      },
      enumerable: true,
      configurable: true,
    };
  }
  return <T extends object>(stats: T, source: S) =>
    Object.defineProperties(Object.defineProperty(stats, SOURCE, { value: source }), properties) as T & F;
}
