// How a search tells the better of some designs. It only steers, so it takes risks that a selection does not.
import type { Evaluator } from './evaluator';
import type { Design } from './design';
import { type Sample, gapBetween, standardError } from './sample';

/** A search gives a design this many runs, or this many doubled some times. */
export const FEWEST_RUNS = 5;
/** Rivals are run this many at a time, so that the later ones meet a better leader. */
const AT_ONCE = 24;

/** Negative if `a` looks better: nearer to the goals, then better in the objective, then further inside the goals. */
export function byMerit(a: Design, b: Design): number {
  if (a.shortfall !== b.shortfall) return a.shortfall < b.shortfall ? -1 : 1;
  if (a.shortfall === Infinity) return 0;
  const { measure } = a.question.objective;
  return (measure ? a.sample(measure)!.mean - b.sample(measure)!.mean : a.cost - b.cost) || b.room - a.room || 0;
}

function isLikelyAbove(sample: Sample, errors = 2): boolean {
  return sample.mean > errors * standardError(sample);
}

function isHopeless(rival: Design, leader: Design): boolean {
  const { objective, constraints } = rival.question;
  if (leader.looksFeasible && rival.cost > leader.cost) return true;
  if (rival.runs === 0) return false;
  if (rival.shortfall === Infinity || leader.shortfall === Infinity) return rival.shortfall === Infinity;
  const gaps = constraints.map((each) => gapBetween(rival.sample(each)!, leader.sample(each)!));
  const isNoGain = (gap: Sample): boolean => isLikelyAbove(gap) || (gap.variance === 0 && gap.mean === 0);
  if (!leader.looksFeasible) return gaps.every((gap, i) => leader.sample(constraints[i])!.mean <= 0 || isNoGain(gap));
  // The leader has had more runs, so the gap to it may tell more than the rival's own mean.
  const viaLeader = gaps.map((gap, i) => ({ ...gap, mean: gap.mean + leader.sample(constraints[i])!.mean }));
  if (viaLeader.some(isLikelyAbove)) return true;
  if (objective.measure)
    return isNoGain(gapBetween(rival.sample(objective.measure)!, leader.sample(objective.measure)!));
  return rival.cost === leader.cost && gaps.every(isNoGain);
}

/**
 * The rivals that look better than the leader after `runs` each, best first. Their runs are doubled in
 * steps, and those that fall behind get no more.
 */
export async function betterThan(
  evaluator: Evaluator,
  leader: Design,
  rivals: Design[],
  runs: number,
): Promise<Design[]> {
  const better: Design[] = [];
  let waiting = [...new Set(rivals)].filter((rival) => rival !== leader);
  if (!(await evaluator.advance([leader], () => runs))) return better;
  for (;;) {
    const front = better[0] ?? leader;
    waiting = waiting.filter((rival) => !isHopeless(rival, front));
    let group = waiting.splice(0, AT_ONCE);
    if (group.length === 0) return better;
    for (let count = FEWEST_RUNS; count <= runs; count *= 2) {
      if (count > FEWEST_RUNS) group = group.filter((rival) => !isHopeless(rival, front));
      if (!(await evaluator.advance(group, () => count))) return better;
    }
    better.push(...group.filter((rival) => byMerit(rival, leader) < 0));
    better.sort(byMerit);
  }
}

/** A search that followed every lucky run would wander, and each design that it visits has to be screened. */
export function isClearGain(design: Design, before: Design): boolean {
  const { measure } = design.question.objective;
  if (measure === undefined || !before.looksFeasible) return true;
  return isLikelyAbove(gapBetween(before.sample(measure)!, design.sample(measure)!), 1.5);
}
