// Zeros among times are a kind of their own: a step that was skipped, or a wait that never began.
import { type Sample, positive } from './sample';

/**
 * The share of zeros, its part of the log-likelihood, and the other values. Among negative values a zero is nothing
 * special, and a value that was cut short at 0 may be of either kind.
 */
export function withoutZeros(sample: Sample): { zeros: number; ofZeros: number; rest: Sample } {
  if (sample.exact.xs[0] !== 0) return { zeros: 0, ofZeros: 0, rest: sample };
  const rest = { exact: positive(sample.exact), censored: positive(sample.censored) };
  const [count, others] = [sample.exact.weights[0], rest.exact.total + rest.censored.total];
  const zeros = count / (count + others);
  return { zeros, ofZeros: count * Math.log(zeros) + others * Math.log1p(-zeros), rest };
}
