// Brings dates that are numbers, slots or spread over two columns to the one form that `readDate` takes.
import type { Column, RefuseCell } from './conventions';
import { ORDERS, readDate, withSeparators } from '../../core/spelling/dates';
import { withoutSlots } from './slots';
import type { TableOptions } from './table-options';

export const DAY = 86_400_000;
/** The moment from which spreadsheets count days. */
export const DAY_ZERO = Date.UTC(1899, 11, 30);
const NUMBER = /^-?\d+(?:[.,]\d+)?(?:e\+?\d+)?$/i;
/** The milliseconds in one of each kind of number, and the moment of its zero. */
const SCALES = {
  serial: [DAY, DAY_ZERO],
  'serial-1904': [DAY, Date.UTC(1904, 0, 1)],
  unix: [1000, 0],
  'unix-ms': [1, 0],
};

/** A clock's reading as text, without a time of day if that is midnight. */
export function spellClock(clock: number): string {
  return new Date(clock)
    .toISOString()
    .replace('T', ' ')
    .replace(/(?: 00:00:00)?\.000Z|Z/, '');
}

/** A length of time as text that can be read as a duration, and up to the end of the next day as a time of day. */
export function spellTime(length: number): string {
  const clock = new Date(length % DAY).toISOString().slice(11, 23).replace('.000', '');
  return length < DAY ? clock : `${Math.floor(length / DAY)}d ${clock}`;
}

/** What to say of a cell that is no date as it stands, if an option may make it one. */
export function explainDate(cell: string): string | undefined {
  if (!NUMBER.test(cell))
    return readDate(cell, 'ymd') && "is a date only if its year comes first. If it does, give { dateOrder: 'ymd' }.";
  const order = ORDERS.find((each) => withSeparators(cell, each) !== cell);
  return (
    'is not a date, but a number. ' +
    (order ? `If its digits are those of a date, give their order, as in { dateOrder: '${order}' }. ` : '') +
    "If it counts days or seconds, give { dateNumbers: 'serial' } or 'serial-1904', 'unix' or 'unix-ms'."
  );
}

function spellNumber(column: Column, row: number, kind: keyof typeof SCALES, refuse: RefuseCell): string {
  const cell = column.cells[row];
  const [scale, zero] = SCALES[kind];
  const count = Number(cell.replace(',', '.'));
  const clock = zero + Math.round(count * scale);
  // Spreadsheets count a 29 February 1900, so they disagree about the days before it.
  if (!(clock >= Date.UTC(1900, 2, 1) && clock < Date.UTC(3000, 0, 1))) {
    throw refuse(column, row, `is not a date from March 1900 to 2999 with { dateNumbers: '${kind}' }.`);
  }
  return scale === DAY ? spellClock(clock) : new Date(clock).toISOString();
}

/** `times` is the column that has the time of day, if there is one. */
export function dateCells(
  column: Column,
  times: Column | undefined,
  options: TableOptions,
  refuse: RefuseCell,
): string[] {
  const { dateNumbers, dateOrder } = options;
  const cells = column.cells.map((cell, row) => {
    let day = cell;
    if (dateNumbers && NUMBER.test(cell)) day = spellNumber(column, row, dateNumbers, refuse);
    else if (dateOrder) day = withSeparators(cell, dateOrder);
    // A number that is no date is refused later, in its turn, and must still look like one then.
    if (!times || (NUMBER.test(day) && !readDate(day, 'ymd'))) return day;
    let time = times.cells[row];
    if (day === '' || time === '') return '';
    if (dateNumbers?.startsWith('serial') && /^[01](?:[.,]\d+)?$/.test(time)) {
      time = spellTime(Math.round(Number(time.replace(',', '.')) * DAY));
    } else if (/^[\d.,]+$/.test(time) && !/^(?:\d\d){2,3}$/.test(time)) {
      throw refuse(times, row, 'is not a time of day such as 08:30 or 8:30 PM.');
    }
    return `${day.replace(/[ T](?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? AM)$/i, '')} ${time}`;
  });
  column.cells = cells;
  return withoutSlots(column, options.slots, refuse);
}
