// The likeliest triangular distribution. Its mode is one of the values, and the likelihood has a local peak at many.
import type { Estimate } from '../../modelling/random/parameters';
import { solve } from '../../modelling/random/roots';
import type { Points } from './sample';

/** For values scaled to run from 0 to 1: the index of the mode, and how far each end lies outside the values. */
interface Triangle {
  at: number;
  below: number;
  above: number;
  height: number;
}

/** The likeliest ends for one mode. */
function withEnds({ xs, weights, total }: Points, at: number, start: Triangle): Triangle {
  const last = xs.length - 1;
  const end = (edge: 0 | 1, guess: number, other: number): number => {
    const [from, to] = edge === 0 ? [0, at] : [at + 1, last + 1];
    if (from === to) return 0;
    const reach = Math.abs(xs[at] - edge);
    const slope = (t: number): number => {
      const gap = Math.exp(t);
      let pull = 0;
      for (let i = from; i < to; i++) pull += (weights[i] * Math.abs(xs[at] - xs[i])) / (Math.abs(xs[i] - edge) + gap);
      return Math.log((total * (reach + gap)) / (pull * (1 + gap + other)));
    };
    return Math.exp(solve(slope, 0, Math.log(guess || 1 / total), 0.1));
  };
  let { below, above } = start;
  for (let round = 0, before = NaN; round < 20 && !(Math.abs(above - before) < 1e-7); round++) {
    before = above;
    below = end(0, below, above);
    above = end(1, above, below);
  }
  let height = -total * Math.log(1 + below + above);
  for (let i = 0; i < at; i++) height += weights[i] * Math.log((xs[i] + below) / (xs[at] + below));
  for (let i = last; i > at; i--) height += weights[i] * Math.log((1 - xs[i] + above) / (1 - xs[at] + above));
  return { at, below, above, height };
}

/** The log-likelihood of each mode between fixed ends, less a constant. */
function modeHeights({ xs, weights }: Points, { below, above }: Triangle): Float64Array {
  const heights = new Float64Array(xs.length);
  for (const edge of [0, 1]) {
    for (let j = 0, logs = 0, count = 0; j < xs.length; j++) {
      const i = edge === 0 ? j : xs.length - 1 - j;
      const log = Math.log(edge === 0 ? xs[i] + below : 1 - xs[i] + above);
      if (j > 0) heights[i] += logs - count * log;
      logs += weights[i] * log;
      count += weights[i];
    }
  }
  return heights;
}

/** Moves the mode and the ends in turn, trying the `breadth` likeliest modes each time, until nothing is gained. */
function climb(points: Points, start: Triangle, breadth: number): Triangle {
  let best = start;
  const tried = new Set([start.at]);
  for (let round = 0, before; round < 30 && best !== before; round++) {
    before = best;
    const heights = modeHeights(points, best);
    for (let i = 0; i < breadth; i++) {
      let at = 0;
      for (let j = 1; j < heights.length; j++) if (heights[j] > heights[at]) at = j;
      heights[at] = -Infinity;
      if (tried.has(at)) continue;
      tried.add(at);
      const next = withEnds(points, at, best);
      if (next.height > best.height) best = next;
    }
  }
  return best;
}

export function likeliestTriangle(points: Points): Estimate {
  const last = points.xs.length - 1;
  const [low, high] = [points.xs[0], points.xs[last]];
  const scaled = { ...points, xs: points.xs.map((x) => (x - low) / (high - low)) };
  const guess = { at: 0, below: 0, above: 0, height: 0 };
  const isLarge = last > 5000;
  const starts = (isLarge ? [0, 0.5, 1] : [0, 0.1, 0.3, 0.5, 0.7, 0.9, 1]).map((share) =>
    climb(scaled, withEnds(scaled, Math.round(share * last), guess), 1),
  );
  const highest = starts.reduce((best, each) => (each.height > best.height ? each : best));
  const { at, below, above } = climb(scaled, highest, isLarge ? 2 : 10);
  return { min: low - below * (high - low), mode: points.xs[at], max: high + above * (high - low) };
}
