// Whether the runs of a model and the periods of a record have the same mean, and the same spread.
import { type Interval, interval, studentT } from '../estimate/analysis';
import type { MetricResult } from '../estimate/observations';
import type { Ends } from '../estimate/overall';
import { allowingForSkew, boundsOf } from '../estimate/skew';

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
  const bounds = boundsOf([...values, ...simulated.values]);
  const record = allowingForSkew(interval(values, raised), raised, bounds);
  const t = studentT(raised, simulated.n);
  // A few periods can be alike by luck. If the model is right, they vary as much as its runs do.
  const least = (t * simulated.sd) / Math.sqrt(values.length);
  const { low, high } = simulated.overall ?? simulated;
  const reach = (ofModel: number, ofRecord: number): number =>
    Math.hypot((ofModel * t) / studentT(confidence, simulated.n), Math.max(least, ofRecord));
  const mean = simulated.mean - record.mean;
  const difference = {
    mean,
    low: mean - reach(simulated.mean - low, record.high - record.mean),
    high: mean + reach(high - simulated.mean, record.mean - record.low),
  };
  const margin = within * Math.abs(record.mean);
  const isInside = difference.low >= -margin && difference.high <= margin;
  const isOutside = difference.low > margin || difference.high < -margin;
  return { verdict: isInside ? 'agrees' : isOutside ? 'differs' : 'unclear', difference, margin, observed, simulated };
}

function deviationsOf(values: number[]): Interval {
  const sorted = [...values].sort((a, b) => a - b);
  const median = sorted[sorted.length >> 1] / 2 + sorted[(sorted.length - 1) >> 1] / 2;
  return interval(values.map((x) => Math.abs(x - median)));
}

/** By Brown and Forsythe's test, which long tails do not upset. */
export function differsInSpread({ observed, simulated }: Agreement, count: number): boolean {
  const [less, more] = [observed.sd, simulated.sd].sort((a, b) => a - b);
  if (!(more > NOTABLE_RATIO * less)) return false;
  const [a, b] = [observed, simulated].map(({ values }) => deviationsOf(values));
  const freedom = a.n + b.n - 2;
  const variance = ((a.n - 1) * a.sd ** 2 + (b.n - 1) * b.sd ** 2) / freedom;
  const reach = studentT(1 - SPREAD_ERROR / count, freedom + 1) * Math.sqrt(variance / a.n + variance / b.n);
  return Math.sign(observed.sd - simulated.sd) * (a.mean - b.mean) > reach;
}
