// Ties simulation time to physical time.
import * as check from '../base/check';
import { NANOSECONDS, convert, convertLengths, isDate } from '../base/units';
import { reading } from '../kernel/context';
import type { Settings } from '../kernel/settings';

function inModelUnit(call: string, amount: number, nanoseconds: number): number {
  const { unitLength } = reading(call).settings;
  return convertLengths(
    Number.isFinite(amount) ? amount : check.finite(`${call}: amount`, amount),
    nanoseconds,
    unitLength,
  );
}

/** `n` seconds in the model's unit. */
export function seconds(n: number): number {
  return inModelUnit('seconds', n, NANOSECONDS.second);
}

/** `n` minutes in the model's unit. */
export function minutes(n: number): number {
  return inModelUnit('minutes', n, NANOSECONDS.minute);
}

/** `n` hours in the model's unit. */
export function hours(n: number): number {
  return inModelUnit('hours', n, NANOSECONDS.hour);
}

/** `n` days of 24 hours in the model's unit. */
export function days(n: number): number {
  return inModelUnit('days', n, NANOSECONDS.day);
}

export function timeToDate({ epoch, unit }: Settings, time: number): Date {
  return new Date(epoch + Math.round(convert(check.finite('toDate: time', time), unit, 'millisecond')));
}

export function dateToTime({ epoch, unit }: Settings, date: Date): number {
  if (!isDate(date) || Number.isNaN(date.getTime())) throw check.wrongType('toTime: date', 'a valid Date', date);
  return convert(date.getTime() - epoch, 'millisecond', unit);
}
