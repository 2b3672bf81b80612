// Maximizing a likelihood that censoring has left without a closed form.
import { type Points, moments } from './sample';

const STEP = 1e-4;
const GROUPS = 300;

/** The peak of a smooth function that changes on a scale near 1, by Newton's method from (0, 0), if it is found. */
export function maximize(f: (a: number, b: number) => number): [number, number] | undefined {
  let [a, b, value] = [0, 0, f(0, 0)];
  for (let round = 0; round < 200; round++) {
    const [east, west, north, south] = [f(a + STEP, b), f(a - STEP, b), f(a, b + STEP), f(a, b - STEP)];
    const [ga, gb] = [(east - west) / (2 * STEP), (north - south) / (2 * STEP)];
    let aa = (2 * value - east - west) / STEP ** 2;
    let bb = (2 * value - north - south) / STEP ** 2;
    const ab = (2 * value - f(a + STEP, b + STEP) - f(a - STEP, b - STEP)) / (2 * STEP ** 2) - (aa + bb) / 2;
    // Where the function is not concave, raising both curvatures makes the step go uphill.
    const least = (aa + bb) / 2 - Math.hypot((aa - bb) / 2, ab);
    if (least <= 0) [aa, bb] = [aa - 2 * least + 1e-6, bb - 2 * least + 1e-6];
    const determinant = aa * bb - ab * ab;
    const [da, db] = [(bb * ga - ab * gb) / determinant, (aa * gb - ab * ga) / determinant];
    const length = Math.hypot(da, db);
    if (!Number.isFinite(length)) return undefined;
    if (length < 1e-6) return [a + da, b + db];
    for (let share = Math.min(1, (2 + Math.abs(a)) / length); ; share /= 2) {
      // Close to the peak, rounding hides any further gain.
      if (share * length < 1e-9) return length < 1e-3 ? [a + da, b + db] : undefined;
      const next = f(a + share * da, b + share * db);
      if (!(next > value)) continue;
      [a, b, value] = [a + share * da, b + share * db, next];
      break;
    }
  }
  return undefined;
}

/**
 * At most some 1,200 points over which a smooth function has the same sum, to about seven digits. Each narrow group of
 * neighbours becomes two points with its mean and variance.
 */
export function condensed(points: Points): Points {
  const { xs, weights } = points;
  if (xs.length <= 4 * GROUPS) return points;
  const widest = (xs[xs.length - 1] - xs[0]) / GROUPS;
  const few: Points = { xs: [], weights: [], total: points.total };
  for (let from = 0, to = 0; from < xs.length; from = to) {
    let total = 0;
    while (to < xs.length && to - from < xs.length / GROUPS && xs[to] - xs[from] <= widest) total += weights[to++];
    const { mean, variance } = moments({ xs: xs.slice(from, to), weights: weights.slice(from, to), total });
    few.xs.push(mean - Math.sqrt(variance), mean + Math.sqrt(variance));
    few.weights.push(total / 2, total / 2);
  }
  return few;
}
