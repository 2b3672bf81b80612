// Lengths and moments of simulation time, as a calendar and a clock would give them.
import { type TimeUnit, UNITS, convert, parseEpoch } from './units';
import { moment } from './text';

/** @internal What a result keeps of how its model tells the time. */
export interface TimeSettings {
  unit?: TimeUnit;
  epoch?: string;
  slots?: { width: number; period?: number };
}

const DAY_SECONDS = 86_400;
const WEEKDAYS = ['Thu', 'Fri', 'Sat', 'Sun', 'Mon', 'Tue', 'Wed'];

/** @internal The largest unit of which a length is a handful, so that a fortnight is not read off in minutes. */
export function readableUnit(length: number, unit: TimeUnit | undefined): TimeUnit | undefined {
  return unit && (UNITS.slice(UNITS.indexOf(unit)).findLast((each) => convert(length, unit, each) >= 5) ?? unit);
}

/** @internal 21,600 minutes are "15 days". A length that is not round keeps its exact figure, so that a run can be repeated. */
export function duration(length: number, unit: TimeUnit | undefined): string {
  if (unit === undefined) return moment(length);
  const said = (count: number, each: TimeUnit): string => `${moment(count)} ${each}${count === 1 ? '' : 's'}`;
  const largest = UNITS.findLast((each) => convert(length, unit, each) >= 1) ?? unit;
  const count = convert(length, unit, largest);
  if (length >= 120 && Number.isInteger(2 * count)) return said(count, largest);
  const isPlain = length < 1000 || largest === unit;
  return said(length, unit) + (isPlain ? '' : ` (about ${said(Number(count.toFixed(1)), largest)})`);
}

/** @internal How many days a period lasts, if it is a whole number of them, so that its times are those of a clock. */
export function daysIn(period: number | undefined, unit: TimeUnit | undefined): number | undefined {
  const days = unit && period !== undefined ? convert(period, unit, 'day') : 0;
  return days > 0.5 && Math.abs(days - Math.round(days)) < 1e-9 ? Math.round(days) : undefined;
}

/**
 * @internal The time on the wall, with the day if `days` is more than 1. Without an epoch, time 0 is midnight. The
 * midnight at which something ends belongs to the day before, as 24:00.
 */
export function clockAt(time: number, { unit, epoch }: TimeSettings, days = 1, isEnd = false): string {
  // An epoch's own offset is dropped, since its reader lives by that clock and not by UTC.
  const origin = epoch === undefined ? 0 : parseEpoch(epoch.replace(/(Z|[+-]\d\d:\d\d)$/, '')) / 1000;
  const seconds = Math.round(origin + convert(time, unit, 'second'));
  const day = Math.floor((seconds - Number(isEnd)) / DAY_SECONDS);
  const past = seconds - day * DAY_SECONDS;
  const clock =
    past === DAY_SECONDS ? '24:00' : new Date(1000 * past).toISOString().slice(11, past % 60 === 0 ? 16 : 19);
  if (days === 1) return clock;
  if (days === 7 && epoch !== undefined) return `${WEEKDAYS[((day % 7) + 7) % 7]} ${clock}`;
  return `day ${((day - Math.floor(origin / DAY_SECONDS)) % days) + 1} ${clock}`;
}

/** @internal Such as "08:00 to 16:00", or "120 to 180 minutes" where the slots are not those of a day. */
export function describeStretch(from: number, to: number, times: TimeSettings): string {
  const { unit, slots } = times;
  const days = daysIn(slots?.period, unit);
  if (days === undefined) return `${moment(from)} to ${moment(to)}${unit ? ` ${unit}s` : ''}`;
  return `${clockAt(from, times, days)} to ${clockAt(to, times, days, true)}`;
}

/** @internal */
export function describeSlot(start: number, times: TimeSettings): string {
  const { width, period = Infinity } = times.slots ?? {};
  return width ? describeStretch(start, Math.min(start + width, period), times) : `from time ${moment(start)}`;
}
