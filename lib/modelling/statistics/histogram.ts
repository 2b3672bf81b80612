import { type Cell, SKETCH_GRAIN } from './sketch';

/** The observations from `from` up to, but not including, `to`. */
export interface Bin {
  from: number;
  to: number;
  count: number;
}

/** The least of 1, 2 or 5 times a power of ten that is not below `width`. */
export function roundWidth(width: number): number {
  const exponent = Math.floor(Math.log10(width));
  const widths = [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponent}`));
  return Math.min(widths.find((round) => round >= width) ?? width, Number.MAX_VALUE);
}

/** At most about `bins` bins of one round width, from cells in any order. */
export function histogramOf(cells: readonly Cell[], bins: number): Bin[] {
  if (cells.length === 0) return [];
  const min = cells.reduce((least, [x]) => Math.min(least, x), Infinity);
  const max = cells.reduce((most, [, x]) => Math.max(most, x), -Infinity);
  // Bins finer than a few cells of the sketch would show a comb that is not in the data.
  const finest = 4 * SKETCH_GRAIN * Math.max(-min, max);
  const least = cells.every(([low, high]) => Number.isInteger(low) && Number.isInteger(high)) ? 1 : 1e-300;
  const width = roundWidth(Math.max(max / bins - min / bins, finest, least));
  const indexOf = (x: number): number => Math.floor(x / width + 1e-9);
  const edge = (index: number): number => Number((index * width).toPrecision(12));
  const first = indexOf(min);
  const histogram = Array.from({ length: indexOf(max) - first + 1 }, (_, i) => ({
    from: edge(first + i),
    to: edge(first + i + 1),
    count: 0,
  }));
  for (const [low, high, count] of cells) histogram[indexOf(low + (high - low) / 2) - first].count += count;
  return histogram;
}
