// Counts of observations by their leading bits: quantiles with a bounded relative error, in bounded memory.

const FRACTION_BITS = 7;
const SHIFT = 20 - FRACTION_BITS;
const double = new Float64Array(1);
const words = new Uint32Array(double.buffer);
double[0] = 1;
const HIGH = words[1] === 0 ? 0 : 1;

/** The width of a cell, at most, as a share of its values. */
export const SKETCH_GRAIN = 2 ** -FRACTION_BITS;

/** The least and the greatest of some observations that are close together, and how many they are. */
export type Cell = [low: number, high: number, count: number];

/** The same for two numbers if, and only if, they fall in one cell. */
export function cellKey(x: number): number {
  double[0] = x;
  return x === 0 ? -1 : words[HIGH] >>> SHIFT;
}

/** A quantile, the least and the most that it can really be, and the index of its cell. */
export interface Located {
  value: number;
  least: number;
  most: number;
  index: number;
}

/** The smallest of `total` observations that a share `p` of them are at or below. `cells` are in ascending order. */
export function locate(cells: readonly Cell[], total: number, p: number): Located {
  // 0.07 × 100 is a hair above 7, and must not become rank 8.
  let rank = Math.max(1, Math.ceil(p * total * (1 - 2 ** -50)));
  let index = 0;
  while ((rank -= cells[index][2]) > 0) index++;
  const [low, high, count] = cells[index];
  // Interpolating keeps replications from all giving one value, and so an interval of no width.
  const value = rank === 0 ? high : low + (high - low) * ((rank + count - 1) / (count - 1));
  const isExact = rank === 0 || rank + count === 1;
  return { value, least: isExact ? value : low, most: isExact ? value : high, index };
}

const PAGE = 1 << FRACTION_BITS;
const EMPTY_PAGE = Array.from({ length: 3 * PAGE }, (_, i) => [Infinity, 0, 0][i % 3]);

/** Positive numbers, in cells that share their first 8 significant bits. */
class Magnitudes {
  /** The cells of each power of two that has been seen, from `firstPage` on, three numbers to a cell. */
  private pages: (number[] | undefined)[] = [];
  private firstPage = 0;

  add(magnitude: number, weight: number): void {
    double[0] = magnitude;
    const key = words[HIGH] >>> SHIFT;
    const index = (key >>> FRACTION_BITS) - this.firstPage;
    const known = index >= 0 && index < this.pages.length ? this.pages[index] : undefined;
    const page = known ?? this.open(key >>> FRACTION_BITS);
    const cell = 3 * (key & (PAGE - 1));
    if (magnitude < page[cell]) page[cell] = magnitude;
    if (magnitude > page[cell + 1]) page[cell + 1] = magnitude;
    page[cell + 2] += weight;
  }

  /** Smallest first. */
  cells(): Cell[] {
    const cells: Cell[] = [];
    for (const page of this.pages) {
      for (let cell = 0; page !== undefined && cell < page.length; cell += 3) {
        if (page[cell + 2] > 0) cells.push([page[cell], page[cell + 1], page[cell + 2]]);
      }
    }
    return cells;
  }

  private open(number: number): number[] {
    if (this.pages.length === 0) this.firstPage = number;
    for (; this.firstPage > number; this.firstPage--) this.pages.unshift(undefined);
    while (this.firstPage + this.pages.length <= number) this.pages.push(undefined);
    return (this.pages[number - this.firstPage] = EMPTY_PAGE.slice());
  }
}

export class Sketch {
  private zeros = 0;
  private positive: Magnitudes | null = null;
  private negative: Magnitudes | null = null;

  add(x: number, weight = 1): void {
    if (x > 0) (this.positive ??= new Magnitudes()).add(x, weight);
    else if (x < 0) (this.negative ??= new Magnitudes()).add(-x, weight);
    else this.zeros += weight;
  }

  copy(): Sketch {
    const copy = new Sketch();
    for (const [low, high, count] of this.cells()) {
      copy.add(low, count);
      copy.add(high, 0);
    }
    return copy;
  }

  /** In ascending order. */
  cells(): Cell[] {
    const below = (this.negative?.cells() ?? []).reverse().map(([low, high, count]): Cell => [-high, -low, count]);
    return below.concat(this.zeros > 0 ? [[0, 0, this.zeros]] : [], this.positive?.cells() ?? []);
  }
}
