// The likeliest triangular distribution under censoring, where the mode may also lie between two values.
import type { Estimate } from '../../modelling/random/parameters';
import { condensed, maximize } from './maximize';
import type { Points, Sample } from './sample';

const GRID = 8;
const NEIGHBOURS = 8;
/** The likelihood is far from smooth near the ends and the mode, so this many values beside each are never condensed. */
const KEPT = 300;

function condensedAround({ xs, weights, total }: Points, mode: number): Points {
  const at = xs.filter((x) => x < mode).length;
  const few: Points = { xs: [], weights: [], total };
  let from = 0;
  [KEPT, at - KEPT, at + KEPT, xs.length - KEPT, xs.length].forEach((edge, i) => {
    const to = Math.max(from, edge);
    const part = { xs: xs.slice(from, to), weights: weights.slice(from, to), total };
    const kept = i % 2 === 0 ? part : condensed(part);
    few.xs.push(...kept.xs);
    few.weights.push(...kept.weights);
    from = to;
  });
  return few;
}

function meanLogLikelihood({ exact, censored }: Sample, min: number, mode: number, max: number): number {
  const [width, left, right] = [max - min, 1 / (mode - min), 1 / (max - mode)];
  let [sum, product] = [0, 1];
  for (let i = 0; i < exact.xs.length; i++) {
    const x = exact.xs[i];
    const height = x === mode ? 1 : x < mode ? (x - min) * left : (max - x) * right;
    // One logarithm of a product is much quicker than many of its factors.
    if (exact.weights[i] === 1 && product > 1e-200) product *= height;
    else sum += exact.weights[i] * Math.log(height);
  }
  for (let i = 0; i < censored.xs.length; i++) {
    const x = censored.xs[i];
    if (x <= min) continue;
    const beyond = x < mode ? 1 - ((x - min) ** 2 * left) / width : ((max - x) ** 2 * right) / width;
    sum += censored.weights[i] * Math.log(beyond);
  }
  return (sum + Math.log(product)) / exact.total - Math.log(width);
}

export function likeliestCensoredTriangle({ exact, censored }: Sample): Estimate | undefined {
  const low = exact.xs[0];
  const span = Math.max(exact.xs.at(-1)!, censored.xs.at(-1)!) - low;
  const scaled = (points: Points): Points => ({ ...points, xs: points.xs.map((x) => (x - low) / span) });
  const around = (mode: number): Sample => ({
    exact: condensedAround(scaled(exact), mode),
    censored: condensedAround(scaled(censored), mode),
  });
  let sample = around(0);
  let best = { height: -Infinity, mode: 0, below: 0.2, above: 0.4 };

  /** Each end lies a square outside the values, so that it can reach them but not pass. */
  const tryMode = (mode: number): number => {
    const [below, above] = [Math.max(best.below, 0.05), Math.max(best.above, 0.05)];
    const height = (a: number, b: number): number =>
      meanLogLikelihood(sample, -((below * (1 + a)) ** 2), mode, 1 + (above * (1 + b)) ** 2);
    const peak = maximize(height);
    const found = peak ? height(...peak) : -Infinity;
    if (peak && found > best.height) {
      best = { height: found, mode, below: Math.abs(below * (1 + peak[0])), above: Math.abs(above * (1 + peak[1])) };
    }
    return found;
  };

  for (let i = 0; i <= GRID; i++) tryMode(i / GRID);
  const refine = (from: number, to: number): void => {
    for (let step = from; step > to; step /= 2) {
      const { mode, height } = best;
      if (!(tryMode(Math.max(0, mode - step)) > height)) tryMode(Math.min(1, mode + step));
    }
  };
  refine(0.5 / GRID, 0.01);
  if (exact.xs.length > KEPT) {
    refine(0.01, 0.002);
    sample = around(best.mode);
    best.height = -Infinity;
    tryMode(best.mode);
    refine(0.004, 1 / exact.xs.length);
  }
  // Each exact value makes a cusp in the likelihood.
  const { xs } = sample.exact;
  const near = xs.filter((x) => x < best.mode).length;
  const cusps = xs.length <= 6 * NEIGHBOURS ? xs : xs.slice(Math.max(0, near - NEIGHBOURS), near + NEIGHBOURS);
  cusps.forEach(tryMode);
  if (!xs.includes(best.mode)) refine(0.01, 1e-6);
  if (best.height === -Infinity) return undefined;
  const mode = exact.xs.find((x) => (x - low) / span === best.mode) ?? low + span * best.mode;
  const max = Math.max(low + span * (1 + best.above ** 2), mode, exact.xs.at(-1)!);
  // With the mode at the least value, a lower end only thins the density. The search comes near that, but not exactly.
  return { min: mode === low ? low : low - span * best.below ** 2, mode, max };
}
