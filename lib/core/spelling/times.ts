// Times of day and durations, in seconds.
import { type DecimalMark, readNumber } from './numbers';

/** As Python writes an end that is past midnight, and as `spellTime` does. */
const NEXT_DAY = /^1 ?d(?:ay)?,? (?=\d+:)/;
const TIME = /^(\d{1,2})(?:[:.h](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?)?(?:\s*([ap])\.?\s?m\.?)?$/i;

function decimal(digits: string | undefined): number {
  return Number(digits?.includes(',') ? digits.replace(',', '.') : (digits ?? 0));
}

/** Seconds since midnight, from 8:05, 08:05:30.5, 8h05, 8:05 PM, 8pm or 1 day, 1:05:00. */
export function readTimeOfDay(cell: string): number | undefined {
  const match = TIME.exec(cell.replace(NEXT_DAY, ''));
  if (!match) return undefined;
  const [, h, m, s, half] = match as (string | undefined)[];
  const [hour, minute, second] = [decimal(h), decimal(m), decimal(s)];
  // 8.30 alone could as well be a decimal number of hours, or a spreadsheet's fraction of a day.
  if (!half && (m === undefined || (s === undefined && cell.includes('.')))) return undefined;
  if (minute > 59 || second >= 60 || (half && (hour < 1 || hour > 12))) return undefined;
  const total = 3600 * (half ? (hour % 12) + (/p/i.test(half) ? 12 : 0) : hour) + 60 * minute + second;
  return total <= 86_400 ? total + (match[0] === cell ? 0 : 86_400) : undefined;
}

/** What a duration of two parts, such as 3:20, means. */
export type ShortDuration = 'h:mm' | 'm:ss';

const CLOCK = /^(?:(\d+)\s*(?:days?,?|d)\s*)?(\d+):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?$/i;
const ISO = /^P(?=.)(?:([\d.,]+)D)?(?:T(?=.)(?:([\d.,]+)H)?(?:([\d.,]+)M)?(?:([\d.,]+)S)?)?$/i;
const WORDS = new RegExp(
  `^${['d|days?', 'h|hrs?|hours?', 'm|mins?|minutes?', 's|secs?|seconds?', 'ms']
    .map((unit) => `(?:(\\d(?:[\\d.,]*\\d)?)\\s*(?:${unit})\\.?,?\\s*)?`)
    .join('')}$`,
  'i',
);
const SECONDS_IN = [86_400, 3600, 60, 1, 0.001];

/** Seconds, from 0:03:20, 3:20, 1 day, 2:00:00, PT3M20S or 3 min 20 s. */
export function readDuration(cell: string, short: ShortDuration, mark: DecimalMark): number | undefined {
  const clock = CLOCK.exec(cell) as (string | undefined)[] | null;
  if (clock) {
    const [, days, first, second, third, fraction] = clock;
    const isMinutes = third === undefined && (fraction !== undefined || (short === 'm:ss' && days === undefined));
    const [h, m, s] = isMinutes ? ['0', first, second] : [first, second, third];
    return 86_400 * decimal(days) + 3600 * decimal(h) + 60 * decimal(m) + decimal(`${s ?? 0}${fraction ?? ''}`);
  }
  const parts = (ISO.exec(cell) ?? WORDS.exec(cell))?.slice(1) as (string | undefined)[] | undefined;
  const total = parts?.reduce((sum, part, i) => sum + (part ? (readNumber(part, mark) ?? NaN) * SECONDS_IN[i] : 0), 0);
  return Number.isFinite(total) ? total : undefined;
}
