// A cell such as 1,234 or 03/04/2026 has more than one reading. The other cells of the file may rule some out.
import type { TableError } from './table-error';

/** A number for each row, or `undefined` where there is none. */
export type Values = (number | undefined)[];

export interface Column {
  header: string;
  cells: string[];
  /** The latest cell that ruled a convention out. */
  witness?: string;
}

/** A way of reading one type of cell that depends on a convention, such as the decimal mark. */
export interface Reading {
  /** What a cell should be, for errors: 'a number'. */
  expected: string;
  /** What to say instead of a cell that an option would make readable. */
  explain?(cell: string): string | undefined;
  /** The conventions that are possible at first. */
  conventions(column: Column): string[];
  read(cell: string, convention: string): number | undefined;
  /** Why a cell is ambiguous, and the option that settles it. */
  doubt: string;
}

/** `mayBeNoData` adds how to skip the row, for one that looks like units, a note or a failed formula. */
export type RefuseCell = (column: Column, row: number, problem: string, mayBeNoData?: boolean) => TableError;

/** The conventions under which every cell of a column can be read. */
export function narrow(column: Column, reading: Reading, refuse: RefuseCell): string[] {
  let possible = reading.conventions(column);
  for (let row = 0; row < column.cells.length && possible.length > 1; row++) {
    const cell = column.cells[row];
    if (cell === '') continue;
    const fitting = possible.filter((convention) => reading.read(cell, convention) !== undefined);
    if (fitting.length === 0) throw misfit(column, row, reading, refuse);
    if (fitting.length < possible.length) column.witness = cell;
    possible = fitting;
  }
  return possible;
}

function misfit(column: Column, row: number, reading: Reading, refuse: RefuseCell): TableError {
  const [cell, witness] = [column.cells[row], column.witness];
  const isReadable = reading.conventions(column).some((convention) => reading.read(cell, convention) !== undefined);
  if (isReadable && witness)
    return refuse(column, row, `is written another way than "${witness}" in the same column. Write them all alike.`);
  const problem = reading.explain?.(cell);
  return refuse(column, row, problem ?? `is not ${reading.expected}.`, !problem && (row === 0 || /^\D/.test(cell)));
}

/** The value of each cell that is not empty. It refuses a cell whose readings under the conventions differ. */
export function readAll(column: Column, reading: Reading, [first, ...others]: string[], refuse: RefuseCell): Values {
  return column.cells.map((cell, row) => {
    if (cell === '') return undefined;
    const value = reading.read(cell, first);
    if (value === undefined) throw misfit(column, row, reading, refuse);
    if (others.some((convention) => reading.read(cell, convention) !== value))
      throw refuse(column, row, `is ambiguous: ${reading.doubt}`).ofKind('ambiguous');
    return value;
  });
}
