// One column of a table, for passivate fit, which is not told its type.
import type { ColumnType, Columns } from '../../data/tables/columns';
import { readNumber } from '../../data/tables/numbers';
import { type ReadTableOptions, readTable } from '../../data/tables/read-table';
import { type ReadWorkbookOptions, readWorkbook } from '../../data/tables/read-workbook';
import { TableError } from '../../data/tables/table-error';
import { optionNames } from '../../data/tables/table-options';
import { readTimeOfDay } from '../../data/tables/times';

type ReadOptions = ReadTableOptions & ReadWorkbookOptions;

const COLUMN_TYPES = ['number', 'duration', 'date', 'time'] as const;

export interface ColumnRequest extends ReadOptions {
  column: string;
  type?: (typeof COLUMN_TYPES)[number];
  /** The column that says which values were cut short. */
  censored?: string;
  /** The column that says which were not. */
  observed?: string;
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
  /** Whether the cells are bare numbers, which do not show their unit. */
  isPlain: boolean;
  /** Whether the cells are durations that could all be times of day as well. */
  fitsClock: boolean;
}

const OPTIONS = optionNames(['delimiter', 'encoding', 'sheet']);
const OFFSET = /:\d\d(\.\d+)? ?(GMT|UTC)?[-+](?!00:?00)\d\d(:?\d\d)?$/;

async function rowsOf(file: string, columns: Columns, options: ReadOptions): Promise<Record<string, unknown>[]> {
  const given = Object.fromEntries(
    Object.entries(options).filter(([name, value]) => OPTIONS.includes(name) && value !== undefined),
  );
  const isWorkbook = /\.xls[xm]$/i.test(file);
  const stray = (isWorkbook ? ['delimiter', 'encoding'] : ['sheet']).find((name) => name in given);
  if (stray) {
    const kind = isWorkbook ? 'a workbook' : 'a CSV file, and not as an .xlsx workbook';
    throw new TypeError(`--${stray} does not apply, because ${file} is read as ${kind}.`);
  }
  if (!isWorkbook) return readTable(file, columns, options.delimiter === '\\t' ? { ...given, delimiter: '\t' } : given);
  try {
    return await readWorkbook(file, columns, given);
  } catch (error) {
    // A sheet may be named 2026, so digits are its number only if they are not its name.
    const isAbsent = error instanceof TableError && error.kind === 'absentSheet';
    if (!isAbsent || !/^[1-9]\d{0,3}$/.test(String(options.sheet))) throw error;
    return await readWorkbook(file, columns, { ...given, sheet: Number(options.sheet) });
  }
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

async function typedCells(file: string, request: ColumnRequest): Promise<[Column['type'], unknown[]]> {
  const { column, timeColumn } = request;
  const known = timeColumn !== undefined ? 'date' : (request.type ?? (request.dateNumbers && 'date'));
  if (known) return [known, await cellsOf(file, column, `${known}?`, request, timeColumn)];
  const failures: TableError[] = [];
  // A date such as 990131 is a number too.
  for (const type of request.dateOrder ? new Set(['date', ...COLUMN_TYPES] as const) : COLUMN_TYPES) {
    try {
      return [type, await cellsOf(file, column, `${type}?`, request)];
    } catch (error) {
      if (!(error instanceof TableError) || error.value === undefined) throw error;
      // A cell with two readings is of this type. Another type must not be allowed to settle it.
      if (error.kind === 'ambiguous') {
        if (type === 'duration' && readTimeOfDay(error.value) !== undefined)
          error.message += ' If these are the times of day of arrivals, give --type time.';
        throw error;
      }
      failures.push(error);
    }
  }
  // The type that got furthest is the likeliest to have been meant.
  throw failures.reduce((best, each) => ((each.line ?? 0) > (best.line ?? 0) ? each : best));
}

export async function readColumn(file: string, request: ColumnRequest): Promise<Column> {
  if (request.censored !== undefined && request.observed !== undefined)
    throw new TypeError('Give --censored or --observed, but not both: each is the opposite of the other.');
  const [type, cells] = await typedCells(file, request);
  const rows = [...cells.keys()].filter((row) => cells[row] !== undefined);
  if (rows.length === 0) await requirePresent(file, request.column, request);
  const mayHaveOffsets = type === 'date' && request.timeZone === undefined && !request.slots;
  const spelled =
    mayHaveOffsets || type === 'duration'
      ? await cellsOf(file, request.timeColumn ?? request.column, 'text?', request)
      : [];
  // Marks of missing values have no digit, and comments start with #.
  const texts = spelled.map(String).filter((text) => /^[^#]*\d/.test(text));
  const column = {
    type,
    values: rows.map((row) => Number(cells[row])),
    empty: cells.length - rows.length,
    hasOffsets: texts.some((text) => OFFSET.test(text)),
    isPlain:
      type === 'number' ||
      (type === 'duration' && texts.every((text) => (readNumber(text, '.') ?? readNumber(text, ',')) !== undefined)),
    fitsClock: type === 'duration' && texts.every((text) => readTimeOfDay(text) !== undefined),
  };
  const header = request.censored ?? request.observed;
  if (header === undefined) return column;
  // Read together, so that the two columns are sure to have the same rows.
  const both = {
    value: { type: `${type}?`, header: request.column },
    flag: { type: 'boolean?', header },
  } as const;
  const pairs = (await rowsOf(file, both, request)).filter(({ value }) => value !== undefined);
  const censored = pairs.map(({ flag }) => flag).filter((flag) => typeof flag === 'boolean');
  if (censored.length === 0) await requirePresent(file, header, request);
  if (censored.length !== rows.length) {
    throw new Error(`${file}: the column "${header}" must say yes or no beside every value, but has gaps.`);
  }
  return { ...column, censored: request.observed === undefined ? censored : censored.map((flag) => !flag) };
}
