import { type Bin, histogramOf } from '../../modelling/statistics/histogram';
import type { Span } from '../../modelling/statistics/history';
import type { Cell } from '../../modelling/statistics/sketch';
import type { Success } from '../run/job';

/** The shape of a scenario, from its first runs: for plots rather than for figures. */
export interface Profile {
  /** How many runs it is made from. */
  runs: number;
  /** Where the first span begins, and the length of each. Together they cover the shortest of those runs. */
  start: number;
  step: number;
  /** Each level's mean in each span, over those runs, to five digits. */
  levels: Record<string, number[]>;
  /** Each tally's observations in all of those runs. */
  histograms: Record<string, Bin[]>;
}

const SPANS = 96;
const BINS = 40;

/** Adds a history's area in each span to `areas`. */
function spread(history: Span[], end: number, start: number, step: number, areas: number[]): void {
  history.forEach(({ time, value }, i) => {
    const [from, to] = [(time - start) / step, ((history[i + 1]?.time ?? end) - start) / step];
    for (let span = Math.max(0, Math.floor(from)); span < Math.min(to, SPANS); span++) {
      areas[span] += value * (Math.min(to, span + 1) - Math.max(from, span));
    }
  });
}

export function profileOf(details: NonNullable<Success['detail']>[]): Profile {
  const start = Math.max(...details.map((detail) => detail.since));
  const step = Math.max(0, Math.min(...details.map((detail) => detail.time)) - start) / SPANS;
  const levels = new Map<string, { runs: number; areas: number[] }>();
  const tallies = new Map<string, Cell[]>();
  for (const detail of details) {
    for (const [name, history] of step > 0 ? detail.levels : []) {
      const level = levels.get(name) ?? { runs: 0, areas: new Array<number>(SPANS).fill(0) };
      spread(history, detail.time, start, step, level.areas);
      levels.set(name, { ...level, runs: level.runs + 1 });
    }
    for (const [name, cells] of detail.tallies) tallies.set(name, (tallies.get(name) ?? []).concat(cells));
  }
  return {
    runs: details.length,
    start,
    step,
    levels: Object.fromEntries(
      [...levels].map(([name, { runs, areas }]) => [name, areas.map((area) => Number((area / runs).toPrecision(5)))]),
    ),
    histograms: Object.fromEntries([...tallies].map(([name, cells]) => [name, histogramOf(cells, BINS)])),
  };
}
