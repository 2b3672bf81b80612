// A validation in words, shared by the text summary and the page.
import * as check from '../../core/base/check';
import { columns, moment, printable, some } from '../../core/base/text';
import { catalogueOf } from '../judge/metric-names';
import { confidenceOf } from '../word/intervals';
import { scope, wordingOf } from '../word/summary';
import type { Wording } from '../word/wording';
import type { Agreement } from './agreement';
import type { ValidationResult } from './validate';

export function isValidation(result: unknown): result is ValidationResult {
  return (result as ValidationResult | undefined)?.format === 'passivate-validation';
}

export function checkValidation(call: string, result: ValidationResult): void {
  if (!isValidation(result) || result.version !== 1)
    throw check.wrongType(`${call}: result`, 'the result of validate, in format version 1', result);
}

/** Whether its interval alone would have given a verdict. */
function isOverturned({ difference: { low, high }, margin }: Agreement): boolean {
  return low > margin || high < -margin || (low >= -margin && high <= margin);
}

/** What to do about a verdict that is unclear, by what leaves it so. */
function adviceOn({ difference, simulated }: Agreement): string {
  const { low, high, overall = simulated } = simulated;
  if (!(low <= high)) return 'Run more replications.';
  const [ofRuns, ofModel, ofAll] = [simulated, overall, difference].map((each) => (each.high - each.low) ** 2);
  if (ofModel < ofAll / 2) return 'A longer record would help most.';
  return ofRuns > ofModel / 2 ? 'More replications would help most.' : 'More data behind the inputs would help most.';
}

/** The sentence to act on, and then the others. */
export function findingsOf({ metrics, within, ignored }: ValidationResult, words: Wording): string[] {
  const those = (verdict: Agreement['verdict']): Agreement[] =>
    Object.values(metrics).filter((each) => each.verdict === verdict);
  const [differing, unclear, agreeing] = [those('differs'), those('unclear'), those('agrees')];
  const titles = (group: Agreement[]): string =>
    some(
      group.map(({ metric }) => words.term(metric).title),
      4,
    );
  const margin = `${moment(100 * within)}%`;
  const doubted = unclear.filter(isOverturned);
  const biased = unclear.filter((each) => !isOverturned(each) && (each.difference.low > 0 || each.difference.high < 0));
  const open = unclear.filter((each) => !isOverturned(each) && !biased.includes(each));
  const gaps = (group: Agreement[]): string => {
    const all = group.slice(0, 4).map(({ metric, difference }) => {
      const term = words.term(metric);
      return `its ${term.title} is ${term.gap(Math.abs(difference.mean), difference)} too ${difference.mean > 0 ? 'high' : 'low'}`;
    });
    return [...all, ...(group.length > 4 ? ['other figures differ too'] : [])].join(', and ');
  };
  return [
    differing.length > 0 && `The model does not reproduce the record: ${gaps(differing)}.`,
    doubted.length > 0 && `A warning leaves ${titles(doubted)} in doubt. Deal with that first.`,
    biased.length > 0 && `The model is off, though perhaps by less than ${margin}: ${gaps(biased)}.`,
    open.length > 0 &&
      `Nothing speaks against the model in ${titles(open)}, but the record cannot confirm it to within ${margin}.`,
    ...new Set([...biased, ...open].map(adviceOn)),
    agreeing.length > 0 && `The model reproduces the record, to within ${margin}, in ${titles(agreeing)}.`,
    ignored.length > 0 && `Columns that name no metric were left out: ${some(ignored)}.`,
  ].filter((sentence) => sentence !== false);
}

export function validationHeadings({ experiment }: ValidationResult): string[] {
  return ['metric', 'periods', 'record', 'model', 'difference', `${confidenceOf(experiment)} interval`, 'verdict'];
}

/** A row for each metric, without its verdict. */
export function validationRows({ metrics }: ValidationResult, words: Wording): string[][] {
  const all = Object.values(metrics);
  const headings = words.headings(all.map(({ metric }) => metric));
  return all.map(({ metric, observed, simulated, difference }, i) => {
    const term = words.term(metric);
    const range = [difference.low, difference.high].map((x) => term.digits(x, difference, true)).join(' to ');
    return [
      ...[headings[i], String(observed.n), ...[observed, simulated].map(({ mean }) => term.number(mean, difference))],
      ...[term.change(difference.mean, difference), simulated.n > 1 ? range : '–'],
    ];
  });
}

/** The result of `validate` as text: the verdicts in words, each metric beside its record, and any warnings. */
export function formatValidation(result: ValidationResult, options: { warnings?: boolean } = {}): string {
  checkValidation('formatValidation', result);
  check.options('formatValidation', options, ['warnings']);
  const { model, scenarios } = result.experiment;
  const words = wordingOf(model, scenarios, catalogueOf(scenarios), false);
  const verdicts = Object.values(result.metrics).map(({ verdict }) => verdict);
  const rows = validationRows(result, words).map((row, i) => [...row, verdicts[i]]);
  const heading = validationHeadings(result);
  return [
    printable(findingsOf(result, words).join(' ')),
    columns([heading, ...rows], (column) => column === 0 || column === heading.length - 1).join('\n'),
    printable(
      `The difference is the model less the record. ${result.experiment.model.name}: ${scope(result.experiment)}.`,
    ),
    ...(options.warnings === false ? [] : result.warnings).map(({ message }) => `!! ${printable(message)}`),
  ].join('\n\n');
}
