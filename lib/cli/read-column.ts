// One column of a table, for passivate fit, which is not told its type.
import type { ColumnType, Columns } from '../data/columns';
import { type ReadTableOptions, readTable } from '../data/read-table';
import { type ReadWorkbookOptions, readWorkbook } from '../data/read-workbook';
import { TableError } from '../data/table-error';

export type ReadOptions = ReadTableOptions & ReadWorkbookOptions;

export const COLUMN_TYPES = ['number', 'duration', 'date', 'time'] as const;

export interface ColumnRequest {
  column: string;
  type?: (typeof COLUMN_TYPES)[number];
  /** The column that says which values were cut short. */
  censored?: string;
  /** The column that has the time of day, if the dates are without it. */
  timeColumn?: string;
}

export interface Column {
  type: (typeof COLUMN_TYPES)[number];
  /** Dates are milliseconds since 1970. */
  values: number[];
  censored?: boolean[];
  /** How many empty cells were left out. */
  empty: number;
  /** Whether any date is written with an offset from UTC other than zero. */
  hasOffsets: boolean;
}

const OPTION = /\{ (\w+): ('[^']*'|"[^"]*"|true|false) \}/g;
const OFFSET = /:\d\d(\.\d+)? ?(GMT|UTC)?[-+](?!00:?00)\d\d(:?\d\d)?$/;

/** The reader's advice, with flags in place of its options. */
function withFlags(error: TableError): Error {
  const flag = (_: string, name: string, value: string): string => {
    const words = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    return value === 'true' ? `--${words}` : value === 'false' ? `--no-${words}` : `--${words} ${value}`;
  };
  return new Error(error.message.replace(OPTION, flag));
}

async function rowsOf(file: string, columns: Columns, options: ReadOptions): Promise<Record<string, unknown>[]> {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  return /\.xls[xm]$/i.test(file) ? await readWorkbook(file, columns, given) : readTable(file, columns, given);
}

async function cellsOf(
  file: string,
  header: string,
  type: ColumnType,
  options: ReadOptions,
  time?: string,
): Promise<unknown[]> {
  const column = time === undefined ? { type, header } : { type: 'date?' as const, header, time };
  return (await rowsOf(file, { [header]: column }, options)).map((row) => row[header]);
}

/** A column that may have empty cells may also be absent, so only a strict reading can say that its name is wrong. */
async function requirePresent(file: string, header: string, options: ReadOptions): Promise<never> {
  try {
    await cellsOf(file, header, 'text', options);
  } catch (error) {
    if (!(error instanceof TableError) || error.value === undefined) throw error;
  }
  throw new Error(`${file} has no values in the column "${header}".`);
}

async function typedCells(
  file: string,
  request: ColumnRequest,
  options: ReadOptions,
): Promise<[Column['type'], unknown[]]> {
  const { column, timeColumn } = request;
  const known = timeColumn !== undefined ? 'date' : (request.type ?? (options.dateNumbers && 'date'));
  const failures: TableError[] = [];
  for (const type of known ? [known] : COLUMN_TYPES) {
    try {
      return [type, await cellsOf(file, column, `${type}?`, options, timeColumn)];
    } catch (error) {
      if (!(error instanceof TableError)) throw error;
      // A cell with two readings is of this type. Another type must not be allowed to settle it.
      const hasAdvice = error.message.search(OPTION) >= 0 && (known || !error.message.includes('dateNumbers'));
      if (error.value === undefined || hasAdvice) throw withFlags(error);
      failures.push(error);
    }
  }
  // The type that got furthest is the likeliest to have been meant.
  throw failures.reduce((best, each) => ((each.line ?? 0) > (best.line ?? 0) ? each : best));
}

export async function readColumn(file: string, request: ColumnRequest, options: ReadOptions): Promise<Column> {
  const [type, cells] = await typedCells(file, request, options);
  const rows = [...cells.keys()].filter((row) => cells[row] !== undefined);
  if (rows.length === 0) await requirePresent(file, request.column, options);
  const mayHaveOffsets = type === 'date' && options.timeZone === undefined && !options.slots;
  const texts = mayHaveOffsets ? await cellsOf(file, request.timeColumn ?? request.column, 'text?', options) : [];
  const column = {
    type,
    values: rows.map((row) => Number(cells[row])),
    empty: cells.length - rows.length,
    hasOffsets: texts.some((text) => OFFSET.test(String(text))),
  };
  if (request.censored === undefined) return column;
  // Read together, so that the two columns are sure to have the same rows.
  const both = {
    value: { type: `${type}?`, header: request.column },
    flag: { type: 'boolean?', header: request.censored },
  } as const;
  const pairs = (await rowsOf(file, both, options)).filter(({ value }) => value !== undefined);
  const censored = pairs.map(({ flag }) => flag).filter((flag) => typeof flag === 'boolean');
  if (censored.length === 0) await requirePresent(file, request.censored, options);
  if (censored.length !== rows.length) {
    throw new Error(`${file}: the column "${request.censored}" must say yes or no beside every value, but has gaps.`);
  }
  return { ...column, censored };
}
