import { standsFor } from '../../modelling/simulation/catalogue';
import type { Goal } from '../../modelling/simulation/model';
import { Tally } from '../../modelling/statistics/tally';
import { halfWidth } from '../estimate/analysis';
import { type MetricEstimate, Observations } from '../estimate/observations';
import { valueOf } from '../estimate/optional-metrics';
import { allowingForRarity } from '../estimate/rare';
import type { Plan, Scenario } from '../plan/plan';
import { type Width, excessWidth } from '../plan/precision';
import { ReplicationError } from '../run/errors';
import type { Job, Outcome, Success } from '../run/job';
import { UnknownMetric } from '../run/unknown-metric';
import { CongestionLog } from './congestion';
import { Evidence } from './repeatability';
import type { Resamples } from './resamples';

/** The part of a plan that a series follows. */
export type SeriesPlan = Omit<Plan, 'scenarios' | 'baseline' | 'repeatCheck' | 'resamples'> & {
  /** If it is given, no other metric needs quantiles over all the runs. */
  only?: readonly string[];
};

/** The replications of one scenario. It takes in its runs in order, and decides where to stop. */
export class Series {
  finished = false;
  /** How many times wider than was asked for the interval of the precision's metric was, when last looked at. */
  excess = Infinity;
  readonly observations: Observations;
  readonly congestion = new CongestionLog();
  readonly details: NonNullable<Success['detail']>[] = [];
  readonly deadlocks: { replication: number; deadlock: NonNullable<Success['deadlock']> | null }[] = [];
  readonly warnings = new Set<string>();
  readonly evidence = new Evidence();
  readonly runsEach: number;
  /** Whether a run used an input that says how much data it rests on. */
  isFitted = false;
  resamples: Resamples | undefined;
  private readonly watched = new Tally();
  /** The first run of an antithetic pair, until the second comes. */
  private readonly half: Success[] = [];
  private nextLook = 0;

  constructor(
    readonly scenario: Scenario,
    private readonly plan: SeriesPlan,
    private readonly goals: readonly Goal[],
  ) {
    this.observations = new Observations(undefined, plan.only);
    this.runsEach = plan.settings.antithetic ? 2 : 1;
  }

  /** Replications taken in. */
  get count(): number {
    return this.observations.count;
  }

  get confidence(): number {
    return this.plan.confidence;
  }

  job(run: number): Job {
    const { settings, firstReplication, detailed } = this.plan;
    const index = Math.floor(run / this.runsEach);
    return {
      parameters: this.scenario.parameters,
      seed: settings.seed,
      until: settings.until,
      warmUp: settings.warmUp,
      replication: firstReplication + index,
      antithetic: run % this.runsEach === 1,
      detail: run < detailed,
    };
  }

  /** Takes in the next run, and throws if it failed. */
  record(outcome: Outcome): void {
    const job = this.job(this.runsDone);
    if ('failure' in outcome) throw new ReplicationError(this.scenario.name, job, outcome.failure);
    this.evidence.add(job, outcome);
    if (outcome.isFitted) this.isFitted = true;
    if (this.half.push(outcome) === this.runsEach) this.takeIn(this.half.splice(0));
  }

  /** A metric as it stands. One that a decision may rest on is `careful`, and is not taken to be certain too soon. */
  estimate(name: string, careful: boolean, confidence: number = this.confidence): MetricEstimate | undefined {
    const { observations, plan } = this;
    const goal = this.goals.find(({ metric }) => standsFor(metric, name));
    const estimate = observations.estimate(name, confidence, plan.firstReplication);
    if (estimate === undefined || !observations.random) return estimate;
    if (observations.areAlike(name, estimate)) estimate.alike = true;
    // The values of a pooled figure are not those of its runs, so only their being all alike says anything.
    if (estimate.pooled ? !estimate.alike : !careful) return estimate;
    const metric = observations.catalogue.get(name);
    // The runs may have settled a level's percentile, and many a level is meant to be constant, as a capacity is.
    if (metric.isLevelPercentile && estimate.sd === 0 && !(careful && estimate.alike)) return estimate;
    return allowingForRarity(estimate, confidence, {
      runs: estimate.pooled ? this.count : estimate.n,
      observations: observations.observationsBehind(name),
      bound: goal?.atLeast ?? goal?.atMost,
      isTime: metric.isWait,
      reach: observations.levelOf(metric)?.reachFrom(estimate.mean),
    });
  }

  /**
   * The metric `whole` in each slot in which some came, but were left waiting or gave up. If it has no value there, that
   * is not because nothing happened.
   */
  unserved(whole: string): string[] {
    const { catalogue, metrics } = this.observations;
    const subject = catalogue.get(whole);
    const losses = (subject.isWait ? (['timeouts', 'balks'] as const) : []).map((part) =>
      subject.with({ part, isPooled: false, figure: undefined }),
    );
    const gaveUp = [...metrics].flatMap(([name, values]) => {
      if (!losses.some((loss) => name.startsWith(loss))) return [];
      const { owner, slot } = catalogue.get(name);
      return owner === subject.owner && slot !== undefined && values.some((x) => x! > 0) ? slot : [];
    });
    return [...new Set([...this.congestion.slotsLeft, ...gaveUp])].map((slot) => subject.with({ slot }));
  }

  get precise(): boolean {
    return this.excess <= 1;
  }

  get runsDone(): number {
    return this.count * this.runsEach + this.half.length;
  }

  /** A half-width shrinks with the square root of the count. */
  get runsExpected(): number {
    const { precision, min, max } = this.plan;
    if (this.finished) return this.runsDone;
    const needed = precision && this.count >= min ? this.count * this.excess ** 2 : min;
    return Math.max(this.runsDone, Math.min(max, Math.max(this.count + 1, Math.ceil(needed))) * this.runsEach);
  }

  private takeIn(runs: Success[]): void {
    for (const run of runs) {
      if (run.detail) this.details.push(run.detail);
      for (const warning of run.warnings) this.warnings.add(warning);
      this.congestion.add(run);
    }
    const deadlock = runs[0].deadlock ?? runs.at(-1)!.deadlock;
    const replication = this.plan.firstReplication + this.count;
    if (deadlock) this.deadlocks.push({ replication, deadlock: this.deadlocks.length === 0 ? deadlock : null });
    this.observations.add(runs);
    if (this.plan.precision) this.reviewPrecision(this.plan.precision);
    this.finished = this.precise || this.count >= this.plan.max;
  }

  /** A running tally says when to make the full estimate, which takes a pass over all the runs. */
  private reviewPrecision(width: Width): void {
    const { count, watched, observations } = this;
    const { min, max, confidence } = this.plan;
    const value = valueOf(
      observations.catalogue.get(width.metric),
      (name) => observations.metrics.get(name)?.[count - 1],
    );
    if (value !== undefined) watched.add(value);
    if (count < min) return;
    if (watched.count > 0) {
      const quick = watched.count < min ? Infinity : excessWidth(watched.mean, halfWidth(watched, confidence), width);
      if (quick > 1 || !observations.metrics.has(width.metric)) return void (this.excess = quick);
    }
    if (count < this.nextLook && count < max) return;
    this.nextLook = count * 1.01;
    const estimate = this.estimate(width.metric, true);
    // A tally may have its first observation in a later run.
    if (
      estimate === undefined &&
      count < max &&
      observations.catalogue.get(width.metric).isTypical &&
      !observations.isLeftOut(width.metric) &&
      observations.metrics.size > 0
    )
      return;
    if (estimate === undefined) throw new UnknownMetric(width.metric, observations.names());
    this.excess = excessWidth(
      estimate.mean,
      Math.max(estimate.high - estimate.mean, estimate.mean - estimate.low),
      width,
    );
  }
}
