// What a search believes of the designs near one that it has run: that the effects of changing each parameter add up.
import type { Point } from './space';

/** Another place on an axis, and what going there changes: first the objective, and then each goal. Less is better. */
export interface Option {
  place: number;
  changes: number[];
}

/** Some options are taken, and each axis has at most one. */
interface State {
  taken: (Option | undefined)[];
  /** The change in the objective, and then the level of each goal, which is met at or below 0. */
  totals: number[];
  /** How far it is from meeting the goals, its objective, and how hard it presses on the goals. */
  score: [violation: number, objective: number, pressure: number];
}

type Move = [axis: number, option: Option | undefined];

/** So many places are offered on each side of a step that is long enough. */
const PARTS = 4;
/** With more options than this, it does not start afresh from each. */
const MOST_RESTARTS = 100;
const ROUNDING = 1e-9;

/**
 * Places from `centre` out to the `ends`, on the parabola through it and two `probes`. One probe gives a line, and only as far
 * as itself.
 */
export function interpolated(centre: number, probes: Option[], ends: number[]): Option[] {
  const weightOf = (probe: Option, place: number): number =>
    probes.reduce(
      (weight, other) => (other === probe ? weight : (weight * (place - other.place)) / (probe.place - other.place)),
      (place - centre) / (probe.place - centre),
    );
  const places = (probes.length > 1 ? ends : probes.map(({ place }) => place)).flatMap((place) =>
    Array.from({ length: PARTS }, (_, k) => Math.round(centre + ((place - centre) * (k + 1)) / PARTS)),
  );
  return [...new Set(places)]
    .filter((place) => place !== centre)
    .map((place) => ({
      place,
      changes: probes[0].changes.map((_, j) =>
        probes.reduce((sum, probe) => sum + weightOf(probe, place) * probe.changes[j], 0),
      ),
    }));
}

function isBetter({ score: a }: Pick<State, 'score'>, { score: b }: State): boolean {
  const differs = (i: number): boolean => Math.abs(a[i] - b[i]) > ROUNDING * Math.max(Math.abs(a[i]), Math.abs(b[i]));
  if (differs(0)) return a[0] < b[0];
  // Far from the goals a change may show no effect, and it is no gain that it is cheaper.
  return a[0] === 0 && (differs(1) ? a[1] < b[1] : differs(2) && a[2] < b[2]);
}

export class Metamodel {
  /** For each goal, the most that one option changes it. */
  private readonly scales: number[];
  private readonly moves: Move[];

  /** `options` are by axis. Without `isCoupled`, the best option of each is best whatever the others do. */
  constructor(
    private readonly centre: Point,
    options: Option[][],
    private readonly levels: number[],
    private readonly allows: (point: Point) => boolean,
    private readonly isCoupled: boolean,
  ) {
    this.scales = levels.map(
      (_, j) => Math.max(0, ...options.flat().map(({ changes }) => Math.abs(changes[j + 1]))) || 1,
    );
    this.moves = options.flatMap((each, axis) => [undefined, ...each].map((option): Move => [axis, option]));
  }

  /** The best point that a local search finds. It is the centre unless another is nearer the goals, or has a better objective. */
  best(): { point: Point; gain: number; meetsGoals: boolean } {
    const totals = [0, ...this.levels];
    const start: State = { taken: this.centre.map(() => undefined), totals, score: this.scoreOf(totals) };
    let best = this.descend(start);
    // One step up may pay for two steps down, which no single change or pair of changes shows.
    for (const move of this.isCoupled && this.moves.length <= MOST_RESTARTS ? this.moves : []) {
      const forced = this.after(best, [move]);
      if (forced.score[1] <= best.score[1] || !this.allows(this.pointOf(forced))) continue;
      const other = this.descend(this.descend(forced, move[0]));
      if (isBetter(other, best)) best = other;
    }
    if (start.score[0] === 0 && !(best.score[1] < 0)) best = start;
    return { point: this.pointOf(best), gain: -best.score[1], meetsGoals: best.score[0] === 0 };
  }

  private pointOf({ taken }: State): Point {
    return taken.map((option, axis) => option?.place ?? this.centre[axis]);
  }

  private scoreOf(totals: number[]): State['score'] {
    let [violation, pressure] = [0, 0];
    for (let j = 1; j < totals.length; j++) if (totals[j] > 0) violation += totals[j] / this.scales[j - 1];
    for (let j = 1; j < totals.length && violation === 0; j++)
      pressure += Math.exp((2 * totals[j]) / this.scales[j - 1]);
    return [violation, Math.abs(totals[0]) < 1e-12 ? 0 : totals[0], pressure];
  }

  private after(state: State, moves: Move[]): State {
    const [taken, totals] = [[...state.taken], [...state.totals]];
    for (const [axis, option] of moves) {
      for (let j = 0; j < totals.length; j++) totals[j] += (option?.changes[j] ?? 0) - (taken[axis]?.changes[j] ?? 0);
      taken[axis] = option;
    }
    return { taken, totals, score: this.scoreOf(totals) };
  }

  /** It takes the best single move or, failing that, the best pair, until none is a gain. It leaves the axis `held` alone. */
  private descend(state: State, held = -1): State {
    for (;;) {
      const { taken, score } = state;
      const moves = this.moves.filter(([axis, option]) => axis !== held && option !== taken[axis]);
      const costOf = ([axis, option]: Move): number => (option?.changes[0] ?? 0) - (taken[axis]?.changes[0] ?? 0);
      let best = state;
      const offer = (...some: Move[]): void => {
        const next = this.after(state, some);
        if (isBetter(next, best) && this.allows(this.pointOf(next))) best = next;
      };
      for (const move of moves) offer(move);
      if (best === state && this.isCoupled)
        for (const [i, a] of moves.entries())
          for (const b of moves.slice(0, i))
            if (a[0] !== b[0] && (score[0] > 0 || costOf(a) + costOf(b) <= ROUNDING * Math.abs(costOf(a)))) offer(a, b);
      if (best === state) return state;
      state = best;
    }
  }
}
