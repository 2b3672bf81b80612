// --start and --end of passivate fit, on the scale of the column.
import { type TimeUnit, convert } from '../../core/base/units';
import { DAY } from '../../data/tables/date-cells';
import { readDate } from '../../core/spelling/dates';
import { readTimeOfDay } from '../../core/spelling/times';
import type { Zone } from '../../core/spelling/zone';
import type { FitFlags } from './fit-flags';

type Edge = 'start' | 'end';

/** What the clocks showed, in milliseconds since 1970. The year comes first, so that there is only one reading. */
function dateOf(edge: Edge, text: string, zone: Zone | undefined): number {
  const stamp = /^\d{4}-/.test(text) ? readDate(text, 'ymd') : undefined;
  if (!stamp) {
    throw new TypeError(`--${edge} must be a date such as 2026-03-02 or 2026-03-02T08:00, but it is "${text}".`);
  }
  const { clock, offset } = stamp;
  if (offset !== undefined) return zone ? zone.clockAt(clock - offset) : clock - offset;
  return edge === 'end' && /^[\d-]+$/.test(text) ? clock + DAY : clock;
}

function timeOf(edge: Edge, text: string, unit: TimeUnit | undefined): number {
  const seconds = readTimeOfDay(text);
  if (seconds === undefined) throw new TypeError(`--${edge} must be a time of day such as 08:00, but it is "${text}".`);
  return convert(seconds, 'second', unit);
}

export function spanOf(flags: FitFlags, areDates: boolean, zone: Zone | undefined): Partial<Record<Edge, number>> {
  const [start, end] = (['start', 'end'] as const).map((edge) => {
    const text = flags[edge];
    if (text === undefined) return undefined;
    return areDates ? dateOf(edge, text, zone) : timeOf(edge, text, flags.unit);
  });
  if (start !== undefined && end !== undefined && start >= end)
    throw new RangeError(`--start must be before --end, but they are ${flags.start} and ${flags.end}.`);
  return { start, end };
}
