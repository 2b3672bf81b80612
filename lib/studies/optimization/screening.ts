// Sets aside the visited designs that are plainly not the best, so that the selection shares its error among few.
// Only the loss of the best design is an error here, so the error need not be shared among the others.
import type { Evaluator } from './evaluator';
import type { Design } from './design';
import { FEWEST_RUNS, byMerit } from './merit';
import { type Sample, gapBetween, standardError } from './sample';
import type { SearchResult } from './search';
import { goalTolerance } from './tolerances';

const MOST_LOOKS = 8;
/** The part of the error that goes to the runs that the search has made already. */
const FREE_SHARE = 0.1;
/** This many always go on, so that the choice has a runner-up, and a gap that never varied is tried for longer. */
const ALWAYS_KEPT = 3;
/** Beside the leader, the best design that is this many standard deviations inside its goals is an anchor. */
const SAFE = 0.3;
/** The part of the runs of this stage that an anchor may have. */
const ANCHOR_SHARE = 0.15;

/** Why a design was set aside. */
export type Screened = { fate: 'missed' | 'lacking'; metric: string } | { beatenBy: Design };

/** A design that the others are compared with, run by run, and the bounds of each of its goals. */
interface Anchor {
  design: Design;
  goals: ReturnType<Sample['bounds']>[];
}

function anchorAt(design: Design, error: number): Anchor[] {
  const { constraints } = design.question;
  return design.shortfall < Infinity
    ? [{ design, goals: constraints.map((each) => design.sample(each)!.bounds(error)) }]
    : [];
}

function meetsGoals({ design, goals }: Anchor): boolean {
  return design.question.constraints.every((each, i) => goals[i].high <= goalTolerance(design, each));
}

/** `error` is for all that is tried here together. */
function reasonToDrop(design: Design, anchors: Anchor[], within: number, error: number): Screened | undefined {
  const { objective, constraints } = design.question;
  if (design.lacking !== undefined) return { fate: 'lacking', metric: design.lacking };
  const each = error / (constraints.length + anchors.length * (constraints.length + 1));
  const missed = constraints.find((goal, i) => {
    const own = design.sample(goal)!;
    if (own.mean > 0 && own.bounds(each).low > 0) return true;
    // On common random numbers, its gap to a design that has had many runs can tell more than its own runs do.
    return anchors.some(({ design: anchor, goals }) => {
      const gap = gapBetween(own, anchor.sample(goal)!);
      return gap.variance > 0 && goals[i].low + gap.mean > 0 && goals[i].low + gap.bounds(each).low > 0;
    });
  });
  if (missed || !objective.measure) return missed && { fate: 'missed', metric: missed.metric };
  const better = anchors.filter(meetsGoals).find(({ design: anchor }) => {
    const gap = gapBetween(design.sample(objective.measure!)!, anchor.sample(objective.measure!)!);
    // A small gap that has never varied is left to the selection, which waits for a rare run to break it.
    return gap.mean > (gap.variance === 0 ? within : 0) && gap.bounds(each).low > 0;
  });
  return better && { beatenBy: better.design };
}

/** Whether more runs here are likely to drop it for less than the selection would spend. */
function isWorthMore(design: Design, anchors: Anchor[], within: number): boolean {
  const { objective, constraints } = design.question;
  const mayMiss = constraints.some((goal) => {
    const own = design.sample(goal)!;
    const gaps = anchors.map(
      ({ design: anchor }) => [anchor.sample(goal)!.mean, gapBetween(own, anchor.sample(goal)!)] as const,
    );
    const [[zero, sample]] = [[0, own] as const, ...gaps].sort(([, a], [, b]) => a.variance - b.variance);
    const isVague = sample.variance === 0 ? design.runs < 100 : standardError(sample) > goalTolerance(design, goal) / 2;
    return isVague && zero + sample.mean > -standardError(sample);
  });
  const mayLose = anchors.filter(meetsGoals).some(({ design: anchor }) => {
    const gap = objective.measure && gapBetween(design.sample(objective.measure)!, anchor.sample(objective.measure)!);
    return gap && standardError(gap) > within / 1.5 && gap.mean > -standardError(gap);
  });
  return mayMiss || mayLose;
}

/** Runs it until its goals are known to well within their tolerances. */
async function steady(evaluator: Evaluator, design: Design): Promise<void> {
  const most = ANCHOR_SHARE * (evaluator.limit - evaluator.runs);
  await evaluator.advance([design], () =>
    Math.max(FEWEST_RUNS, Math.min(Math.floor(most), 4 * evaluator.question.firstRuns)),
  );
  if (design.shortfall === Infinity) return;
  const wanted = evaluator.question.constraints.map(
    (goal) => design.sample(goal)!.variance / (goalTolerance(design, goal) / 3) ** 2 || 0,
  );
  await evaluator.advance([design], () => Math.floor(Math.min(most, Math.max(0, ...wanted))));
}

function safeDesign(leaders: Design[]): Design[] {
  const isSafe = (design: Design): boolean =>
    design.question.constraints.every(
      (goal) => -design.sample(goal)!.mean >= SAFE * Math.sqrt(design.sample(goal)!.variance),
    );
  return leaders.filter((design) => design.question.objective.measure && isSafe(design)).slice(0, 1);
}

/**
 * The best design is lost with at most the chance `error`. It stops early if the budget of the stage runs
 * out. `fresh` is the first replication that the search has not used.
 */
export async function screen(
  evaluator: Evaluator,
  { visited, leader }: SearchResult,
  fresh: number,
  within: number,
  error: number,
): Promise<Map<Design, Screened>> {
  const { firstRuns, constraints } = evaluator.question;
  const out = new Map<Design, Screened>();
  const leaders = visited
    .filter((each) => each.looksFeasible && each.runs >= Math.min(leader.runs, 4 * FEWEST_RUNS))
    .sort(byMerit);
  const kept = new Set([leader, ...leaders].slice(0, ALWAYS_KEPT + 1).filter((each) => each.looksFeasible));
  const tried = visited.filter((each) => each.runs > 0 && !kept.has(each));

  // The leader was picked on these very runs, so the error is shared among all that might have been picked.
  const free = (FREE_SHARE * error) / 2 / MOST_LOOKS / visited.length;
  const picked = anchorAt(leader, free / constraints.length);
  const enough = firstRuns > 2 * FEWEST_RUNS || leader.runs < 2 * FEWEST_RUNS ? firstRuns : FEWEST_RUNS;
  for (const design of tried.filter(({ runs }) => runs >= enough)) {
    const reason = reasonToDrop(design, picked, within, free);
    if (reason) out.set(design, reason);
  }

  const block = { firstReplication: fresh, detailed: 0 };
  const chosen = [...new Set([leader, ...safeDesign(leaders)])];
  const isAffordable = (design: Design): boolean => !leader.looksFeasible || design.cost <= leader.cost;
  let left = tried
    .filter((each) => !out.has(each) && isAffordable(each) && !chosen.includes(each))
    .map(({ point }) => evaluator.add(point, block));
  if (left.length === 0) return out;
  const steadied = chosen.map(({ point }) => evaluator.add(point, block));
  for (const design of steadied) await steady(evaluator, design);
  const half = ((1 - FREE_SHARE) * error) / 2;
  const anchors = steadied.flatMap((design) => anchorAt(design, half / 2 / steadied.length / constraints.length));
  const lookError = (constraints.length > 0 ? half : 2 * half) / MOST_LOOKS;
  for (let look = 0; look < MOST_LOOKS && left.length > 0; look++) {
    const runs = Math.max(FEWEST_RUNS, firstRuns - FEWEST_RUNS) * 2 ** look;
    const isWhole = await evaluator.advance([...steadied, ...left], () => runs);
    left = left.filter((design) => {
      const reason = design.runs === runs ? reasonToDrop(design, anchors, within, lookError) : undefined;
      if (reason) out.set(design, reason);
      return isWhole && !reason && (look === 0 || isWorthMore(design, anchors, within));
    });
  }
  return out;
}
