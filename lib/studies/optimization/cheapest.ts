// Selection where the objective follows from the parameters: the goals are checked from the cheapest design upwards.
import type { Bench } from './evaluator';
import { type Contender, type Selection, mostLikely, playRound } from './candidate';

/** Once half the budget has gone, a design that has had this many runs no longer holds up the dearer ones. */
const STUBBORN = 100;

/** The cheapest, and of those the one that is furthest inside its goals. */
function cheapestOf(contenders: Contender[]): Contender | undefined {
  const cheapest = contenders.filter(({ design }) => design.cost === contenders[0].design.cost);
  return cheapest.sort((a, b) => b.design.room - a.design.room || 0)[0];
}

/** @internal `favourites` are tried first, until one meets the goals, so that there is an answer if the budget runs out. */
export async function selectCheapest(bench: Bench, given: Contender[], favourites: Contender[]): Promise<Selection> {
  const contenders = [...given].sort((a, b) => a.design.cost - b.design.cost);
  const halfway = (bench.runs + bench.limit) / 2;
  let stubborn = -Infinity;
  for (const each of favourites) {
    const until = (bench.runs + halfway) / 2;
    if (each.design.cost <= stubborn) continue;
    while (each.standing === 'open' && bench.runs < until && (await playRound(bench, [each])));
    if (each.standing === 'feasible') break;
    if (each.standing === 'open') stubborn = each.design.cost;
  }
  for (let left = contenders; ;) {
    left = left.filter(({ isOut }) => !isOut);
    const winner = cheapestOf(left.filter(({ standing }) => standing === 'feasible'));
    const open = left.filter(({ design }) => design.cost < (winner?.design.cost ?? Infinity));
    if (open.length === 0) return { contenders, winner, isSettled: true, within: 0 };
    const front =
      (bench.runs > halfway && open.find(({ design }) => design.runs < STUBBORN)) ||
      open[bench.runs > halfway ? open.length - 1 : 0];
    if (
      await playRound(
        bench,
        open.filter(({ design }) => design.cost <= front.design.cost),
      )
    )
      continue;
    return { contenders, winner: cheapestOf(mostLikely(left)), isSettled: false, within: 0 };
  }
}
