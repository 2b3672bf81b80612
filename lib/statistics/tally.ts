import * as check from '../base/check';
import { context, notForeign } from '../kernel/context';
import type { Executive } from '../kernel/executive';
import { ownerOf } from './collector';
import { type Bin, histogramOf } from './histogram';
import { type Named, Registry } from './registry';
import { type Cell, Sketch } from './sketch';

class Moments {
  count = 0;
  sum = 0;
  /** What rounding has dropped from `sum`. */
  dropped = 0;
  /** The first observation. Welford's method runs on differences from it, which stay precise far from zero. */
  origin = 0;
  offset = 0;
  squares = 0;
  min = Infinity;
  max = -Infinity;
  sketch = new Sketch();

  add(x: number): void {
    if (this.count++ === 0) this.origin = x;
    const sum = this.sum + x;
    const added = sum - this.sum;
    this.dropped += this.sum - (sum - added) + (x - added);
    this.sum = sum;
    const shifted = x - this.origin;
    const step = shifted - this.offset;
    this.offset += step / this.count;
    this.squares += step * (shifted - this.offset);
    if (x < this.min) this.min = x;
    if (x > this.max) this.max = x;
    this.sketch.add(x);
  }
}

/** Statistics of separate observations, such as waiting times, in bounded memory. A figure of nothing is NaN. */
export class Tally {
  readonly name: string | undefined;
  private readonly owner: Executive | null;
  private readonly registry: Registry | null;
  private resets: number;
  private moments = new Moments();

  constructor(options: Named = {}) {
    check.options('Tally', options, ['name']);
    this.name = options.name;
    this.owner = ownerOf('Tally', this.name);
    this.registry = this.owner?.local(Registry) ?? null;
    this.resets = this.registry?.resets ?? 0;
    if (this.name !== undefined) this.registry!.add(this.name, { kind: 'tally', tally: this });
  }

  /** Records one finite number. */
  add(x: number): void {
    if (this.owner !== context.executive && this.owner !== null) notForeign(this.owner, 'Tally.add');
    if (typeof x !== 'number' || x - x !== 0) check.finite(`${this.name ?? 'Tally'}.add: the observation x`, x);
    this.fresh().add(x);
  }

  get count(): number {
    return this.fresh().count;
  }

  get sum(): number {
    const { sum, dropped } = this.fresh();
    return Number.isFinite(sum) ? sum + dropped : sum;
  }

  get mean(): number {
    const { count, min, max } = this.fresh();
    return min === max ? min : this.sum / count;
  }

  /** The sample variance, with n − 1 as its divisor. It needs two observations. */
  get variance(): number {
    const { count, squares } = this.fresh();
    return count < 2 ? NaN : squares / (count - 1);
  }

  /** The square root of `variance`. */
  get sd(): number {
    return Math.sqrt(this.variance);
  }

  get min(): number {
    return this.count === 0 ? NaN : this.moments.min;
  }

  get max(): number {
    return this.count === 0 ? NaN : this.moments.max;
  }

  /** The smallest observation that a share `p` of all are at or below, to within 0.8% of its value. */
  quantile(p: number): number {
    return this.quantiles([check.probability('quantile: p', p)])[0];
  }

  /** @internal */
  quantiles(shares: readonly number[]): number[] {
    const cells = this.cells();
    if (cells.length === 0) return shares.map(() => NaN);
    return shares.map((p) => {
      // 0.07 × 100 is a hair above 7, and must not become rank 8.
      let rank = Math.max(1, Math.ceil(p * this.count * (1 - 2 ** -50)));
      // Interpolating keeps replications from all giving one value, and so an interval of no width.
      const [low, high, count] = cells.find((cell) => (rank -= cell[2]) <= 0)!;
      return rank === 0 ? high : low + (high - low) * ((rank + count - 1) / (count - 1));
    });
  }

  /** About `bins` bins of one round width. An observation within 0.8% of an edge may be counted next door. */
  histogram(bins = 20): Bin[] {
    return histogramOf(this.cells(), check.whole('histogram: bins', bins, 1));
  }

  /** @internal One with no name, which has the same observations and the same owner. */
  copy(): Tally {
    const moments = Object.assign(new Moments(), this.fresh(), { sketch: this.moments.sketch.copy() });
    return Object.assign(new Tally(), { owner: this.owner, registry: this.registry, resets: this.resets, moments });
  }

  /** @internal */
  cells(): Cell[] {
    return this.fresh().sketch.cells();
  }

  private fresh(): Moments {
    if (this.registry !== null && this.registry.resets !== this.resets) {
      this.resets = this.registry.resets;
      this.moments = new Moments();
    }
    return this.moments;
  }
}
