import { PERCENTILES } from '../../modelling/statistics/registry';
import { type Cell, SKETCH_GRAIN, locate } from '../../modelling/statistics/sketch';
import { type Interval, interval } from './analysis';
import type { Success } from '../run/job';
import { valueOf } from './optional-metrics';
import { PooledSketch, pooledRatio } from './pooling';
import type { Raw } from '../run/raw';
import type { MetricResult } from '../judge/result';
import { boundsOf } from './skew';

/** @internal A metric over the replications, with what is known of how far to trust it. */
export interface MetricEstimate extends MetricResult {
  /** For a pooled quantile, about how many runs or groups of runs have observations beyond it. */
  tailRuns?: number;
}

type Column = (number | undefined)[];

const POOLED = /^(.*)\.pooled(?:\.(mean|p50|p90|p95|p99))?(@[^@]*)?$/s;
const WAIT = /^(.*)\.wait(@[^@]*)?$/s;
const TOTAL_WAIT = /^(.*)\.totalWait(@[^@]*)?$/s;
const QUANTILE = /^(.*)\.p(50|90|95|99)(@[^@]*)?$/s;

/** @internal What the replications of one scenario have shown. An antithetic pair is one replication. */
export class Observations {
  count = 0;
  /** For each metric, its value in each replication; a hole where that one lacks it. */
  readonly metrics = new Map<string, Column>();
  /** Whether any run could have drawn a random number. */
  random = false;
  /** How many runs were stored by a version that kept no sketches. */
  withoutSketches = 0;
  private readonly sketches = new Map<string, PooledSketch>();
  /** The resources that have reported `totalWait` in some run. */
  private readonly preempting = new Set<string>();
  private readonly ratios = new Map<string, { numerators: Column; denominators: Column }>();
  /** For each quantile, how far below and above its values the true ones may be, added up over the runs. */
  private readonly sketchErrors = new Map<string, { below: number; above: number; runs: number }>();

  /** `groups` is for `PooledSketch`. */
  constructor(private readonly groups?: number) {}

  add(runs: Pick<Success, 'metrics' | 'raw'>[]): void {
    const [first, second = first] = runs;
    for (const name of Object.keys(first === second ? first.metrics : { ...first.metrics, ...second.metrics })) {
      const value = first === second ? first.metrics[name] : meanOfPair(name, runs);
      if (value === undefined) continue;
      if (!this.metrics.has(name)) this.metrics.set(name, []);
      this.metrics.get(name)![this.count] = value;
    }
    for (const { raw } of runs) {
      this.random ||= raw?.random ?? true;
      if (raw === undefined) this.withoutSketches++;
      for (const [name, cells] of this.withTotalWaits(raw?.cells ?? [])) this.addCells(name, cells);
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

  /** Those that the runs gave, and then the pooled ones that can be made from them. */
  names(): string[] {
    const pooled = [...this.ratios.keys()].map((name) => `${name}.pooled`);
    for (const name of this.metrics.keys()) {
      const [, tally, slot = ''] = /^(.*)\.sum(@[^@]*)?$/s.exec(name) ?? [];
      if (tally === undefined || !this.metrics.has(`${tally}.count${slot}`)) continue;
      for (const figure of ['mean', ...PERCENTILES.map((p) => `p${p}`)])
        pooled.push(`${tally}.pooled.${figure}${slot}`);
    }
    return [...new Set([...this.metrics.keys(), ...pooled])];
  }

  estimate(name: string, confidence: number, firstReplication: number): MetricEstimate | undefined {
    const values = this.metrics.get(name);
    if (values === undefined) return this.pooled(name, confidence);
    const missing = Array.from({ length: this.count }, (_, i) => i).flatMap((i) =>
      values[i] === undefined ? firstReplication + i : [],
    );
    const student = interval(
      values.filter((value) => value !== undefined),
      confidence,
    );
    return { ...this.allowingForSketch(name, student), ...(missing.length > 0 && { missing }) };
  }

  /** A pooled quantile can be the same in every run without their being alike, as when most do not wait at all. */
  areAlike(name: string, { sd }: Interval): boolean {
    const [, owner, figure = '', slot = ''] = POOLED.exec(name) ?? [];
    return this.random && sd === 0 && !(figure.startsWith('p') && this.sketchOf(owner + slot)?.isVaried);
  }

  /** How many observations a replication has behind `name` on average, where that is known. */
  observationsBehind(name: string): number {
    const [, owner = name, slot = ''] = /^(.*?)(?:\.pooled)?(?:\.mean|\.p\d\d)?(@[^@]*)?$/s.exec(name)!;
    const counts =
      this.ratios.get(owner)?.denominators ??
      (this.metrics.has(`${owner}.sum${slot}`) ? this.metrics.get(`${owner}.count${slot}`) : undefined);
    return Math.max(1, this.whole(counts).reduce((a, b) => a + b, 0) / this.count || 1);
  }

  /** A run that lacks a tally has added nothing to it. */
  private whole(column: Column | undefined): number[] {
    return Array.from({ length: this.count }, (_, i) => column?.[i] ?? 0);
  }

  private pooled(name: string, confidence: number): MetricEstimate | undefined {
    const [, owner, figure, slot = ''] = POOLED.exec(name) ?? [];
    if (owner === undefined) return undefined;
    let pooled: MetricEstimate | undefined;
    if (figure === undefined || figure === 'mean') {
      const part = (each: string): Column | undefined => this.metrics.get(`${owner}.${each}${slot}`);
      const parts = figure ? { numerators: part('sum'), denominators: part('count') } : this.ratios.get(owner + slot);
      const [tops, bottoms] = [this.whole(parts?.numerators), this.whole(parts?.denominators)];
      const seen = figure
        ? [...this.whole(part('min')), ...this.whole(part('max'))]
        : tops.map((top, i) => top / bottoms[i] || 0);
      pooled = pooledRatio(tops, bottoms, confidence, boundsOf(seen));
    } else if (this.withoutSketches === 0) {
      pooled = this.sketchOf(owner + slot)?.quantile(Number(figure.slice(1)) / 100, this.count, confidence);
    }
    return pooled && { ...pooled, pooled: true };
  }

  /** In a run without preemption the total waits are the waits, and a pool of total waits must have those too. */
  private withTotalWaits(cells: Raw['cells']): Raw['cells'] {
    const owners = cells.flatMap(([name]) => (name.endsWith('.totalWait') ? TOTAL_WAIT.exec(name)![1] : []));
    for (const owner of owners.filter((each) => !this.preempting.has(each))) {
      this.preempting.add(owner);
      for (const [name, sketch] of [...this.sketches])
        if (WAIT.exec(name)?.[1] === owner) this.sketches.set(name.replace(WAIT, '$1.totalWait$2'), sketch.copy());
    }
    if (owners.length === this.preempting.size) return cells;
    const lacking = cells.filter(([name]) => {
      const owner = WAIT.exec(name)?.[1];
      return owner !== undefined && this.preempting.has(owner) && !owners.includes(owner);
    });
    return [
      ...cells,
      ...lacking.map(([name, each]): Raw['cells'][number] => [name.replace(WAIT, '$1.totalWait$2'), each]),
    ];
  }

  private sketchOf(tally: string): PooledSketch | undefined {
    const owner = TOTAL_WAIT.exec(tally)?.[1];
    const isWait = owner !== undefined && !this.preempting.has(owner);
    return this.sketches.get(isWait ? tally.replace(TOTAL_WAIT, '$1.wait$2') : tally);
  }

  private addCells(name: string, cells: number[]): void {
    if (cells.length === 0) return;
    if (!this.sketches.has(name)) this.sketches.set(name, new PooledSketch(this.groups));
    this.sketches.get(name)!.add(this.count, cells);
    const sketch: Cell[] = [];
    let total = 0;
    for (let i = 0; i < cells.length; total += cells[i + 2], i += 3)
      sketch.push([cells[i], cells[i + 1], cells[i + 2]]);
    for (const p of PERCENTILES) {
      const { value, least, most } = locate(sketch, total, p / 100);
      const errors = this.sketchErrors.get(`${p} ${name}`) ?? { below: 0, above: 0, runs: 0 };
      this.sketchErrors.set(`${p} ${name}`, {
        below: errors.below + value - least,
        above: errors.above + most - value,
        runs: errors.runs + 1,
      });
    }
  }

  /** The sketch can be wrong in the same way in every run, which their spread does not show. */
  private allowingForSketch(name: string, student: Interval): Interval {
    const [, tally, p, slot = ''] = QUANTILE.exec(name) ?? [];
    if (tally === undefined || !this.metrics.has(`${tally}.sum${slot}`)) return student;
    const { mean, low, high } = student;
    const worst = SKETCH_GRAIN * Math.abs(mean);
    const known = this.withoutSketches === 0 ? this.sketchErrors.get(`${p} ${tally}${slot}`) : undefined;
    const { below, above, runs } = known ?? { below: worst, above: worst, runs: 1 };
    // Where it is small beside the interval, the values straddle many cells, and its errors cancel.
    return Math.max(below, above) / runs > (high - mean) / 2
      ? { ...student, low: low - below / runs, high: high + above / runs }
      : student;
  }
}

function meanOfPair(name: string, runs: Pick<Success, 'metrics'>[]): number | undefined {
  const [a, b] = runs.map(({ metrics }) =>
    valueOf(name, (each) => (Object.hasOwn(metrics, each) ? metrics[each] : undefined)),
  );
  return a === undefined || b === undefined ? undefined : a / 2 + b / 2;
}
