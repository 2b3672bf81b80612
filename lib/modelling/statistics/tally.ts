import * as check from '../../core/base/check';
import { context, notForeign } from '../../core/kernel/context';
import type { Executive } from '../../core/kernel/executive';
import { type AllFigures, figuresOf, ownerOf, timeOf } from './collector';
import { type Bin, histogramOf } from './histogram';
import { type Named, Registry, TALLY_FIGURES } from './registry';
import { type Cell, Sketch, locate } from './sketch';
import { BySlot, gridOf } from './slots';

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

/** Statistics of separate observations, such as waiting times, in bounded memory. With no observations, all but `count` and `sum` are NaN. */
export class Tally {
  readonly name: string | undefined;
  private owner: Executive | null;
  private registry: Registry | null;
  private resets: number;
  private moments = new Moments();
  private slots: BySlot<Tally> | null = null;

  constructor(options: Named = {}) {
    check.options('Tally', options, ['name']);
    this.name = options.name;
    this.owner = ownerOf('Tally', this.name);
    this.registry = this.owner?.local(Registry) ?? null;
    this.resets = this.registry?.resets ?? 0;
    if (this.name === undefined) return;
    this.registry!.add(this.name, { kind: 'tally', tally: this });
    const grid = gridOf(this.registry!);
    if (grid) this.slots = new BySlot(grid, () => this.sibling());
  }

  /** Records one finite number. With `slots`, it belongs to the slot of the time `at`, which by default is now. */
  add(x: number, options?: { at: number }): void {
    if (this.owner !== context.executive && this.owner !== null) notForeign(this.owner, 'Tally.add');
    if (typeof x !== 'number' || x - x !== 0) check.finite(`${this.name ?? 'Tally'}.add: the observation x`, x);
    if (this.slots !== null)
      this.slots
        .at(timeOf('Tally.add', options, this.owner!))
        .fresh()
        .add(x);
    this.fresh().add(x);
  }

  /** @internal Records a wait that is just over, in the slot in which it began. */
  addWait(wait: number, began: number): void {
    if (this.slots !== null) this.slots.at(began).fresh().add(wait);
    this.fresh().add(wait);
  }

  /** @internal Every slot that has been observed, and any other that has an observation. */
  bySlot(): [number, Tally][] {
    const { slots } = this;
    if (slots === null) return [];
    const observed = slots.grid.durations(this.registry!.since, this.owner!.now);
    for (const index of observed.keys()) slots.of(index);
    return [...slots.all].filter(([index, tally]) => observed.has(index) || tally.count > 0);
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
    return this.quantileIn(this.cells(), check.probability('quantile: p', p));
  }

  /** About `bins` bins of one round width. An observation within 0.8% of an edge may be counted next door. */
  histogram(bins = 20): Bin[] {
    return histogramOf(this.cells(), check.whole('histogram: bins', bins, 1));
  }

  /** The figures, for `JSON.stringify`. */
  toJSON(): Pick<Tally, 'name' | 'count' | 'sum' | 'mean' | 'sd' | 'min' | 'max'> {
    const { name, count, sum, mean, sd, min, max } = this;
    return { name, count, sum, mean, sd, min, max };
  }

  /** @internal Those of a report. They are listed here so that a page with no tally need not load them. */
  figures(): AllFigures {
    const cells = this.cells();
    const whole = figuresOf(this, TALLY_FIGURES, cells, (p) => this.quantileIn(cells, p));
    return [whole, this.bySlot().map(([index, tally]) => [index, tally.figures()[0]])];
  }

  /** @internal One with no name, which has the same observations and the same owner. */
  copy(): Tally {
    const copy = this.sibling();
    copy.moments = Object.assign(new Moments(), this.fresh(), { sketch: this.moments.sketch.copy() });
    if (this.slots !== null) copy.slots = new BySlot(this.slots.grid, () => this.sibling());
    for (const [index, tally] of this.slots?.all ?? []) copy.slots!.all.set(index, tally.copy());
    return copy;
  }

  /** @internal */
  cells(): Cell[] {
    return this.fresh().sketch.cells();
  }

  private quantileIn(cells: Cell[], p: number): number {
    return cells.length === 0 ? NaN : locate(cells, this.count, p).value;
  }

  /** An empty one with the same owner, which need not be the simulation that is running. */
  private sibling(): Tally {
    const sibling = new Tally();
    sibling.owner = this.owner;
    sibling.registry = this.registry;
    sibling.resets = this.registry?.resets ?? 0;
    return sibling;
  }

  private fresh(): Moments {
    if (this.registry !== null && this.registry.resets !== this.resets) {
      this.resets = this.registry.resets;
      this.moments = new Moments();
    }
    return this.moments;
  }
}
