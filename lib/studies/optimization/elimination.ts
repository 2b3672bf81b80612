// Selection by a metric: Kim and Nelson's procedure, among designs whose goals are being checked at the same time.
import type { Evaluator } from './evaluator';
import { type Candidate, type Selection, mostLikely, runRound } from './candidate';
import { gapBetween } from './sample';
import { SequentialTest, runsForRarities } from './sequential';
import { objectiveTolerance } from './tolerances';

/** A design is compared with this many of the leaders. Leaving out the other pairs can only delay its being dropped. */
const LEADERS = 10;

/** The gap is that of `first` less the other. */
interface Comparison {
  first: Candidate;
  test: SequentialTest;
  looks: number;
  /** While the gap has been the same in every run, that gap. */
  constant: number | undefined;
}

class Elimination {
  /** By the ranks of the two. */
  private readonly comparisons = new Map<number, Comparison>();

  constructor(
    private readonly all: Candidate[],
    private readonly within: number,
    private readonly error: number,
  ) {}

  /** Drops all that can be dropped, and gives those that need more runs. */
  review(): Candidate[] {
    this.reinstate();
    do this.compare();
    while (this.reinstate());
    const running = this.running();
    const fewest = Math.min(...running.map(({ looks }) => looks.length));
    // One that has been reinstated catches up first.
    return running.filter((each) => each.standing === 'open' || (running.length > 1 && each.looks.length === fewest));
  }

  /** Best first, and those that are level in the order of the space. */
  running(): Candidate[] {
    const running = this.all.filter((each) => !each.isOut && !each.beatenBy);
    const look = Math.min(...running.map(({ looks }) => looks.length)) - 1;
    const mean = ({ looks }: Candidate): number => Number(looks[look].mean.toPrecision(12));
    return running.sort((a, b) => mean(a) - mean(b));
  }

  /** A design is out for good only when one that is known to meet the goals has beaten it. */
  private reinstate(): boolean {
    const reinstated = this.all.filter(
      ({ beatenBy: leader }) => leader && leader.standing !== 'feasible' && (leader.isOut || leader.beatenBy),
    );
    for (const each of reinstated) each.beatenBy = undefined;
    return reinstated.length > 0;
  }

  private compare(): void {
    const running = this.running();
    const holding = new Set(
      this.all.flatMap(({ beatenBy }) => (beatenBy && beatenBy.standing !== 'feasible' ? beatenBy : [])),
    );
    const leaders = running.filter((each, rank) => rank < LEADERS || each.standing === 'feasible');
    for (const leader of leaders.slice(0, 2 * LEADERS)) {
      for (const rival of leader.beatenBy ? [] : running) {
        if (rival === leader || rival.beatenBy || !this.beats(leader, rival)) continue;
        // One that others wait behind is beaten only for good, or designs could set each other aside in a circle.
        if (holding.has(rival) && leader.standing !== 'feasible') continue;
        rival.beatenBy = leader;
        if (leader.standing !== 'feasible') holding.add(leader);
      }
    }
  }

  private beats(leader: Candidate, rival: Candidate): boolean {
    const { first, constant, test, looks } = this.comparisonOf(leader, rival);
    if (constant === undefined) return test.side === (first === leader ? 'below' : 'above');
    if (first === leader ? constant > 0 : constant <= 0) return false;
    // A rare run may yet break a gap that has never varied.
    const isRandom = leader.design.isRandom || rival.design.isRandom;
    return !isRandom || leader.looks[looks - 1].runs >= runsForRarities(leader.design.question.confidence);
  }

  private comparisonOf(one: Candidate, other: Candidate): Comparison {
    const [first, second] = one.rank < other.rank ? [one, other] : [other, one];
    const key = first.rank * this.all.length + second.rank;
    if (!this.comparisons.has(key)) {
      const { size, variance } = gapBetween(first.looks[0], second.looks[0]);
      const test = new SequentialTest({ size, variance }, this.within, this.error);
      this.comparisons.set(key, { first, test, looks: 0, constant: undefined });
    }
    const comparison = this.comparisons.get(key)!;
    const looks = Math.min(first.looks.length, second.looks.length);
    if (looks === comparison.looks || comparison.test.side !== undefined) return comparison;
    const gap = gapBetween(first.looks[looks - 1], second.looks[looks - 1]);
    comparison.looks = looks;
    comparison.constant = gap.variance === 0 ? gap.mean : undefined;
    if (gap.variance !== 0) comparison.test.look(gap);
    return comparison;
  }
}

/** The design that is ahead, run by run, among those that look as if they meet the goals. */
export function leaderOf(candidates: Candidate[]): Candidate | undefined {
  const likely = mostLikely(candidates.filter((each) => each.beatenBy?.standing !== 'feasible'));
  const measure = candidates[0].design.question.objective.measure!;
  const isAhead = (a: Candidate, b: Candidate): boolean =>
    gapBetween(a.design.sample(measure)!, b.design.sample(measure)!).mean < 0;
  return likely.reduce((leader, each) => (isAhead(each, leader) ? each : leader), likely[0]);
}

/** `within` is the tolerance, if an earlier stage has fixed it. */
export async function selectBest(
  evaluator: Evaluator,
  candidates: Candidate[],
  error: number,
  within?: number,
): Promise<Selection> {
  let canGoOn = await runRound(evaluator, candidates);
  within ??= objectiveTolerance(candidates.map(({ design }) => design));
  const elimination = new Elimination(candidates, within, error);
  while (canGoOn) {
    const undecided = elimination.review();
    if (undecided.length === 0) return { candidates, winner: elimination.running()[0], isSettled: true, within };
    canGoOn = await runRound(evaluator, undecided);
  }
  return { candidates, winner: leaderOf(candidates), isSettled: false, within };
}
