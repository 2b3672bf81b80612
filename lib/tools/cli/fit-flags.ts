// What passivate fit is given.
import type { TimeUnit } from '../../core/base/units';
import type { ReadTableOptions } from '../../data/tables/read-table';
import type { ReadWorkbookOptions } from '../../data/tables/read-workbook';
import { flagOf } from './fit-wording';

export type ReadOptions = ReadTableOptions & ReadWorkbookOptions;
export type ColumnType = 'number' | 'duration' | 'date' | 'time';

export interface FitFlags extends ReadOptions {
  /** There is either this, or `from` and `to`. */
  column?: string;
  from?: string;
  to?: string;
  type?: ColumnType;
  /** The column that has the time of day, if the dates are without it. */
  timeColumn?: string;
  /** The column that says which values were cut short, or conditions that do. */
  censored?: string | string[];
  /** The same for those that were not. */
  observed?: string | string[];
  where?: string[];
  by?: string;
  case?: string;
  /** It has no default here, because giving it also says that plain numbers are times. */
  unit?: TimeUnit;
  counts?: boolean;
  width?: number;
  period?: number;
  start?: string;
  end?: string;
  skipEmpty?: boolean;
  json?: string;
  html?: string;
}

/** What is fitted, by the names of its columns and by its rows, so that each pasted line has a stream of its own. */
export function nameOf({ column, from, to, where = [] }: FitFlags): string {
  return [column ?? `${from} to ${to}`, ...where].join(', ');
}

export function checkFlags({ column, from, to, timeColumn, censored, observed }: FitFlags): void {
  if (column === undefined ? from === undefined || to === undefined : (from ?? to) !== undefined)
    throw new TypeError(
      'Give --column <name>, or else both --from <name> and --to <name> for the time between two columns.',
    );
  if (to !== undefined && timeColumn !== undefined)
    throw new TypeError(
      '--time-column goes with --column. If the times of day have columns of their own, give those as --from and --to.',
    );
  if (censored !== undefined && observed !== undefined)
    throw new TypeError('Give --censored or --observed, but not both: each is the opposite of the other.');
}

export function refuseFlags(flags: FitFlags, names: (keyof FitFlags)[], why: string): void {
  const given = names.find((name) => flags[name] !== undefined);
  if (given === undefined) return;
  const cause = flags.column === undefined ? '--from and --to give durations' : `the column "${flags.column}" ${why}`;
  throw new TypeError(
    `${flagOf(given, flags[given] === false ? 'false' : undefined)} does not apply, because ${cause}.`,
  );
}
