import type { Evaluator } from './evaluator';
import type { Design } from './design';
import type { Constraint } from './question';
import type { Sample } from './sample';
import { SequentialTest, nextLook, runsForRarities } from './sequential';
import { goalTolerance } from './tolerances';

/** What the designs of one selection are held to. */
export interface SelectionRule {
  /** The chance of an error that each single decision may have. */
  error: number;
  firstRuns: number;
}

/** How a selection ended. */
export interface Selection {
  candidates: Candidate[];
  /** If it is not settled, this is only the one that looked best. */
  winner: Candidate | undefined;
  isSettled: boolean;
  /** The tolerance of the objective. */
  within: number;
}

/** A design in a selection, and how it stands with the goals. All are looked at after the same numbers of runs. */
export class Candidate {
  standing: 'open' | 'feasible' | 'missed' | 'lacking' = 'open';
  /** The goal that it missed. */
  missed: Constraint | undefined;
  /** The objective at each look, so that it can be paired with a design that has had fewer runs. */
  readonly looks: Sample[] = [];
  readonly checks = new Map<Constraint, SequentialTest>();
  /** A design that is ahead of it. While that lasts it gets no runs. */
  beatenBy: Candidate | undefined;
  /** The number of runs at its next look. */
  target: number;

  constructor(
    readonly design: Design,
    /** Its place in the list, which settles a tie. */
    readonly rank: number,
    private readonly rule: SelectionRule,
  ) {
    this.target = rule.firstRuns;
  }

  get isOut(): boolean {
    return this.standing === 'missed' || this.standing === 'lacking';
  }

  /** Whether it could be chosen if the runs ended now. */
  get looksFeasible(): boolean {
    return this.standing === 'feasible' || (this.standing === 'open' && this.design.looksFeasible);
  }

  /** Whether that is more than the luck of a few runs. */
  get isLikelyFeasible(): boolean {
    const isLikelyMet = ([goal, { tolerance }]: [Constraint, SequentialTest]): boolean =>
      this.design.sample(goal)!.bounds(0.05).high <= tolerance;
    return (
      this.standing === 'feasible' ||
      (this.looksFeasible && this.checks.size > 0 && [...this.checks].every(isLikelyMet))
    );
  }

  look(): void {
    const { design } = this;
    const { objective, constraints } = design.question;
    this.target = nextLook(design.runs);
    if (design.lacking !== undefined) return void (this.standing = 'lacking');
    if (objective.measure) this.looks.push(design.sample(objective.measure)!);
    if (this.standing !== 'open') return;
    const sides = constraints.map((constraint) => this.check(constraint));
    this.missed = constraints[sides.indexOf('above')];
    if (this.missed) this.standing = 'missed';
    else if (sides.every((side) => side === 'below')) this.standing = 'feasible';
  }

  private check(constraint: Constraint): SequentialTest['side'] {
    const { design, rule } = this;
    const sample = design.sample(constraint)!;
    if (!this.checks.has(constraint)) {
      const bounding = Math.min(rule.error, (1 - design.question.confidence) / 2);
      this.checks.set(constraint, new SequentialTest(sample, goalTolerance(design, constraint), rule.error, bounding));
    }
    // A figure that misses by the same amount in every run, and is no share of 0 or 1, is a fixed one such as a budget.
    const value = constraint.sign * sample.mean + constraint.bound;
    const isFixed = sample.variance === 0 && Math.abs(value * (1 - value)) > 1e-9;
    if (isFixed && sample.mean > 0) return 'above';
    const test = this.checks.get(constraint)!;
    return this.mayHideTail(constraint) ? test.side : test.look(sample);
  }

  /** Positive values that are widely scattered have a long tail, without which a few runs make their mean look low. */
  private mayHideTail({ metric, bound }: Constraint): boolean {
    const { design } = this;
    if (design.runs >= runsForRarities(design.question.confidence)) return false;
    const { mean = NaN, sd = NaN, values = [] } = design.estimate(metric) ?? {};
    return mean < bound && bound < 10 * mean && sd > mean / 2 && values.every((x) => x >= 0);
  }
}

/** Those to choose among when the budget has run out. */
export function mostLikely(candidates: Candidate[]): Candidate[] {
  const likely = candidates.filter((each) => each.isLikelyFeasible);
  return likely.length > 0 ? likely : candidates.filter((each) => each.looksFeasible);
}

/** Runs each up to its next look, and looks. It gives false if the budget ran out first. */
export async function runRound(evaluator: Evaluator, candidates: Candidate[]): Promise<boolean> {
  const targets = new Map(candidates.map(({ design, target }) => [design, target]));
  const isWhole = await evaluator.advance([...targets.keys()], (design) => targets.get(design)!);
  for (const each of candidates) if (each.design.runs === each.target) each.look();
  return isWhole;
}
