// Quantiles over all the observations of several independent runs.
import { type Cell, type Located, cellKey, locate } from '../../modelling/statistics/sketch';
import { type Interval, studentT } from './analysis';
import { pooledRatio } from './pooling';

/** A few runs show a tail that is too steep, and the fewer that could reach the quantile, the more so. Set by the calibration. */
const tailCaution = (runsBeyond: number): number => 2.8 * runsBeyond ** -0.2;

/** Runs are dealt in turn into this many groups, which keeps the memory bounded however many there are. */
const GROUPS = 20;

export type PooledQuantile = Interval & { beyond: number };

export interface PooledCell {
  low: number;
  high: number;
  total: number;
  counts: number[];
}

/** The sketches of one tally from many runs. */
export class PooledSketch {
  protected readonly cells = new Map<number, PooledCell>();
  /** The count of one observation. */
  protected readonly unit: number = 1;
  private total = 0;

  constructor(protected readonly groups = GROUPS) {}

  get isVaried(): boolean {
    return this.cells.size > 1;
  }

  /** `copy` is a new one. */
  copyTo<S extends PooledSketch>(copy: S): S {
    for (const [key, cell] of this.cells) copy.cells.set(key, { ...cell, counts: [...cell.counts] });
    copy.total = this.total;
    return copy;
  }

  /** `flat` is as in `Raw`. */
  add(run: number, flat: readonly number[]): void {
    const group = run % this.groups;
    for (let i = 0; i < flat.length; i += 3) {
      const low = flat[i];
      const key = this.keyOf(low, flat[i + 1]);
      let cell = this.cells.get(key);
      if (cell === undefined)
        this.cells.set(key, (cell = { low, high: low, total: 0, counts: new Array<number>(this.groups).fill(0) }));
      if (low < cell.low) cell.low = low;
      if (flat[i + 1] > cell.high) cell.high = flat[i + 1];
      cell.counts[group] += flat[i + 2];
      cell.total += flat[i + 2];
      this.total += flat[i + 2];
    }
  }

  /**
   * The interval holds each value that the share of observations beyond it does not rule out (Francisco and Fuller,
   * 1991). Its `values`, one for each group of runs, have the quantile as their mean. `beyond` counts the
   * observations beyond the quantile.
   */
  quantile(p: number, runs: number, confidence: number): PooledQuantile | undefined {
    const { total, unit } = this;
    if (total === 0) return undefined;
    const cells = this.inOrder();
    const sketch = cells.map(({ low, high, total }): Cell => [low, high, total]);
    const [n, q] = [Math.min(runs, this.groups), 1 - p];
    /** The value that this share of the observations are beyond. */
    const at = (share: number): Located => this.locate(sketch, Math.min(1, Math.max(0, 1 - share)));
    const all = this.countsIn(cells, n);
    const estimateOf = (share: number): Interval => {
      const { index } = at(share);
      const [above, own] = [this.countsIn(cells.slice(index + 1), n), cells[index]];
      // The value's own cell is shared out, so that just that share of all are beyond it.
      const part = Math.max(0, (share * total - above.reduce((a, b) => a + b)) / own.total);
      const counts = above.map((count, g) => count + part * own.counts[g]);
      return pooledRatio(counts, all, confidence, { least: 0, most: 1 })!;
    };
    const [{ value: mean }, tail, beyond] = [this.locate(sketch, p), estimateOf(q), q * total];
    if (Number.isNaN(tail.sd)) return { n, mean, sd: NaN, low: NaN, high: NaN, values: all.map(() => mean), beyond };

    // The error of a share grows with the share, so the largest that could truly be q is found in steps.
    const reach = studentT(confidence, n) / Math.sqrt(n);
    let largest = q + reach * tail.sd;
    for (let step = 0; step < 2 && largest < 1; step++) largest = Math.max(largest, q + reach * estimateOf(largest).sd);
    const low = at(largest).least;

    let high = at(2 * q - tail.high).most;
    if (p > 0.5) {
      // If the true share beyond is larger than was seen by some factor, the quantile is where the tail is that much
      // thinner. What was seen of the tail may end before that, so it is carried on as an exponential one.
      const factor = tail.high / q;
      const [near, far] = [Math.min(0.5, Math.max(16 * q, (4 * unit) / total)), Math.max(q, unit / total)];
      const slope = near > far ? (mean - at(near).value) / Math.log(near / far) : 0;
      const doubt = Math.min(1, tail.sd / Math.sqrt(n) / q) * tailCaution(runs * q);
      const top = cells.at(-1)!;
      const isAtLimit = top.low === mean && top.high === mean && this.isLimit(top, runs);
      high = Math.max(at(q / factor).most, isAtLimit ? mean : mean + doubt * slope * Math.log((factor * far) / q));
      high = this.possibleUpTo(high);
    }
    const sd = tail.sd > 0 ? ((high - low) / (tail.high - tail.low)) * tail.sd : 0;
    const values = tail.values.map((x) => (sd > 0 ? mean + ((x - tail.mean) * sd) / tail.sd : mean));
    return { n, mean, sd, low, high, values, beyond };
  }

  protected inOrder(): PooledCell[] {
    return [...this.cells.values()].sort((a, b) => a.high - b.high);
  }

  /** For each of the first `n` groups. */
  protected countsIn(cells: PooledCell[], n = this.groups): number[] {
    const sums = new Array<number>(n).fill(0);
    for (const { counts } of cells) for (let g = 0; g < n; g++) sums[g] += counts[g];
    return sums;
  }

  protected keyOf(low: number, _high: number): number {
    return cellKey(low);
  }

  protected locate(cells: readonly Cell[], p: number): Located {
    return locate(cells, this.total, p);
  }

  /** Whether the greatest value has come so often that there seems to be none above it. */
  protected isLimit(top: PooledCell, _runs: number): boolean {
    return top.total > 1;
  }

  /** The greatest value that a quantile can have, if it is at most `x`. */
  protected possibleUpTo(x: number): number {
    return x;
  }
}
