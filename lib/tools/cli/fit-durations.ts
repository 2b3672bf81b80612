// The time from one column to another, for --from and --to of passivate fit.
import { plural } from '../../core/base/text';
import { convert } from '../../core/base/units';
import { DAY } from '../../data/tables/date-cells';
import type { ColumnType, FitFlags } from './fit-flags';
import { type Row, cellsOf } from './fit-log';

/** Without the error in the last bits, which would make equal durations differ. */
function difference(from: number, to: number): number {
  const digits = Math.floor(Math.log10(Math.max(Math.abs(from), Math.abs(to)) || 1));
  return Number((to - from).toFixed(Math.max(0, Math.min(100, 14 - digits))));
}

/** `rows` have both cells. Those that end before they start are not `kept`. */
export function durationsOf(
  rows: Row[],
  type: ColumnType,
  { from, to, unit }: FitFlags,
): { kept: Row[]; values: number[]; warnings: string[] } {
  let overnight = 0;
  const all = rows.map((row) => {
    const [start, end] = [Number(row.value), Number(row.end)];
    if (type === 'number' || type === 'duration') return difference(start, end);
    const length = type === 'date' ? end - start : Math.round(convert(end - start, unit ?? 'second', 'millisecond'));
    // From 23:50 to 00:10 is 20 minutes, but from 10:10 to 10:05 is a slip.
    const isOvernight = type === 'time' && length <= -DAY / 2;
    if (isOvernight) overnight++;
    return convert(isOvernight ? length + DAY : length, 'millisecond', unit);
  });
  const backwards = rows.filter((_, i) => all[i] < 0);
  if (backwards.length > rows.length / 2)
    throw new RangeError(`In most rows "${to}" is before "${from}". Swap --from and --to.`);
  const warnings = [
    backwards.length > 0 &&
      `${plural(backwards.length, 'row is', 'rows are')} left out, where "${to}" is before "${from}". The first starts at ${cellsOf(from!)(backwards[0])}.`,
    overnight > 0 &&
      `Times of day have no dates, so ${plural(overnight, 'row is', 'rows are')} taken to end on the next day.`,
  ].filter((warning) => warning !== false);
  return { kept: rows.filter((_, i) => all[i] >= 0), values: all.filter((x) => x >= 0), warnings };
}
