// All times in this folder are in milliseconds, unless they are called times of the model.
export const DAY = 86_400_000;
export const WEEK = 7 * DAY;

/** The last of the ascending `values` that is at or below `x`, or with `isStrict` below it; −1 if there is none. */
export function indexBelow(values: readonly number[], x: number, isStrict = false): number {
  let [low, high] = [-1, values.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (isStrict ? values[middle] < x : values[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

export function withinWeek(x: number): number {
  return x - Math.floor(x / WEEK) * WEEK;
}

/** A value from `from` until `to`, which is at most a week later. */
export interface Span {
  readonly from: number;
  readonly to: number;
  readonly value: number;
}

/** A step function that repeats every week, with a week starting at 0. */
export class Week {
  /** Where each step starts. The first is 0. */
  readonly edges: number[] = [];
  readonly values: number[] = [];
  /** The open time before each edge, and last that of the whole week. */
  private readonly open = [0];

  constructor(edges: readonly number[], valueAt: (edge: number, i: number) => number) {
    edges.forEach((edge, i) => {
      const value = valueAt(edge, i);
      if (value !== this.values.at(-1)) this.values[this.edges.push(edge) - 1] = value;
    });
    this.values.forEach((value, i) =>
      this.open.push(this.open[i] + (value > 0 ? (this.edges[i + 1] ?? WEEK) - this.edges[i] : 0)),
    );
  }

  get isEverOpen(): boolean {
    return this.open.at(-1)! > 0;
  }

  valueAt(x: number): number {
    return this.values[indexBelow(this.edges, withinWeek(x))];
  }

  /** The open time from 0 to `x`. */
  openBefore(x: number): number {
    const i = indexBelow(this.edges, withinWeek(x));
    const inStep = this.values[i] > 0 ? withinWeek(x) - this.edges[i] : 0;
    return Math.floor(x / WEEK) * this.open.at(-1)! + this.open[i] + inStep;
  }

  /** The first `x` at which `openBefore` is `amount`, for a week that is ever open. */
  whenOpenFor(amount: number): number {
    const total = this.open.at(-1)!;
    const weeks = Math.ceil(amount / total) - 1;
    const rest = Math.min(total, amount - weeks * total);
    const i = Math.max(0, indexBelow(this.open, rest, true));
    return weeks * WEEK + this.edges[i] + rest - this.open[i];
  }
}

export function constant(value: number): Week {
  return new Week([0], () => value);
}

export function edgesAmong(times: readonly number[]): number[] {
  return [...new Set([0, ...times.map(withinWeek)])].sort((a, b) => a - b);
}

/** Spans that overlap add up. Each step is summed by itself, so that no rounding is left over where none covers it. */
export function weekOf(spans: readonly Span[]): Week {
  const edges = edgesAmong(spans.flatMap(({ from, to }) => [from, to]));
  const sums = edges.map(() => 0);
  for (const { from, to, value } of spans) {
    const [first, end] = [from, to].map((x) => indexBelow(edges, withinWeek(x)));
    for (let i = first; i !== end; i = (i + 1) % edges.length) sums[i] += value;
  }
  return new Week(edges, (_, i) => sums[i]);
}
