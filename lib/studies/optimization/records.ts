// What became of each design.
import { interval } from '../estimate/analysis';
import type { Evaluator } from './evaluator';
import type { Candidate } from './candidate';
import { type Design, valueAt } from './design';
import { byMerit } from './merit';
import { gapBetween } from './sample';
import type { Decision } from './stages';

/** A mean with its interval. */
export interface DesignEstimate {
  mean: number;
  low: number;
  high: number;
}

/** A design that was run. */
export interface DesignResult<P> {
  name: string;
  parameters: P;
  /** In all stages together. */
  replications: number;
  /**
   * It `'missed'` a goal, was `'beaten'` by a better design, `'tied'` with one, or was `'lacking'` a metric. It is
   * `'open'` if the budget ran out first.
   */
  fate: 'best' | 'missed' | 'beaten' | 'tied' | 'lacking' | 'open';
  /** The objective, if that follows from the parameters. */
  value?: number;
  /** The metrics of the objective and the goals, from the runs that decided its fate. */
  metrics: Record<string, DesignEstimate>;
  /** The metric that it missed or lacked. */
  metric?: string;
  /** The design that it was beaten by, or tied with. */
  against?: string;
  /** Its objective less that of the other design, run by run. */
  gap?: DesignEstimate;
}

type Fate = Pick<DesignResult<object>, 'fate' | 'metric' | 'against' | 'gap'>;

function versus(design: Design, other: Design): Fate {
  const { objective, confidence } = design.question;
  const against = other.name;
  if (objective.measure === undefined) return { fate: design.cost === other.cost ? 'tied' : 'beaten', against };
  const [own, others] = [design.sample(objective.measure), other.sample(objective.measure)];
  const sample = own && others && gapBetween(own, others);
  if (!sample?.size) return { fate: 'beaten', against };
  if (sample.variance === 0 && sample.mean === 0) return { fate: 'tied', against };
  const { sign } = objective;
  const gap = own!.pooled
    ? { mean: own!.mean - others!.mean, ...sample.bounds((1 - confidence) / 2) }
    : interval(sample.column as number[], confidence);
  const [mean, low, high] = [gap.mean, ...(sign > 0 ? [gap.low, gap.high] : [gap.high, gap.low])].map(
    (x) => sign * x + 0,
  );
  return { fate: 'beaten', against, gap: { mean, low, high } };
}

function fateOf({ design, standing, missed, beatenBy }: Candidate, { winner, isSettled }: Decision): Fate {
  if (design === winner?.design) return { fate: 'best' };
  if (standing === 'missed') return { fate: 'missed', metric: missed!.metric };
  if (standing === 'lacking') return { fate: 'lacking', metric: design.lacking };
  if (beatenBy?.standing === 'feasible') {
    // It is easiest to read against the winner, unless it was ahead of that one when another beat it.
    const fate = winner && versus(design, winner.design);
    return fate && !(design.question.objective.sign * (fate.gap?.mean ?? 0) < 0)
      ? fate
      : versus(design, beatenBy.design);
  }
  const isOutpriced = winner?.standing === 'feasible' && design.cost > winner.design.cost;
  return isSettled || isOutpriced ? versus(design, winner!.design) : { fate: 'open' };
}

function recordOf(design: Design, replications: number, fate: Fate): DesignResult<object> {
  const { question } = design;
  const metrics = question.metrics.flatMap((name): [string, DesignEstimate][] => {
    const found = design.estimate(name);
    return found ? [[name, { mean: found.mean, low: found.low, high: found.high }]] : [];
  });
  const value = question.objective.formula && { value: valueAt(question, design.point) };
  return { ...design.series.scenario, replications, ...value, metrics: Object.fromEntries(metrics), ...fate };
}

/** With a metric, the best of the others that look feasible. With a formula, the nearest miss that costs no more. */
function byCloseness(winner: Design | undefined): (a: Design, b: Design) => number {
  const measure = winner?.question.objective.measure;
  if (winner === undefined || winner.runs === 0) return byMerit;
  if (measure === undefined) {
    const isDearer = ({ cost }: Design): number => Number(cost > winner.cost);
    return (a, b) => isDearer(a) - isDearer(b) || byMerit(a, b);
  }
  const gaps = new Map<Design, number>();
  const gapOf = (design: Design): number => {
    if (!gaps.has(design)) gaps.set(design, gapBetween(design.sample(measure)!, winner.sample(measure)!).mean);
    return gaps.get(design)!;
  };
  // Only designs of the same stage have had the same random numbers as the winner.
  const isPaired = (design: Design): number => Number(design.block === winner.block && design.looksFeasible);
  return (a, b) => isPaired(b) - isPaired(a) || (isPaired(a) && gapOf(a) - gapOf(b)) || byMerit(a, b);
}

/** The best first, and then the others from the nearest rival on. The runner-up is compared with the best. */
export function recordsOf(
  evaluator: Evaluator,
  decision: Decision,
): { designs: DesignResult<object>[]; runnerUp?: DesignResult<object> } {
  const runsAt = new Map<string, number>();
  for (const { point, runs } of evaluator.tried) runsAt.set(String(point), (runsAt.get(String(point)) ?? 0) + runs);
  const lastAt = new Map(evaluator.tried.map((design) => [String(design.point), design]));
  const fates = new Map<Design, Fate>();
  for (const [design, why] of decision.search?.screened ?? [])
    fates.set(design, 'fate' in why ? why : versus(design, why.beatenBy));
  for (const each of decision.candidates) {
    const last = lastAt.get(String(each.design.point));
    if (last) fates.set(last, fateOf(each, decision));
  }
  const winner = decision.winner?.design;
  const others = [...fates.keys()].filter((design) => fates.get(design)!.fate !== 'best').sort(byCloseness(winner));
  const record = (design: Design, fate = fates.get(design)!): DesignResult<object> =>
    recordOf(design, runsAt.get(String(design.point))!, fate);
  const designs = [
    ...(decision.measured ? [record(decision.measured, { fate: 'best' })] : []),
    ...others.map((each) => record(each)),
  ];
  const [second] = others;
  if (winner === undefined || second === undefined) return { designs };
  const { fate } = fates.get(second)!;
  const isRival = second.block === winner.block && (fate === 'beaten' || fate === 'tied' || fate === 'open');
  const compared = isRival ? versus(second, winner) : undefined;
  return { designs, runnerUp: record(second, compared && { ...compared, ...(fate === 'open' && { fate }) }) };
}
