import { readFileSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import * as check from '../base/check';
import { type TimeUnit, UNITS } from '../base/units';
import { messageOf } from '../kernel/errors';
import type { Column, RefuseCell } from './conventions';
import { decode } from './decode';
import { type Wanted, readGrid } from './grid';
import { readColumns } from './readings';
import { announceTable } from './table-readers';

/** What each type of column gives. A `time` of day, counted from midnight, and a `duration` are in `unit`. */
export interface CellTypes {
  number: number;
  text: string;
  date: Date;
  time: number;
  duration: number;
  boolean: boolean;
}

/** A type, with `?` after it if the column or its cells may be missing. */
export type ColumnType = keyof CellTypes | `${keyof CellTypes}?`;

/** Each property of a row: its type, or its type and the header that it has in the file. */
export type Columns = Record<string, ColumnType | { type: ColumnType; header: string }>;

/** The value of a cell in a column given as `C`. */
export type CellOf<C> = C extends { type: infer T }
  ? CellOf<T>
  : C extends `${infer T extends keyof CellTypes}?`
    ? CellTypes[T] | undefined
    : CellTypes[C & keyof CellTypes];

/** Options of `readTable`. Only `unit` is needed for a file that is not ambiguous. */
export interface ReadTableOptions {
  /** The unit of `time` and `duration` columns: give the model's. Default `'second'`. */
  unit?: TimeUnit;
  decimal?: '.' | ',';
  dateOrder?: 'dmy' | 'mdy' | 'ymd';
  /** What a duration such as 3:20 means. */
  shortDuration?: 'h:mm' | 'm:ss';
  delimiter?: string;
  /** Such as `'windows-1250'`. UTF-8, UTF-16 and Windows-1252 are recognized without it. */
  encoding?: string;
  /** A larger file is refused before it is read. Default 256 MiB. */
  maxBytes?: number;
}

/** A file that `readTable` cannot read as asked. */
export class TableError extends Error {
  override name = 'TableError';

  /** @internal */
  constructor(
    message: string,
    readonly file: string,
    /** Counted from 1, as an editor does. */
    readonly line?: number,
    readonly column?: string,
    readonly value?: string,
  ) {
    super(message);
  }
}

const TYPES = ['number', 'text', 'date', 'time', 'duration', 'boolean'] as const;
const CHOICES = { unit: UNITS, decimal: ['.', ','], dateOrder: ['dmy', 'mdy', 'ymd'], shortDuration: ['h:mm', 'm:ss'] };

function parseColumns(columns: Columns): (Wanted & { key: string; type: keyof CellTypes })[] {
  if (typeof columns !== 'object' || columns === null || Array.isArray(columns) || Object.keys(columns).length === 0) {
    throw check.wrongType('readTable: columns', "an object such as { arrival: 'number' }", columns);
  }
  return Object.entries(columns).map(([key, column]) => {
    const spec = typeof column === 'object' ? column : { type: column, header: key };
    check.options(`readTable: column ${key}`, spec, ['type', 'header']);
    const written = check.text(`readTable: the type of ${key}`, spec.type);
    const type = check.oneOf(`readTable: the type of ${key}`, written.replace(/\?$/, ''), TYPES);
    return {
      key,
      type,
      optional: type !== written,
      header: check.text(`readTable: the header of ${key}`, spec.header),
    };
  });
}

function checkOptions(options: ReadTableOptions): void {
  check.options('readTable', options, [...Object.keys(CHOICES), 'delimiter', 'encoding', 'maxBytes']);
  for (const key of Object.keys(CHOICES) as (keyof typeof CHOICES)[]) {
    if (options[key] !== undefined) check.oneOf<string>(`readTable: ${key}`, options[key], CHOICES[key]);
  }
  check.optionalText('readTable: encoding', options.encoding);
  if (options.delimiter !== undefined && !/^[^"\r\n]$/.test(options.delimiter)) {
    throw check.wrongType('readTable: delimiter', 'one character', options.delimiter);
  }
}

function readBytes(file: string, maxBytes: number, refuse: (problem: string) => Error): Buffer {
  let problem: string;
  try {
    const stats = statSync(file);
    if (stats.isDirectory() || stats.isCharacterDevice()) problem = 'is not a file.';
    else if (stats.size <= maxBytes) return readFileSync(file);
    else problem = `has ${stats.size} bytes, and the limit is ${maxBytes}. Split it, or raise the option maxBytes.`;
  } catch (error) {
    problem = `cannot be read: ${messageOf(error)}`;
  }
  throw refuse(problem);
}

function endsInSum(cells: (string | number | undefined)[]): boolean {
  const last = cells.at(-1);
  const sum = cells.slice(0, -1).reduce((total: number, cell) => total + Number(cell ?? 0), 0);
  return typeof last === 'number' && last !== 0 && Math.abs(sum - last) <= 1e-3 * Math.abs(last);
}

/**
 * The rows of a CSV file, as people save one, with the given columns. It throws a `TableError` for a cell that is
 * bad, empty or ambiguous; nothing is guessed, and nothing depends on the machine's locale or time zone.
 */
export function readTable<const C extends Columns>(
  path: string | { href: string },
  columns: C,
  options: ReadTableOptions = {},
): { -readonly [K in keyof C]: CellOf<C[K]> }[] {
  const file = typeof path === 'object' && path?.href ? fileURLToPath(path.href) : check.text('readTable: path', path);
  const wanted = parseColumns(columns);
  checkOptions(options);
  const refuse = (problem: string, line?: number): Error =>
    new TableError(line === undefined ? `${file} ${problem}` : `${file}, line ${line}: ${problem}`, file, line);

  const bytes = readBytes(file, check.limit('readTable: maxBytes', options.maxBytes ?? 2 ** 28, 1), refuse);
  announceTable(file, bytes);
  const grid = readGrid(decode(bytes, options.encoding, refuse), options.delimiter, wanted, refuse);
  const refuseCell: RefuseCell = ({ header, cells }, row, problem) => {
    const [line, value] = [grid.lines[row], cells[row]];
    const subject = value === '' ? 'the cell' : JSON.stringify(value.slice(0, 80));
    return new TableError(
      `${file}, line ${line}, column "${header}": ${subject} ${problem}`,
      file,
      line,
      header,
      value,
    );
  };

  const table = wanted.map((each, i): typeof each & Column => ({ ...each, cells: grid.columns[i] ?? [] }));
  const values = new Map<Column, (string | number | undefined)[]>();
  for (const column of table) {
    const row = column.optional ? -1 : column.cells.indexOf('');
    if (row >= 0) throw refuseCell(column, row, `is empty. If it may be, give the type as '${column.type}?'.`);
  }
  for (const type of TYPES) {
    const group = table.filter((column) => column.type === type);
    const read =
      type === 'text'
        ? group.map(({ cells }) => cells.map((cell) => cell || undefined))
        : readColumns(type, group, { ...options, delimiter: grid.delimiter }, refuseCell);
    group.forEach((column, i) => values.set(column, read[i]));
  }

  if (grid.endsInTotal && [...values.values()].some(endsInSum)) {
    throw refuse('the last row is a total of the others, not data. Delete it.', grid.lines.at(-1));
  }

  const blank = Object.fromEntries(table.map(({ key }): [string, unknown] => [key, undefined]));
  const rows = grid.lines.map(() => ({ ...blank }));
  for (const [{ key, type }, cells] of values as Map<(typeof table)[number], (number | undefined)[]>) {
    cells.forEach((cell, row) => {
      if (cell !== undefined)
        rows[row][key] = type === 'date' ? new Date(cell) : type === 'boolean' ? cell === 1 : cell;
    });
  }
  return rows as { [K in keyof C]: CellOf<C[K]> }[];
}
