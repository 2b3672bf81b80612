// A scenario's figures for each slot of a cycle, such as each hour of the day, over all the cycles of its runs.
import { daysIn } from '../../core/base/clock';
import { Catalogue } from '../../modelling/simulation/catalogue';
import type { ExperimentResult } from '../../studies/judge/result';
import type { Scenario } from './focus';

export interface Slots {
  width: number;
  period: number;
}

/** A timetable that repeats. `shifts` are the times at which it sets a capacity; arrival rates have none. */
export interface Cycle {
  period: number;
  shifts: readonly number[];
}

const MOST_SLOTS = 400;

export class Folded {
  runs = 0;
  /** By the name of a metric, and then by the start of a slot: the sum of its values, and how many runs had one. */
  private readonly totals = new Map<string, Map<number, { sum: number; runs: number }>>();

  private readonly catalogue = new Catalogue();

  /** Each value is the mean of `n` runs. A metric that is not of a slot is passed over. */
  add(metrics: [name: string, mean: number, n?: number][]): void {
    for (const [name] of metrics) this.catalogue.add(name);
    for (const [each, mean, runs = 1] of metrics) {
      const metric = this.catalogue.get(each);
      if (metric.slot === undefined) continue;
      const name = metric.with({ slot: undefined });
      const slots = this.totals.get(name) ?? new Map<number, { sum: number; runs: number }>();
      const total = slots.get(metric.slot) ?? { sum: 0, runs: 0 };
      this.totals.set(name, slots.set(metric.slot, { sum: total.sum + mean * runs, runs: total.runs + runs }));
    }
  }

  get names(): string[] {
    return [...this.totals.keys()];
  }

  /**
   * A mean or a utilization over the slots that start from `from` up to `to`, or NaN if nothing was observed in them.
   * Given the `period`, the stretch may run on into the next cycle, as a night shift does.
   */
  between(metric: string, from: number, to: number, period = Infinity): number {
    const { collector, kind, owner, part } = this.catalogue.get(metric);
    // Every observation of a tally counts alike, and so does every hour that a server is on duty.
    const isTally = kind === 'tally';
    const duty = part === 'utilization' ? this.totals.get(`${owner}.capacity.area`) : undefined;
    const weights = isTally ? this.totals.get(`${collector}.count`) : duty;
    const hair = 1e-9 * (to - from);
    let [top, bottom] = [0, 0];
    for (const [start, { sum, runs }] of this.totals.get(isTally ? `${collector}.sum` : metric) ?? []) {
      if ((start < from - hair ? start + period : start) >= to - hair) continue;
      const weight = weights?.get(start)?.sum ?? runs;
      top += isTally ? sum : (weight * sum) / runs;
      bottom += weight;
    }
    return top / bottom;
  }
}

export function isOnEdge(time: number, width: number): boolean {
  return Math.abs(time / width - Math.round(time / width)) < 1e-6;
}

/** The model's own slots, if they are folded over a period and few enough to draw. */
export function ownSlots({ model: { slots } }: ExperimentResult): Slots | undefined {
  const { width = 0, period = Infinity } = slots ?? {};
  return period / width <= MOST_SLOTS ? { width, period } : undefined;
}

/** Slots over the longest of the cycles that a run gets through, as wide as they can be with no shift starting inside one. */
export function slotsFor(cycles: Cycle[], length: number, { model }: ExperimentResult): Slots | undefined {
  const period = Math.max(...cycles.map((cycle) => cycle.period).filter((each) => each <= length));
  if (period === -Infinity) return undefined;
  const days = daysIn(period, model.unit);
  const counts =
    days === undefined ? [20, 24, 30, 40, 48, 60] : (days === 1 ? [24, 48, 96] : [6, 12, 24, 48]).map((n) => n * days);
  const widths = counts.filter((count) => count <= MOST_SLOTS).map((count) => period / count);
  const shifts = shiftsIn(cycles, period);
  return {
    width: widths.find((width) => shifts.every((at) => isOnEdge(at, width))) ?? widths[0] ?? period / 60,
    period,
  };
}

/** The times within a period at which some capacity is set, in order. */
export function shiftsIn(cycles: Cycle[], period: number): number[] {
  const times = cycles
    .filter((cycle) => isOnEdge(period, cycle.period) && period / cycle.period <= MOST_SLOTS)
    .flatMap((cycle) =>
      Array.from({ length: Math.round(period / cycle.period) }).flatMap((_, i) =>
        cycle.shifts.map((at) => i * cycle.period + at),
      ),
    );
  return [...new Set(times)].sort((a, b) => a - b);
}

/** From the figures of a model that has slots of its own. */
export function foldResult({ metrics, replications }: Scenario): Folded {
  const folded = new Folded();
  folded.add(Object.entries(metrics).flatMap(([name, { mean, n, pooled }]) => (pooled ? [] : [[name, mean, n]])));
  folded.runs = replications;
  return folded;
}
