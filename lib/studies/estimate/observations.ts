import { Catalogue, type Metric, OPTIONAL, expandSlots, percentilesAmong } from '../../modelling/simulation/catalogue';
import { ownValue } from '../../modelling/simulation/metrics';
import { PERCENTILES } from '../../modelling/statistics/registry';
import { type Cell, SKETCH_GRAIN, locate } from '../../modelling/statistics/sketch';
import type { Success } from '../run/job';
import type { Raw } from '../run/raw';
import { type Interval, interval } from './analysis';
import type { Ends } from './overall';
import { isOptional, valueOf } from './optional-metrics';
import { PooledLevel } from './pooled-level';
import { PooledSketch } from './pooled-sketch';
import { pooledRatio } from './pooling';
import { boundsOf } from './skew';

/** A metric over the replications of a scenario. */
export interface MetricResult extends Interval {
  /** The interval for the real system, which allows for the data behind the inputs too. It needs inputs that tell of those. */
  overall?: Ends;
  /** The numbers of the replications that lacked it, if any did. `n` counts the others. */
  missing?: number[];
  /** The model is random, but every replication gave the same value. */
  alike?: true;
  /** It is over all the observations together. Its `values` are then not those of the runs, but have its mean and error. */
  pooled?: true;
  /** It is a measure of the model's own, though it has the name of a level's percentile. */
  measure?: true;
}

/** A metric over the replications, with what is known of how far to trust it. */
export interface MetricEstimate extends MetricResult {
  /** For a pooled quantile, how many observations are beyond it. */
  beyond?: number;
}

type Column = (number | undefined)[];

/** Each value with the place that it is paired by. */
export function columnOf(metric: MetricResult, firstReplication: number): Column {
  const missing = new Set(metric.missing);
  let next = 0;
  return Array.from({ length: metric.n + missing.size }, (_, i) =>
    missing.has(firstReplication + i) ? undefined : metric.values[next++],
  );
}

const filters = new WeakMap<object, (name: string) => boolean>();

/** Whether a metric is of the whole run, or of a slot that one of the metrics `only` may need. Most metrics are of slots. */
function filterOf(only: readonly string[]): (name: string) => boolean {
  if (!filters.has(only)) {
    const [catalogue, answers] = [new Catalogue(), new Map<string, boolean>()];
    const wanted = only.map((name) => catalogue.get(name));
    const decide = ({ slot, collector, owner, kind }: Metric): boolean =>
      slot === undefined ||
      wanted.some(
        (each) =>
          each.collector === collector ||
          (each.owner !== undefined && each.owner === owner && (kind !== 'level' || each.kind === 'level')),
      );
    filters.set(only, (name) => answers.get(name) ?? answers.set(name, decide(catalogue.get(name))).get(name)!);
  }
  return filters.get(only)!;
}

/** What the replications of one scenario have shown. An antithetic pair is one replication. */
export class Observations {
  count = 0;
  /** For each metric, its value in each replication; a hole where that one lacks it. */
  readonly metrics = new Map<string, Column>();
  readonly catalogue = new Catalogue();
  /** Whether any run could have drawn a random number. */
  random = false;
  /** How many runs were stored by a version that kept no sketches. */
  withoutSketches = 0;
  /** Whether any was stored by a version that kept no percentiles of levels. The others' alone would mislead. */
  private lacksLevels = false;
  private readonly levels = new Map<string, PooledLevel>();
  /** For each optional level, its resource's `busy` in the runs that had both. */
  private readonly covered = new Map<string, PooledLevel>();
  private readonly sketches = new Map<string, PooledSketch>();
  /** The resources that have reported `totalWait` in some run. */
  private readonly preempting = new Set<string>();
  private readonly ratios = new Map<string, { numerators: Column; denominators: Column }>();
  /** For each percentile of each tally, how far below and above its values the true ones may be, added up over the runs. */
  private readonly sketchErrors = new Map<
    string,
    { percentile: number; below: number; above: number; runs: number }[]
  >();

  /** `groups` is for `PooledSketch`. With `only`, it keeps just the sketches and the slots that those metrics need. */
  constructor(
    private readonly groups?: number,
    private readonly only?: readonly string[],
  ) {}

  add(runs: Pick<Success, 'metrics' | 'raw'>[]): void {
    const values = runs.length === 1 ? runs[0].metrics : meanOfPair(runs.map(({ metrics }) => metrics));
    const isKept = this.only ? filterOf(this.only) : undefined;
    for (const name of Object.keys(values)) if (isKept?.(name) ?? true) this.columnOf(name)[this.count] = values[name];
    this.preferMeasures(runs);
    for (const { raw } of runs) {
      if (raw?.levels) this.addLevels(this.needed(raw.levels));
      else this.lacksLevels = true;
      this.random ||= raw?.random ?? true;
      if (raw === undefined) this.withoutSketches++;
      for (const [name, cells] of this.withTotalWaits(this.needed(raw?.cells ?? []))) this.addCells(name, cells);
      for (const [name, ...parts] of raw?.ratios ?? []) {
        if (!this.ratios.has(name)) this.ratios.set(name, { numerators: [], denominators: [] });
        // JSON has turned what is not finite into null.
        Object.values(this.ratios.get(name)!).forEach(
          (column, i) => (column[this.count] = (column[this.count] ?? 0) + (parts[i] ?? NaN)),
        );
      }
    }
    this.count++;
  }

  /** Gives every replication those of the optional metrics `names` that it would have reported. */
  fill(names: readonly string[]): void {
    const filled = names.map((name) =>
      Array.from({ length: this.count }, (_, i) =>
        valueOf(this.catalogue.get(name), (each) => this.metrics.get(each)?.[i]),
      ),
    );
    filled.forEach((values, i) => values.some((value) => value !== undefined) && this.metrics.set(names[i], values));
  }

  /** Those that the runs gave, and then the pooled ones that can be made from them. */
  names(): string[] {
    const pooled = [...this.ratios.keys()].map((name) => `${name}.pooled`);
    for (const name of this.metrics.keys()) {
      const metric = this.catalogue.get(name);
      for (const figure of metric.figure === 'sum' ? ['mean', ...PERCENTILES.map((p) => `p${p}`)] : [])
        pooled.push(metric.with({ figure, isPooled: true }));
      if (metric.isLevelPercentile) pooled.push(metric.with({ isPooled: true }));
    }
    return [...new Set([...this.metrics.keys(), ...pooled])].filter((name) => !this.isLeftOut(name));
  }

  /** The metric `whole` in each slot that may have it. Unlike `names`, it need not read every name of every design. */
  inSlots(whole: string): string[] {
    const metric = this.catalogue.get(whole);
    const own = [...this.metrics.keys()];
    const source = metric.with({ isPooled: false, figure: metric.kind === 'tally' ? 'sum' : metric.figure });
    const sources = metric.isPooled ? own.filter((name) => name.startsWith(`${source}@`)) : [];
    return expandSlots([`${whole}@`], [...own, ...sources.map((name) => whole + name.slice(source.length))]);
  }

  estimate(name: string, confidence: number, firstReplication: number): MetricEstimate | undefined {
    if (this.isLeftOut(name)) return undefined;
    const values = this.metrics.get(name);
    if (values === undefined) return this.pooled(this.catalogue.get(name), confidence);
    const missing: number[] = [];
    for (let i = 0; i < this.count; i++) if (values[i] === undefined) missing.push(firstReplication + i);
    const student = interval(
      values.filter((value) => value !== undefined),
      confidence,
    );
    return {
      ...this.allowingForSketch(this.catalogue.get(name), student),
      ...(missing.length > 0 && { missing }),
      ...(this.catalogue.get(name).isNamesake && { measure: true }),
    };
  }

  /** A pooled quantile can be the same in every run without their being alike, as when most do not wait at all. */
  areAlike(name: string, { sd }: Interval): boolean {
    const metric = this.catalogue.get(name);
    if (!this.random || sd !== 0) return false;
    if (metric.isPooled) return !(metric.percentile && this.sketchOf(metric)?.isVaried);
    // A level moves in steps, so it is no surprise if the percentile of every run is on the same one.
    const level = this.levelOf(metric);
    return !(level?.isVaried && level.isSettled(metric.percentile! / 100, this.count));
  }

  /** The pool behind a percentile of a level. Where a run lacked an optional level, that was 0 all the time. */
  levelOf(metric: Metric): PooledLevel | undefined {
    if (!metric.isLevelPercentile) return undefined;
    const [name, busy] = [metric.part, 'busy' as const].map((part) =>
      metric.with({ part, figure: undefined, isPooled: false }),
    );
    const [level, whole] = [this.levels.get(name), this.levels.get(busy)];
    if (!OPTIONAL.includes(metric.part!) || whole === undefined) return level;
    return (level ?? new PooledLevel(this.groups)).withZeros(whole, this.covered.get(name));
  }

  /** How many observations a replication has behind `name` on average, where that is known. */
  observationsBehind(name: string): number {
    const metric = this.catalogue.get(name);
    const counts =
      metric.kind === 'tally' && metric.isTypical
        ? this.metrics.get(metric.with({ figure: 'count', isPooled: false }))
        : this.ratios.get(metric.isPooled ? metric.collector : name)?.denominators;
    return Math.max(1, this.whole(counts).reduce((a, b) => a + b, 0) / this.count || 1);
  }

  /** Whether `name` is a ratio of two whole numbers, the first of which was sometimes above 0 and never above the second. */
  isShareOfCount(name: string): boolean {
    const { numerators = [], denominators = [] } = this.ratios.get(name) ?? {};
    const isPart = (top = 0, i: number): boolean =>
      Number.isInteger(top) && Number.isInteger(denominators[i]) && top >= 0 && top <= denominators[i]!;
    return numerators.some((top) => top! > 0) && numerators.every(isPart);
  }

  /** What a pooled mean or ratio is the ratio of, for each replication. */
  partsOf(metric: Metric): [tops: number[], bottoms: number[]] {
    const { numerators, denominators } = this.ratios.get(metric.collector) ?? {};
    return metric.figure
      ? [this.figures(metric, 'sum'), this.figures(metric, 'count')]
      : [this.whole(numerators), this.whole(denominators)];
  }

  /** Whether no further run can give it. */
  isLeftOut(name: string): boolean {
    return this.lacksLevels && this.catalogue.get(name).isLevelPercentile;
  }

  /** A measure that only some runs make has its name in all, and is not mixed with the level's percentile. */
  private preferMeasures(runs: Pick<Success, 'metrics' | 'raw'>[]): void {
    const { catalogue, count } = this;
    const made = runs.map(({ metrics, raw }) =>
      raw?.levels ? (raw.measures ?? []) : percentilesAmong(Object.keys(metrics)),
    );
    for (const name of made.flat()) {
      if (catalogue.measures.has(name) || catalogue.get(name).kind === 'tally') continue;
      catalogue.addMeasure(name);
      this.metrics.get(name)?.fill(undefined, 0, count);
    }
    for (const name of catalogue.measures) {
      if (!made.every((names) => names.includes(name))) this.metrics.get(name)?.splice(count);
      if (this.metrics.get(name)?.findLast((x) => x !== undefined) === undefined) this.metrics.delete(name);
    }
  }

  private addLevels(levels: Raw['cells']): void {
    const add = (pools: Map<string, PooledLevel>, name: string, cells: number[]): void =>
      (pools.get(name) ?? pools.set(name, new PooledLevel(this.groups)).get(name)!).add(this.count, cells);
    let byName: Map<string, number[]> | undefined;
    for (const [name, cells] of levels) {
      add(this.levels, name, cells);
      const level = this.catalogue.get(name);
      if (isOptional(level))
        add(this.covered, name, (byName ??= new Map(levels)).get(level.with({ part: 'busy' })) ?? []);
    }
  }

  private figures(tally: Metric, figure: string): number[] {
    return this.whole(this.metrics.get(tally.with({ figure, isPooled: false })));
  }

  private columnOf(name: string): Column {
    let column = this.metrics.get(name);
    if (column === undefined) {
      this.metrics.set(name, (column = []));
      this.catalogue.add(name);
    }
    return column;
  }

  /** A run that lacks a tally has added nothing to it. */
  private whole(column: Column | undefined): number[] {
    return Array.from({ length: this.count }, (_, i) => column?.[i] ?? 0);
  }

  private pooled(metric: Metric, confidence: number): MetricEstimate | undefined {
    const { isPooled, figure, percentile } = metric;
    let pooled: MetricEstimate | undefined;
    if (!isPooled) return undefined;
    if (figure === undefined || figure === 'mean') {
      const [tops, bottoms] = this.partsOf(metric);
      const seen = figure
        ? [...this.figures(metric, 'min'), ...this.figures(metric, 'max')]
        : tops.map((top, i) => top / bottoms[i] || 0);
      const bounds = boundsOf(seen);
      const isOfTrials = bounds.most === 1 && [...tops, ...bottoms].every(Number.isInteger);
      pooled = pooledRatio(tops, bottoms, confidence, bounds, isOfTrials);
    } else if (
      percentile &&
      this.withoutSketches === 0 &&
      !this.catalogue.get(metric.with({ isPooled: false })).isNamesake
    ) {
      pooled = this.sketchOf(metric)?.quantile(percentile / 100, this.count, confidence);
    }
    return pooled && { ...pooled, pooled: true };
  }

  /** A search may visit thousands of designs, and sketches are most of what each would hold. */
  private needed(cells: Raw['cells']): Raw['cells'] {
    if (this.only === undefined) return cells;
    if (!this.only.some((name) => this.catalogue.get(name).percentile)) return [];
    const sourceOf = ({ owner, collector }: Metric): string => owner ?? collector;
    const sources = this.only
      .map((name) => this.catalogue.get(name))
      .filter(({ percentile }) => percentile)
      .map(sourceOf);
    return cells.filter(([name]) => sources.includes(sourceOf(this.catalogue.get(name))));
  }

  /** In a run without preemption the total waits are the waits, and a pool of total waits must have those too. */
  private withTotalWaits(cells: Raw['cells']): Raw['cells'] {
    const totalsOf = (name: string, owners: string[]): string[] => {
      const tally = this.catalogue.get(name);
      return tally.part === 'wait' && owners.includes(tally.owner!) ? [tally.with({ part: 'totalWait' })] : [];
    };
    const owners = cells.flatMap(([name]) => {
      const { owner, part, slot } = this.catalogue.get(name);
      return part === 'totalWait' && slot === undefined ? owner! : [];
    });
    for (const owner of owners.filter((each) => !this.preempting.has(each))) {
      this.preempting.add(owner);
      for (const [name, sketch] of [...this.sketches])
        for (const total of totalsOf(name, [owner]))
          this.sketches.set(total, sketch.copyTo(new PooledSketch(this.groups)));
    }
    if (owners.length === this.preempting.size) return cells;
    const lacking = [...this.preempting].filter((owner) => !owners.includes(owner));
    return [
      ...cells,
      ...cells.flatMap(([name, each]) => totalsOf(name, lacking).map((total): Raw['cells'][number] => [total, each])),
    ];
  }

  private sketchOf(metric: Metric): PooledSketch | undefined {
    if (metric.kind === 'level') return this.levelOf(metric);
    const part = metric.part === 'totalWait' && !this.preempting.has(metric.owner!) ? 'wait' : metric.part;
    return this.sketches.get(metric.with({ part, figure: undefined, isPooled: false }));
  }

  private addCells(name: string, cells: number[]): void {
    if (cells.length === 0) return;
    if (!this.sketches.has(name)) this.sketches.set(name, new PooledSketch(this.groups));
    this.sketches.get(name)!.add(this.count, cells);
    const sketch: Cell[] = [];
    let total = 0;
    for (let i = 0; i < cells.length; total += cells[i + 2], i += 3)
      sketch.push([cells[i], cells[i + 1], cells[i + 2]]);
    if (!this.sketchErrors.has(name))
      this.sketchErrors.set(
        name,
        PERCENTILES.map((percentile) => ({ percentile, below: 0, above: 0, runs: 0 })),
      );
    for (const errors of this.sketchErrors.get(name)!) {
      const { value, least, most } = locate(sketch, total, errors.percentile / 100);
      errors.below = errors.below + value - least;
      errors.above = errors.above + most - value;
      errors.runs++;
    }
  }

  /** The sketch can be wrong in the same way in every run, which their spread does not show. */
  private allowingForSketch(metric: Metric, student: Interval): Interval {
    const { percentile } = metric;
    if (percentile === undefined) return student;
    const { mean, low, high } = student;
    const worst = SKETCH_GRAIN * Math.abs(mean);
    const errors = this.withoutSketches === 0 ? this.sketchErrors.get(metric.with({ figure: undefined })) : undefined;
    let known = errors?.find((each) => each.percentile === percentile);
    if (metric.kind === 'level') {
      // A cell of a level stands for its greatest value.
      const isExact = this.levelOf(metric)?.isExact ?? student.values.every(Number.isInteger);
      known = { percentile, below: isExact ? 0 : worst, above: 0, runs: 1 };
    }
    const { below, above, runs } = known ?? { below: worst, above: worst, runs: 1 };
    // Where it is small beside the interval, the values straddle many cells, and its errors cancel.
    return Math.max(below, above) / runs > (high - mean) / 2
      ? { ...student, low: low - below / runs, high: high + above / runs }
      : student;
  }
}

/** The metrics that both runs of an antithetic pair have. */
export function meanOfPair(runs: Success['metrics'][]): Success['metrics'] {
  const names = Object.keys({ ...runs[0], ...runs[1] });
  const catalogue = new Catalogue(names);
  const means = names.flatMap((name) => {
    const [a, b] = runs.map(
      (run) => ownValue(run, name) ?? valueOf(catalogue.get(name), (each) => ownValue(run, each)),
    );
    return a === undefined || b === undefined ? [] : [[name, a / 2 + b / 2] as const];
  });
  return Object.fromEntries(means);
}

/** Gives every replication of every scenario the optional metrics that any of them has. */
export function fillOptional(all: Observations[]): void {
  const found = all.flatMap(({ metrics, catalogue }) =>
    [...metrics.keys()].filter((name) => isOptional(catalogue.get(name))),
  );
  for (const each of all) each.fill([...new Set(found)]);
}
