// Reads the rows of a calendar, as a program or a spreadsheet has them.
import * as check from '../../core/base/check';
import { isDate } from '../../core/base/units';
import { type DateOrder, ORDERS, readDate, usualOrders } from '../../core/spelling/dates';
import { readTimeOfDay } from '../../core/spelling/times';
import type { Days, LocalTime } from './timelines';
import { DAY, type Span } from './week';

/** A row of a `Calendar`. It has `days` or a `date`. Any other columns, such as a name, are ignored. */
export interface CalendarRow {
  /** Such as `'mon-fri'`, `'Sat, Sun'`, `'Monday'`, `'weekdays'` or `'daily'`. */
  days?: string;
  /** Rows with a date replace that day's weekly rows. */
  date?: string | Date;
  /** A time of day such as `'08:00'` or `'8am'`, or the time since midnight in the model's unit. By default the whole day. */
  from?: string | number;
  /** If it is not after `from`, it is on the next day. */
  to?: string | number;
  /** 0 or more, and 1 by default. `true` is 1. Rows that overlap add up. */
  value?: number | boolean;
}

/** In the order of `Days`, which starts with a Thursday. */
const NAMES = ['thursday', 'friday', 'saturday', 'sunday', 'monday', 'tuesday', 'wednesday'];
const GROUPS: [RegExp, string][] = [
  [/\bweek ?days?\b/g, 'mon-fri'],
  [/\bweek ?ends?\b/g, 'sat-sun'],
  [/\b(?:daily|every ?day|all(?: days| week)?)\b/g, 'mon-sun'],
  [/\s*(?:[-‐‑–—−]|\b(?:to|thru|through)\b)\s*/g, '-'],
];
/** Names that a column is often given by mistake. Ignoring one would open the calendar when it should be closed. */
const MISNOMERS = {
  days: /^(?:week)?days?$/i,
  date: /^dates?$/i,
  from: /^(?:from|start|begin|open)s?(?:_?(?:time|at))?$|^(?:at|times?|hours)$/i,
  to: /^(?:to|until|end|finish|close)s?(?:_?(?:time|at))?$/i,
  value: /^(?:values?|capacity|rate|staff|count|units)$/i,
};

function isBlank(cell: unknown): boolean {
  return cell === undefined || cell === null || (typeof cell === 'string' && cell.trim() === '');
}

function weekdaysOf(what: string, days: unknown): Set<number> {
  const text = GROUPS.reduce(
    (text, [word, range]) => text.replace(word, range),
    String(days).toLowerCase().replaceAll('.', ''),
  );
  const parts = text.split(/[\s,;/&+]+/).filter((part) => part !== '' && part !== 'and');
  const dayOf = (word: string): number =>
    word.length < 2 ? -1 : NAMES.findIndex((name) => `${name}s`.startsWith(word.replace(/^weds$/, 'wed')));
  const ranges = parts.map((part) => part.split('-').map(dayOf));
  if (ranges.length === 0 || ranges.some((ends) => ends.length > 2 || ends.includes(-1)))
    throw check.wrongType(`${what}: days`, "days of the week, such as 'Mon-Fri' or 'Sat, Sun'", days);
  return new Set(
    ranges.flatMap(([first, last = first]) =>
      NAMES.slice(0, ((last - first + 7) % 7) + 1).map((_, i) => (first + i) % 7),
    ),
  );
}

export function valueOf(what: string, value: unknown): number {
  return typeof value === 'boolean' ? Number(value) : check.nonNegative(what, value);
}

/** `msPerUnit` is the length of the model's unit. */
function spanOf(what: string, row: CalendarRow, msPerUnit: number): Span {
  const value = isBlank(row.value) ? 1 : valueOf(`${what}: value`, row.value);
  if (isBlank(row.from) && isBlank(row.to)) return { from: 0, to: DAY, value };
  const [from, end] = (['from', 'to'] as const).map((key) => {
    const cell = row[key];
    const word =
      typeof cell === 'string'
        ? cell
            .trim()
            .replace(/^(12 )?noon$/i, '12:00')
            .replace(/^(12 )?midnight$/i, '0:00')
        : '';
    const time = Math.round(typeof cell === 'number' ? cell * msPerUnit : 1000 * readTimeOfDay(word)!);
    if (time >= 0 && time <= (key === 'to' ? 2 * DAY : DAY)) return time;
    const advice =
      typeof cell === 'number' ? ", or the time since midnight in the model's unit (give readTable that unit)" : '';
    throw check.badNumber(`${what}: ${key}`, `a time of day such as '08:00' or '8am'${advice}`, cell);
  });
  if (typeof row.to === 'number' && Math.max(Number(row.from), row.to) <= 24 && end > 0 && msPerUnit < 3_600_000)
    throw new RangeError(
      `${what}: ${row.from} to ${row.to} looks like hours, but the model's unit is shorter. Write '${row.to}:00'.`,
    );
  return { from, to: end > from ? end : end + DAY, value };
}

/** The number of the day that each row's date stands for. A date such as 03/04/2026 is read as the others are. */
function datesOf(
  rows: readonly CalendarRow[],
  whatOf: (row: number) => string,
  local: LocalTime,
): (number | undefined)[] {
  const clocksOf = (date: string, orders: DateOrder[]): Set<number> =>
    new Set(orders.flatMap((order) => readDate(date.trim(), order)?.clock ?? []));
  const texts = rows.flatMap(({ date }) => (typeof date === 'string' && clocksOf(date, ORDERS).size > 0 ? date : []));
  const orders = ORDERS.filter((order) =>
    texts.every(
      (text) => /^\s*\d{4}/.test(text) || (usualOrders(text.trim()).includes(order) && readDate(text.trim(), order)),
    ),
  );
  return rows.map(({ date }, i) => {
    if (isBlank(date)) return undefined;
    const moment = isDate(date) ? date.getTime() : NaN;
    const clocks = typeof date === 'string' ? [...clocksOf(date, orders)] : [];
    // readTable gives a date as its midnight in UTC, or in the zone that it was given.
    if (!Number.isNaN(moment)) {
      const clockAt = (at: number): number => at + local.stretchAt(at).offset;
      const startsDay = Math.floor(clockAt(moment) / DAY) > Math.floor(clockAt(moment - 1) / DAY);
      clocks.push(moment % DAY !== 0 && startsDay ? Math.floor(clockAt(moment) / DAY) * DAY : moment);
    }
    if (clocks.length === 1 && clocks[0] % DAY === 0) return clocks[0] / DAY;
    const shown = Number.isNaN(moment) ? date : new Date(moment).toISOString();
    const isUnclear = clocks.length > 1 || (orders.length === 0 && texts.includes(date as string));
    const expected = isUnclear
      ? "clear about which number is the month, as '2026-12-25' is"
      : "a date with no time of day, such as '2026-12-25'";
    throw check.wrongType(`${whatOf(i)}: date`, expected, shown);
  });
}

/** What rows that are allowed may not have been meant to say. */
export function doubtsAbout(rows: readonly CalendarRow[], { weekly, dated }: Days): string[] {
  const isEmpty = (row: CalendarRow, key: keyof CalendarRow): boolean => key in row && isBlank(row[key]);
  const hint = 'If a table has that column under another name, give readTable its header.';
  const bare = rows.some(({ from }) => !isBlank(from))
    ? rows.findIndex((row) => isEmpty(row, 'from') && isEmpty(row, 'value'))
    : -1;
  const afternoon = rows.findIndex(({ from, to }) => /^([7-9]|1[01])(:\d\d)?-[1-6](:\d\d)?$/.test(`${from}-${to}`));
  const overlaps = (spans: readonly Span[]): boolean =>
    spans.some(
      (zero) => zero.value === 0 && spans.some(({ from, to, value }) => value > 0 && from < zero.to && to > zero.from),
    );
  const isPartClosed = (spans: readonly Span[]): boolean =>
    spans.every(({ from, to, value }) => value === 0 && to - from < DAY);
  return [
    rows.every((row) => isEmpty(row, 'from')) &&
      `Every row of a calendar has "from" blank, which means whole days. ${hint}`,
    rows.every((row) => isEmpty(row, 'value')) && `Every row of a calendar has "value" blank, which means 1. ${hint}`,
    bare >= 0 &&
      `Row ${bare + 1} of a calendar has blank times and a blank value, which means open all day. Write the value 0 if it is closed, and otherwise 1.`,
    afternoon >= 0 &&
      `Row ${afternoon + 1} of a calendar ends the next morning. Write its end as in 5pm, or as in 05:00 if that is meant.`,
    [...weekly, ...dated.values()].some(overlaps) &&
      'A row of a calendar with the value 0 overlaps an open one. Rows add up, so it closes nothing. List only the open times.',
    [...dated.values()].some(isPartClosed) &&
      "A date of a calendar is closed for part of the day, but a date replaces all that day's rows. List its open times.",
  ].filter((doubt) => doubt !== false);
}

export function readRows(rows: readonly CalendarRow[], local: LocalTime, msPerUnit: number): Days {
  const whatOf = (i: number): string => `Calendar: row ${i + 1}`;
  check.list('Calendar: rows', rows);
  for (const [i, row] of rows.entries()) {
    if (typeof row !== 'object' || row === null)
      throw check.wrongType(whatOf(i), "an object such as { days: 'mon-fri' }", row);
    for (const [key, pattern] of Object.entries(MISNOMERS)) {
      const other = key in row ? undefined : Object.keys(row).find((each) => pattern.test(each));
      if (other)
        throw new TypeError(
          `${whatOf(i)} has "${other}", but a calendar reads only "${key}". Rename it, or leave it out.`,
        );
    }
  }
  const dates = datesOf(rows, whatOf, local);
  const days = { weekly: NAMES.map((): Span[] => []), dated: new Map<number, Span[]>() };
  rows.forEach((row, i) => {
    const [what, date] = [whatOf(i), dates[i]];
    if (date === undefined && isBlank(row.days))
      throw new TypeError(`${what} has neither days nor a date. For every day, write days: 'daily'.`);
    const weekdays = isBlank(row.days) ? undefined : weekdaysOf(what, row.days);
    const span = spanOf(what, row, msPerUnit);
    if (date === undefined) for (const day of weekdays!) days.weekly[day].push(span);
    else if (weekdays?.has(((date % 7) + 7) % 7) === false)
      throw new RangeError(`${what} has a date that is not on its days, "${row.days}".`);
    else days.dated.set(date, [...(days.dated.get(date) ?? []), span]);
  });
  return days;
}
