// The rows of a table, for passivate fit, which is not told the type of its column.
import type { Columns } from '../../data/tables/columns';
import { TableError } from '../../data/tables/table-error';
import { readTimeOfDay } from '../../core/spelling/times';
import { conditionOf, conditionsOf } from './fit-conditions';
import type { ColumnType, FitFlags, ReadOptions } from './fit-flags';
import { rowsOf } from './table';

/** `value` is from --column or --from, `end` from --to, and `flag` from a column of yes and no. */
export interface Row {
  value?: number | Date;
  end?: number | Date;
  flag?: boolean;
  [text: `text ${string}`]: string | undefined;
}

export interface Log {
  type: ColumnType;
  rows: Row[];
}

/** The text of a row's cell in a column that the flags name. An accent is the same however it was encoded. */
export function cellsOf(header: string): (row: Row) => string {
  const key = `text ${header}` as const;
  return (row) => row[key]?.normalize() ?? '';
}

/** A column that may have empty cells may also be absent, so only a strict reading can say that its name is wrong. */
async function requirePresent(file: string, header: string, options: ReadOptions): Promise<never> {
  try {
    await rowsOf(file, { value: { type: 'text', header } }, options);
  } catch (error) {
    if (!(error instanceof TableError) || error.value === undefined) throw error;
  }
  throw new Error(`${file} has no values in the column "${header}".`);
}

/** All are read together, so that they are sure to have the same rows. */
async function readAs(type: ColumnType, file: string, flags: FitFlags): Promise<Log> {
  const { column, from, to, timeColumn: time } = flags;
  const header = (column ?? from)!;
  const marks = [flags.censored ?? flags.observed ?? []].flat();
  const tested = [...conditionsOf('where', flags.where), ...marks.flatMap((mark) => conditionOf(mark) ?? [])];
  const named = [flags.by, flags.case, ...tested.map((each) => each.header)].filter((each) => each !== undefined);
  const spelled = type === 'date' || type === 'duration' || to !== undefined ? [time ?? header] : [];
  const columns: Columns = {
    value: time === undefined ? { type: `${type}?`, header } : { type: 'date?', header, time },
    ...(to !== undefined && { end: { type: `${type}?`, header: to } }),
    ...(marks.length === 1 && { flag: { type: 'boolean?', header: marks[0] } }),
  };
  for (const each of [...spelled, ...named]) columns[`text ${each}`] = { type: 'text?', header: each };
  const rows = (await rowsOf(file, columns, flags)) as Row[];

  const has = (key: keyof Row): boolean => rows.some((row) => row[key] !== undefined);
  if (!has('value')) await requirePresent(file, header, flags);
  if (to !== undefined && !has('end')) await requirePresent(file, to, flags);
  if (marks.length === 1 && !conditionOf(marks[0]) && !has('flag')) await requirePresent(file, marks[0], flags);
  // What looks like a condition may be the whole header of a column of yes and no.
  const mistaken = has('flag') ? conditionOf(marks[0])?.header : undefined;
  for (const each of named) if (each !== mistaken && !has(`text ${each}`)) await requirePresent(file, each, flags);
  return { type, rows };
}

export async function readLog(file: string, flags: FitFlags): Promise<Log> {
  const known = flags.timeColumn !== undefined ? 'date' : (flags.type ?? (flags.dateNumbers && 'date'));
  const guesses: ColumnType[] =
    flags.to === undefined ? ['number', 'duration', 'date', 'time'] : ['number', 'date', 'time', 'duration'];
  const failures: TableError[] = [];
  // A date such as 990131 is a number too.
  if (flags.dateOrder) guesses.unshift('date');
  for (const type of known ? [known] : new Set(guesses)) {
    try {
      return await readAs(type, file, flags);
    } catch (error) {
      if (!(error instanceof TableError) || error.value === undefined) throw error;
      if (![flags.column, flags.from, flags.to, flags.timeColumn].includes(error.column)) {
        const flag = flags.censored === undefined ? 'observed' : 'censored';
        error.message += ` To go by its text, name a value too, as in --${flag} ${JSON.stringify(`${error.column}=${error.value.slice(0, 40)}`)}.`;
        throw error;
      }
      // A cell with two readings is of this type. Another type must not be allowed to settle it.
      if (error.kind === 'ambiguous') {
        if (!known && type === 'duration' && readTimeOfDay(error.value) !== undefined)
          error.message += ' If these are the times of day of arrivals, give --type time.';
        throw error;
      }
      failures.push(error);
    }
  }
  // The type that got furthest is the likeliest to have been meant.
  const reach = ({ line = 0, column }: TableError): number => line + (column === flags.to ? 0.5 : 0);
  throw failures.reduce((best, each) => (reach(each) > reach(best) ? each : best));
}
