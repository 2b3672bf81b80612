// The columns that a caller asks for.
import * as check from '../../core/base/check';
import { CHOICES } from './table-options';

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

/**
 * Each property of a row: its type, or its type and the header that it has in the file. The header `''` is a first
 * column with no name. For a date, `time` is the header of a second column that has its time of day.
 */
export type Columns = Record<
  string,
  ColumnType | { type: ColumnType; header: string } | { type: 'date' | 'date?'; header: string; time: string }
>;

/** The value of a cell in a column given as `C`. */
export type CellOf<C> = C extends { type: infer T }
  ? CellOf<T>
  : C extends `${infer T extends keyof CellTypes}?`
    ? CellTypes[T] | undefined
    : CellTypes[C & keyof CellTypes];

/** A column of the file. One that `isClock` has the time of day for the date of the same key. */
export interface Wanted {
  key: string;
  type: keyof CellTypes;
  header: string;
  optional: boolean;
  isClock?: boolean;
}

export const TYPES = ['number', 'text', 'date', 'time', 'duration', 'boolean'] as const;

export function parseColumns(call: string, columns: Columns): Wanted[] {
  if (typeof columns !== 'object' || columns === null || Array.isArray(columns) || Object.keys(columns).length === 0) {
    throw check.wrongType(`${call}: columns`, "an object such as { arrival: 'number' }", columns);
  }
  return Object.entries(columns).flatMap(([key, column]): Wanted[] => {
    const spec: { type: string; header: string; time?: string } =
      typeof column === 'object' ? column : { type: column, header: key };
    check.options(`${call}: column ${key}`, spec, ['type', 'header', 'time']);
    const written = check.text(`${call}: the type of ${key}`, spec.type);
    const bare = written.replace(/\?$/, '');
    if (Object.hasOwn(CHOICES, key) && !(TYPES as readonly string[]).includes(bare))
      throw new RangeError(`${call}: ${key} is an option, so it goes in the third argument, after the columns.`);
    const type = check.oneOf(`${call}: the type of ${key}`, bare, TYPES);
    const header = spec.header === '' ? '' : check.text(`${call}: the header of ${key}`, spec.header);
    const wanted: Wanted = { key, type, header, optional: type !== written };
    const time = check.optionalText(`${call}: the time of ${key}`, spec.time);
    if (time === undefined) return [wanted];
    if (type !== 'date') throw check.wrongType(`${call}: the type of ${key}, which has a time,`, "'date'", written);
    return [wanted, { ...wanted, type: 'time', header: time, isClock: true }];
  });
}
