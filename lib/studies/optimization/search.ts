// Finds promising designs in a space that is too large to run. It climbs from the best of some scattered points with
// few runs each, and then adds runs and climbs again until that changes little. With few parameters it climbs by trying
// the designs around it. With many there are too many of those, and it climbs by a `Descent`.
import { RandomStream } from '../../modelling/random/random-stream';
import { Descent } from './descent';
import type { Evaluator } from './evaluator';
import { type Design, costAt } from './design';
import { Moves } from './moves';
import { FEWEST_RUNS, byMerit, betterThan, isClearGain } from './merit';
import { gapBetween, standardError } from './sample';
import type { Point, Space } from './space';
import { objectiveTolerance } from './tolerances';

const [MOST_STARTS, MOST_DESCENTS] = [5, 3];
/** With more parameters than this, the search learns their effects. */
const FEW_AXES = 3;
/** Scattered points tell less the more parameters there are. This is the most points times parameters. */
const MOST_SCATTER = 600;
const FIRST_REACH = 1 / 4;
const LATER_REACH = 1 / 16;
const MOST_RUNS = FEWEST_RUNS * 2 ** 8;

export interface SearchResult {
  /** Some have had no runs: the neighbours of the leader are there in case it should miss a goal after all. */
  visited: Design[];
  leader: Design;
  /** Those of them to try first if the leader misses a goal after all. */
  reserves: Design[];
  /** False if its part of the budget ran out first. */
  isFinished: boolean;
}

export function isLearnt({ axes, isContinuous }: Space): boolean {
  return isContinuous || axes.filter(({ size }) => size > 1).length > FEW_AXES;
}

export class Search {
  private readonly visited = new Map<string, Design>();
  private readonly moves: Moves;
  private readonly descent: Descent | undefined;

  constructor(private readonly evaluator: Evaluator) {
    const { space, settings } = evaluator.question;
    this.moves = new Moves(space, new RandomStream(`search ${settings.seed}`));
    if (isLearnt(space)) this.descent = new Descent(evaluator, this.moves, (point) => this.at(point));
  }

  async run(): Promise<SearchResult> {
    const { descent } = this;
    let leader = await this.explore();
    if (descent && !descent.probes.wasBlocked) {
      const found = await descent.refine(leader, LATER_REACH);
      const neighbours = descent.probes.neighboursOf(found.leader).map((point) => this.at(point));
      if (!descent.probes.wasBlocked)
        return { ...found, visited: [...new Set([...this.tried(), ...found.reserves, ...neighbours])] };
      ({ leader } = found);
    }
    for (let runs = 2 * FEWEST_RUNS, calm = 0; calm < 2 && runs <= MOST_RUNS && !this.evaluator.isSpent; runs *= 2) {
      const before = leader;
      leader = (await betterThan(this.evaluator, leader, this.tried().sort(byMerit), runs))[0] ?? leader;
      leader = await this.climb(leader, runs, LATER_REACH);
      calm = this.isCalm(before, leader) ? calm + 1 : 0;
    }
    const neighbours = this.moves.straight(leader.point, 0).map((point) => this.at(point));
    return {
      visited: [...new Set([...this.tried(), ...neighbours])],
      leader,
      reserves: [],
      isFinished: !this.evaluator.isSpent,
    };
  }

  private at(point: Point): Design {
    const key = String(point);
    if (!this.visited.has(key)) this.visited.set(key, this.evaluator.add(point, { firstReplication: 0, detailed: 0 }));
    return this.visited.get(key)!;
  }

  private tried(): Design[] {
    return [...this.visited.values()].filter(({ runs }) => runs > 0);
  }

  /** Climbs from several places, since the best of the scattered points may be on the wrong hill. */
  private async explore(): Promise<Design> {
    const { evaluator, moves, descent } = this;
    const affordable = evaluator.limit / FEWEST_RUNS;
    const { length } = evaluator.question.space.axes;
    const wanted = Math.min(
      Math.max(20 + 15 * length, Math.min(200, affordable / 20)),
      Math.max(10, MOST_SCATTER / length),
    );
    const scattered = moves.scattered(Math.ceil(Math.min(wanted, affordable / 5))).map((point) => this.at(point));
    await evaluator.advance(scattered, () => FEWEST_RUNS);
    const [usual] = scattered;
    const [first, ...others] = scattered.sort(byMerit);
    const [starts, tops]: Design[][] = [[], []];
    // The model's own design is likely to be a sensible one, even if it does not look best.
    for (const start of descent ? [first, usual, ...others] : scattered) {
      if (
        starts.length >= (descent ? MOST_DESCENTS : MOST_STARTS) ||
        (starts.length > 0 && evaluator.runs > evaluator.limit / (descent ? 8 : 4))
      )
        break;
      if ([...starts, ...tops].some(({ point }) => moves.areNear(point, start.point, FIRST_REACH))) continue;
      starts.push(start);
      const top = descent ? await descent.explore(start, FIRST_REACH) : start;
      tops.push(descent?.probes.wasBlocked === false ? top : await this.climb(top, FEWEST_RUNS, FIRST_REACH, tops));
    }
    return tops.sort(byMerit)[0];
  }

  /** It ends when no step is a gain, or the steps are too small to tell; or on coming near one of the `tops`. */
  private async climb(leader: Design, runs: number, reach: number, tops: Design[] = []): Promise<Design> {
    const { evaluator, moves } = this;
    const isWanted = (point: Point): boolean =>
      !leader.looksFeasible || costAt(evaluator.question, point) <= leader.cost;
    const against = (front: Design, points: Point[]): Promise<Design[]> =>
      betterThan(
        evaluator,
        front,
        points.filter(isWanted).map((point) => this.at(point)),
        runs,
      );
    while (!this.evaluator.isSpent && !tops.some(({ point }) => moves.areNear(point, leader.point, FIRST_REACH))) {
      const around = moves.straight(leader.point, reach);
      let better = await against(leader, around);
      if (better.length === 0)
        better = await against(leader, moves.slanting(leader.point, reach, this.isHemmedIn(leader, reach), isWanted));
      if (better.length > 0) {
        const before = leader;
        const together = moves.together(
          leader.point,
          better.map(({ point }) => point),
        );
        leader = (await against(better[0], together))[0] ?? better[0];
        if (isClearGain(leader, before)) continue;
      }
      if (moves.isFinest(reach) || this.isFlat(leader, around)) break;
      reach /= 2;
    }
    return leader;
  }

  /** Against a goal or the edge of what is allowed, a gain may need two parameters to move in just the right way. */
  private isHemmedIn({ point }: Design, reach: number): boolean {
    const { space, constraints } = this.evaluator.question;
    return (
      this.moves.isFinest(reach) &&
      (constraints.length > 0 || this.moves.straight(point, reach).length < space.axes.length)
    );
  }

  /** Whether even these steps change the objective by far less than matters, so that smaller ones would be wasted. */
  private isFlat(leader: Design, around: Point[]): boolean {
    const { measure } = this.evaluator.question.objective;
    if (measure === undefined || !leader.looksFeasible || around.length === 0) return false;
    const negligible = objectiveTolerance([leader]) / 10;
    return around.every((point) => {
      const sample = this.at(point).sample(measure);
      return sample !== undefined && Math.abs(gapBetween(sample, leader.sample(measure)!).mean) < negligible;
    });
  }

  /** Whether more runs have changed little, and are enough to see what would matter. */
  private isCalm(before: Design, leader: Design): boolean {
    const { measure } = this.evaluator.question.objective;
    if (!leader.looksFeasible) return leader === before || leader.runs >= 8 * FEWEST_RUNS;
    if (measure === undefined) return leader.cost === before.cost;
    if (before.shortfall === Infinity) return false;
    const rivals = this.tried().filter((each) => each.runs === leader.runs && each.shortfall < Infinity);
    const within = objectiveTolerance(rivals);
    const gapOf = (each: Design): ReturnType<typeof gapBetween> =>
      gapBetween(each.sample(measure)!, leader.sample(measure)!);
    const errors = rivals.map((each) => standardError(gapOf(each))).sort((a, b) => a - b);
    return Math.abs(gapOf(before).mean) <= 2 * within && !(errors[errors.length >> 1] > 2 * within);
  }
}
