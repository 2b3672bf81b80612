import * as check from '../../../core/base/check';
import { announce } from '../../../core/kernel/creation';
import type { Executive } from '../../../core/kernel/executive';
import { Counter } from '../../statistics/counter';
import { Level } from '../../statistics/level';
import { Registry, type Reported } from '../../statistics/registry';
import { Tally } from '../../statistics/tally';

/** An object's name, and the maker of its statistics, which are named after it or not at all. */
export class Registration {
  readonly name: string | undefined;
  /** The name, or for an unnamed object its type and a number. */
  readonly label: string;
  private readonly registry: Registry;

  constructor(
    readonly executive: Executive,
    type: string,
    name: string | undefined,
    readonly object?: Reported,
  ) {
    this.registry = executive.local(Registry);
    this.name = check.optionalText(`${type}: name`, name);
    if (name !== undefined && object !== undefined) this.registry.add(name, { kind: 'object', object });
    else if (name !== undefined) this.registry.reserve(name);
    this.label = name ?? this.registry.nickname(type);
    announce(executive, this);
  }

  /** Adds a warning to the report. The same words are said only once. */
  warn(message: string): void {
    this.registry.warnings.add(message);
  }

  tally(part: string): Tally {
    return new Tally({ name: this.nameOf(part) });
  }

  level(part: string, value = 0): Level {
    return new Level({ name: this.nameOf(part), value });
  }

  counter(part: string): Counter {
    const counter = new Counter();
    if (this.name !== undefined) counter.keepSlots();
    this.figure(
      part,
      'count',
      () => counter.count,
      () => counter.bySlot(),
    );
    return counter;
  }

  figure(part: string, kind: 'count' | 'ratio', read: () => number, bySlot: () => [number, number][]): void {
    if (this.name !== undefined) this.registry.add(this.nameOf(part)!, { kind, read, bySlot });
  }

  private nameOf(part: string): string | undefined {
    return this.name === undefined ? undefined : `${this.name}.${part}`;
  }
}
