// Times in the model's own terms.
import { UNITS, convert } from '../../core/base/units';
import { figure, plural } from '../../core/base/text';
import type { Recording } from '../watch/recording';

const DAYS = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];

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
export function clockTime({ epoch, unit, from, to }: Recording, time: number): string | undefined {
  const seconds = (amount: number): number => convert(amount, unit, 'second');
  if (epoch === undefined && (unit === undefined || unit === 'day' || from < 0 || seconds(to) < 2 * 3600))
    return undefined;
  const date = new Date((epoch ?? 0) + Math.round(1000 * seconds(time)));
  if (Number.isNaN(date.getTime())) return undefined;
  const [day, hour] = date.toISOString().split('T');
  const clock = hour.slice(0, seconds(to - from) < 4 * 3600 ? 8 : 5);
  if (epoch !== undefined) return `${DAYS[date.getUTCDay()]} ${day} ${clock} UTC`;
  if (seconds(to) > 86_400) return `day ${1 + Math.floor(date.getTime() / 86_400_000)}, ${clock}`;
  return `${Math.floor(date.getTime() / 3_600_000)} h ${date.getUTCMinutes()} min`;
}

/** Round speeds, in the model's time for each second, around one that shows a few events a second. */
export function speedsOf({ from, to, unit, frames }: Recording): {
  speeds: { rate: number; text: string }[];
  usual: number;
} {
  const length = to - from || 1;
  const easy = Math.min(length / 15, (5 * length) / frames.length);
  const speeds = [1 / 10, 1 / 3, 1, 3, 10, 40, 200].map((factor) => {
    const own = unit && (UNITS.findLast((each) => convert(easy * factor, unit, each) >= 1) ?? unit);
    const amount = Number(convert(easy * factor, unit, own).toPrecision(1));
    return { rate: convert(amount, own, unit), text: `${own ? plural(amount, own) : figure(amount)} a second` };
  });
  return { speeds, usual: 2 };
}
