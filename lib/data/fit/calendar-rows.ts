// The rates of a day or a week, as the rows of a calendar.
import { A_MONDAY, DAY, WEEKDAYS, aheadOfUtc, offsetOf } from '../../core/base/clock';
import { type TimeUnit, convert, parseEpoch } from '../../core/base/units';

/** A row for `new Calendar`. Its `value` is arrivals per unit of time. */
export interface RateRow {
  days: string;
  from: string;
  to: string;
  value: number;
}

function timeOfDay(ms: number): string {
  if (ms === DAY) return '24:00';
  return new Date(ms)
    .toISOString()
    .slice(11, 23)
    .replace(/(:00)?\.000$/, '');
}

/** `undefined` unless the period is a day or a week. Rows end at midnight, so that a holiday takes out just its own day. */
export function calendarRows(
  rates: readonly { at: number; rate: number }[],
  period: number,
  unit: TimeUnit,
  epoch: string | number | Date = A_MONDAY,
): RateRow[] | undefined {
  const msOf = (time: number): number => Math.round(convert(time, unit, 'millisecond'));
  const length = msOf(period);
  if (length !== DAY && length !== 7 * DAY) return undefined;
  const origin = Math.round(parseEpoch(epoch) + aheadOfUtc(offsetOf(epoch)));
  const rows: RateRow[] = [];
  for (const [i, { at, rate }] of rates.entries()) {
    const end = origin + msOf(rates[i + 1]?.at ?? period);
    for (let from = origin + msOf(at); rate > 0 && from < end;) {
      const day = Math.floor(from / DAY);
      const to = Math.min(end, (day + 1) * DAY);
      const days = length === DAY ? 'daily' : WEEKDAYS.at(day % 7)!.toLowerCase();
      rows.push({ days, from: timeOfDay(from - day * DAY), to: timeOfDay(to - day * DAY), value: rate });
      from = to;
    }
  }
  return rows;
}
