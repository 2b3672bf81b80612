// What a step to each side in each parameter does to a design, on common random numbers.
import { type Design, costAt } from './design';
import type { Evaluator } from './evaluator';
import { Metamodel, type Option, interpolated } from './metamodel';
import { type Moves, stepOf } from './moves';
import type { Measure } from './objective';
import { type Sample, gapBetween, standardError } from './sample';
import type { Point } from './space';
import { goalTolerance, objectiveTolerance } from './tolerances';

/** A design that differs from `centre` in one parameter. */
interface Probe {
  design: Design;
  centre: Design;
}

/** An estimate that is this many standard errors from a bound is taken to be on that side of it. */
export const CLEAR = 2;
/** With a formula, a probe gets this many runs, and more only while it is in doubt. */
export const PROBE_RUNS = 20;
/** No step is more than this share of its range. */
const LONGEST_REACH = 1 / 4;

export function gapIn(design: Design, other: Design, measure: Measure): Sample {
  return gapBetween(design.sample(measure)!, other.sample(measure)!);
}

/** That of each goal, by way of a design with more runs, and the error that this adds to that design's own. */
export function levelsOf(design: Design, anchor: Design): { level: number; error: number }[] {
  return design.question.constraints.map((goal) => {
    if (design.runs >= anchor.runs || anchor.shortfall === Infinity)
      return { level: design.sample(goal)!.mean, error: 0 };
    const gap = gapIn(design, anchor, goal);
    return { level: anchor.sample(goal)!.mean + gap.mean, error: standardError(gap) };
  });
}

export class Probes {
  /** Whether `where` has forbidden one, so that a gain along the edge of what is allowed may have been missed. */
  wasBlocked = false;
  /** These are by axis. */
  private steps: number[] = [];
  private all: Probe[][] = [];
  private stale: boolean[] = [];

  constructor(
    private readonly evaluator: Evaluator,
    private readonly moves: Moves,
    private readonly at: (point: Point) => Design,
  ) {}

  get designs(): Design[] {
    return this.all.flat().map(({ design }) => design);
  }

  private get question(): Evaluator['question'] {
    return this.evaluator.question;
  }

  /** Makes each step that share of its range. */
  setReach(reach: number): void {
    this.steps = this.question.space.axes.map((axis) => stepOf(axis, reach));
  }

  /** With `point`, it keeps those that were taken from the same place on their axis. */
  forget(point?: Point): void {
    this.all = this.steps.map((_, axis) =>
      (this.all[axis] ?? []).filter(({ centre }) => centre.point[axis] === point?.[axis]),
    );
  }

  /** One step to each side on every axis, as long as the steps that it ended with. */
  neighboursOf({ point }: Design): Point[] {
    return point
      .flatMap((_, axis) => this.moves.along(point, axis, this.steps[axis]))
      .filter((each) => this.question.space.allows(each));
  }

  /**
   * Probes each axis whose probes are lacking or stale. Unless `care` is 0, one that is in doubt gets more runs, until its
   * error is the goal's tolerance over `care`. It gives false if the budget ran out.
   */
  async learn(centre: Design, leader: Design, runs: number, care: number): Promise<boolean> {
    const { evaluator, moves } = this;
    const { objective, space } = this.question;
    this.all = this.all.map((known, axis) => {
      if (known.length > 0 && !this.stale[axis]) return known;
      const all = moves.along(centre.point, axis, this.steps[axis]);
      const allowed = all.filter((point) => space.allows(point));
      if (allowed.length < all.length) {
        this.wasBlocked = true;
        // A second step on the open side tells what the closed one would do, in a trade with another parameter.
        const further = space.axes[axis].isOrdered ? moves.along(centre.point, axis, 2 * this.steps[axis]) : [];
        allowed.push(
          ...further.filter((point) => allowed.length === 1 && point[axis] !== allowed[0][axis] && space.allows(point)),
        );
      }
      return allowed.map((point) => ({ design: this.at(point), centre }));
    });
    let open = this.all.flat();
    for (
      let count = objective.measure ? runs : Math.min(runs, PROBE_RUNS);
      open.length > 0 && count <= runs;
      count *= 2
    ) {
      const designs = new Set(open.flatMap((probe) => [probe.centre, probe.design]));
      if (!(await evaluator.advance([...designs], () => count))) return false;
      if (centre.shortfall === Infinity) return false;
      const levels = levelsOf(centre, leader).map(({ level }) => level);
      open = open.filter((probe) => care > 0 && this.isInDoubt(probe, levels, care));
    }
    return true;
  }

  /** Whether a probe is cheaper, and more runs are needed to tell whether the same step from here would meet the goals. */
  private isInDoubt({ design, centre }: Probe, levels: number[], care: number): boolean {
    if (!(design.cost < centre.cost) || design.shortfall === Infinity || centre.shortfall === Infinity) return false;
    const sides = this.question.constraints.map((goal, j) => {
      const gap = gapIn(design, centre, goal);
      const [level, error] = [Math.min(0, levels[j]) + gap.mean, standardError(gap)];
      if (level > (CLEAR + care - 1) * error && error > 0) return 'above';
      return level > -CLEAR * error && error > goalTolerance(centre, goal) / care ? 'near' : 'below';
    });
    return sides.includes('near') && !sides.includes('above');
  }

  /** The gaps in the objective, if it is a metric, and in each goal. */
  private gapsOf({ design, centre }: Probe): (Sample | undefined)[] | undefined {
    const { objective, constraints } = this.question;
    if (design.shortfall === Infinity || centre.shortfall === Infinity) return undefined;
    return [objective.measure, ...constraints].map((measure) => measure && gapIn(design, centre, measure));
  }

  /** `margin` is in standard errors of the leader. */
  metamodel(centre: Design, leader: Design, margin: number): Metamodel {
    const { question } = this;
    const { space, objective, constraints } = question;
    const options = this.all.map((probes, axis) => {
      const known = probes.flatMap((probe): Option[] => {
        // Most parameters do nothing to most goals, and their noise would add up.
        const changes = this.gapsOf(probe)?.map((gap, j) =>
          gap && (j === 0 || Math.abs(gap.mean) > standardError(gap)) ? gap.mean : 0,
        );
        return changes?.every(Number.isFinite) ? [{ place: probe.design.point[axis], changes }] : [];
      });
      const all = space.axes[axis].isOrdered
        ? interpolated(
            centre.point[axis],
            known,
            this.moves.along(centre.point, axis, this.steps[axis]).map((point) => point[axis]),
          )
        : known;
      if (objective.measure) return all;
      return all.flatMap(({ place, changes: [, ...ofGoals] }) => {
        const point = centre.point.map((own, i) => (i === axis ? place : own));
        return space.allows(point) ? { place, changes: [costAt(question, point) - centre.cost, ...ofGoals] } : [];
      });
    });
    const levels = levelsOf(centre, leader).map(
      ({ level }, j) => level + margin * (standardError(leader.sample(constraints[j])!) || 0),
    );
    return new Metamodel(
      centre.point,
      options,
      levels,
      (point) => space.allows(point),
      constraints.length > 0 || this.wasBlocked,
    );
  }

  /**
   * Makes each step about as long as the stride that it has just led to, or twice that if the stride before went the same way.
   * It changes by a factor of two at most. `next` is the centre to come, and it gives whether any step became shorter.
   */
  adaptSteps([centre, earlier = centre]: Point[], to: Point, next: Point): boolean {
    const steps = this.steps.map((step, axis) => {
      const least = this.isFineEnough(axis) ? step : Math.ceil(step / 2);
      const stride = to[axis] - centre[axis];
      const wanted =
        Math.abs(stride) * (stride * (centre[axis] - earlier[axis]) > 0 && !this.question.objective.measure ? 2 : 1);
      return Math.max(least, Math.min(wanted, 2 * step, stepOf(this.question.space.axes[axis], LONGEST_REACH)));
    });
    const isShortened = steps.some((step, axis) => step < this.steps[axis]);
    // A probe of goals is costly, and says much the same for as long as its own parameter stays where it is.
    const isKept = (axis: number): boolean =>
      !this.question.objective.measure && steps[axis] === this.steps[axis] && next[axis] === centre[axis];
    [this.stale, this.steps] = [steps.map((_, axis) => !isKept(axis)), steps];
    return isShortened;
  }

  /** Whether shorter steps would change too little to matter, or to be told from noise. */
  private isFineEnough(axis: number): boolean {
    const { constraints, objective } = this.question;
    const isSmall = (probe: Probe): boolean => {
      const tolerances = [
        objectiveTolerance([probe.centre]) / 10,
        ...constraints.map((goal) => goalTolerance(probe.centre, goal) / 2),
      ];
      const isFaint = (gap: Sample | undefined, j: number): boolean =>
        gap === undefined || Math.abs(gap.mean) <= Math.max(tolerances[j], objective.measure ? standardError(gap) : 0);
      return this.gapsOf(probe)?.every(isFaint) ?? false;
    };
    const canRest =
      objective.measure !== undefined || (constraints.length > 0 && this.question.space.axes[axis].isContinuous);
    return canRest && this.all[axis].length > 0 && this.all[axis].every(isSmall);
  }

  /** To know the probes to within the tolerance of the objective, and each goal that is near to within half of its own. */
  runsNeeded(leader: Design): number {
    const { objective, constraints } = this.question;
    const gaps = this.all.flat().flatMap((probe) => [this.gapsOf(probe) ?? []]);
    const variances = gaps.flatMap(([gap]) => gap?.variance ?? []).sort((a, b) => a - b);
    const ofObjective = objective.measure
      ? (variances[variances.length >> 1] ?? 0) / objectiveTolerance([leader]) ** 2
      : 0;
    const ofGoals = constraints.map((goal, j) => {
      const sample = leader.sample(goal)!;
      const levels = [0, ...gaps.map((each) => each[j + 1]?.mean ?? 0)].map((change) => sample.mean + change);
      const isNear = levels.some((level) => Math.abs(level) < 3 * standardError(sample));
      return isNear ? sample.variance / (goalTolerance(leader, goal) / 2) ** 2 : 0;
    });
    return Math.max(ofObjective, ...ofGoals);
  }
}
