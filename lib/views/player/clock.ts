// Times in the model's own terms.
import { A_MONDAY, readingAt } from '../../core/base/clock';
import { figure, plural } from '../../core/base/text';
import { UNITS, convert } from '../../core/base/units';
import type { Recording } from '../watch/recording';

/** A time in the model's unit, finely enough to tell most events apart. */
export function plainTime({ from, to, frames }: Recording, time: number): string {
  const decimals = Math.max(0, Math.min(12, 1 - Math.floor(Math.log10((to - from || 1) / frames.length))));
  return String(Number(time.toFixed(decimals)));
}

export function timeWithUnit(recording: Recording, time: number): string {
  const text = plainTime(recording, time);
  return recording.unit ? `${text} ${recording.unit}${text === '1' ? '' : 's'}` : text;
}

/** The date, or the day and the hour of a run that lasts for hours; `undefined` if neither would mean anything. */
export function clockTime(recording: Recording, time: number): string | undefined {
  const { epoch, clocks, unit, from, to } = recording;
  const offset = clocks?.findLast(([at]) => at <= time)?.[1] ?? recording.offset ?? '';
  const hours = (amount: number): number => convert(amount, unit, 'hour');
  if (epoch === undefined && !clocks && (unit === undefined || unit === 'day' || from < 0 || hours(to) < 2))
    return undefined;
  const { day, weekday, date, clock } = readingAt(time, { unit, epoch: epoch ?? A_MONDAY, offset: offset || 'Z' });
  if (date === undefined) return undefined;
  const shown = clock.slice(0, hours(to - from) < 4 ? 8 : 5);
  if (epoch !== undefined) return `${weekday} ${date} ${shown} UTC${offset}`;
  if (clocks) return `week ${Math.floor(day / 7) + 1}, ${weekday} ${shown}`;
  if (hours(to) > 24) return `day ${day + 1}, ${shown}`;
  return `${24 * day + Number(clock.slice(0, 2))} h ${Number(clock.slice(3, 5))} min`;
}

/** Round speeds, in the model's time for each second. The third shows a few events a second. */
export function speedsOf({ from, to, unit, frames }: Recording): { rate: number; name: string }[] {
  const length = to - from || 1;
  const easy = Math.min(length / 15, (5 * length) / frames.length);
  return [1 / 10, 1 / 3, 1, 3, 10, 40, 200].map((factor) => {
    const own = unit && (UNITS.findLast((each) => convert(easy * factor, unit, each) >= 1) ?? unit);
    const amount = Number(convert(easy * factor, unit, own).toPrecision(1));
    return { rate: convert(amount, own, unit), name: `${own ? plural(amount, own) : figure(amount)} a second` };
  });
}
