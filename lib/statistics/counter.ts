import * as check from '../base/check';
import { notForeign, readClock } from '../kernel/context';
import type { Executive } from '../kernel/executive';
import { ownerOf } from './collector';
import { type Named, Registry } from './registry';

/** Counts occurrences. A report has `name.count` and `name.rate`. */
export class Counter {
  readonly name: string | undefined;
  private readonly owner: Executive | null;
  private readonly registry: Registry | null;
  private readonly made: number;
  private resets = 0;
  private total = 0;

  constructor(options: Named = {}) {
    check.options('Counter', options, ['name']);
    this.name = options.name;
    this.owner = ownerOf('Counter', this.name);
    this.registry = this.owner?.local(Registry) ?? null;
    this.made = this.owner?.now ?? NaN;
    if (this.name !== undefined) {
      this.registry!.reserve(this.name);
      this.registry!.add(`${this.name}.count`, { kind: 'count', read: () => this.count });
      this.registry!.add(`${this.name}.rate`, { kind: 'measure', read: () => this.rate });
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

  /** Adds `n`, by default 1. */
  add(n = 1): void {
    if (this.owner !== null) notForeign(this.owner, 'Counter.add');
    this.total = this.count + (Number.isFinite(n) ? n : check.finite(`${this.name ?? 'Counter'}.add: n`, n));
    this.resets = this.registry?.resets ?? 0;
  }
}
