import * as check from '../../core/base/check';
import { type TimeUnit, UNITS } from '../../core/base/units';
import { zoneNamed } from '../../core/spelling/zone';

/** Options of `readTable` and `readWorkbook`. Only `unit` is needed for a file that is not ambiguous. */
export interface TableOptions {
  /** The unit of `time` and `duration` columns: give the model's. Default `'second'`. */
  unit?: TimeUnit;
  decimal?: '.' | ',';
  dateOrder?: 'dmy' | 'mdy' | 'ymd';
  /** What a duration such as 3:20 means. */
  shortDuration?: 'h:mm' | 'm:ss';
  /** The zone of dates that have no offset, such as `'Europe/London'`. Default UTC. */
  timeZone?: string;
  /** Which moment a time means that came twice as the clocks went back, if the order of the rows does not show it. */
  repeatedHour?: 'earlier' | 'later';
  /** What a plain number is as a date: a spreadsheet's days from 1900 or 1904, or Unix seconds or milliseconds. */
  dateNumbers?: 'serial' | 'serial-1904' | 'unix' | 'unix-ms';
  /** Whether `08:00-09:00` after a date is a slot, whose start is read, and not a time with an offset from UTC. */
  slots?: boolean;
  /** What to do with rows that total or average the others. By default they are refused. */
  totals?: 'skip' | 'keep';
  /** Lines below the header to leave out, such as a row of units. They are counted from 1, as errors give them. */
  skipLines?: readonly number[];
  /** The most bytes in the file, and in a workbook once it is unpacked. Default 256 MiB. */
  maxBytes?: number;
  /** The most rows. Default 5 million. */
  maxRows?: number;
  /** The most cells: those of the wanted columns in a CSV file, and all in a sheet. Default 10 million. */
  maxCells?: number;
}

export const CHOICES = {
  unit: UNITS,
  decimal: ['.', ','],
  dateOrder: ['dmy', 'mdy', 'ymd'],
  shortDuration: ['h:mm', 'm:ss'],
  repeatedHour: ['earlier', 'later'],
  dateNumbers: ['serial', 'serial-1904', 'unix', 'unix-ms'],
  totals: ['skip', 'keep'],
};

/** `own` names the options that only this call has. */
export function optionNames(own: string[]): string[] {
  return [...Object.keys(CHOICES), 'timeZone', 'slots', 'skipLines', ...own, 'maxBytes', 'maxRows', 'maxCells'];
}

export function checkOptions(call: string, options: TableOptions, own: string[]): void {
  check.options(call, options, optionNames(own));
  for (const key of Object.keys(CHOICES) as (keyof typeof CHOICES)[]) {
    if (options[key] !== undefined) check.oneOf<string>(`${call}: ${key}`, options[key], CHOICES[key]);
  }
  check.flag(`${call}: slots`, options.slots);
  const { skipLines = [] } = options;
  if (!Array.isArray(skipLines)) throw check.wrongType(`${call}: skipLines`, 'a list of lines, such as [2]', skipLines);
  for (const line of skipLines as number[]) check.whole(`${call}: skipLines`, line, 1);
  const zone = check.optionalText(`${call}: timeZone`, options.timeZone);
  if (zone !== undefined) zoneNamed(`${call}: timeZone`, zone);
}
