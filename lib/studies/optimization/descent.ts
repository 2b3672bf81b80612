// A search that learns. It probes each parameter of a design on common random numbers, changes them all at once as the
// `Metamodel` of their effects advises, and repairs the result if that misses a goal.
import type { Design } from './design';
import type { Evaluator } from './evaluator';
import { FEWEST_RUNS, byMerit, isClearGain } from './merit';
import type { Moves } from './moves';
import { CLEAR, PROBE_RUNS, Probes, gapIn, levelsOf } from './probes';
import { standardError } from './sample';
import type { Point } from './space';
import { objectiveTolerance } from './tolerances';

/** Each stage has this many times the runs of the last. */
const GROWTH = 4;
const MOST_REPAIRS = 4;
/**
 * Until the last stage it aims so many standard errors inside the goals. Otherwise it would visit many designs that
 * just miss one, and those are the costliest to screen.
 */
const MARGIN = 1.5;

export interface Refined {
  leader: Design;
  /** Designs that are a little worse, but surer to meet the goals. */
  reserves: Design[];
  /** False if the budget ran out while it was still making gains. */
  isFinished: boolean;
}

export class Descent {
  readonly probes: Probes;

  constructor(
    private readonly evaluator: Evaluator,
    moves: Moves,
    private readonly at: (point: Point) => Design,
  ) {
    this.probes = new Probes(evaluator, moves, at);
  }

  /** With few runs, and steps that begin as the share `reach` of each range. */
  explore(start: Design, reach: number): Promise<Design> {
    this.probes.setReach(reach);
    return this.descend(start, FEWEST_RUNS);
  }

  /** With ever more runs, until they are enough to see what would matter. */
  async refine(leader: Design, reach: number): Promise<Refined> {
    const { evaluator } = this;
    const { objective } = this.question;
    this.probes.setReach(reach);
    let isFinished = false;
    let last = FEWEST_RUNS;
    for (let runs = GROWTH * last; runs > 1.5 * last && !evaluator.isSpent;) {
      const before = leader;
      leader = await this.descend(leader, runs);
      if (leader.shortfall === Infinity) return { leader, reserves: [], isFinished: !evaluator.isSpent };
      const gain =
        objective.measure && before.shortfall < Infinity ? -gapIn(leader, before, objective.measure).mean : 0;
      const isCalm = !(Math.abs(gain) > objectiveTolerance([leader]));
      // What is left to gain is about a quarter of what the last stage gained.
      isFinished = evaluator.isSpent
        ? isFinished && leader === before
        : !(Math.abs(gain) > 2 * objectiveTolerance([leader]));
      const needed = Math.max(isCalm ? 0 : Infinity, this.probes.runsNeeded(leader));
      // A stage takes a few designs to all its runs, and with a metric for its objective every probe too.
      const designs = objective.measure ? 2 * this.probes.designs.length + 2 : 5;
      [last, runs] = [runs, Math.floor(Math.min(GROWTH * runs, needed, (evaluator.limit - evaluator.runs) / designs))];
    }
    if (this.question.constraints.length > 0) {
      leader = await this.descend(leader, last, 1);
      // A step down that would only just do is easily missed, so a budget that is to spare goes to a closer look.
      const spare = evaluator.limit - evaluator.runs;
      if (!objective.measure && leader.shortfall < Infinity && spare > evaluator.limit / 2)
        leader = await this.descend(
          leader,
          Math.floor(Math.max(last, Math.min(this.probes.runsNeeded(leader), spare / 5))),
          2,
        );
    }
    return { leader, reserves: this.reservesOf(leader), isFinished };
  }

  private get question(): Evaluator['question'] {
    return this.evaluator.question;
  }

  /** With a `care` of 0 it keeps a margin. Above that it keeps none, and `care` is as for `Probes.learn`. */
  private async descend(leader: Design, runs: number, care = 0): Promise<Design> {
    const { evaluator } = this;
    const { measure } = this.question.objective;
    if (!(await evaluator.advance([leader], () => runs)) || leader.shortfall === Infinity) return leader;
    const tried = new Set([leader]);
    const centres: Point[] = [];
    let [centre, repairs, setbacks] = [leader, 0, 0];
    this.probes.forget();
    while (await this.probes.learn(centre, leader, runs, care)) {
      const before = leader;
      const { point, meetsGoals } = this.probes.metamodel(centre, leader, care > 0 ? 0 : MARGIN).best();
      const proposal = this.at(point);
      const isNew =
        !tried.has(proposal) && (measure !== undefined || !leader.looksFeasible || proposal.cost < leader.cost);
      tried.add(proposal);
      if (isNew && (await this.beats(proposal, leader, runs))) leader = proposal;
      const needsRepair =
        isNew &&
        leader === before &&
        meetsGoals &&
        repairs < MOST_REPAIRS &&
        proposal.shortfall < Infinity &&
        levelsOf(proposal, leader).some(({ level }) => level > 0);
      if (centres[0] !== centre.point) centres.unshift(centre.point);
      if (isNew && measure && !needsRepair) leader = await this.searchLines(centres, point, leader, runs);
      if (evaluator.isSpent) break;
      const next = needsRepair ? proposal : leader;
      const isShortened = this.probes.adaptSteps(centres, (leader === before ? centre : leader).point, next.point);
      // One small gain in a metric may only show that the steps were of the wrong length.
      if (leader !== before) setbacks = this.isWorthwhile(leader, before) ? 0 : setbacks + 1;
      if (leader === before ? !needsRepair && !isShortened : setbacks > Number(runs > FEWEST_RUNS)) break;
      [centre, repairs] = [next, leader === before ? repairs + Number(needsRepair) : 0];
    }
    return leader;
  }

  /** Goes on from the leader in the direction away from `from`, in ever longer strides, for as long as that pays. */
  private async goOn(from: Point, leader: Design, runs: number): Promise<Design> {
    const { space } = this.question;
    for (;;) {
      const further = leader.point.map((place, i) => {
        const { size, isOrdered } = space.axes[i];
        // It goes only half way to the end of a range, where a model is often at its worst.
        const stride = Math.max(-place / 2, Math.min((size - 1 - place) / 2, place - from[i]));
        return isOrdered ? place + Math.trunc(stride) : place;
      });
      if (!space.allows(further) || this.at(further) === leader || !(await this.beats(this.at(further), leader, runs)))
        return leader;
      leader = this.at(further);
    }
  }

  /**
   * A design costs far less than a round of probes, so it tries more of a step that paid, and half of one that did not.
   * Where steps zigzag along a valley, the way from the centre before the last leads down it.
   */
  private async searchLines(centres: Point[], point: Point, leader: Design, runs: number): Promise<Design> {
    const { space } = this.question;
    const [centre, earlier] = centres;
    if (leader === this.at(point)) {
      leader = await this.goOn(centre, leader, runs);
      return earlier ? this.goOn(earlier, leader, runs) : leader;
    }
    const half = point.map((place, i) =>
      space.axes[i].isOrdered ? centre[i] + Math.trunc((place - centre[i]) / 2) : place,
    );
    if (space.allows(half) && (await this.beats(this.at(half), leader, runs))) return this.at(half);
    // Effects that are far from adding up leave one parameter at a time.
    const [best] = this.probes.designs.filter((each) => each.runs >= runs).sort(byMerit);
    return best && byMerit(best, leader) < 0 && isClearGain(best, leader)
      ? this.goOn(leader.point, best, runs)
      : leader;
  }

  /** Whether the gain from one leader to the next calls for another round with as few runs. */
  private isWorthwhile(leader: Design, before: Design): boolean {
    const { measure } = this.question.objective;
    if (!isClearGain(leader, before)) return false;
    return !measure || !before.looksFeasible || gapIn(before, leader, measure).mean > objectiveTolerance([leader]) / 4;
  }

  /** Whether it looks better after as many `runs`. It gets them by doubling, and no more once it falls behind. */
  private async beats(design: Design, leader: Design, runs: number): Promise<boolean> {
    const { measure } = this.question.objective;
    for (let count = Math.min(runs, PROBE_RUNS); ; count = Math.min(runs, 2 * count)) {
      if (!(await this.evaluator.advance([design], () => count)) || design.shortfall === Infinity) return false;
      if (count === runs) return byMerit(design, leader) < 0;
      const lag = measure && leader.looksFeasible && gapIn(design, leader, measure);
      if (lag && lag.mean > CLEAR * standardError(lag)) return false;
      if (levelsOf(design, leader).some(({ level, error }) => level > CLEAR * error)) return false;
    }
  }

  private reservesOf(leader: Design): Design[] {
    if (this.question.constraints.length === 0 || leader.shortfall === Infinity) return [];
    this.probes.forget(leader.point);
    const safer = [1, 3].map((margin) => this.at(this.probes.metamodel(leader, leader, margin).best().point));
    return [...new Set(safer)].filter((design) => design !== leader && design.cost >= leader.cost);
  }
}
