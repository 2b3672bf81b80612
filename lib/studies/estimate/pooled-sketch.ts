// Quantiles over all the observations of several independent runs.
import { type Cell, type Located, cellKey, locate } from '../../modelling/statistics/sketch';
import { type Interval, studentT } from './analysis';
import { pooledRatio } from './pooling';

/** A few runs show a tail that is too steep, and the fewer that could reach the quantile, the more so. Set by the calibration. */
const tailCaution = (runsBeyond: number): number => 2.8 * runsBeyond ** -0.2;

/** Runs are dealt in turn into this many groups, which keeps the memory bounded however many there are. */
const GROUPS = 20;

interface PooledCell {
  low: number;
  high: number;
  total: number;
  counts: number[];
}

/** The sketches of one tally from many runs. */
export class PooledSketch {
  private readonly cells = new Map<number, PooledCell>();
  private total = 0;

  constructor(private readonly groups = GROUPS) {}

  get isVaried(): boolean {
    return this.cells.size > 1;
  }

  copy(): PooledSketch {
    const copy = new PooledSketch(this.groups);
    for (const [key, cell] of this.cells) copy.cells.set(key, { ...cell, counts: [...cell.counts] });
    copy.total = this.total;
    return copy;
  }

  /** `flat` is as in `Raw`. */
  add(run: number, flat: readonly number[]): void {
    const group = run % this.groups;
    for (let i = 0; i < flat.length; i += 3) {
      const low = flat[i];
      const key = cellKey(low);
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
  quantile(p: number, runs: number, confidence: number): (Interval & { beyond: number }) | undefined {
    const { total } = this;
    if (total === 0) return undefined;
    const cells = [...this.cells.values()].sort((a, b) => a.low - b.low);
    const sketch = cells.map(({ low, high, total }): Cell => [low, high, total]);
    const [n, q] = [Math.min(runs, this.groups), 1 - p];
    /** The value that this share of the observations are beyond. */
    const at = (share: number): Located => locate(sketch, total, Math.min(1, Math.max(0, 1 - share)));
    const countsFrom = (first: number): number[] => {
      const sums = new Array<number>(n).fill(0);
      for (let i = first; i < cells.length; i++) for (let g = 0; g < n; g++) sums[g] += cells[i].counts[g];
      return sums;
    };
    const all = countsFrom(0);
    const estimateOf = (share: number): Interval => {
      const { index } = at(share);
      const [above, own] = [countsFrom(index + 1), cells[index]];
      // The value's own cell is shared out, so that just that share of all are beyond it.
      const part = Math.max(0, (share * total - above.reduce((a, b) => a + b)) / own.total);
      const counts = above.map((count, g) => count + part * own.counts[g]);
      return pooledRatio(counts, all, confidence, { least: 0, most: 1 })!;
    };
    const [{ value: mean }, tail, beyond] = [locate(sketch, total, p), estimateOf(q), q * total];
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
      const [near, far] = [Math.min(0.5, Math.max(16 * q, 4 / total)), Math.max(q, 1 / total)];
      const slope = near > far ? (mean - at(near).value) / Math.log(near / far) : 0;
      const doubt = Math.min(1, tail.sd / Math.sqrt(n) / q) * tailCaution(runs * q);
      const top = cells.at(-1)!;
      const isAtLimit = top.low === mean && top.high === mean && top.total > 1;
      high = Math.max(at(q / factor).most, isAtLimit ? mean : mean + doubt * slope * Math.log((factor * far) / q));
    }
    const sd = tail.sd > 0 ? ((high - low) / (tail.high - tail.low)) * tail.sd : 0;
    const values = tail.values.map((x) => (sd > 0 ? mean + ((x - tail.mean) * sd) / tail.sd : mean));
    return { n, mean, sd, low, high, values, beyond };
  }
}
