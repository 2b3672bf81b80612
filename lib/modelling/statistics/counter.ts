import * as check from '../../core/base/check';
import { notForeign, readClock } from '../../core/kernel/context';
import type { Executive } from '../../core/kernel/executive';
import { ownerOf, timeOf } from './collector';
import { type Named, Registry } from './registry';
import { BySlot, gridOf } from './slots';

/** Counts occurrences. A report has `name.count` and `name.rate`. */
export class Counter {
  readonly name: string | undefined;
  private readonly owner: Executive | null;
  private readonly registry: Registry | null;
  private readonly made: number;
  private resets = 0;
  private total = 0;
  private slots: BySlot<{ count: number }> | null = null;

  constructor(options: Named = {}) {
    check.options('Counter', options, ['name']);
    this.name = options.name;
    this.owner = ownerOf('Counter', this.name);
    this.registry = this.owner?.local(Registry) ?? null;
    this.made = this.owner?.now ?? NaN;
    if (this.name !== undefined) {
      this.keepSlots();
      this.registry!.reserve(this.name);
      this.registry!.add(`${this.name}.count`, { kind: 'count', read: () => this.count, bySlot: () => this.bySlot() });
      this.registry!.add(`${this.name}.rate`, {
        kind: 'measure',
        read: () => this.rate,
        bySlot: () => this.bySlot(true),
      });
    }
  }

  get count(): number {
    return this.registry === null || this.registry.resets === this.resets ? this.total : 0;
  }

  /** The count per unit of the time observed, such as a throughput. NaN until some time has passed. */
  get rate(): number {
    const observed = this.owner === null ? 0 : readClock(this.owner) - Math.max(this.made, this.registry!.since);
    return observed > 0 ? this.count / observed : NaN;
  }

  /** Adds `n`, by default 1. With `slots`, it belongs to the slot of the time `at`, which by default is now. */
  add(n = 1, options?: { at: number }): void {
    if (this.owner !== null) notForeign(this.owner, 'Counter.add');
    if (!Number.isFinite(n)) check.finite(`${this.name ?? 'Counter'}.add: n`, n);
    this.catchUp();
    if (this.slots !== null) this.slots.at(timeOf('Counter.add', options, this.owner!)).count += n;
    this.total += n;
  }

  /** The figures, for `JSON.stringify`. */
  toJSON(): Pick<Counter, 'name' | 'count' | 'rate'> {
    const { name, count, rate } = this;
    return { name, count, rate };
  }

  /** @internal Counts for each slot as well, if the simulation has slots. */
  keepSlots(): void {
    const grid = this.registry && gridOf(this.registry);
    if (grid) this.slots = new BySlot(grid, () => ({ count: 0 }));
  }

  /** @internal The count, or the rate, in every slot that has been observed or has a count. */
  bySlot(asRate = false): [number, number][] {
    this.catchUp();
    const { grid, all } = this.slots!;
    const observed = grid.durations(Math.max(this.made, this.registry!.since), this.owner!.now);
    return [...new Set([...observed.keys(), ...all.keys()])].map((index) => [
      index,
      (all.get(index)?.count ?? 0) / (asRate ? observed.get(index)! : 1),
    ]);
  }

  private catchUp(): void {
    if (this.registry === null || this.registry.resets === this.resets) return;
    this.resets = this.registry.resets;
    this.total = 0;
    this.slots?.all.clear();
  }
}
