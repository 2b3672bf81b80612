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
  /** The conventions that are possible at first. */
  conventions(column: Column): string[];
  read(cell: string, convention: string): number | undefined;
  /** Why a cell is ambiguous, and the option that settles it. */
  doubt: string;
}

export type RefuseCell = (column: Column, row: number, problem: string) => TableError;

/** The conventions under which every cell of a column can be read. */
export function narrow(column: Column, reading: Reading, refuse: RefuseCell): string[] {
  let possible = reading.conventions(column);
  for (let row = 0; row < column.cells.length && possible.length > 1; row++) {
    const cell = column.cells[row];
    if (cell === '') continue;
    const fitting = possible.filter((convention) => reading.read(cell, convention) !== undefined);
    if (fitting.length === 0) throw refuse(column, row, misfit(cell, reading, column));
    if (fitting.length < possible.length) column.witness = cell;
    possible = fitting;
  }
  return possible;
}

function misfit(cell: string, reading: Reading, column: Column): string {
  const witness = column.witness;
  const isReadable = reading.conventions(column).some((convention) => reading.read(cell, convention) !== undefined);
  return isReadable && witness
    ? `is written another way than "${witness}" in the same column. Write them all alike.`
    : `is not ${reading.expected}.`;
}

/** The value of each cell that is not empty. It refuses a cell whose readings under the conventions differ. */
export function readAll(column: Column, reading: Reading, [first, ...others]: string[], refuse: RefuseCell): Values {
  return column.cells.map((cell, row) => {
    if (cell === '') return undefined;
    const value = reading.read(cell, first);
    if (value === undefined) throw refuse(column, row, misfit(cell, reading, column));
    if (others.some((convention) => reading.read(cell, convention) !== value))
      throw refuse(column, row, `is ambiguous: ${reading.doubt}`).ofKind('ambiguous');
    return value;
  });
}
