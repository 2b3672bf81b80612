import { Tally } from '../statistics/tally';
import { halfWidth } from './analysis';
import { ReplicationError, unknownMetric } from './errors';
import type { Job, Outcome, Success } from './job';
import { valueOf } from './optional-metrics';
import type { Plan, Scenario } from './plan';
import { Evidence } from './repeatability';

/** Histories and histograms come from the first replications: this many of a scenario, and of an experiment. */
const DETAILED_EACH = 20;
const DETAILED_IN_ALL = 200;

/**
 * The replications of one scenario. Outcomes may come in any order, and are taken in by number, so that where
 * the series stops does not depend on who ran what, or when.
 */
export class Series {
  /** Replications taken in. */
  count = 0;
  finished = false;
  /** For each metric, its value in each replication; a hole where that one lacks it. */
  readonly metrics = new Map<string, (number | undefined)[]>();
  readonly details: NonNullable<Success['detail']>[] = [];
  readonly deadlocks: { replication: number; deadlock: NonNullable<Success['deadlock']> | null }[] = [];
  readonly warnings = new Set<string>();
  readonly evidence = new Evidence();
  private readonly runsEach: number;
  private readonly watched = new Tally();
  private readonly early = new Map<number, Outcome>();
  private issued = 0;

  constructor(
    readonly scenario: Scenario,
    private readonly plan: Plan,
  ) {
    this.runsEach = plan.settings.antithetic ? 2 : 1;
  }

  /** The number of a run that is still to be made, or `undefined`. */
  issue(): number | undefined {
    return this.finished || this.issued >= this.plan.max * this.runsEach ? undefined : this.issued++;
  }

  job(run: number): Job {
    const { settings, firstReplication, scenarios } = this.plan;
    const index = Math.floor(run / this.runsEach);
    return {
      parameters: this.scenario.parameters,
      seed: settings.seed,
      until: settings.until,
      warmUp: settings.warmUp,
      replication: firstReplication + index,
      antithetic: run % this.runsEach === 1,
      detail: run < Math.min(DETAILED_EACH, DETAILED_IN_ALL / scenarios.length),
    };
  }

  /** It throws a failure once all that comes before it is in. */
  record(run: number, outcome: Outcome): void {
    this.early.set(run, outcome);
    while (!this.finished) {
      const runs = Array.from({ length: this.runsEach }, (_, i) => this.count * this.runsEach + i);
      if (!runs.every((each) => this.early.has(each))) return;
      this.takeIn(runs.map((each) => this.success(each)));
    }
    this.early.clear();
  }

  /** The half-width of the watched metric as a share of its mean; infinite while that is unknown or the mean is 0. */
  get achieved(): number {
    const relative = halfWidth(this.watched, this.plan.confidence) / Math.abs(this.watched.mean);
    return Number.isNaN(relative) ? Infinity : relative;
  }

  get precise(): boolean {
    return this.watched.count >= this.plan.min && this.achieved <= this.plan.precision!.relative;
  }

  get runsDone(): number {
    return this.count * this.runsEach + this.early.size;
  }

  /** A half-width shrinks with the square root of the count. */
  get runsExpected(): number {
    const { precision, min, max } = this.plan;
    if (this.finished) return this.runsDone;
    const needed = precision && this.count >= min ? this.count * (this.achieved / precision.relative) ** 2 : min;
    return Math.max(this.runsDone, Math.min(max, Math.max(this.count + 1, Math.ceil(needed))) * this.runsEach);
  }

  private success(run: number): Success {
    const outcome = this.early.get(run)!;
    this.early.delete(run);
    if ('failure' in outcome) throw new ReplicationError(this.scenario.name, this.job(run), outcome.failure);
    this.evidence.add(this.job(run), outcome);
    return outcome;
  }

  /** One observation: a run, or the mean of an antithetic pair for the metrics that both runs have. */
  private takeIn(runs: Success[]): void {
    const [first, second = first] = runs;
    for (const name of Object.keys(first === second ? first.metrics : { ...first.metrics, ...second.metrics })) {
      const value = first === second ? first.metrics[name] : meanOfPair(name, runs);
      if (value === undefined) continue;
      if (!this.metrics.has(name)) this.metrics.set(name, []);
      this.metrics.get(name)![this.count] = value;
    }
    for (const { detail, warnings } of runs) {
      if (detail) this.details.push(detail);
      for (const warning of warnings) this.warnings.add(warning);
    }
    const deadlock = first.deadlock ?? second.deadlock;
    const replication = this.plan.firstReplication + this.count;
    if (deadlock) this.deadlocks.push({ replication, deadlock: this.deadlocks.length === 0 ? deadlock : null });
    this.count++;
    this.finished = this.reachedPrecision() || this.count >= this.plan.max;
  }

  private reachedPrecision(): boolean {
    const { precision, min } = this.plan;
    if (precision === undefined) return false;
    const value = valueOf(precision.metric, (name) => this.metrics.get(name)?.[this.count - 1]);
    const isKnown = value !== undefined || this.watched.count > 0;
    if (!isKnown && this.count >= min) throw unknownMetric(precision.metric, this.metrics.keys());
    if (value !== undefined) this.watched.add(value);
    return this.precise;
  }
}

function meanOfPair(name: string, runs: Success[]): number | undefined {
  const [a, b] = runs.map(({ metrics }) =>
    valueOf(name, (each) => (Object.hasOwn(metrics, each) ? metrics[each] : undefined)),
  );
  return a === undefined || b === undefined ? undefined : a / 2 + b / 2;
}
