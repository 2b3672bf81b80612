// One column of a table, for passivate fit, which is not told its type.
import { type ColumnType, type ReadTableOptions, TableError, readTable } from '../data/read-table';

export const COLUMN_TYPES = ['number', 'duration', 'date', 'time'] as const;

export interface ColumnRequest {
  column: string;
  type?: (typeof COLUMN_TYPES)[number];
  /** The column that says which values were cut short. */
  censored?: string;
}

export interface Column {
  type: (typeof COLUMN_TYPES)[number];
  /** Dates are milliseconds since 1970. */
  values: number[];
  censored?: boolean[];
  /** How many empty cells were left out. */
  empty: number;
}

const OPTION = /\{ (\w+): '([^']*)' \}/g;

/** The reader's advice, with flags in place of its options. */
function withFlags(error: TableError): Error {
  const flag = (_: string, name: string, value: string): string =>
    `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} '${value}'`;
  return new Error(error.message.replace(OPTION, flag));
}

function cellsOf(file: string, header: string, type: ColumnType, options: ReadTableOptions): unknown[] {
  return readTable(file, { [header]: { type, header } }, options).map((row) => row[header]);
}

/** A column that may have empty cells may also be absent, so only a strict reading can say that its name is wrong. */
function requirePresent(file: string, header: string, options: ReadTableOptions): never {
  try {
    cellsOf(file, header, 'text', options);
  } catch (error) {
    if (!(error instanceof TableError) || error.value === undefined) throw error;
  }
  throw new Error(`${file} has no values in the column "${header}".`);
}

function typedCells(file: string, request: ColumnRequest, options: ReadTableOptions): [Column['type'], unknown[]] {
  const failures: TableError[] = [];
  for (const type of request.type ? [request.type] : COLUMN_TYPES) {
    try {
      return [type, cellsOf(file, request.column, `${type}?`, options)];
    } catch (error) {
      if (!(error instanceof TableError)) throw error;
      // A cell with two readings is of this type. Another type must not be allowed to settle it.
      if (error.value === undefined || error.message.search(OPTION) >= 0) throw withFlags(error);
      failures.push(error);
    }
  }
  // The type that got furthest is the likeliest to have been meant.
  throw failures.reduce((best, each) => ((each.line ?? 0) > (best.line ?? 0) ? each : best));
}

export function readColumn(file: string, request: ColumnRequest, options: ReadTableOptions): Column {
  const [type, cells] = typedCells(file, request, options);
  const rows = [...cells.keys()].filter((row) => cells[row] !== undefined);
  if (rows.length === 0) requirePresent(file, request.column, options);
  const column = { type, values: rows.map((row) => Number(cells[row])), empty: cells.length - rows.length };
  if (request.censored === undefined) return column;
  // Read together, so that the two columns are sure to have the same rows.
  const pairs = readTable(
    file,
    { value: { type: 'text?', header: request.column }, flag: { type: 'boolean?', header: request.censored } },
    options,
  ).filter(({ value }) => value !== undefined);
  const censored = pairs.map(({ flag }) => flag).filter((flag) => flag !== undefined);
  if (censored.length === 0) requirePresent(file, request.censored, options);
  if (censored.length !== rows.length) {
    throw new Error(`${file}: the column "${request.censored}" must say yes or no beside every value, but has gaps.`);
  }
  return { ...column, censored };
}
