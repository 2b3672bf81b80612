// How long a level has had each of its values.
import { type Cell, Sketch } from './sketch';

/** Whole numbers are kept exactly until there are this many of them, beside those from 0 to 255. */
const MOST_EXACT = 2 ** 16;
/** So are the first few of any kind, since a level that stays at some values is asked for its share at just those. */
const FIRST_EXACT = 256;

export class Durations {
  private readonly small: number[] = [];
  private exact: Map<number, number> | undefined;
  private rest: Sketch | undefined;

  add(x: number, time: number): void {
    const index = x & 255;
    if (index === x && index < this.small.length) this.small[index] += time;
    else this.addOther(x, time);
  }

  /**
   * Each has a time in place of a count, and stands for its greatest value, by which they are in order. `x` is the
   * present value, whose `time` has not been added yet.
   */
  cells(x: number, time: number): Cell[] {
    const cells = this.rest?.cells() ?? [];
    const add = (spent: number, value: number): unknown => spent > 0 && cells.push([value, value, spent]);
    this.small.forEach(add);
    this.exact?.forEach(add);
    add(time, x);
    return cells.sort((a, b) => a[1] - b[1]);
  }

  private addOther(x: number, time: number): void {
    if ((x & 255) === x) {
      while (this.small.length <= x) this.small.push(0);
      return this.add(x, time);
    }
    const exact = (this.exact ??= new Map<number, number>());
    // An infinite capacity counts as whole.
    if (exact.size < (Math.floor(x) === x ? MOST_EXACT : FIRST_EXACT) || exact.has(x))
      exact.set(x, (exact.get(x) ?? 0) + time);
    else (this.rest ??= new Sketch()).add(x, time);
  }
}

export function timeIn(cells: readonly Cell[]): number {
  return cells.reduce((sum, cell) => sum + cell[2], 0);
}

/** The index of the first cell by which a share `p` of the time has gone, or -1 if there are none. */
export function indexAt(cells: readonly Cell[], p: number): number {
  // Times are differences of rounded clock readings, so a share of just p may come out a hair short.
  const wanted = timeIn(cells) * p * (1 - 1e-9 * (1 - p));
  let sum = 0;
  return cells.findIndex((cell) => (sum += cell[2]) >= wanted);
}
