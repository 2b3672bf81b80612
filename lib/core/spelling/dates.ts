// Dates are taken apart by hand: `Date.parse` depends on the machine's time zone, and guesses.
import { readTimeOfDay } from './times';

/** The order of day, month and year in a date of three numbers. */
export type DateOrder = 'dmy' | 'mdy' | 'ymd';

export const ORDERS: DateOrder[] = ['ymd', 'dmy', 'mdy'];

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/i;
const NUMERIC = /^(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d{1,2})(?!\d)\.?/;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?!\d)/;
const DAY_FIRST = /^(\d{1,2})(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})\.?[-/, ]*(\d{4}|\d\d)(?![\d:])/i;
const MONTH_FIRST = /^([a-z]{3,9})\.?[-/ ](\d{1,2})(?:st|nd|rd|th)?[-/, ]+(\d{4}|\d\d)(?![\d:])/i;
const REST = /^(?:T|,? (?:at )?)(.+?) ?(Z|(?:UTC|GMT)?(?:([+-])([01]\d):?([0-5]\d)?)?)$/i;

type Day = [year: string, month: number, day: string, rest: string];

function monthOf(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

function numericDay([whole, a, , b, c]: RegExpExecArray, text: string, order: DateOrder): Day | undefined {
  const rest = text.slice(whole.length);
  if (a.length === 3) return undefined;
  if (a.length === 4 || order === 'ymd') return c.length <= 2 ? [a, Number(b), c, rest] : undefined;
  return order === 'mdy' ? [c, Number(a), b, rest] : [c, Number(b), a, rest];
}

function dayOf(text: string, order: DateOrder): Day | undefined {
  let match = NUMERIC.exec(text);
  if (match) return numericDay(match, text, order);
  if ((match = COMPACT.exec(text))) return [match[1], Number(match[2]), match[3], text.slice(8)];
  if ((match = DAY_FIRST.exec(text))) return [match[3], monthOf(match[2]), match[1], text.slice(match[0].length)];
  if ((match = MONTH_FIRST.exec(text))) return [match[3], monthOf(match[1]), match[2], text.slice(match[0].length)];
  return undefined;
}

/** What a clock showed, in milliseconds since 1970, and how far it was ahead of UTC if the cell says so. */
export interface Stamp {
  clock: number;
  offset: number | undefined;
}

function timeOf(rest: string): Stamp | undefined {
  if (rest === '') return { clock: 0, offset: undefined };
  const [, clock = '', zone, sign, hours = 0, minutes = 0] = REST.exec(rest) ?? [];
  const seconds = readTimeOfDay(clock.replace(/^(\d\d)[.]?(\d\d)(\d\d)?$/, (_, h, m, s) => `${h}:${m}:${s ?? '00'}`));
  const offset = (sign === '-' ? -60_000 : 60_000) * (60 * Number(hours) + Number(minutes));
  if (seconds === undefined || Number(hours) > 14) return undefined;
  return { clock: Math.round(1000 * seconds), offset: zone ? offset : undefined };
}

/** The moment that `cell` gives, if it is a date when read in this order. */
export function readDate(cell: string, order: DateOrder): Stamp | undefined {
  const parts = dayOf(cell.replace(/\s+/g, ' ').replace(WEEKDAY, ''), order);
  if (parts === undefined) return undefined;
  const [digits, month, day, rest] = parts;
  const year = digits.length === 2 ? Number(digits) + (Number(digits) < 70 ? 2000 : 1900) : Number(digits);
  const midnight = new Date(Date.UTC(year, month - 1, Number(day)));
  const time = timeOf(rest);
  if (time === undefined || year < 1000 || midnight.getUTCMonth() !== month - 1) return undefined;
  return { clock: midnight.getTime() + time.clock, offset: time.offset };
}

/** The orders in which people write dates that look like `cell`: dots put the day first, and slashes never the year. */
export function usualOrders(cell: string): DateOrder[] {
  const separator = NUMERIC.exec(cell.replace(WEEKDAY, ''))?.[2];
  return separator === '.' ? ['dmy'] : separator === '/' ? ['dmy', 'mdy'] : ['dmy', 'mdy', 'ymd'];
}

/** A date of digits alone, such as 990131 or 20260316080530, as `readDate` takes it. Any other cell stays as it is. */
export function withSeparators(cell: string, order: DateOrder): string {
  const [digits] = /^(?:\d{14}|\d{12}|\d{8}|\d{6})(?!\d)/.exec(cell) ?? [];
  if (digits === undefined) return cell;
  // Twelve digits have either the century or the seconds.
  const hasCentury =
    digits.length === 12 ? /^(?:19|20)/.test(digits.slice(order === 'ymd' ? 0 : 4)) : digits.length > 6;
  const length = hasCentury ? 8 : 6;
  const day = digits
    .slice(0, length)
    .replace(order === 'ymd' ? /^(\d+)(\d\d)(\d\d)$/ : /^(\d\d)(\d\d)(\d+)$/, '$1-$2-$3');
  const time = digits.slice(length).replace(/\d\d(?=\d)/g, '$&:');
  const spelled = `${day}${time && ' '}${time}${cell.slice(digits.length)}`;
  const isYear = !hasCentury || /(?:19|20)\d\d/.test(day);
  return isYear && readDate(spelled, order) ? spelled : cell;
}

/**
 * Whether dates with a year of two digits lie closer together if it comes first, against the custom of their separator:
 * 26/03/16 and 26/03/17 are more likely two days than two years.
 */
export function mayStartWithYear(cells: string[]): boolean {
  const days = new Set<string>();
  for (const cell of cells) {
    const [day, first, , , last] = NUMERIC.exec(cell.replace(WEEKDAY, '')) ?? [];
    if (day === undefined || first.length === 4) continue;
    if (first.length === 1 || last.length === 4) return false;
    days.add(day);
  }
  const spanOf = (order: DateOrder): number => {
    const clocks = [...days].map((day) => readDate(day, order)?.clock ?? NaN);
    return clocks.reduce((a, b) => Math.max(a, b), -Infinity) - clocks.reduce((a, b) => Math.min(a, b), Infinity);
  };
  return spanOf('ymd') < spanOf('dmy');
}
