// What makes any fit wrong, whatever its family.
import { figure, percent, plural } from '../../core/base/text';
import { type Rounded, weightOfTies } from './rounding';
import { type Points, type Sample, leastGap, walk } from './sample';
import { withoutZeros } from './zeros';

const FEW = 30;
/** In standard errors. Several checks are made of every sample, so each must seldom speak by chance. */
const CRITICAL_Z = 3;
/** A weaker correlation explains under 1% of the variance, however sure a long log makes it. */
const LEAST_CORRELATION = 0.1;
/** Shares of all the values. Fewer censored ones are just those that the end of the log cut short. */
const [MANY_ZEROS, SOME_CENSORED] = [0.2, 0.01];

/**
 * Ranks keep one wild value from making or hiding a pattern. These are centred on 0, and a censored value has the mean
 * rank of all above it (Peto and Peto), so that a pattern in the censoring alone does not show.
 */
function ranksOf(values: readonly number[], censored: readonly boolean[] | undefined, sample: Sample): number[] {
  const [ofExact, ofCensored] = [new Map<number, number>(), new Map<number, number>()];
  let surviving = 1;
  walk(sample, (x, weight, isExact, atRisk) => {
    const before = surviving;
    if (isExact) ofExact.set(x, 1 - before - (surviving *= 1 - weight / atRisk));
    else ofCensored.set(x, 1 - surviving);
  });
  return values.map((x, i) => (censored?.[i] ? ofCensored : ofExact).get(x)!);
}

function order(ranks: number[]): string | false {
  const n = ranks.length;
  let [squares, withOrder, orderNoise, withLast, lastNoise] = [0, 0, 0, 0, 0];
  ranks.forEach((rank, i) => {
    const [byOrder, byLast] = [rank * (i - (n - 1) / 2), i > 0 ? rank * ranks[i - 1] : 0];
    squares += rank * rank;
    withOrder += byOrder;
    orderNoise += byOrder * byOrder;
    withLast += byLast;
    lastNoise += byLast * byLast;
  });
  const [trend, serial] = [withOrder / Math.sqrt((squares * n * (n * n - 1)) / 12), withLast / squares];
  if (Math.abs(trend) >= LEAST_CORRELATION && Math.abs(withOrder) > CRITICAL_Z * Math.sqrt(orderNoise)) {
    return `The values have a trend: they ${trend > 0 ? 'rise' : 'fall'} from first to last (rank correlation ${trend.toFixed(2)}). Unless they were sorted, fit each period by itself.`;
  }
  // With rare counts there may be no two large ranks side by side, which makes the measured noise too small.
  return (
    Math.abs(serial) >= LEAST_CORRELATION &&
    Math.abs(withLast + squares / n) > CRITICAL_Z * Math.sqrt(Math.max(lastNoise, squares ** 2 / n)) &&
    `Each value is correlated with the one before (${serial.toFixed(2)} by rank). Independent draws will not show those runs, and the tests of fit do not hold.`
  );
}

/** Whether heavy ties are more than rounding to `step` explains. That leaves neighbouring values about equally common. */
function isHeaped(points: Points, step: number | undefined): boolean {
  const { xs, weights } = points;
  let [same, adjacent] = [0, 0];
  weights.forEach((weight, i) => {
    same += weight * (weight - 1);
    if (xs[i] - xs[i - 1] < 1.5 * (step ?? 0)) adjacent += weight * weights[i - 1];
  });
  return weightOfTies(points) > 0.25 && (step === undefined || (xs.length > 8 && adjacent < same / 3));
}

/** Whether some bin of a histogram is clearly lower than a bin on each side of it. */
function hasValley(points: Points, bins: number, scale: (x: number) => number): boolean {
  const { xs, weights, total } = points;
  const step = leastGap(points);
  let passed = 0;
  const inner = xs.filter((_, i) => (passed += weights[i]) > 0.01 * total && passed - weights[i] < 0.99 * total);
  const [low, high] = [scale(inner[0]), scale(inner[inner.length - 1])];
  if (!(high > low)) return false;
  const place = (x: number): number => (bins * (scale(x) - low)) / (high - low);
  const heights = new Array<number>(bins).fill(0);
  xs.forEach((x, i) => {
    // A value is spread over all that rounds to it, or else narrow bins would be empty by turns.
    const [from, to] = [place(x - step / 2), place(x + step / 2)];
    for (let bin = Math.max(0, Math.floor(from)); bin < bins && bin <= to; bin++) {
      heights[bin] += weights[i] * (to > from ? (Math.min(to, bin + 1) - Math.max(from, bin)) / (to - from) : 1);
    }
  });
  return heights.some((height, i) => {
    const rim = Math.min(Math.max(0, ...heights.slice(0, i)), Math.max(0, ...heights.slice(i + 1)));
    return height < 0.75 * rim && rim - height > 3.5 * Math.sqrt(rim + height);
  });
}

function humps(points: Points): string | false {
  const scales = points.xs[0] > leastGap(points) / 2 ? [Number, Math.log] : [Number];
  return (
    scales.some((scale) => [6, 12, 24].some((bins) => hasValley(points, bins, scale))) &&
    'The values have two humps or more, so they may be a mixture of kinds. Fit each kind by itself.'
  );
}

export function warningsOf(
  values: readonly number[],
  censored: readonly boolean[] | undefined,
  sample: Sample,
  counts: boolean,
  rounded: Rounded | undefined,
): string[] {
  const { exact } = sample;
  const shape = counts ? exact : withoutZeros(rounded ?? sample).rest.exact;
  const negatives = exact.weights.reduce((sum, w, i) => sum + (exact.xs[i] < 0 ? w : 0), 0);
  const zeros = exact.xs[0] === 0 ? exact.weights[0] / values.length : 0;
  return [
    exact.total < FEW &&
      `There are too few values: with ${exact.total} observed in full, the parameters are rough and the tests can hardly tell families apart. Collect ${FEW} at the least.`,
    order(ranksOf(values, censored, sample)),
    zeros >= MANY_ZEROS &&
      sample.censored.total >= SOME_CENSORED * values.length &&
      `${percent(zeros)} of the values are 0 and not censored. For patience, that many would give up at once. If they were served at once, the censoring is the wrong way round: it is those who were served that are censored.`,
    negatives > 0 &&
      negatives < 0.05 * exact.total &&
      `${plural(negatives, 'value is', 'values are')} negative, which rules out most families. If these are times, mend or remove them.`,
    !counts && isHeaped(shape, rounded?.step)
      ? `The values are heavily rounded, and not to one step, or they pile up at a limit: ${figure(exact.total)} have only ${figure(exact.xs.length)} distinct values. That alone can make the tests reject a good fit, so judge it by a Q-Q plot.`
      : humps(shape),
  ].filter((warning) => warning !== false);
}
