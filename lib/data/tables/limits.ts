// How large a table may be.
import * as check from '../../core/base/check';
import { MOST_TITLE_LINES } from './headers';
import type { Refuse } from './table-error';
import type { TableOptions } from './table-options';

export type Limits = Required<Pick<TableOptions, 'maxBytes' | 'maxRows' | 'maxCells'>>;

const LONGEST_LINE = 2 ** 24;

export function limitsOf(call: string, options: TableOptions): Limits {
  return {
    maxBytes: check.limit(`${call}: maxBytes`, options.maxBytes ?? 2 ** 28, 1),
    maxRows: check.limit(`${call}: maxRows`, options.maxRows ?? 5_000_000, 1),
    maxCells: check.limit(`${call}: maxCells`, options.maxCells ?? 10_000_000, 1),
  };
}

export function requireWithin({ maxRows, maxCells }: Limits, rows: number, cells: number, refuse: Refuse): void {
  if (rows > maxRows) throw refuse(`has more than ${maxRows} rows. Split it, or raise the option maxRows.`);
  if (cells > maxCells) throw refuse(`has more than ${maxCells} cells. Split it, or raise the option maxCells.`);
}

/** Counts lines in the bytes, so that a file far past the limits is refused before it takes up any of the heap. */
export function requireFewLines(bytes: Buffer, columns: number, limits: Limits, refuse: Refuse): void {
  const lineEnd = bytes.subarray(0, LONGEST_LINE).includes(10) ? 10 : 13;
  for (let start = 0, rows = -MOST_TITLE_LINES; start < bytes.length; rows++) {
    const end = bytes.indexOf(lineEnd, start) + 1 || bytes.length;
    if (end - start > LONGEST_LINE) throw refuse('has a line of more than 16 MiB, so it is not a table.');
    requireWithin(limits, rows, rows * columns, refuse);
    start = end;
  }
}
