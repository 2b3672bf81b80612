// Selection by a metric: Kim and Nelson's procedure, among designs whose goals are being checked at the same time.
import type { Bench } from './bench';
import { type Contender, type Selection, type Terms, mostLikely, playRound } from './contender';
import { gapBetween } from './sample';
import { SequentialTest } from './sequential';
import { objectiveTolerance } from './tolerances';

/** A design is compared with this many of the leaders. Leaving out the other pairs can only delay its being dropped. */
const LEADERS = 10;
/** A gap that never varies is believed once a run that would break it must be rarer than this. */
const RARE = 0.05;

/** The gap is that of `first` less the other. */
interface Duel {
  first: Contender;
  test: SequentialTest;
  looks: number;
  /** While the gap has been the same in every run, that gap. */
  constant: number | undefined;
  wasConstant: boolean;
}

class Tournament {
  private readonly duels = new Map<Contender, Map<Contender, Duel>>();
  /** Those that are behind only by a constant gap, which a rare run may yet overturn. */
  private readonly provisional = new Set<Contender>();
  /** Leaders for which such a gap has held for long enough, and those for which one has broken. */
  private readonly vouchedFor = new Set<Contender>();
  private readonly surprising = new Set<Contender>();
  private readonly enoughAlike: number;

  constructor(
    private readonly all: Contender[],
    private readonly within: number,
    private readonly terms: Terms,
  ) {
    this.enoughAlike = Math.log(1 - all[0].design.question.confidence) / Math.log(1 - RARE);
  }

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
  private isFinal(loser: Contender, leader: Contender): boolean {
    const isSure = !this.provisional.has(loser) || (this.vouchedFor.has(leader) && !this.surprising.has(leader));
    return leader.standing === 'feasible' && isSure;
  }

  private recall(): boolean {
    const recalled = this.all.filter((loser) => {
      const leader = loser.beatenBy;
      if (leader === undefined || this.isFinal(loser, leader)) return false;
      return leader.isOut || leader.beatenBy || (this.provisional.has(loser) && this.surprising.has(leader));
    });
    for (const each of recalled) each.beatenBy = undefined;
    return recalled.length > 0;
  }

  private compare(): void {
    const running = this.running();
    const holding = new Set(
      this.all.flatMap((each) => (each.beatenBy && !this.isFinal(each, each.beatenBy) ? each.beatenBy : [])),
    );
    for (const leader of running
      .filter((each, rank) => rank < LEADERS || each.standing === 'feasible')
      .slice(0, 2 * LEADERS)) {
      let hasWitness = false;
      for (const rival of leader.beatenBy ? [] : [...running].reverse()) {
        const lead = rival === leader || rival.beatenBy ? undefined : this.leadOf(leader, rival);
        if (lead === undefined) continue;
        // One that others wait behind is beaten only for good, or designs could set each other aside in a circle.
        if (holding.has(rival) && (leader.standing !== 'feasible' || lead === 'constant')) continue;
        // The furthest of those at a constant gap runs on beside the leader, to show whether such gaps last.
        if (lead === 'constant' && !hasWitness && !this.vouchedFor.has(leader)) {
          hasWitness = true;
          continue;
        }
        rival.beatenBy = leader;
        this.provisional[lead === 'constant' ? 'add' : 'delete'](rival);
        if (!this.isFinal(rival, leader)) holding.add(leader);
      }
    }
  }

  private leadOf(leader: Contender, rival: Contender): 'shown' | 'constant' | undefined {
    const duel = this.duelOf(leader, rival);
    const isFirst = duel.first === leader;
    if (duel.constant === undefined) {
      if (duel.wasConstant) this.surprising.add(leader).add(rival);
      return duel.test.side === (isFirst ? 'below' : 'above') ? 'shown' : undefined;
    }
    if (isFirst ? duel.constant > 0 : duel.constant <= 0) return undefined;
    if (!leader.design.isRandom && !rival.design.isRandom) return 'shown';
    if (leader.looks[duel.looks - 1].runs < this.enoughAlike)
      return this.surprising.has(leader) ? undefined : 'constant';
    this.vouchedFor.add(leader);
    return 'shown';
  }

  private duelOf(one: Contender, other: Contender): Duel {
    const [first, second] = one.rank < other.rank ? [one, other] : [other, one];
    if (!this.duels.has(first)) this.duels.set(first, new Map());
    const own = this.duels.get(first)!;
    if (!own.has(second)) {
      const { size, variance } = gapBetween(first.looks[0], second.looks[0]);
      const test = new SequentialTest({ size, variance }, this.within, this.terms.error);
      own.set(second, { first, test, looks: 0, constant: undefined, wasConstant: variance === 0 });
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
