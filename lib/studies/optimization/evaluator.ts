// Makes the runs that each round asks for, within the budget.
import { type Pump, inTurn } from '../experiments/pump';
import { resample } from '../experiments/resampling';
import { UnknownMetric } from '../run/unknown-metric';
import { type Block, Design } from './design';
import type { OptimizeOptions, OptimizeProgress, Question } from './question';
import type { Point } from './space';

/** A metric that this many designs know nothing of is taken to be misspelt. */
const ENOUGH_TO_KNOW_METRICS = 20;

function first<T>(count: number, items: Iterable<T>): T[] {
  const taken: T[] = [];
  for (const item of items) {
    if (taken.length >= count) break;
    taken.push(item);
  }
  return taken;
}

export class Evaluator {
  /** Of every stage. */
  readonly designs: Design[] = [];
  /** Those taken in. */
  runs = 0;
  /** What `runs` may come to in this stage. */
  limit: number;
  private stage: OptimizeProgress['stage'] = 'selecting';
  private areMetricsKnown = false;

  constructor(
    readonly question: Question,
    private readonly pump: Pump,
    private readonly onProgress: OptimizeOptions<object>['onProgress'],
  ) {
    this.limit = question.maxRuns;
  }

  /** Begins a stage, and gives the number of the first replication that no design has had. */
  begin(stage: OptimizeProgress['stage'], limit: number): number {
    this.stage = stage;
    this.limit = Math.floor(limit);
    return this.designs.reduce((next, { block, runs }) => Math.max(next, runs && block.firstReplication + runs), 0);
  }

  add(point: Point, block: Block): Design {
    const design = new Design(this.question, point, block);
    this.designs.push(design);
    return design;
  }

  /** Brings each design up to its number of runs. It gives false if the limit came first. */
  async advance(designs: Design[], target: (design: Design) => number): Promise<boolean> {
    const { pump, stage, question } = this;
    const needed = first(this.limit - this.runs, inTurn(designs.map((each) => [each.series, each.runs, target(each)])));
    // A round may be a single run. Workers that it leaves idle start on the runs that are likely to be wanted next.
    const spare = stage === 'selecting' ? pump.session.capacity - 1 : 0;
    const affordable = Math.min(spare, question.maxRuns - pump.started - needed.length);
    const ahead = first(
      affordable,
      inTurn(designs.map((each) => [each.series, Math.max(each.runs, target(each)), Infinity])),
    );
    const afterEach = (): void => {
      this.runs++;
      this.onProgress?.({ done: this.runs, total: question.maxRuns, stage, designs: designs.length });
    };
    await pump.feed(needed.values(), afterEach, ahead);
    if (!this.areMetricsKnown && this.tried.length >= ENOUGH_TO_KNOW_METRICS) this.requireMetrics(true);
    return designs.every((design) => design.runs >= target(design));
  }

  /** These runs are no part of the choice, and so none of its budget. */
  async resample(designs: Design[]): Promise<void> {
    const { maxRuns: total, resamples } = this.question;
    const all = designs.map(({ series }) => series);
    await resample(this.pump, all, resamples, () =>
      this.onProgress?.({ done: this.runs, total, stage: 'measuring', designs: designs.length }),
    );
  }

  get tried(): Design[] {
    return this.designs.filter(({ runs }) => runs > 0);
  }

  /** Throws if no design has given one of the metrics. Early on, a tally without observations is let pass. */
  requireMetrics(isEarly = false): void {
    const { tried } = this;
    for (const metric of this.question.metrics) {
      if (tried.some((design) => design.estimate(metric))) continue;
      const names = tried.slice(-ENOUGH_TO_KNOW_METRICS).flatMap(({ series }) => series.observations.names());
      if (isEarly && tried.some((design) => design.metric(metric).kind === 'tally' && design.metric(metric).figure))
        continue;
      const error = new UnknownMetric(metric, names);
      if (/[*+]|^\d/.test(metric) || Object.hasOwn(this.question.model.parameters, metric))
        error.message +=
          ' An objective may also be a sum of the parameters that vary, such as "2 * a + b". To limit a parameter, use where (--where).';
      throw error;
    }
    this.areMetricsKnown = true;
  }
}
