// Lengths and moments of simulation time, as a calendar and a clock would give them.
import { type TimeUnit, UNITS, convert, parseEpoch } from './units';
import { moment } from './text';

/** What a result keeps of how its model tells the time. */
export interface TimeSettings {
  unit?: TimeUnit;
  /** ISO 8601, or milliseconds since 1970. */
  epoch?: string | number;
  /** The offset from UTC of the clocks, such as `+10:00`. By default it is that of the epoch. */
  offset?: string;
  slots?: { width: number; period?: number };
}

export const DAY = 86_400_000;
/** From 1 January 1970. */
export const WEEKDAYS = ['Thu', 'Fri', 'Sat', 'Sun', 'Mon', 'Tue', 'Wed'];
/** What a calendar takes time 0 for, if the model has no epoch. */
export const A_MONDAY = '1970-01-05';

/** The largest unit of which a length is a handful, so that a fortnight is not read off in minutes. */
export function readableUnit(length: number, unit: TimeUnit | undefined): TimeUnit | undefined {
  return unit && (UNITS.slice(UNITS.indexOf(unit)).findLast((each) => convert(length, unit, each) >= 5) ?? unit);
}

/** 21,600 minutes are "15 days". A length that is not round keeps its exact figure, so that a run can be repeated. */
export function duration(length: number, unit: TimeUnit | undefined): string {
  if (unit === undefined) return moment(length);
  const said = (count: number, each: TimeUnit): string => `${moment(count)} ${each}${count === 1 ? '' : 's'}`;
  const largest = UNITS.findLast((each) => convert(length, unit, each) >= 1) ?? unit;
  const count = convert(length, unit, largest);
  if (length >= 120 && Number.isInteger(2 * count)) return said(count, largest);
  const isPlain = length < 1000 || largest === unit;
  return said(length, unit) + (isPlain ? '' : ` (about ${said(Number(count.toFixed(1)), largest)})`);
}

/** How many days a period lasts, if it is a whole number of them, so that its times are those of a clock. */
export function daysIn(period: number | undefined, unit: TimeUnit | undefined): number | undefined {
  const days = unit && period !== undefined ? convert(period, unit, 'day') : 0;
  return days > 0.5 && Math.abs(days - Math.round(days)) < 1e-9 ? Math.round(days) : undefined;
}

/** The offset that an epoch is written with. Its reader lives by that clock, and not by UTC. */
export function offsetOf(epoch: unknown): string | undefined {
  return typeof epoch === 'string' ? /[+-]\d\d:\d\d$/.exec(epoch)?.[0] : undefined;
}

/** How many milliseconds clocks with an offset such as `+10:00` are ahead of UTC. */
export function aheadOfUtc(offset: string | undefined): number {
  return -parseEpoch(`1970-01-01T00:00${offset ?? 'Z'}`);
}

/**
 * What the clocks show at a time. Without an epoch, time 0 is midnight. Its `day` is counted from that of
 * time 0. The midnight at which something ends belongs to the day before, as 24:00.
 */
export function readingAt(
  time: number,
  { unit, epoch = 0, offset = offsetOf(epoch) }: TimeSettings,
  isEnd = false,
): { day: number; weekday: string; date: string | undefined; clock: string } {
  const origin = parseEpoch(epoch) + aheadOfUtc(offset);
  const ms = Math.round(origin + convert(time, unit, 'millisecond'));
  const day = Math.floor((ms - Number(isEnd)) / DAY);
  const past = Math.min(DAY, Math.max(0, ms - day * DAY));
  return {
    day: day - Math.floor(origin / DAY),
    weekday: WEEKDAYS[((day % 7) + 7) % 7],
    date: new Date(day * DAY).toJSON()?.split('T')[0],
    clock: past === DAY ? '24:00:00' : new Date(past).toISOString().slice(11, 19),
  };
}

/** A time within a cycle of `days` days. */
export function clockAt(time: number, times: TimeSettings, days = 1, isEnd = false): string {
  const { day, weekday, clock } = readingAt(time, times, isEnd);
  const name = days === 7 && times.epoch !== undefined ? weekday : `day ${(day % days) + 1}`;
  return (days === 1 ? '' : `${name} `) + clock.replace(/:00$/, '');
}

/** Such as "08:00 to 16:00", or "120 to 180 minutes" where the slots are not those of a day. */
export function describeStretch(from: number, to: number, times: TimeSettings): string {
  const { unit, slots } = times;
  const days = daysIn(slots?.period, unit);
  if (days === undefined) return `${moment(from)} to ${moment(to)}${unit ? ` ${unit}s` : ''}`;
  return `${clockAt(from, times, days)} to ${clockAt(to, times, days, true)}`;
}

export function describeSlot(start: number, times: TimeSettings): string {
  const { width, period = Infinity } = times.slots ?? {};
  return width ? describeStretch(start, Math.min(start + width, period), times) : `from time ${moment(start)}`;
}
