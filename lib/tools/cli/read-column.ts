// The values that the commands take from the rows of a table.
import { plural } from '../../core/base/text';
import { readNumber } from '../../core/spelling/numbers';
import { readTimeOfDay } from '../../core/spelling/times';
import { checkConditions, conditionsOf, testOf } from './fit-conditions';
import { durationsOf } from './fit-durations';
import { type ColumnType, type FitFlags, nameOf } from './fit-flags';
import { type Log, type Row, cellsOf, readLog } from './fit-log';

interface Values {
  /** Dates are milliseconds since 1970. */
  values: number[];
  censored?: boolean[];
  /** Of the rows that were left out. */
  warnings: string[];
}

export interface Column extends Values {
  name: string;
  type: ColumnType;
  /** Which rows are censored, in words. */
  censoredWhere?: string;
  /** Warnings that hold for the whole log, and so for every group. */
  doubts: string[];
  /** Whether any date is written with an offset from UTC other than zero. */
  hasOffsets: boolean;
  /** Whether every date is written as a midnight, which an offset may move to another hour. */
  areMidnights: boolean;
  /** Whether the cells are bare numbers, which do not show their unit. */
  isPlain: boolean;
  /** Whether the cells are durations that could all be times of day as well. */
  fitsClock: boolean;
  /** The same for some of the rows. */
  valuesOf(rows: Row[]): Values;
}

const OFFSET = /:\d\d(\.\d+)? ?(GMT|UTC)?[-+](?!00:?00)\d\d(:?\d\d)?$/;
const MIDNIGHT = /[ T]00:00(?::00(?:\.0+)?)?(?![:.\d])/;

/** The numbers that stand for the years 2000 to 2049 in each way of writing a date, and the flag that reads them so. */
const DATE_NUMBERS: [from: number, to: number, flag: string][] = [
  [36_526, 54_789, '--date-numbers serial'],
  [20_000_101, 20_500_101, '--type date'],
  [946_684_800, 2_524_608_000, '--date-numbers unix'],
  [200_001_010_000, 205_001_010_000, '--date-order ymd'],
  [946_684_800_000, 2_524_608_000_000, '--date-numbers unix-ms'],
  [20_000_101_000_000, 20_500_101_000_000, '--date-order ymd'],
];

export function doubtOfNumbers(values: number[], purpose: string): string | false {
  const [, , flag] = DATE_NUMBERS.find(([from, to]) => values.every((x) => x >= from && x < to)) ?? [];
  return (
    flag !== undefined &&
    `The cells are guessed to be numbers, but could be dates. ${purpose}, give ${flag}. If they are numbers, --type number says so.`
  );
}

function censoringOf(
  { rows }: Log,
  flags: FitFlags,
): { isCut?: (row: Row) => boolean; where?: string; doubts: string[] } {
  const flag = flags.observed === undefined ? 'censored' : 'observed';
  const marks = [flags[flag] ?? []].flat();
  const isOpposite = flag === 'observed';
  if (marks.length === 0) return { doubts: [] };
  if (rows.some((row) => row.flag !== undefined)) {
    const isCut = (row: Row): boolean => {
      if (row.flag !== undefined) return row.flag !== isOpposite;
      throw new Error(`The column "${marks[0]}" must say yes or no beside every value, but has gaps.`);
    };
    return { isCut, where: `"${marks[0]}" says ${isOpposite ? 'no' : 'yes'}`, doubts: [] };
  }
  const conditions = conditionsOf(flag, marks);
  const meets = testOf(conditions, cellsOf);
  return {
    isCut: (row) => meets(row) !== isOpposite,
    where: `${isOpposite ? 'not ' : ''}${marks.join(', ')}`,
    doubts: checkConditions(flag, conditions, rows, cellsOf),
  };
}

/** `rows` are those of the log that are to be fitted. */
export function columnOf(log: Log, rows: Row[], flags: FitFlags): Column {
  const { isCut, where, doubts } = censoringOf(log, flags);
  const isSpan = flags.to !== undefined;
  const valuesOf = (part: Row[]): Values => {
    const filled = part.filter(({ value, end }) => value !== undefined && (!isSpan || end !== undefined));
    const { kept, values, warnings } = isSpan
      ? durationsOf(filled, log.type, flags)
      : { kept: filled, values: filled.map(({ value }) => Number(value)), warnings: [] };
    const empty = part.length - filled.length;
    const [one, many] = isSpan
      ? ['row with an empty cell is', 'rows with an empty cell are']
      : ['empty cell is', 'empty cells are'];
    if (empty > 0) warnings.unshift(`${plural(empty, one, many)} left out.`);
    if (values.length === 0) throw new RangeError(`There is no value to fit. ${warnings.join(' ')}`);
    return { values, censored: isCut && kept.map(isCut), warnings };
  };
  const whole = valuesOf(rows);
  const starts =
    isSpan && log.type === 'number' && flags.type === undefined ? rows.flatMap(({ value }) => value ?? []) : [0];
  const doubt = doubtOfNumbers(starts as number[], 'For the time between them');
  // Marks of missing values have no digit, and comments start with #.
  const texts = rows
    .map(cellsOf((flags.timeColumn ?? flags.column ?? flags.from)!))
    .filter((text) => /^[^#]*\d/.test(text));
  const { type } = log;
  const areDates = type === 'date' && !isSpan;
  return {
    ...whole,
    name: nameOf(flags),
    type: isSpan ? 'duration' : type,
    censoredWhere: where,
    doubts: doubt ? [...doubts, doubt] : doubts,
    hasOffsets: areDates && flags.timeZone === undefined && !flags.slots && texts.some((text) => OFFSET.test(text)),
    areMidnights: areDates && texts.every((text) => MIDNIGHT.test(text)),
    isPlain:
      type === 'number' ||
      (type === 'duration' && texts.every((text) => (readNumber(text, '.') ?? readNumber(text, ',')) !== undefined)),
    fitsClock: type === 'duration' && !isSpan && texts.every((text) => readTimeOfDay(text) !== undefined),
    valuesOf,
  };
}

export async function readColumn(file: string, flags: FitFlags): Promise<Column> {
  const log = await readLog(file, flags);
  return columnOf(log, log.rows, flags);
}
