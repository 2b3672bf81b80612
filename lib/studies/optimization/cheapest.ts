// Selection where the objective follows from the parameters: the goals are checked from the cheapest design upwards.
import type { Evaluator } from './evaluator';
import { type Candidate, type Selection, mostLikely, runRound } from './candidate';

/** Once half the budget has gone, a design that has had this many runs no longer holds up the dearer ones. */
const MANY_RUNS = 100;

/** The cheapest, and of those the one that is furthest inside its goals. */
function cheapestOf(candidates: Candidate[]): Candidate | undefined {
  const cheapest = candidates.filter(({ design }) => design.cost === candidates[0].design.cost);
  return cheapest.sort((a, b) => b.design.room - a.design.room || 0)[0];
}

/** `favourites` are tried first, until one meets the goals, so that there is an answer if the budget runs out. */
export async function selectCheapest(
  evaluator: Evaluator,
  given: Candidate[],
  favourites: Candidate[],
): Promise<Selection> {
  const candidates = [...given].sort((a, b) => a.design.cost - b.design.cost);
  const halfway = (evaluator.runs + evaluator.limit) / 2;
  let undecidedCost = -Infinity;
  for (const each of favourites) {
    const until = (evaluator.runs + halfway) / 2;
    if (each.design.cost <= undecidedCost) continue;
    while (each.standing === 'open' && evaluator.runs < until && (await runRound(evaluator, [each])));
    if (each.standing === 'feasible') break;
    if (each.standing === 'open') undecidedCost = each.design.cost;
  }
  for (let left = candidates; ;) {
    left = left.filter(({ isOut }) => !isOut);
    const winner = cheapestOf(left.filter(({ standing }) => standing === 'feasible'));
    const open = left.filter(({ design }) => design.cost < (winner?.design.cost ?? Infinity));
    if (open.length === 0) return { candidates, winner, isSettled: true, within: 0 };
    const front =
      evaluator.runs > halfway ? (open.find(({ design }) => design.runs < MANY_RUNS) ?? open.at(-1)!) : open[0];
    const round = open.filter(({ design }) => design.cost <= front.design.cost);
    const isWhole = await runRound(evaluator, round);
    if (!isWhole) return { candidates, winner: cheapestOf(mostLikely(left)), isSettled: false, within: 0 };
  }
}
