// The further runs of a scenario, with its inputs as other logs might have given them.
import { type MetricResult, Observations } from '../estimate/observations';
import { optionalBehind } from '../estimate/optional-metrics';
import { type DataDoubt, type Ends, type Responses, dataDoubtOf, overallOf } from '../estimate/overall';
import { boundsOf } from '../estimate/skew';
import type { Job, Outcome, Success } from '../run/job';
import type { ResampledInput } from '../run/resample';
import type { Series } from './series';

/** An input, and how each resample changed it. One that a resample never drew from has no changes there. */
export type Input = Omit<ResampledInput, 'changes'> & { changes: number[][] };

/** The doubt about one figure that comes from the data, with the inputs that it comes from, largest first. */
export interface Sources extends Pick<DataDoubt, 'below' | 'above'> {
  inputs: (Input & { share: number })[];
}

/** Beyond this many, inputs are being made up as the model runs. */
export const MOST_INPUTS = 300;

export class Resamples {
  readonly finished = false;
  readonly inputs = new Map<string, Input>();
  /** The name of the first input that there was no room for. */
  overflow: string | undefined;
  /** What went wrong in each run that failed. */
  readonly failures: string[] = [];
  withRealWork = 0;
  private readonly observations = new Observations();
  private readonly failed = new Set<number>();
  private readonly half: Pick<Success, 'metrics' | 'raw'>[] = [];

  /** The `runs` go round the first `replications` of the series. */
  constructor(
    readonly series: Series,
    readonly runs: number,
    private readonly replications: number,
  ) {}

  job(run: number): Job {
    const { runsEach } = this.series;
    const job = this.series.job(run % (this.replications * runsEach));
    return { ...job, detail: false, resample: Math.floor(run / runsEach / 2) };
  }

  /** The model was not written for these inputs, so its failing on them does not end the study. */
  record(outcome: Outcome): void {
    const { count } = this.observations;
    const isStuck = 'deadlock' in outcome && outcome.deadlock !== null && this.series.deadlocks.length === 0;
    if ('failure' in outcome || isStuck) {
      this.failures.push('failure' in outcome ? outcome.failure.message : 'It ended in a deadlock.');
      this.failed.add(count);
    }
    const run = 'failure' in outcome ? { metrics: {}, resampled: undefined } : outcome;
    if (run.resampled?.didRealWork) this.withRealWork++;
    for (const input of run.resampled?.inputs ?? []) this.note(input, count >> 1);
    if (this.half.push(run) === this.series.runsEach) this.observations.add(this.half.splice(0));
  }

  /** A pooled figure is not a figure of one run, so each run gives what it would add to it. */
  responses(name: string, { mean, pooled }: MetricResult): Responses {
    const both = [this.observations, this.series.observations];
    const metric = both[1].catalogue.get(name);
    this.observations.fill(optionalBehind(metric));
    let columns = both.map(({ metrics }) => metrics.get(pooled ? metric.with({ isPooled: false }) : name) ?? []);
    if (pooled && metric.percentile) {
      const scale = mean / average(columns[1]);
      if (scale > 0 && scale < Infinity) columns = columns.map((column) => column.map((x) => x && scale * x));
    } else if (pooled) {
      const parts = both.map((each) => each.partsOf(metric));
      const usual = average(parts[1][1]);
      columns = parts.map(([tops, bottoms]) => tops.map((top, i) => (top - mean * bottoms[i]) / usual));
    }
    const runs = Array.from({ length: this.observations.count }, (_, i) => i);
    return {
      resampled: runs.map((i) => (this.failed.has(i) ? undefined : columns[0][i])),
      ordinary: runs.map((i) => columns[1][i % this.replications]),
    };
  }

  /** `undefined` if too few runs have the metric. */
  estimate(name: string, metric: MetricResult): { overall: Ends; sources: Sources } | undefined {
    const sources = sourcesOf(this.responses(name, metric), inputsIn([this]), this.series.confidence);
    if (sources === undefined || !(metric.low <= metric.high)) return undefined;
    const subject = this.series.observations.catalogue.get(name);
    const own = metric.pooled ? subject.with({ isPooled: false }) : name;
    const seen = [this.observations, this.series.observations].flatMap(({ metrics }) => metrics.get(own) ?? []);
    const bounds = boundsOf(seen.filter((x) => x !== undefined));
    return { overall: overallOf(metric, sources, subject.isWait ? { ...bounds, most: Infinity } : bounds), sources };
  }

  private note({ changes, ...input }: ResampledInput, resample: number): void {
    if (!this.inputs.has(input.key)) {
      if (this.inputs.size === MOST_INPUTS) return void (this.overflow ??= input.name);
      const names = new Set([...this.inputs.values()].map(({ name }) => name));
      let { name } = input;
      for (let i = 2; names.has(name); i++) name = `${input.name} (${i})`;
      this.inputs.set(input.key, { ...input, name, changes: Array.from({ length: this.runs }, () => []) });
    }
    this.inputs.get(input.key)!.changes[resample] = changes;
  }
}

function average(column: (number | undefined)[]): number {
  const values = column.filter((x) => x !== undefined);
  return values.reduce((a, b) => a + b, 0) / values.length;
}

function sourcesOf(responses: Responses, inputs: Input[], confidence: number): Sources | undefined {
  const doubt = dataDoubtOf(
    responses,
    inputs.map(({ changes }) => changes),
    confidence,
  );
  if (doubt === undefined) return undefined;
  const all = inputs.map((input, i) => ({ ...input, share: doubt.shares[i] }));
  return { below: doubt.below, above: doubt.above, inputs: all.sort((a, b) => b.share - a.share) };
}

function inputsIn(all: Resamples[]): Input[] {
  return [...new Map(all.flatMap(({ inputs }) => [...inputs])).values()];
}

/** What the data leave in doubt of one figure less another. Their series must have been resampled together. */
export function doubtOfDifference(
  name: string,
  sides: [own: [Series, MetricResult], other: [Series, MetricResult]],
  confidence: number,
): Sources | undefined {
  const all = sides.flatMap(([{ resamples }]) => resamples ?? []);
  if (all.length === 0) return undefined;
  const [a, b] = sides.map(([{ resamples }, metric]) => resamples?.responses(name, metric));
  const less = (key: keyof Responses): number[] =>
    (a ?? b)![key].map((_, i) => (a ? (a[key][i] ?? NaN) : 0) - (b ? (b[key][i] ?? NaN) : 0));
  return sourcesOf({ resampled: less('resampled'), ordinary: less('ordinary') }, inputsIn(all), confidence);
}
