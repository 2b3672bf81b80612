// Makes the runs that each round asks for. They are taken in by number, so what is decided does not depend on the runner.
import { unknownMetric } from '../run/errors';
import type { Outcome } from '../run/job';
import type { Session } from '../run/runner';
import { type Block, Design } from './design';
import type { OptimizeOptions, OptimizeProgress, Question } from './question';
import type { Point } from './space';

/** A metric that this many designs know nothing of is taken to be misspelt. */
const ENOUGH_TO_KNOW_METRICS = 20;

type Run = [Design, number];

/** One run of each design in turn, from `from` up to `to`. */
function* inTurn(designs: Design[], from: (design: Design) => number, to: (design: Design) => number): Generator<Run> {
  const spans = designs.map((design) => ({ design, next: from(design), end: to(design) }));
  for (let open = spans; (open = open.filter(({ next, end }) => next < end)).length > 0;)
    for (const span of open) yield [span.design, span.next++];
}

function first<T>(count: number, items: Iterable<T>): T[] {
  const taken: T[] = [];
  for (const item of items) {
    if (taken.length >= count) break;
    taken.push(item);
  }
  return taken;
}

/** @internal */
export class Evaluator {
  /** Of every stage. */
  readonly designs: Design[] = [];
  /** Those taken in. */
  runs = 0;
  /** What `runs` may come to in this stage. */
  limit: number;
  private stage: OptimizeProgress['stage'] = 'selecting';
  private readonly started = new Map<Design, Map<number, Promise<Outcome>>>();
  private startedInAll = 0;
  private underWay = 0;
  private toStart: Iterator<Run> = [][Symbol.iterator]();
  private areMetricsKnown = false;

  constructor(
    readonly question: Question,
    private readonly session: Session,
    private readonly watcher: Pick<OptimizeOptions<object>, 'signal' | 'onProgress'>,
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
    const needed = first(
      this.limit - this.runs,
      inTurn(designs, ({ runs }) => runs, target),
    );
    // A round may be a single run. Workers that it leaves idle start on the runs that are likely to be wanted next.
    const spare = this.stage === 'selecting' ? this.session.capacity - 1 : 0;
    const affordable = Math.min(spare, this.question.maxRuns - this.startedInAll - needed.length);
    const ahead = first(
      affordable,
      inTurn(designs, target, () => Infinity),
    );
    this.toStart = [...needed, ...ahead].values();
    try {
      this.fill();
      for (const [design, run] of needed) {
        this.takeIn(design, run, await this.start(design, run));
        const { stage, runs: done, question } = this;
        this.watcher.onProgress?.({ done, total: question.maxRuns, stage, designs: designs.length });
        if (this.watcher.signal?.aborted) throw new Error('The study was aborted.');
      }
    } finally {
      this.toStart = [][Symbol.iterator]();
    }
    if (!this.areMetricsKnown && this.tried.length >= ENOUGH_TO_KNOW_METRICS) this.requireMetrics(true);
    return designs.every((design) => design.runs >= target(design));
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
      const error = unknownMetric(metric, names);
      if (/[*+]|^\d/.test(metric) || Object.hasOwn(this.question.model.parameters, metric))
        error.message +=
          ' An objective may also be a sum of the parameters that vary, such as "2 * a + b". To limit a parameter, use where (--where).';
      throw error;
    }
    this.areMetricsKnown = true;
  }

  private fill(): void {
    while (this.underWay < this.session.capacity && !this.watcher.signal?.aborted) {
      const next = this.toStart.next();
      if (next.done) return;
      void this.start(...next.value);
    }
  }

  private start(design: Design, run: number): Promise<Outcome> {
    if (!this.started.has(design)) this.started.set(design, new Map());
    const own = this.started.get(design)!;
    // Starting is in order, so a run that has been taken in, or is under way, is never behind one that is not.
    if (own.has(run) || run < design.runs) return own.get(run)!;
    const outcome = this.session.run(design.series.job(run));
    own.set(run, outcome);
    this.startedInAll++;
    this.underWay++;
    // A failure is thrown when its turn comes.
    outcome.then(
      (result) => {
        this.underWay--;
        if (!('failure' in result)) this.fill();
      },
      () => this.underWay--,
    );
    return outcome;
  }

  private takeIn(design: Design, run: number, outcome: Outcome): void {
    this.started.get(design)!.delete(run);
    design.series.record(run, outcome);
    this.runs++;
  }
}
