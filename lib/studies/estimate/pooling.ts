// Figures over all the observations of several independent runs. The observations within a run are related, so it is
// the runs that an interval counts.
import { type Cell, type Located, cellKey, locate } from '../../modelling/statistics/sketch';
import { type Interval, interval } from './analysis';
import { type Bounds, allowingForSkew } from './skew';

/** The ratio of the sums. Its `values` are the jackknife's: one for each run, with the ratio as their mean. */
export function pooledRatio(
  numerators: number[],
  denominators: number[],
  confidence: number,
  bounds: Bounds,
): Interval | undefined {
  const sum = (values: number[]): number => values.reduce((total, x) => total + x, 0);
  const [top, bottom, n] = [sum(numerators), sum(denominators), numerators.length];
  const mean = top / bottom + 0;
  if (!Number.isFinite(mean)) return undefined;
  const shifts = numerators.map((x, i) => ((n - 1) * (x - mean * denominators[i])) / (bottom - denominators[i]));
  if (!shifts.every(Number.isFinite))
    return { n, mean, sd: NaN, low: NaN, high: NaN, values: numerators.map(() => mean) };
  const isAlike = shifts.every((shift) => Math.abs(shift) <= 1e-13 * Math.abs(mean));
  const centre = sum(shifts) / n;
  const values = shifts.map((shift) => (isAlike ? mean : mean + shift - centre));
  return allowingForSkew({ ...interval(values, confidence), mean }, bounds);
}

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
   * Woodruff's interval: one for the share of observations beyond the quantile, read back through the distribution.
   * Its `values`, one for each group of runs, have the quantile as their mean. `tailRuns` is about how many groups
   * the observations beyond it come from.
   */
  quantile(p: number, runs: number, confidence: number): (Interval & { tailRuns: number }) | undefined {
    if (this.total === 0) return undefined;
    const cells = [...this.cells.values()].sort((a, b) => a.low - b.low);
    const sketch = cells.map(({ low, high, total }): Cell => [low, high, total]);
    const at = (share: number): Located => locate(sketch, this.total, Math.min(1, Math.max(0, share)));
    const { value: mean, index } = at(p);
    const n = Math.min(runs, this.groups);
    const countsIn = (part: PooledCell[]): number[] =>
      Array.from({ length: n }, (_, g) => part.reduce((sum, cell) => sum + cell.counts[g], 0));
    const [all, above, within] = [countsIn(cells), countsIn(cells.slice(index + 1)), cells[index]];
    // The quantile's own cell is shared out, so that just 1 − p of all are beyond it.
    const part = Math.max(0, ((1 - p) * this.total - above.reduce((a, b) => a + b, 0)) / within.total);
    const beyond = above.map((count, g) => count + part * within.counts[g]);
    const tail = pooledRatio(beyond, all, confidence, { least: 0, most: 1 })!;
    const tailRuns = ((1 - p) * this.total) ** 2 / beyond.reduce((sum, count) => sum + count * count, 0);
    if (Number.isNaN(tail.sd)) return { n, mean, sd: NaN, low: NaN, high: NaN, values: all.map(() => mean), tailRuns };

    // If the true share beyond is larger than was seen by some factor, the quantile is where the tail is that much thinner.
    const [thinner, thicker] = [(1 - p) / tail.high, Math.max(tail.high - tail.mean, tail.mean - tail.low)];
    const slope = (mean - at(1 - 4 * (1 - p)).value) / Math.log(4);
    const extrapolated = p > 0.75 && cells.at(-1)!.high > mean ? mean - TAIL_CAUTION * slope * Math.log(thinner) : mean;
    const low = at(p - thicker).least;
    const high = Math.max(at(Math.max(1 - (1 - p) * thinner, 1 - tail.low)).most, extrapolated);
    const sd = tail.sd > 0 ? ((high - low) / (tail.high - tail.low)) * tail.sd : 0;
    const values = tail.values.map((x) => (sd > 0 ? mean + ((x - tail.mean) * sd) / tail.sd : mean));
    return { n, mean, sd, low, high, values, tailRuns };
  }
}

/** A sample that has missed the far tail also makes the tail look steeper than it is. Set by the calibration. */
const TAIL_CAUTION = 1.5;
