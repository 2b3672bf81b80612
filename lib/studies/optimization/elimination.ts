// Selection by a metric: Kim and Nelson's procedure, among designs whose goals are being checked at the same time.
import type { Bench } from './evaluator';
import { type Contender, type Selection, type Terms, mostLikely, playRound } from './candidate';
import { gapBetween } from './sample';
import { SequentialTest, runsForRarities } from './sequential';
import { objectiveTolerance } from './tolerances';

/** A design is compared with this many of the leaders. Leaving out the other pairs can only delay its being dropped. */
const LEADERS = 10;

/** The gap is that of `first` less the other. */
interface Duel {
  first: Contender;
  test: SequentialTest;
  looks: number;
  /** While the gap has been the same in every run, that gap. */
  constant: number | undefined;
}

class Tournament {
  private readonly duels = new Map<Contender, Map<Contender, Duel>>();

  constructor(
    private readonly all: Contender[],
    private readonly within: number,
    private readonly terms: Terms,
  ) {}

  /** Drops all that can be dropped, and gives those that need more runs. */
  review(): Contender[] {
    this.recall();
    do this.compare();
    while (this.recall());
    const running = this.running();
    const fewest = Math.min(...running.map(({ looks }) => looks.length));
    // One that has been recalled catches up first.
    return running.filter((each) => each.standing === 'open' || (running.length > 1 && each.looks.length === fewest));
  }

  /** Best first, and those that are level in the order of the space. */
  running(): Contender[] {
    const running = this.all.filter((each) => !each.isOut && !each.beatenBy);
    const look = Math.min(...running.map(({ looks }) => looks.length)) - 1;
    const mean = ({ looks }: Contender): number => Number(looks[look].mean.toPrecision(12));
    return running.sort((a, b) => mean(a) - mean(b));
  }

  /** A design is out for good only when one that is known to meet the goals has beaten it. */
  private recall(): boolean {
    const recalled = this.all.filter(
      ({ beatenBy: leader }) => leader && leader.standing !== 'feasible' && (leader.isOut || leader.beatenBy),
    );
    for (const each of recalled) each.beatenBy = undefined;
    return recalled.length > 0;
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

  private beats(leader: Contender, rival: Contender): boolean {
    const { first, constant, test, looks } = this.duelOf(leader, rival);
    if (constant === undefined) return test.side === (first === leader ? 'below' : 'above');
    if (first === leader ? constant > 0 : constant <= 0) return false;
    // A rare run may yet break a gap that has never varied.
    const isRandom = leader.design.isRandom || rival.design.isRandom;
    return !isRandom || leader.looks[looks - 1].runs >= runsForRarities(leader.design.question.confidence);
  }

  private duelOf(one: Contender, other: Contender): Duel {
    const [first, second] = one.rank < other.rank ? [one, other] : [other, one];
    if (!this.duels.has(first)) this.duels.set(first, new Map());
    const own = this.duels.get(first)!;
    if (!own.has(second)) {
      const { size, variance } = gapBetween(first.looks[0], second.looks[0]);
      const test = new SequentialTest({ size, variance }, this.within, this.terms.error);
      own.set(second, { first, test, looks: 0, constant: undefined });
    }
    const duel = own.get(second)!;
    const looks = Math.min(first.looks.length, second.looks.length);
    if (looks === duel.looks || duel.test.side !== undefined) return duel;
    const gap = gapBetween(first.looks[looks - 1], second.looks[looks - 1]);
    duel.looks = looks;
    duel.constant = gap.variance === 0 ? gap.mean : undefined;
    if (gap.variance !== 0) duel.test.look(gap);
    return duel;
  }
}

/** @internal The design that is ahead, run by run, among those that look as if they meet the goals. */
export function leaderOf(contenders: Contender[]): Contender | undefined {
  const likely = mostLikely(contenders.filter((each) => each.beatenBy?.standing !== 'feasible'));
  const measure = contenders[0].design.question.objective.measure!;
  const isAhead = (a: Contender, b: Contender): boolean =>
    gapBetween(a.design.sample(measure)!, b.design.sample(measure)!).mean < 0;
  return likely.reduce((leader, each) => (isAhead(each, leader) ? each : leader), likely[0]);
}

/** @internal `within` is the tolerance, if an earlier stage has fixed it. */
export async function selectBest(
  bench: Bench,
  contenders: Contender[],
  terms: Terms,
  within?: number,
): Promise<Selection> {
  let canGoOn = await playRound(bench, contenders);
  within ??= objectiveTolerance(contenders.map(({ design }) => design));
  const tournament = new Tournament(contenders, within, terms);
  while (canGoOn) {
    const needy = tournament.review();
    if (needy.length === 0) return { contenders, winner: tournament.running()[0], isSettled: true, within };
    canGoOn = await playRound(bench, needy);
  }
  return { contenders, winner: leaderOf(contenders), isSettled: false, within };
}
