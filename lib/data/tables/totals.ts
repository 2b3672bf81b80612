// Finds the rows that sum up the others, by their labels and their figures together.
import { ColumnSum } from './column-sum';
import { type Label, labelOf } from './total-labels';

/** How many rows at the end of a table can be totals and the footer under them. */
const TRAILING_ROWS = 12;

interface Row {
  cells: string[];
  label: Label | undefined;
}

/** It is given the rows one by one, and holds back the last few, which are judged more readily. */
export class Totals {
  private readonly found = new Set<number>();
  private readonly sums: ColumnSum[];
  private readonly waiting: Row[] = [];
  /** Where such labels are common among the data, a figure that happens to match shows nothing. */
  private readonly common = new Set<Label['kind']>();
  private first: Row | undefined;
  private judged = 0;

  /** `read` has the places of the columns that the caller reads as numbers or durations. */
  constructor(width: number, read: number[]) {
    this.sums = Array.from({ length: width }, (_, i) =>
      (['.', ','] as const).map((mark) => new ColumnSum(i, mark, read.includes(i))),
    ).flat();
  }

  add(cells: string[]): void {
    const row = { cells, label: labelOf(cells, this.first?.cells ?? cells) };
    this.first ??= row;
    this.waiting.push(row);
    if (this.waiting.length > TRAILING_ROWS) this.judge(this.waiting.shift()!, false, false);
  }

  /** The rows that are totals, counted from 0, with any footer that follows them. */
  finish(): Set<number> {
    const { waiting, found, first } = this;
    waiting.forEach((row, i) => {
      const below = waiting.slice(i + 1);
      const isTrailing = this.judged > 0 && below.every((each) => each.label || this.isNote(each));
      this.judge(row, isTrailing, below.length === 0);
    });
    const label = first?.label;
    if (label && label.kind !== 'statistic' && this.sums.some((sum) => sum.isHalf(first.cells, fewestFor(sum, label))))
      found.add(0);
    return found;
  }

  private judge(row: Row, isTrailing: boolean, isLast: boolean): void {
    const isTotal = this.sumsUp(row, isTrailing, isLast);
    if (isTotal) this.found.add(this.judged);
    else if (row.label) this.common.add(row.label.kind);
    this.judged++;
    for (const sum of this.sums) {
      if (isTotal) sum.endGroup();
      else sum.add(row.cells);
    }
  }

  private sumsUp(row: Row, isTrailing: boolean, isLast: boolean): boolean {
    const { cells, label } = row;
    const isUnderTotal = isTrailing && this.found.has(this.judged - 1);
    if (isUnderTotal && ((label && label.kind !== 'blank') || this.isNote(row))) return true;
    if (!label || label.kind === 'statistic') return false;
    if (label.kind === 'certain') return true;
    const isRare = !this.common.has(label.kind);
    const isBoth = isTrailing && isRare;
    if (!(label.kind === 'blank' ? isBoth : isTrailing || isRare)) return false;
    return this.sums.some((sum) => {
      if (!sum.isRead) return (label.isPlain ? isRare : isBoth) && sum.hasSum(cells, fewestFor(sum, label));
      const fewest = isLast && label.kind !== 'blank' ? 1 : 2;
      return sum.hasSum(cells, fewest) || (isBoth && label.kind === 'mean' && sum.hasMean(cells));
    });
  }

  /** Whether a row is like "Source: ..." or "Rows:,31", and has no figures where the data have them. */
  private isNote({ cells }: Row): boolean {
    const numeric = this.sums.filter((sum) => sum.hasFigures && sum.isNumeric);
    return numeric.length > 0 && (cells[0].endsWith(':') || numeric.every((sum) => sum.valueIn(cells) === undefined));
  }
}

/** Among many columns, a sum of two turns up by chance. */
function fewestFor({ isRead }: ColumnSum, { isPlain }: Label): number {
  return isRead || isPlain ? 2 : 3;
}
