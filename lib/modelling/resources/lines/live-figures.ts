// Figures of `stats` that are read afresh each time. All objects share their getters, since V8 would keep those of an
// object literal among the old objects; see `shortLived`.
import { shortLived } from '../../../core/base/short-lived';

const SOURCE = Symbol('source');

/** A value that is read from a source of type `S`. It is the descriptor of its own property. */
export class LiveFigure<S, V> {
  readonly enumerable = true;
  readonly configurable = true;
  readonly get: (this: { [SOURCE]: () => S }) => V;

  constructor(read: (source: S) => V) {
    // eslint-disable-next-line no-restricted-syntax -- it is made once, as the library loads
    this.get = function () {
      return read(this[SOURCE]());
    };
  }
}

type Read<S, T> = { [K in keyof T]: T[K] extends LiveFigure<S, infer V> ? V : T[K] };

/** Copies `fields` in their order, with a getter that reads from `source` in place of each `LiveFigure`. */
export function withLiveFigures<S, T extends object>(source: S, fields: T): Read<S, T> {
  // Behind a function, the source is out of reach of a framework that wraps or freezes all that an object holds.
  const stats = Object.defineProperty({} as T, SOURCE, { value: shortLived(() => source), configurable: true });
  for (const name in fields) {
    const field = fields[name];
    if (field instanceof LiveFigure) Object.defineProperty(stats, name, field);
    else stats[name] = field;
  }
  return stats as Read<S, T>;
}
