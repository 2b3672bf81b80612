// From what clocks showed to moments in UTC.
import type { Column, RefuseCell, Values } from './conventions';
import { readDate } from '../../core/spelling/dates';
import type { TableOptions } from './table-options';
import { zoneNamed } from '../../core/spelling/zone';

/** The end of a cell that may be an offset, which spares taking the others apart again. */
const MAY_HAVE_OFFSET = /(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)$/i;

function offsetOf(cell: string): number | undefined {
  if (!MAY_HAVE_OFFSET.test(cell)) return undefined;
  return (readDate(cell, 'dmy') ?? readDate(cell, 'mdy') ?? readDate(cell, 'ymd'))?.offset;
}

/** The one way, if there is only one, to choose for each row so that the rows are in order, rising or falling. */
function settleByOrder(moments: Values, later: Map<number, number>): Values | undefined {
  const sweep = (rows: number[], sign: number): Values | undefined => {
    const chosen = [...moments];
    let last = -Infinity;
    for (const row of rows) {
      const choices = [sign * moments[row]!, sign * (later.get(row) ?? moments[row]!)].filter((each) => each >= last);
      if (choices.length === 0) return undefined;
      last = Math.min(...choices);
      chosen[row] = sign * last;
    }
    return chosen;
  };
  const rows = moments.flatMap((moment, row) => (moment === undefined ? [] : row));
  const backwards = [...rows].reverse();
  const ways = [sweep(rows, 1), sweep(backwards, -1), sweep(backwards, 1), sweep(rows, -1)].filter(
    (way) => way !== undefined,
  );
  // Rows that are all in that hour do not show which way they run.
  const isSettled =
    later.size < rows.length && ways.every((way) => way.every((moment, row) => moment === ways[0][row]));
  return isSettled ? ways[0] : undefined;
}

/** `clocks` has what each cell of the column shows, in milliseconds since 1970. */
export function momentsOf(column: Column, clocks: Values, options: TableOptions, refuse: RefuseCell): Values {
  const { cells } = column;
  const offsets = cells.map(offsetOf);
  if (options.timeZone === undefined) {
    const bare = clocks.findIndex((clock, row) => clock !== undefined && offsets[row] === undefined);
    const other = offsets.findIndex(Boolean);
    if (bare >= 0 && other >= 0) {
      const problem = `has no offset from UTC, but "${cells[other]}" in the same column has. Give its zone, as in { timeZone: 'Europe/Berlin' }.`;
      throw refuse(column, bare, problem).ofKind('ambiguous');
    }
    return clocks.map((clock, row) => (clock === undefined ? undefined : clock - (offsets[row] ?? 0)));
  }
  const zone = zoneNamed('timeZone', options.timeZone);
  const later = new Map<number, number>();
  const moments = clocks.map((clock, row) => {
    if (clock === undefined) return undefined;
    if (offsets[row] !== undefined) return clock - offsets[row];
    const [first, second] = zone.momentsOf(clock) as Values;
    // Some zones change at midnight, and a date alone means the start of that day.
    const isDay = (): boolean => clock % 86_400_000 === 0 && !/:|\d ?[ap]\.?m/i.test(cells[row]);
    if (first === undefined) {
      if (isDay()) return zone.jumpFrom(clock);
      throw refuse(column, row, `never came in ${zone.name}, as the clocks went forward. Correct it, or the timeZone.`);
    }
    if (second !== undefined && !isDay()) later.set(row, second);
    return first;
  });
  if (later.size === 0) return moments;
  const settled = settleByOrder(moments, later);
  if (settled) return settled;
  if (options.repeatedHour === 'earlier') return moments;
  if (options.repeatedHour === 'later') return moments.map((moment, row) => later.get(row) ?? moment);
  const problem = `came twice in ${zone.name}, as the clocks went back. Give { repeatedHour: 'earlier' } or 'later', or write its offset from UTC.`;
  throw refuse(column, [...later.keys()][0], problem).ofKind('ambiguous');
}
