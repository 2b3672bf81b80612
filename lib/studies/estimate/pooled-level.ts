// Quantiles over all the time of several independent runs.
import { indexAt } from '../../modelling/statistics/durations';
import type { Cell, Located } from '../../modelling/statistics/sketch';
import { MOST_POOLED_VALUES } from '../run/raw';
import { pooledRatio } from './pooling';
import { type PooledCell, type PooledQuantile, PooledSketch } from './pooled-sketch';

/** A run is not expected to differ from the others by this many standard deviations. */
const BEYOND_CHANCE = 3;

/** The durations of one level from many runs. Its counts are times, and whole numbers have cells of their own. */
export class PooledLevel extends PooledSketch {
  protected override readonly unit = 0;
  private isInfinite = false;

  /** Whether each cell has just one value. */
  get isExact(): boolean {
    return [...this.cells.values()].every(({ low, high }) => low === high);
  }

  /** How far from `x` the level has ever been. */
  reachFrom(x: number): number {
    return [...this.cells.values()].reduce((most, { low, high }) => Math.max(most, x - low, high - x), 0);
  }

  override add(run: number, flat: readonly number[]): void {
    // JSON has turned an infinite capacity into null.
    if (flat.every(Number.isFinite)) super.add(run, flat);
    else this.isInfinite = true;
  }

  /** A copy that is 0 for the time that `whole` has, and its `part` lacks. */
  withZeros(whole: PooledLevel, part: PooledLevel | undefined): PooledLevel {
    const padded = this.copyTo(new PooledLevel(this.groups));
    padded.isInfinite = this.isInfinite;
    const covered = part?.countsIn([...part.cells.values()]);
    whole.countsIn([...whole.cells.values()]).forEach((time, group) => {
      const lacking = time - (covered?.[group] ?? 0);
      if (lacking > 1e-12 * time) padded.add(group, [0, 0, lacking]);
    });
    return padded;
  }

  /** Whether the share of time on each side of the quantile is so far from `p` that any run would give that quantile. */
  isSettled(p: number, runs: number): boolean {
    const [cells, n] = [this.inOrder(), Math.min(runs, this.groups)];
    const index = indexAt(
      cells.map(({ low, high, total }): Cell => [low, high, total]),
      p,
    );
    return [index, index + 1].every((first) => {
      const [beyond, all] = [this.countsIn(cells.slice(first), n), this.countsIn(cells, n)];
      const { mean, sd } = pooledRatio(beyond, all, 0.95, { least: 0, most: 1 })!;
      return Math.abs(mean - (1 - p)) >= BEYOND_CHANCE * sd * Math.sqrt(runs / n);
    });
  }

  override quantile(p: number, runs: number, confidence: number): PooledQuantile | undefined {
    // Time has no number of observations, so only the runs count.
    const found = this.isInfinite ? undefined : super.quantile(p, runs, confidence);
    return found && { ...found, beyond: (1 - p) * runs };
  }

  protected override keyOf(low: number, high: number): number {
    // The keys of other cells are whole.
    const own = low + 0.5;
    const hasRoom = this.cells.size < MOST_POOLED_VALUES || this.cells.has(own);
    return low === high && Number.isInteger(low) && hasRoom ? own : super.keyOf(low, high);
  }

  protected override locate(cells: readonly Cell[], p: number): Located {
    const index = indexAt(cells, p);
    const [least, most] = cells[index];
    return { value: most, least, most, index };
  }

  protected override isLimit({ counts }: PooledCell, runs: number): boolean {
    return counts.filter((time) => time > 0).length > Math.min(runs, this.groups) / 2;
  }

  protected override possibleUpTo(x: number): number {
    return [...this.cells.values()].every(({ high }) => Number.isInteger(high)) ? Math.floor(x) : x;
  }
}
