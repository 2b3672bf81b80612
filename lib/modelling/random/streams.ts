import * as check from '../../core/base/check';
import { acting } from '../../core/kernel/context';
import type { Executive } from '../../core/kernel/executive';
import type { ArrivalOptions } from './arrivals';
import { RandomStream, uniforms } from './random-stream';

export class Streams {
  private readonly streams = new Map<string | number, RandomStream>();
  unnamed = 0;

  constructor(private readonly executive: Executive) {}

  get isUsed(): boolean {
    return this.streams.size > 0;
  }

  get(name: string | number): RandomStream {
    let stream = this.streams.get(name);
    if (stream === undefined) {
      const { seed, replication, antithetic } = this.executive.settings;
      // JSON keeps the three parts from running together.
      const source = uniforms(JSON.stringify([seed, replication, name]));
      stream = new RandomStream(source, { antithetic });
      // Our own generator needs none of the checks that a user's gets.
      stream.source = source;
      if (typeof name === 'string') stream.name = name;
      stream.owner = this.executive;
      this.streams.set(name, stream);
    }
    return stream;
  }
}

/**
 * This simulation's generator for `name`. Its numbers depend only on the seed, the replication and the name, so
 * adding or using one stream never shifts another. The same name gives the same stream.
 */
export function stream(name: string): RandomStream {
  return acting('stream').local(Streams).get(check.text('stream: name', name));
}

/**
 * The times of a Poisson process, for `source`, on a stream of its own. Such streams are told apart by the order
 * of the calls; where that differs between scenarios, write `stream(name).arrivals(…)`.
 */
export function arrivals(options: ArrivalOptions): IterableIterator<number> {
  const streams = acting('arrivals').local(Streams);
  const times = streams.get(streams.unnamed).arrivals(options);
  streams.unnamed++;
  return times;
}
