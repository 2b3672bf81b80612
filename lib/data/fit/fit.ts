import * as check from '../../core/base/check';
import { percent } from '../../core/base/text';
import { candidateOf } from './candidate';
import { curveOf, shareOf } from './curves';
import { empiricalOf } from './empirical';
import { COUNTS, MEASURES } from './estimators';
import type { Candidate, Fit, FittedDistribution } from './result';
import { isCoarse, roundedOf } from './rounding';
import { type Sample, cumulativeShares, moments, sampleOf } from './sample';
import { warningsOf } from './warnings';

/** Options of `fit`. */
export interface FitOptions {
  /** For each value, whether it was cut short, so that the true value is at least as large. */
  censored?: readonly boolean[];
  /**
   * Whether to fit the families of counts. By default whole numbers from 0 up are counts if none is censored, and their
   * mean is at most 30 or their variance at most three times their mean. A warning then says which way the guess went.
   */
  counts?: boolean;
  /** Fit only these, which are all for counts or all for measurements. */
  families?: readonly FittedDistribution['family'][];
}

const isCount = (x: number): boolean => Number.isSafeInteger(x) && x >= 0;

function checkedSample(values: readonly number[], censored: readonly boolean[] | undefined): Sample {
  check.list('fit: values', values);
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) check.finite(`fit: values[${i}]`, values[i]);
  if (censored !== undefined) {
    check.list('fit: censored', censored);
    if (censored.length !== values.length) {
      throw new RangeError(`fit: there are ${values.length} values, but censored has ${censored.length} entries`);
    }
    const bad = censored.findIndex((flag) => typeof flag !== 'boolean');
    if (bad >= 0) throw check.wrongType(`fit: censored[${bad}]`, 'true or false', censored[bad]);
  }
  const sample = sampleOf(values, censored);
  const { xs } = sample.exact;
  if (xs.length === 0) throw new RangeError('fit: every value is censored. Mark only those that were cut short.');
  if (xs.length === 1) {
    throw new RangeError(`fit: every value observed in full is ${xs[0]}. A fit needs at least two different values.`);
  }
  const { variance } = moments(sample.exact);
  if (!(variance > 1e-290 && variance < 1e290)) {
    throw new RangeError('fit: the values are too large or too small to compute with. Give them in another unit.');
  }
  return sample;
}

function areCounts(values: readonly number[], sample: Sample, { counts, families }: FitOptions): boolean {
  check.flag('fit: counts', counts);
  if (families !== undefined) {
    check.list('fit: families', families);
    for (const family of families) check.oneOf('fit: each of the families', family, [...MEASURES, ...COUNTS]);
    counts ??= COUNTS.includes(families[0]);
    const odd = families.find((family) => COUNTS.includes(family) !== counts);
    if (odd)
      throw new RangeError(`fit: ${odd} cannot be ranked with families for ${counts ? 'counts' : 'measurements'}`);
  }
  const bad = values.findIndex((x) => !isCount(x));
  if (counts && bad >= 0) check.whole(`fit: as a count, values[${bad}]`, values[bad], 0);
  if (counts && sample.censored.total > 0)
    throw new RangeError('fit: counts cannot be censored. Give { counts: false }.');
  const { mean, variance } = moments(sample.exact);
  return counts ?? (bad < 0 && sample.censored.total === 0 && (mean <= 30 || variance <= 3 * mean));
}

/** Nothing in whole numbers shows whether they are counts or rounded times, so the guess is never silent. */
function guessWarning(values: readonly number[], sample: Sample, counts: boolean, options: FitOptions): string[] {
  const isChosen = options.counts !== undefined || options.families !== undefined;
  if (isChosen || sample.censored.total > 0 || !values.every(isCount)) return [];
  return [
    counts
      ? 'The values are whole numbers, so they are guessed to be counts. If they are rounded times or other measurements, give { counts: false }. If they are counts, { counts: true } says so.'
      : 'The values are whole numbers, but large and widely spread, so they are guessed to be measurements. If they are counts, give { counts: true }. If they are not, { counts: false } says so.',
  ];
}

/**
 * Fits each family by maximum likelihood, tests it at the 5% level and ranks it. Give the values in the order in which
 * they were observed, so that a trend can be seen. The same values always give the same result.
 */
export function fit(values: readonly number[], options: FitOptions = {}): Fit {
  check.options('fit', options, ['censored', 'counts', 'families']);
  const sample = checkedSample(values, options.censored);
  const counts = areCounts(values, sample, options);
  const rounded = counts ? undefined : roundedOf(values, options.censored, sample);
  const step = rounded && (isCoarse(rounded) || rounded.exact.xs[0] === 0) ? rounded.step : undefined;
  const candidates: Candidate[] = [];
  const skipped: Fit['skipped'] = [];
  for (const family of new Set(options.families ?? (counts ? COUNTS : MEASURES))) {
    const found = candidateOf(family, sample, rounded, step !== undefined);
    if (typeof found === 'string') skipped.push({ family, reason: found });
    else candidates.push(found);
  }
  candidates.sort((a, b) => a.aic - b.aic);

  const warnings = [
    ...guessWarning(values, sample, counts, options),
    ...warningsOf(values, options.censored, sample, counts, rounded),
  ];
  const chosen = candidates.find(({ rejected }) => !rejected)?.distribution;
  const unseen = 1 - cumulativeShares(sample).at(-1)!;
  if (!chosen) {
    const why = candidates.length > 0 ? 'Every family is rejected at the 5% level' : 'No family can be fitted';
    warnings.push(`${why}, so the best is the empirical distribution, which never goes beyond the values seen.`);
  }
  if (unseen > (chosen ? 0.2 : 0.01)) {
    const rest = chosen ? 'There the fit is a guess' : 'The empirical distribution puts them all at the largest value';
    warnings.push(`Censoring hides the longest ${percent(unseen)} of the values. ${rest}, so do not rely on its mean.`);
  }
  const below = chosen && !counts && sample.exact.xs[0] >= 0 ? shareOf(curveOf(chosen).odds(0)) : 0;
  if (below > 1e-9) {
    const remedy = chosen?.family === 'normal' ? 'add min: 0' : 'raise min to 0';
    warnings.push(`The best fit can give negative values, though none was seen. For a time, ${remedy}.`);
  }
  const best = chosen ?? empiricalOf(sample, counts);
  return { best, candidates, skipped, counts, ...(step && { step }), warnings };
}
