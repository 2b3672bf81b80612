// Makes the runs that each round asks for, within the budget.
import { standsFor, wholeOf } from '../../modelling/simulation/catalogue';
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
  /** How much each design had shown when it was last searched for slots. */
  private readonly seen = new WeakMap<Design, number>();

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
    this.addSlots(designs);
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

  get isSpent(): boolean {
    return this.runs >= this.limit;
  }

  get tried(): Design[] {
    return this.designs.filter(({ runs }) => runs > 0);
  }

  /** Throws if no design has given one of the metrics. Early on, a tally without observations is let pass. */
  requireMetrics(isEarly = false): void {
    const { tried } = this;
    const { objective, goals, metrics } = this.question;
    for (const { metric } of [objective.measure ?? [], goals].flat()) {
      const own = metrics.filter((each) => (metric === objective.name ? each === metric : standsFor(metric, each)));
      if (tried.some((design) => own.some((each) => design.estimate(each)))) continue;
      const whole = wholeOf(metric) ?? metric;
      const names = tried.slice(-ENOUGH_TO_KNOW_METRICS).flatMap(({ series }) => series.observations.names());
      if (isEarly && tried.some((design) => design.metric(whole).kind === 'tally' && design.metric(whole).figure))
        continue;
      const error = new UnknownMetric(metric, names);
      if (/[*+]|^\d/.test(metric) || Object.hasOwn(this.question.model.parameters, metric))
        error.message +=
          ' An objective may also be a sum of the parameters that vary, such as "2 * a + b". To limit a parameter, use where (--where).';
      throw error;
    }
    this.areMetricsKnown = true;
  }

  /** Gives each goal for every slot a constraint for any slot that these designs are the first to show. */
  private addSlots(designs: Design[]): void {
    const { goals, constraints, metrics } = this.question;
    const bySlot = goals.filter(({ metric }) => wholeOf(metric) !== undefined);
    for (const design of bySlot.length > 0 ? designs : []) {
      const { series } = design;
      const seen = series.observations.metrics.size + series.congestion.slotsLeft.length;
      if (this.seen.get(design) === seen) continue;
      this.seen.set(design, seen);
      for (const given of bySlot) {
        const isNew = (metric: string): boolean =>
          !constraints.some(
            (other) => other.metric === metric && other.sign === given.sign && other.bound === given.bound,
          );
        const whole = wholeOf(given.metric)!;
        const shown = series.observations.inSlots(whole).filter((name) => isNew(name) && design.estimate(name));
        for (const metric of new Set([...shown, ...series.unserved(whole).filter(isNew)])) {
          constraints.push({ ...given, metric, goal: { ...given.goal, metric }, isOptional: true });
          if (!metrics.includes(metric)) metrics.push(metric);
        }
      }
    }
  }
}
