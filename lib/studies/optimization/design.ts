import * as check from '../../core/base/check';
import type { Metric } from '../../modelling/simulation/catalogue';
import { type MetricEstimate, columnOf } from '../estimate/observations';
import { optionalBehind } from '../estimate/optional-metrics';
import { Series } from '../judge/series';
import { allowingForSkew, boundsOf } from '../estimate/skew';
import { isTooOftenMissing } from '../judge/verdict';
import type { Measure } from './objective';
import type { Constraint, Question } from './question';
import { type Sample, constantSample } from './sample';
import type { Point } from './space';

/** The replications that the designs of one stage share. */
export interface Block {
  firstReplication: number;
  /** How many of them keep histories and histograms. With none, they keep only what the question needs. */
  detailed: number;
}

/** What a formula gives at a point, without the rounding error of binary fractions. */
export function valueAt({ objective, space }: Question, point: Point): number {
  const value: unknown = objective.formula!(space.parametersAt(point));
  if (!Number.isFinite(value))
    check.finite(`what ${objective.direction} gives for ${space.scenarioAt(point).name}`, value);
  return Number((value as number).toPrecision(14));
}

/** The same, turned so that less is better. It is 0 everywhere if the objective is a metric. */
export function costAt(question: Question, point: Point): number {
  return question.objective.formula ? question.objective.sign * valueAt(question, point) + 0 : 0;
}

/** One design, with the runs that it has had in one stage. */
export class Design {
  readonly series: Series;
  readonly cost: number;
  private readonly samples = new Map<Measure, Sample | undefined>();
  private sampledAt = 0;

  constructor(
    readonly question: Question,
    readonly point: Point,
    readonly block: Block,
  ) {
    const { space, settings, confidence } = question;
    const only = block.detailed === 0 ? question.needed : undefined;
    const plan = { settings, confidence, ...block, min: Infinity, max: Infinity, precision: undefined, only };
    const goals = question.goals.map(({ goal }) => goal);
    this.series = new Series(space.scenarioAt(point), plan, goals);
    this.cost = costAt(question, point);
  }

  get name(): string {
    return this.series.scenario.name;
  }

  get runs(): number {
    return this.series.count;
  }

  get isRandom(): boolean {
    return this.series.observations.random;
  }

  /** The first metric of the question that it does not give, or not often enough to be judged by. */
  get lacking(): string | undefined {
    const { objective, constraints } = this.question;
    // A slot in which nobody was served comes first, as the cause of whatever else is lacking.
    return [constraints.filter(({ isOptional }) => isOptional), objective.measure ?? [], constraints]
      .flat()
      .find((measure) => !this.sample(measure))?.metric;
  }

  /** Whether its means are on the right side of every goal, however unsure that is. */
  get looksFeasible(): boolean {
    return this.shortfall === 0;
  }

  /** How far its means are from the goals, as shares of the goals, added up. */
  get shortfall(): number {
    if (this.runs === 0 || this.lacking !== undefined) return Infinity;
    return this.question.constraints.reduce((sum, each) => sum + Math.max(0, this.excess(each)), 0);
  }

  /** How far it is inside the goal that it is nearest to missing, as a share of that goal. */
  get room(): number {
    return Math.min(...this.question.constraints.map((each) => -this.excess(each)));
  }

  metric(name: string): Metric {
    return this.series.observations.catalogue.get(name);
  }

  estimate(metric: string, confidence?: number): MetricEstimate | undefined {
    this.series.observations.fill(optionalBehind(this.metric(metric)));
    return this.runs === 0 ? undefined : this.series.estimate(metric, true, confidence);
  }

  sample(measure: Measure | Constraint): Sample | undefined {
    if (this.sampledAt !== this.runs) this.samples.clear();
    this.sampledAt = this.runs;
    if (!this.samples.has(measure)) this.samples.set(measure, this.sampleNow(measure));
    return this.samples.get(measure);
  }

  /** How far its mean is beyond a goal, as a share of that goal. */
  private excess(goal: Measure): number {
    return this.sample(goal)!.mean / (Math.abs(goal.bound) || 1);
  }

  private sampleNow({ metric, sign, bound, isOptional }: Measure & Partial<Constraint>): Sample | undefined {
    const estimate = this.estimate(metric);
    if (isOptional && !estimate && this.series.unserved(this.metric(metric).with({ slot: undefined })).includes(metric))
      return undefined;
    if (isOptional && this.runs > 0 && !(estimate && (estimate.sd >= 0 || this.runs === 1)))
      return constantSample(-(Math.abs(bound) || 1), this.runs);
    if (estimate === undefined) return undefined;
    const missing = estimate.missing?.length ?? 0;
    // The share that is missing is itself a matter of chance, so a tally is given up only when that is most of its runs.
    if (!isOptional && isTooOftenMissing(this.metric(metric), missing, 5 * this.runs)) return undefined;
    const turned = (x: number): number => sign * (x - bound) + 0;
    const runs = this.runs - missing;
    const bounds = (error: number): MetricEstimate => {
      const plain = this.estimate(metric, 1 - 2 * error)!;
      const own = plain.pooled ? plain : allowingForSkew(plain, 1 - 2 * error, boundsOf(plain.values));
      const [low, high] = (sign > 0 ? [own.low, own.high] : [own.high, own.low]).map(turned);
      return { ...own, mean: turned(own.mean), low, high, values: own.values.map(turned) };
    };
    return {
      column: columnOf(estimate, this.block.firstReplication).map((x) => (x === undefined ? x : turned(x))),
      size: estimate.n,
      runs,
      mean: turned(estimate.mean),
      variance: (estimate.sd ** 2 * runs) / estimate.n,
      bounds,
      pooled: estimate.pooled && bounds,
    };
  }
}
