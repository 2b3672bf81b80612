// Intervals as cells of a table.
import { moment } from '../../core/base/text';
import type { Interval } from '../estimate/analysis';
import type { MetricResult } from '../estimate/observations';
import type { ExperimentResult } from '../judge/result';
import type { Term } from './wording';

export function range(term: Term, each: Interval, like: Interval, signed = false): string {
  if (each.n < 2 || !(each.low <= each.high)) return '–';
  if ((each as MetricResult).alike && each.low === each.high) return 'all alike';
  return `${term.digits(each.low, like, signed)} to ${signed ? term.digits(each.high, like, true) : term.number(each.high, like)}`;
}

/** The interval for the real system, as a cell of a table. */
export function realRange(term: Term, each: MetricResult | undefined, like: Interval, signed = false): string {
  return each?.overall ? range(term, { ...each, ...each.overall }, like, signed) : '–';
}

export function confidenceOf({ confidence }: Pick<ExperimentResult, 'confidence'>): string {
  return `${moment(100 * confidence)}%`;
}
