// Whether the data behind the inputs can bear a choice. They cannot if another log of the same size might have made
// the winner miss a goal, or a rival beat it.
import { figure } from '../../core/base/text';
import { adviceOnData, reachOver } from '../judge/data-doubts';
import { doubtOfDifference } from '../judge/resamples';
import type { Warning } from '../run/warning';
import type { Design } from './design';
import type { Evaluator } from './evaluator';
import { byMerit } from './merit';
import type { Constraint } from './question';
import { gapBetween } from './sample';
import type { Decision } from './stages';

/** What the data leave open about the real system. */
export interface DataDoubts {
  /** The metrics whose goals the best design may miss there. */
  goals: string[];
  /** The designs that may be better there. Only the nearest rivals are tried. */
  rivals: string[];
}

/** Those that would win if they met the goals, and those that meet them but are behind in a metric. */
export interface Rivals {
  missed: Design[];
  behind: Design[];
}

/** An optimum has a neighbour on each side. */
const MOST_RIVALS = 2;
/** Data that reach less far than this share of a margin are not what puts it in doubt. */
const NOTABLE_REACH = 0.5;

/** How much worse than `winner` it is in the objective. */
function lagOf(design: Design, winner: Design): number {
  const { measure } = design.question.objective;
  if (measure === undefined) return design.cost - winner.cost;
  const [own, other] = [design.sample(measure)!, winner.sample(measure)!];
  return design.block === winner.block && !own.pooled ? gapBetween(own, other).mean : own.mean - other.mean;
}

function rivalsOf({ tried, question }: Evaluator, winner: Design | undefined): Rivals {
  const mostRun = [...tried].sort((a, b) => a.runs - b.runs).map((each) => [String(each.point), each] as const);
  const others = [...new Map(mostRun).values()].filter(
    ({ point, runs, shortfall }) =>
      String(point) !== String(winner?.point) && runs >= question.firstRuns && shortfall < Infinity,
  );
  const missed = others.filter((each) => !each.looksFeasible && (!winner || lagOf(each, winner) < 0)).sort(byMerit);
  const behind =
    winner && question.objective.measure
      ? others.filter((each) => each.looksFeasible).sort((a, b) => lagOf(a, winner) - lagOf(b, winner))
      : [];
  return { missed: missed.slice(0, MOST_RIVALS), behind: behind.slice(0, MOST_RIVALS) };
}

/** Resamples the inputs of the winner and of its nearest rivals. */
export async function resampleChoice(evaluator: Evaluator, { winner, measured }: Decision): Promise<Rivals> {
  if (!evaluator.tried.some(({ series }) => series.isFitted) || winner?.design.shortfall === Infinity)
    return { missed: [], behind: [] };
  const rivals = rivalsOf(evaluator, winner?.design);
  if (measured) await evaluator.resample([measured, ...rivals.behind]);
  for (const each of rivals.missed) if (each !== measured) await evaluator.resample([each]);
  return rivals;
}

/** A margin that the data put in doubt. `over` is how many times as far as that margin their doubt reaches. */
interface Reach {
  over: number;
  claim: string;
}

/** Whether the real system may have the metric on the `side` of `bound`, where the model's mean is not. */
function reachOf(design: Design, metric: string, bound: number, side: number): Reach | undefined {
  const [{ resamples }, estimate] = [design.series, design.estimate(metric)];
  const found = estimate && resamples?.estimate(metric, estimate);
  if (!found) return undefined;
  const { sources } = found;
  const { low, high } = found.overall;
  const mean = side * (estimate.mean - bound) >= 0 ? bound : estimate.mean;
  const over = reachOver(sources, mean, bound);
  if (over < NOTABLE_REACH || (side > 0 ? high <= bound : low > bound)) return undefined;
  return {
    over,
    claim: `${metric} may be from ${figure(low)} to ${figure(high)}. ${adviceOnData(sources, mean, bound, (estimate.high - estimate.low) / 2, design.question.model.unit)}`,
  };
}

/** It has to be able to meet every goal that it missed. The one that it missed by the most is given. */
function mayMeetGoals(rival: Design): Reach | undefined {
  const missed = rival.question.constraints.filter((each) => rival.sample(each)!.mean > 0);
  const reaches = missed.flatMap(({ metric, bound, sign }) => reachOf(rival, metric, bound, -sign) ?? []);
  return reaches.length === missed.length ? reaches.sort((a, b) => a.over - b.over)[0] : undefined;
}

function mayBeAhead(rival: Design, { winner, measured, within }: Decision): Reach | undefined {
  const { objective, confidence } = rival.question;
  const { metric, sign } = objective.measure!;
  const [own, best] = [rival.estimate(metric), measured!.estimate(metric)];
  const sides: Parameters<typeof doubtOfDifference>[1] = [
    [rival.series, own!],
    [measured!.series, best!],
  ];
  const sources = best && doubtOfDifference(metric, sides, confidence);
  if (!sources) return undefined;
  const lag = Math.max(0, lagOf(rival, winner!.design));
  const over = reachOver(sources, sign * lag, -sign * within);
  const advice = adviceOnData(sources, sign * lag, -sign * within, 0, rival.question.model.unit);
  const lead = (sign > 0 ? sources.below : sources.above) - lag;
  return over < 1 ? undefined : { over, claim: `it may be ahead in ${metric} by up to ${figure(lead)}. ${advice}` };
}

/** `tolerances` are those of the goals. */
export function doubtsOfChoice(
  constraints: Constraint[],
  tolerances: number[],
  decision: Decision,
  { missed, behind }: Rivals,
): { doubts: DataDoubts | undefined; warnings: Warning[] } {
  const { measured } = decision;
  const doubts: DataDoubts = { goals: [], rivals: [] };
  const warnings: Warning[] = [];
  const note = (list: string[], name: string, design: Design, what: string, reach: Reach | undefined): void => {
    if (reach === undefined) return;
    list.push(name);
    const message = `The data are too few to tell whether ${design.name} ${what} in the real system: ${reach.claim}`;
    warnings.push({ kind: 'inputs', scenario: design.name, message });
  };
  constraints.forEach(({ metric, bound, sign }, i) => {
    const reach = measured && reachOf(measured, metric, bound + sign * tolerances[i], sign);
    if (reach) note(doubts.goals, metric, measured, 'meets the goal', reach);
  });
  for (const each of missed) note(doubts.rivals, each.name, each, 'would do', mayMeetGoals(each));
  for (const each of behind) note(doubts.rivals, each.name, each, 'is better', mayBeAhead(each, decision));
  return { doubts: warnings.length > 0 ? doubts : undefined, warnings };
}
