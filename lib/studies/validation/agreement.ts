// Whether the runs of a model and the periods of a record have the same mean, and the same spread.
import { type Interval, interval, medianOf, studentT } from '../estimate/analysis';
import type { MetricResult } from '../estimate/observations';
import type { Ends } from '../estimate/overall';

/** A metric of the model beside its record. */
export interface Agreement {
  /** It `'agrees'` if the whole interval of `difference` is inside the margin, and `'differs'` if the whole of it is outside. */
  verdict: 'agrees' | 'differs' | 'unclear';
  /** The model less the record. It allows for chance in both, and for the data behind the model's inputs. */
  difference: Ends & { mean: number };
  /** `within`, in the metric's own unit. */
  margin: number;
  /** The periods of the record. */
  observed: Interval;
  /** The runs of the model. */
  simulated: MetricResult;
  /** The metric of a single run that `simulated` is. It differs from the name in the record if that is of a pooled figure. */
  metric: string;
}

/** A spread within this factor of the other is near enough. */
const NOTABLE_RATIO = 1.5;
/** The chance of a false alarm about spread, over all the metrics. */
const SPREAD_ERROR = 0.01;

/** `confidence` is that of the model's intervals. The differences of `count` metrics hold together at it. */
export function agreementOf(
  simulated: MetricResult,
  values: number[],
  { within, confidence, count }: { within: number; confidence: number; count: number },
): Omit<Agreement, 'metric'> {
  const raised = 1 - (1 - confidence) / count;
  const observed = interval(values, confidence);
  const t = studentT(raised, simulated.n);
  // A few periods can be alike by luck, or miss a long tail. If the model is right, they vary as much as its runs do.
  const ofRecord = Math.max(t * simulated.sd, studentT(raised, observed.n) * observed.sd) / Math.sqrt(observed.n);
  const { low, high } = simulated.overall ?? simulated;
  const reach = (ofModel: number): number => Math.hypot((ofModel * t) / studentT(confidence, simulated.n), ofRecord);
  const mean = simulated.mean - observed.mean;
  const difference = { mean, low: mean - reach(simulated.mean - low), high: mean + reach(high - simulated.mean) };
  const margin = within * Math.abs(observed.mean);
  const isInside = difference.low >= -margin && difference.high <= margin;
  const isOutside = difference.low > margin || difference.high < -margin;
  return { verdict: isInside ? 'agrees' : isOutside ? 'differs' : 'unclear', difference, margin, observed, simulated };
}

function deviationsOf(values: number[]): Interval {
  const median = medianOf(values);
  return interval(values.map((x) => Math.abs(x - median)));
}

/** By Brown and Forsythe's test, which long tails do not upset. */
export function differsInSpread({ observed, simulated, verdict }: Agreement, count: number): boolean {
  const [less, more] = [observed, simulated].sort((a, b) => a.sd - b.sd);
  // Larger values vary more, which is no news once their mean is known to differ.
  const bySize = verdict === 'differs' && less.sd > 0 ? Math.max(1, more.mean / less.mean) : 1;
  if (!(more.sd > NOTABLE_RATIO * bySize * less.sd)) return false;
  const [a, b] = [observed, simulated].map(({ values }) => deviationsOf(values));
  const freedom = a.n + b.n - 2;
  const variance = ((a.n - 1) * a.sd ** 2 + (b.n - 1) * b.sd ** 2) / freedom;
  const reach = studentT(1 - SPREAD_ERROR / count, freedom + 1) * Math.sqrt(variance / a.n + variance / b.n);
  return Math.sign(observed.sd - simulated.sd) * (a.mean - b.mean) > reach;
}
