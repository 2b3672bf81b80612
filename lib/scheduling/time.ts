// Ties simulation time to physical time.
import * as check from '../base/check';
import { type TimeUnit, convert, isDate } from '../base/units';
import { reading } from '../kernel/context';
import type { Settings } from '../kernel/settings';

function inModelUnit(amount: number, unit: TimeUnit): number {
  const { settings } = reading(`${unit}s`);
  return convert(check.finite(`${unit}s: amount`, amount), unit, settings.unit);
}

/** `n` seconds in the model's unit. */
export function seconds(n: number): number {
  return inModelUnit(n, 'second');
}

/** `n` minutes in the model's unit. */
export function minutes(n: number): number {
  return inModelUnit(n, 'minute');
}

/** `n` hours in the model's unit. */
export function hours(n: number): number {
  return inModelUnit(n, 'hour');
}

/** `n` days of 24 hours in the model's unit. */
export function days(n: number): number {
  return inModelUnit(n, 'day');
}

/** @internal */
export function timeToDate({ epoch, unit }: Settings, time: number): Date {
  return new Date(epoch + Math.round(convert(check.finite('toDate: time', time), unit, 'millisecond')));
}

/** @internal */
export function dateToTime({ epoch, unit }: Settings, date: Date): number {
  if (!isDate(date) || Number.isNaN(date.getTime())) throw check.wrongType('toTime: date', 'a valid Date', date);
  return convert(date.getTime() - epoch, 'millisecond', unit);
}
