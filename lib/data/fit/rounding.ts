// Finds the step to which values were rounded.
import { type Points, type Sample, leastGap, pointsOf, quantiles, sampleOf } from './sample';

/** The gaps between this many of the commonest values are tried as steps. */
const COMMONEST = 12;
/** Values favour a step if the share of them on it is this far above chance, at so many places. */
const [FAVOUR, FEWEST_HEAPS] = [0.3, 3];
/** Heavier ties than this raise the test's 5% by more than a point. */
const HARMLESS_TIES = 0.1;
/** A step is coarse if no more than this many span the middle half of the values. */
const COARSE_STEPS = 12;

/** A sample whose exact values each stand for all that is within half a step. */
export interface Rounded extends Sample {
  step: number;
}

/** The step of which every gap between the values is a multiple, or 0. */
export function resolutionOf(points: Points): number {
  const least = leastGap(points);
  const gaps = points.xs.slice(1).map((x, i) => x - points.xs[i]);
  const short = gaps.filter((gap) => gap < 100 * least);
  // In a sparse log no two values need be just one step apart.
  const fits = (step: number): boolean => short.every((gap) => Math.abs(gap / step - Math.round(gap / step)) < 0.01);
  if (short.length < 5 && points.xs.length > points.total / 2) return 0;
  return (short.length > 0 && [1, 2, 3, 4, 5].map((parts) => least / parts).find(fits)) || 0;
}

/** The size of the steps that ties make in the distribution function, beside its chance error. */
export function weightOfTies({ xs, weights, total }: Points): number {
  return weights.reduce((sum, w, i) => sum + (xs[i] === 0 ? 0 : w * (w - 1) * (w - 2)), 0) / total ** 2;
}

/** A step above the resolution that most values keep to, as when people write 5, 10 and 15 but sometimes 12. */
function favouredStep({ xs, weights }: Points, resolution: number): number {
  // Zero is on every grid, and the commonest value may be a limit or a default.
  const [commonest, ...rest] = [...xs.keys()].filter((i) => xs[i] !== 0).sort((i, j) => weights[j] - weights[i]);
  const total = rest.reduce((sum, i) => sum + weights[i], 0);
  const heaps = pointsOf([commonest, ...rest.slice(0, COMMONEST)].map((i) => xs[i])).xs;
  const gaps = heaps.slice(1).map((x, i) => Number((x - heaps[i]).toPrecision(9)));
  let [best, most] = [0, FAVOUR];
  // Whole minutes are also written as hours to two decimals, and whole seconds as minutes.
  for (const step of new Set([...gaps.sort((a, b) => b - a), 1 / 60])) {
    if (step < 1e-9 * Math.abs(xs[commonest])) continue;
    const slack = Math.max(0.001, (0.499 * resolution) / step);
    const on = rest.filter((i) => Math.abs(xs[i] / step - Math.round(xs[i] / step)) < slack);
    const favour = on.reduce((sum, i) => sum + weights[i], 0) / total - resolution / step;
    if (favour > most && on.filter((i) => weights[i] > 2).length >= FEWEST_HEAPS) [best, most] = [step, favour];
  }
  return best;
}

/** The sample on its grid, if it is rounded enough to mislead the test of fit. */
export function roundedOf(
  values: readonly number[],
  censored: readonly boolean[] | undefined,
  sample: Sample,
): Rounded | undefined {
  if (sample.exact.xs.length < 3 || weightOfTies(sample.exact) === 0) return undefined;
  const resolution = resolutionOf(sample.exact);
  const favoured = favouredStep(sample.exact, resolution);
  const step = favoured || Number(resolution.toPrecision(12));
  // Values halfway between two steps go up and down by turns.
  const snap = (x: number, i: number): number =>
    censored?.[i] ? x : step * Math.round(x / step + (i % 2 ? 1e-6 : -1e-6)) + 0;
  const onGrid = favoured ? sampleOf(values.map(snap), censored) : sample;
  // Zeros that come of rounding leave a hole in the rest, which the test sees sooner than ties.
  const harmless = onGrid.exact.xs[0] === 0 ? HARMLESS_TIES / 10 : HARMLESS_TIES;
  return step > 0 && weightOfTies(onGrid.exact) > harmless ? { ...onGrid, step } : undefined;
}

/** Whether the rounding matters to the parameters too, and not only to a test of so many values. */
export function isCoarse(rounded: Rounded): boolean {
  const [lower, upper] = quantiles({ ...rounded, censored: pointsOf([]) }, 2, NaN);
  return upper - lower <= COARSE_STEPS * rounded.step;
}
