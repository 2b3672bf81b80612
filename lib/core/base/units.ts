// Units of physical time, and dates.
import * as check from './check';

/** The physical length of one unit of simulation time. */
export type TimeUnit = 'nanosecond' | 'microsecond' | 'millisecond' | 'second' | 'minute' | 'hour' | 'day';

export const NANOSECONDS: Record<TimeUnit, number> = {
  nanosecond: 1,
  microsecond: 1e3,
  millisecond: 1e6,
  second: 1e9,
  minute: 6e10,
  hour: 3.6e12,
  day: 8.64e13,
};

export const UNITS = Object.keys(NANOSECONDS) as TimeUnit[];

/** The ratio of two units is whole one way round; using that way rounds only once. */
export function convert(amount: number, from: TimeUnit = 'second', to: TimeUnit = 'second'): number {
  return convertLengths(amount, NANOSECONDS[from], NANOSECONDS[to]);
}

/** The same, for units given in nanoseconds. */
export function convertLengths(amount: number, a: number, b: number): number {
  return a >= b ? amount * (a / b) : amount / (b / a);
}

/** Goes by tag, because a date of another realm fails `instanceof`. */
export function isDate(value: unknown): value is Date {
  return typeof value === 'object' && Object.prototype.toString.call(value) === '[object Date]';
}

const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

/** Milliseconds since 1970. `Date.parse` alone would read a string in the machine's time zone. */
export function parseEpoch(epoch: unknown): number {
  let ms = typeof epoch === 'number' || isDate(epoch) ? new Date(epoch).getTime() : NaN;
  const [, day, time = '00:00', zone = 'Z'] = (typeof epoch === 'string' && ISO.exec(epoch)) || [];
  if (day && new Date(day).toJSON()?.startsWith(day)) ms = Date.parse(`${day}T${time}${zone}`);
  if (!Number.isNaN(ms)) return ms;
  throw check.badNumber(
    'epoch',
    'a valid Date, an ISO 8601 string such as "2026-03-02T08:00+01:00", or a number',
    epoch,
  );
}
