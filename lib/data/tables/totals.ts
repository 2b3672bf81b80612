// Finds the rows that sum up the others. A label is seldom proof: a customer can be called Total, and a queue All.
import { type DecimalMark, readNumber } from './numbers';
import { readDuration } from './times';

/**
 * `certain` needs no figures to bear it out. A `word` and a `blank` label need a sum, and a `mean` a sum or a mean.
 * Another `statistic` counts only under one of those.
 */
export type Label = 'certain' | 'word' | 'mean' | 'blank' | 'statistic';

const WORD =
  /^\(?(?:(?:grand|sub)[ -]?)?(?:totals?|totale|totaal|sum|summe|gesamt|all|overall|average|avg|mean|median|min(?:imum)?|max(?:imum)?|count)\b|\s(?:totals?|average):?$/i;
const CERTAIN = /^(?:(?:grand|sub)[ -]?totals?|totals):?$/i;
const MEAN = /\b(?:average|avg|mean|overall)\b|^(?:total|all):?$/i;
const TRAILING_ROWS = 6;

/** `first` is the first row of data, which shows what belongs in each column. */
export function labelOf(cells: string[], first: string[]): Label | undefined {
  const index = cells.findIndex((cell) => WORD.test(cell));
  if (index < 0) return cells[0] === '' && first[0] !== '' ? 'blank' : undefined;
  const isLeading = !cells.slice(0, index).some(Boolean);
  const amongNumbers = /^\d[\d\s.,:/T-]*(?:[ap]m)?$/i.test(first[index] ?? '');
  if (isLeading && (CERTAIN.test(cells[index]) || amongNumbers)) return 'certain';
  if (isLeading && /^(?:median|min|max|count)/i.test(cells[index])) return 'statistic';
  if (isLeading && MEAN.test(cells[index])) return 'mean';
  return isLeading || /^(?:(?:grand )?totals?|sum):?$/i.test(cells[index]) ? 'word' : undefined;
}

/** The running sum of a column, under one decimal mark. */
class RunningSum {
  private readonly all = { sum: 0, count: 0 };
  private group = { sum: 0, count: 0 };

  constructor(
    private readonly cells: string[],
    private readonly mark: DecimalMark,
  ) {}

  add(row: number): void {
    const value = this.at(row);
    if (value === undefined) return;
    for (const part of [this.all, this.group]) [part.sum, part.count] = [part.sum + value, part.count + 1];
  }

  endGroup(): void {
    this.group = { sum: 0, count: 0 };
  }

  /** Whether a row has the sum, or the mean, of those that were added or of their last group. */
  matches(row: number, fewest: number, orMean: boolean): boolean {
    const value = this.at(row);
    if (!value || !Number.isFinite(value)) return false;
    const decimals = this.cells[row].split(this.mark)[1]?.length ?? 0;
    return [this.all, this.group].some(
      ({ sum, count }) =>
        count >= fewest &&
        (Math.abs(sum - value) <= 1e-3 * Math.abs(value) ||
          (orMean && count > 1 && Math.abs(sum / count - value) <= 0.5 * 10 ** -decimals)),
    );
  }

  private at(row: number): number | undefined {
    const cell = this.cells[row];
    return cell === '' ? undefined : (readNumber(cell, this.mark) ?? readDuration(cell, 'm:ss', this.mark));
  }
}

/** The rows, of `count`, that sum up others. `columns` are the wanted ones that can be added up. */
export function findTotals(labels: Map<number, Label>, columns: string[][], count: number): Set<number> {
  const totals = new Set<number>();
  if (labels.size === 0) return totals;
  const start = (): RunningSum[] =>
    columns.flatMap((cells) => [new RunningSum(cells, '.'), new RunningSum(cells, ',')]);
  let tail = count;
  while (tail > Math.max(1, count - TRAILING_ROWS) && labels.has(tail - 1)) tail--;
  // Where such labels are common among the data, a figure that happens to match shows nothing.
  const common = new Set<Label>();
  const sums = start();
  const sumsUp = (row: number, label: Label): boolean => {
    const [isTrailing, isRare] = [row >= tail, !common.has(label)];
    if (label === 'certain') return true;
    if (label === 'blank') return isTrailing && isRare && sums.some((each) => each.matches(row, 2, false));
    if (isTrailing && totals.has(row - 1)) return true;
    if (label === 'statistic') return false;
    const [fewest, orMean] = [row === count - 1 ? 1 : 2, isTrailing && isRare && label === 'mean'];
    return (isTrailing || isRare) && sums.some((each) => each.matches(row, fewest, orMean));
  };
  for (let row = 0; row < count; row++) {
    const label = labels.get(row);
    const isTotal = label !== undefined && sumsUp(row, label);
    if (isTotal) totals.add(row);
    else if (label) common.add(label);
    for (const each of sums) {
      if (isTotal) each.endGroup();
      else each.add(row);
    }
  }
  if (labels.has(0) && labels.get(0) !== 'statistic') {
    const below = start();
    for (let row = 1; row < count; row++) if (!totals.has(row)) below.forEach((each) => each.add(row));
    if (below.some((each) => each.matches(0, 2, false))) totals.add(0);
  }
  return totals;
}
