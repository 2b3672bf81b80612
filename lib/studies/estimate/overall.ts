// How far a figure moves when its inputs are resampled. Each resample has two runs, on the random numbers of two
// ordinary ones. What those runs show is part the inputs' doing and part noise, and only the first part counts.
import { STRATA } from '../run/resample';
import { medianOf, studentT } from './analysis';
import type { Bounds } from './skew';

/** The ends of an interval. */
export interface Ends {
  low: number;
  high: number;
}

/** For each run of a resample, a figure of that run and of the ordinary run with the same random numbers. */
export interface Responses {
  resampled: (number | undefined)[];
  ordinary: (number | undefined)[];
}

/** For each input, how each resample changed it. */
export type Changes = number[][][];

/** The doubt that comes from the data alone. */
export interface DataDoubt {
  /** How far below and above the figure it reaches. */
  below: number;
  above: number;
  /** The share of each input. */
  shares: number[];
}

const FEWEST_RESAMPLES = 3;
/**
 * A few dozen resamples seldom show the end of a long tail. So the longer side is stretched by this power of its ratio to
 * the shorter, up to that limit. Set by the calibration.
 */
const [LONG_TAIL, MOST_LOPSIDED] = [0.3, 4];

const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
const dot = (a: number[], b: number[]): number => a.reduce((total, x, i) => total + x * b[i], 0);

function centred(values: number[]): number[] {
  const mean = sum(values) / values.length;
  return values.map((x) => x - mean);
}

/** Adds to an orthonormal `basis` what is new in `columns`, and gives how much of `y` that explains, and with how many. */
function explain(y: number[], columns: number[][], basis: number[][]): { squares: number; terms: number } {
  const before = basis.length;
  for (let column of columns.map(centred)) {
    const size = dot(column, column);
    for (const unit of basis) {
      const along = dot(column, unit);
      column = column.map((x, i) => x - along * unit[i]);
    }
    const left = dot(column, column);
    // Half of the degrees of freedom are kept for the noise.
    if (left > 1e-9 * size && basis.length + 1 <= (y.length - 1) / 2)
      basis.push(column.map((x) => x / Math.sqrt(left)));
  }
  return { squares: sum(basis.slice(before).map((unit) => dot(unit, y) ** 2)), terms: basis.length - before };
}

/** Song and Nelson's regression. It gives each input's sum of squares, and the same less what noise would give. */
function regress(y: number[], inputs: number[][][]): { gross: number[]; net: number[] } {
  const alone = inputs.map((columns) => (inputs.length > 1 ? explain(y, columns, []).squares : 0));
  const basis: number[][] = [];
  const parts: ReturnType<typeof explain>[] = [];
  for (const i of [...inputs.keys()].sort((a, b) => alone[b] - alone[a])) parts[i] = explain(y, inputs[i], basis);
  const gross = parts.map(({ squares }) => squares);
  const noise = Math.max(0, dot(y, y) - sum(gross)) / (y.length - 1 - basis.length);
  return { gross, net: parts.map(({ squares, terms }) => squares - terms * noise) };
}

/** Each run less what its ordinary run foretells of it, which takes out most of the noise if the two stay in step. */
function shiftsOf({ resampled, ordinary }: Responses, runs: number[]): number[] {
  const [y, x] = [resampled, ordinary].map((column) => runs.map((run) => column[run]!));
  const spread = centred(x);
  const slope = Math.max(0, Math.min(1, dot(spread, y) / dot(spread, spread) || 0));
  return y.map((value, i) => value - x[i] + (1 - slope) * spread[i]);
}

/** `undefined` if too few resamples have the figure. */
export function dataDoubtOf(responses: Responses, changes: Changes, confidence: number): DataDoubt | undefined {
  const has = (run: number): boolean => Number.isFinite(responses.resampled[run]! - responses.ordinary[run]!);
  const kept = Array.from({ length: responses.resampled.length >> 1 }, (_, i) => i).filter(
    (i) => has(2 * i) && has(2 * i + 1),
  );
  const n = kept.length;
  if (n < FEWEST_RESAMPLES) return undefined;
  const runs = shiftsOf(
    responses,
    kept.flatMap((i) => [2 * i, 2 * i + 1]),
  );
  const shifts = kept.map((_, i) => runs[2 * i] / 2 + runs[2 * i + 1] / 2);
  const y = centred(shifts);
  const total = dot(y, y);

  const columnsOf = (input: number[][]): number[][] => {
    const width = Math.max(...input.map((each) => each.length));
    return Array.from({ length: width }, (_, k) => kept.map((i) => input[i][k] ?? 0));
  };
  const { gross, net } = regress(y, changes.map(columnsOf));
  // The regression is the steadier, but sees only straight lines in a few changes. The gap between a resample's two
  // runs misses nothing. Half of its standard error is taken off, so that noise alone seldom passes for doubt.
  const noise = sum(kept.map((_, i) => (runs[2 * i] - runs[2 * i + 1]) ** 2 / 4)) * (1 - 1 / n);
  const signal = Math.min(1, Math.max(0, sum(net), total - noise * (1 + 1 / Math.sqrt(n))) / total || 0);

  // A wait rises faster than it falls, so each side has a deviation of its own.
  const median = medianOf(shifts);
  const t = studentT(confidence, Math.min(n, STRATA));
  // If resampling moves the figure one way, the chance in the log itself has moved it as far from the truth.
  const bias = Math.sqrt(Math.max(0, median ** 2 - (2 * total) / n ** 2));
  const deviation = (side: number): number =>
    Math.sqrt((2 * signal * sum(shifts.map((x) => Math.max(0, side * (x - median)) ** 2))) / (n - 1));
  const reach = (side: number): number => {
    const ratio = Math.max(1, Math.min(MOST_LOPSIDED, deviation(side) / deviation(-side) || 1));
    return t * deviation(side) * ratio ** LONG_TAIL + (side * median < 0 ? bias : 0);
  };
  const weights = [net.map((x) => Math.max(0, x)), gross].find((each) => sum(each) > 0) ?? changes.map(() => 1);
  return { below: reach(-1), above: reach(1), shares: weights.map((weight) => weight / sum(weights)) };
}

/** The two doubts are independent, so their squares add. It always holds the ordinary interval. */
export function overallOf(
  { mean, low, high }: Ends & { mean: number },
  { below, above }: Pick<DataDoubt, 'below' | 'above'>,
  { least, most }: Bounds = { least: -Infinity, most: Infinity },
): Ends {
  return {
    low: Math.min(low, Math.max(least, mean - Math.hypot(mean - low, below))),
    high: Math.max(high, Math.min(most, mean + Math.hypot(high - mean, above))),
  };
}
