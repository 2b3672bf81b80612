// The running sum of a column, against which a row that may be a total is held.
import { type DecimalMark, readNumber } from '../../core/spelling/numbers';
import { readDuration } from '../../core/spelling/times';

class Part {
  sum = 0;
  count = 0;
  nonZero = 0;

  add(value: number): void {
    this.sum += value;
    this.count++;
    if (value !== 0) this.nonZero++;
  }
}

/** It reads the column under one decimal mark. */
export class ColumnSum {
  private readonly all = new Part();
  private group = new Part();
  private last = NaN;
  /** Whether it numbers the rows, where 3 is no sum of 1 and 2. */
  private isCounter = true;
  private misses = 0;

  constructor(
    private readonly index: number,
    private readonly mark: DecimalMark,
    /** Whether the caller reads the column as numbers or durations. */
    readonly isRead: boolean,
  ) {}

  /** False once it has proved to hold text or dates, which would be slow to try in every row. */
  get isNumeric(): boolean {
    return this.isRead || this.misses < this.all.count + 50;
  }

  get hasFigures(): boolean {
    return this.all.count > 0;
  }

  valueIn(cells: string[]): number | undefined {
    const cell = cells[this.index];
    if (!cell) return undefined;
    if (cell.includes(':')) return readDuration(cell, 'm:ss', this.mark);
    const bare = this.isRead ? cell : cell.replace(/\s?\p{Sc}\s?/u, '');
    return readNumber(bare, this.mark) ?? readDuration(bare, 'm:ss', this.mark);
  }

  add(cells: string[]): void {
    const value = this.isNumeric ? this.valueIn(cells) : undefined;
    if (value === undefined) {
      if (cells[this.index]) this.misses++;
      return;
    }
    if (this.hasFigures && value !== this.last + 1) this.isCounter = false;
    this.last = value;
    this.all.add(value);
    this.group.add(value);
  }

  endGroup(): void {
    this.group = new Part();
  }

  /** Whether a row has the sum of at least `fewest` values: all that were added, or their last group. */
  hasSum(cells: string[], fewest: number): boolean {
    const value = this.valueIn(cells);
    if (!value || !Number.isFinite(value) || (!this.isRead && this.isCounter && value === this.last + 1)) return false;
    return [this.all, this.group].some(
      ({ sum, count, nonZero }) =>
        (this.isRead ? count : nonZero) >= fewest && Math.abs(sum - value) <= 1e-3 * Math.abs(value),
    );
  }

  hasMean(cells: string[]): boolean {
    const value = this.valueIn(cells);
    if (!value) return false;
    const decimals = cells[this.index].split(this.mark)[1]?.length ?? 0;
    return [this.all, this.group].some(
      ({ sum, count }) => count > 1 && Math.abs(sum / count - value) <= 0.5 * 10 ** -decimals,
    );
  }

  /** Whether a row that was added has the sum of the others. */
  isHalf(cells: string[], fewest: number): boolean {
    const value = this.valueIn(cells);
    const { sum, count, nonZero } = this.all;
    if (!value || !Number.isFinite(value) || (this.isRead ? count : nonZero) <= fewest) return false;
    return Math.abs(sum - 2 * value) <= 1e-3 * Math.abs(value);
  }
}
