// The stages of an optimization: one selection in a small space; a search, screening and a selection in a large one.
import { detailedRuns } from '../plan/plan';
import type { Evaluator } from './evaluator';
import { selectCheapest } from './cheapest';
import { Candidate, type Selection, type SelectionRule } from './candidate';
import type { Design } from './design';
import type { Question } from './question';
import { type Screened, screen } from './screening';
import { Search, isLearnt } from './search';
import type { Point } from './space';
import { objectiveTolerance } from './tolerances';
import { selectBest } from './elimination';

/** A space of this many designs is small whatever the budget. */
const ALWAYS_SMALL = 100;
/** The shares of the budget by which the search, the screening and the selection have to end. */
const [SEARCHED_BY, SCREENED_BY, SELECTED_BY] = [0.4, 0.75, 0.97];
/** A search that learns spends more on its probes, and leaves fewer close rivals to the later stages. */
const LEARNT_BY = 0.55;
/** The part of the error that goes to the screening. */
const SCREENING_ERROR = 0.25;
/** A variance from more first runs narrows the boundary, which pays where the designs are known to be close. */
const FIRST_RUNS_OF_FINALISTS = 40;

export interface Decision extends Selection {
  /** The runs that the winner's figures come from. */
  measured: Design | undefined;
  search?: { screened: Map<Design, Screened>; isFinished: boolean };
}

/** Every point of a space that is small enough for each to be run, or else `undefined`. */
export function smallSpace({ space, objective, maxRuns, firstRuns }: Question): Point[] | undefined {
  // With a metric every design gets its first runs and many get far more. With a formula the dearer ones get none.
  return space.list(Math.max(ALWAYS_SMALL, maxRuns / firstRuns / (objective.measure ? 10 : 3)));
}

interface SelectionOptions extends SelectionRule {
  firstReplication: number;
  within?: number;
  /** Those that a search expects to meet the goals, cheapest first. */
  favourites?: Point[];
}

async function select(
  evaluator: Evaluator,
  points: Point[],
  { firstReplication, error, firstRuns, within, favourites = [] }: SelectionOptions,
): Promise<Selection> {
  const { objective, goals, constraints } = evaluator.question;
  const block = { firstReplication, detailed: detailedRuns(points.length) };
  const designs = points.map((point) => evaluator.add(point, block));
  // How many slots a goal has is known only after some runs. The cheapest design would get these anyway.
  if (constraints.length < goals.length)
    await evaluator.advance([designs.reduce((a, b) => (b.cost < a.cost ? b : a))], () => firstRuns);
  // The choice is wrong only if one of the other designs wins a decision that it should lose, or the best fails one of
  // its goals. They share the error equally.
  const rule = { error: error / Math.max(1, points.length - 1 + constraints.length), firstRuns };
  const candidates = designs.map((design, rank) => new Candidate(design, rank, rule));
  if (objective.measure) return selectBest(evaluator, candidates, rule.error, within);
  const favoured = favourites.map((point) => candidates[points.indexOf(point)]);
  return selectCheapest(evaluator, candidates, favoured);
}

export async function throughSmallSpace(evaluator: Evaluator, points: Point[]): Promise<Decision> {
  const { confidence, firstRuns } = evaluator.question;
  const selection = await select(evaluator, points, { firstReplication: 0, error: 1 - confidence, firstRuns });
  return { ...selection, measured: selection.winner?.design };
}

export async function throughLargeSpace(evaluator: Evaluator): Promise<Decision> {
  const { confidence, maxRuns, firstRuns, space } = evaluator.question;
  evaluator.begin('searching', Math.max(1, (isLearnt(space) ? LEARNT_BY : SEARCHED_BY) * maxRuns));
  const findings = await new Search(evaluator).run();
  const { visited, leader, reserves, isFinished } = findings;
  const within = objectiveTolerance(visited.filter(({ runs }) => runs >= leader.runs));

  const unsearched = evaluator.begin('screening', SCREENED_BY * maxRuns);
  const screened = await screen(evaluator, findings, unsearched, within, SCREENING_ERROR * (1 - confidence));
  const dropped = new Set([...screened.keys()].map(({ point }) => point));
  const finalists = visited.filter(({ point }) => !dropped.has(point));
  const points = finalists.map(({ point }) => point).sort(inOrder);
  const isFirst = (design: Design): number =>
    Number(reserves.length > 0 && (design === leader || reserves.includes(design)));
  const favourites = finalists
    .filter((each) => each.cost >= leader.cost && (each.looksFeasible || each.runs === 0 || isFirst(each)))
    .sort((a, b) => isFirst(b) - isFirst(a) || a.cost - b.cost || b.runs - a.runs)
    .map(({ point }) => point);

  const fresh = evaluator.begin('selecting', Math.max(1, SELECTED_BY * maxRuns));
  const due = finalists.filter(({ cost }) => cost <= leader.cost).length;
  const affordable = Math.floor((evaluator.limit - evaluator.runs) / due / 4);
  const first = Math.max(firstRuns, leader.isRandom ? Math.min(FIRST_RUNS_OF_FINALISTS, affordable) : 0);
  const error = (1 - SCREENING_ERROR) * (1 - confidence);
  const selection: Selection =
    points.length > 0
      ? await select(evaluator, points, { firstReplication: fresh, error, firstRuns: first, within, favourites })
      : { candidates: [], winner: undefined, isSettled: true, within };

  const found = selection.candidates.find(({ design }) => design.point === leader.point);
  const isLeaderBetterKnown =
    !selection.isSettled &&
    selection.winner?.standing !== 'feasible' &&
    (selection.winner?.design.runs ?? 0) < leader.runs &&
    leader.looksFeasible &&
    !isPlainlyAhead(selection.winner?.design, leader);
  if (found && isLeaderBetterKnown && !found.isOut && !found.beatenBy) selection.winner = found;
  const winner = selection.winner?.design;

  // A design that has won has probably been lucky, so its figures come from runs that played no part in the choice.
  const firstReplication = evaluator.begin('measuring', maxRuns);
  const measured = winner && evaluator.add(winner.point, { firstReplication, detailed: detailedRuns(1) });
  if (measured) await evaluator.advance([measured], () => Math.max(firstRuns, winner.runs));
  return { ...selection, measured: measured?.runs ? measured : winner && leader, search: { screened, isFinished } };
}

/** By more than the luck of its few runs, although they are not the runs that `leader` had. */
function isPlainlyAhead(design: Design | undefined, leader: Design): boolean {
  const { measure } = leader.question.objective;
  if (measure === undefined || !design?.looksFeasible) return false;
  const { mean, variance } = leader.sample(measure)!;
  return design.sample(measure)!.mean < mean - 4 * Math.sqrt(variance / design.runs);
}

function inOrder(a: Point, b: Point): number {
  return a.map((place, i) => place - b[i]).find((gap) => gap !== 0) ?? 0;
}
