// How each type of column is read.
import { convert } from '../../core/base/units';
import type { CellTypes } from './columns';
import { type Column, type Reading, type RefuseCell, type Values, narrow, readAll } from './conventions';
import { explainDate } from './date-cells';
import { type DateOrder, mayStartWithYear, readDate, usualOrders } from '../../core/spelling/dates';
import { type DecimalMark, readNumber } from '../../core/spelling/numbers';
import { slotStart } from './slots';
import type { TableOptions } from './table-options';
import { type ShortDuration, readDuration, readTimeOfDay } from '../../core/spelling/times';

type NumericType = Exclude<keyof CellTypes, 'text'>;

/** The `delimiter` is the one that the file turned out to have. */
type Options = TableOptions & { delimiter: string | undefined };

const DECIMAL_DOUBT = "the mark may be a decimal one or separate thousands. Give { decimal: ',' } or { decimal: '.' }.";

// pandas writes 1.0 and 0.0 once a column has a gap, and a spreadsheet as many decimals as its format shows.
const YES = /^(?:true|yes|t|y|1(?:[.,]0+)?)$/i;
const NO = /^(?:false|no|f|n|0(?:[.,]0+)?)$/i;

const MAY_BE_THOUSANDS = /^[-+−]?[1-9]\d{0,2}\.\d{3}$/;

/** 1.234 may be a thousand and more where semicolons or tabs separate the cells, or beside whole numbers below that. */
function marksOf(column: Column, { decimal, delimiter }: Options): DecimalMark[] {
  if (decimal) return [decimal];
  const { cells } = column;
  if (delimiter === ';' || delimiter === '\t' || cells.some((cell) => /,|\.\d*\./.test(cell))) return ['.', ','];
  const isSmall = (cell: string): boolean => /^[-+−]?\d{1,3}$/.test(cell);
  const fraction = cells.find((cell) => /^[-+−]?\d*\.\d+$/.test(cell) && !MAY_BE_THOUSANDS.test(cell));
  column.witness ??= fraction;
  const isGrouped =
    fraction === undefined &&
    cells.some((cell) => MAY_BE_THOUSANDS.test(cell)) &&
    cells.some(isSmall) &&
    !cells.some((cell) => /^[-+−]?\d{4,}$/.test(cell));
  return isGrouped ? ['.', ','] : ['.'];
}

function dayFraction(cell: string): number | undefined {
  const days = readNumber(cell.replace(',', '.'), '.');
  return days !== undefined && days >= 0 && days < 2 ? Math.round(days * 86_400_000) / 1000 : undefined;
}

/** `all` has every column of dates, since they are written alike. */
function ordersOf(all: Column[]): Reading['conventions'] {
  const unusual = mayStartWithYear(all.flatMap(({ cells }) => cells)) ? ['ymd'] : [];
  return ({ cells }) => [
    ...new Set([...cells.flatMap((c) => (/^\d{4}|^$/.test(c) ? [] : usualOrders(c))), ...unusual]),
  ];
}

function readingOf(type: NumericType, columns: Column[], options: Options): Reading {
  const { dateOrder, shortDuration, unit } = options;
  const inUnit = (seconds: number | undefined): number | undefined => seconds && convert(seconds, 'second', unit);
  const unambiguous = { conventions: () => [''], doubt: '' };
  switch (type) {
    case 'number':
      return {
        expected: 'a number',
        conventions: (column) => marksOf(column, options),
        read: (cell, mark) => readNumber(cell, mark as DecimalMark),
        doubt: DECIMAL_DOUBT,
      };
    case 'date':
      return {
        expected: `a date such as 2026-03-04 or 2026-03-04 08:30${dateOrder ? `, or one in the order ${dateOrder}` : ''}`,
        explain: explainDate,
        conventions: dateOrder ? () => [dateOrder] : ordersOf(columns),
        read: (cell, order = 'dmy') => readDate(cell, order as DateOrder)?.clock,
        doubt:
          "nothing shows which number is the day, which the month and which the year. Give { dateOrder: 'dmy' } or 'mdy' or 'ymd'.",
      };
    case 'duration':
      return {
        expected: 'a duration such as 0:03:20, 3 min 20 s or a plain number',
        conventions: (column) =>
          marksOf(column, options).flatMap((mark) =>
            (shortDuration ? [shortDuration] : ['h:mm', 'm:ss']).map((short) => mark + short),
          ),
        read(cell, convention) {
          const mark = convention[0] as DecimalMark;
          const plain = cell.endsWith('%') ? undefined : readNumber(cell, mark);
          if (plain !== undefined) return plain < 0 ? undefined : plain;
          return inUnit(readDuration(cell, convention.slice(1) as ShortDuration, mark));
        },
        doubt: `give { shortDuration: 'm:ss' } or 'h:mm' for one like 3:20, and { decimal: ',' } or '.' for one like 1,234.`,
      };
    case 'time':
      return {
        ...unambiguous,
        expected: "a time of day such as 08:30 or 8:30 PM, or a fraction of a day with { dateNumbers: 'serial' }",
        read: (cell) =>
          inUnit(
            readTimeOfDay(cell) ??
              slotStart(cell) ??
              (options.dateNumbers?.startsWith('serial') ? dayFraction(cell) : undefined),
          ),
      };
    case 'boolean':
      return {
        ...unambiguous,
        expected: 'true, false, yes, no, T, F, Y, N, 1 or 0',
        read: (cell) => (YES.test(cell) ? 1 : NO.test(cell) ? 0 : undefined),
      };
  }
}

/** Reads columns of one type; a date gives what its clock showed. One whose own cells do not show its convention follows the others, if they agree. */
export function readColumns(type: NumericType, columns: Column[], options: Options, refuse: RefuseCell): Values[] {
  const reading = readingOf(type, columns, options);
  const possible = columns.map((column) => narrow(column, reading, refuse));
  const shown = possible.filter((_, i) => columns[i].witness !== undefined);
  return columns.map((column, i) => {
    const agreed = possible[i].filter((convention) => shown.every((other) => other.includes(convention)));
    return readAll(column, reading, agreed.length > 0 ? agreed : possible[i], refuse);
  });
}
