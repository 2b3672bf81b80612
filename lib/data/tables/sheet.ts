// From the stored values of a sheet to the cells that a CSV file would have.
import type { Wanted } from './columns';
import type { Values } from './conventions';
import { DAY, DAY_ZERO, spellClock, spellTime } from './date-cells';
import type { Grid, GridBuilder } from './grid';
import { type HeaderRow, MOST_TITLE_LINES } from './headers';
import type { SheetCell, SheetRow } from './sheet-xml';
import type { Refuse } from './table-error';

/** More days than these are a date that is out of place. The end of a night's work can be a time on the next day. */
const MOST_DAYS: Partial<Record<Wanted['type'], number>> = { time: 2, duration: 10_000 };

/** Dates, times of day and durations are all stored as days, and the column's type says which is meant. */
function spellDays(days: number, from1904: boolean, type: Wanted['type']): string {
  const length = Math.round(days * DAY);
  if (Math.abs(days) >= 3_000_000) return '#NUM!';
  if (length >= (MOST_DAYS[type] ?? 1) * DAY)
    return spellClock(DAY_ZERO + length + (from1904 ? 1462 * DAY : length < 60 * DAY ? DAY : 0));
  return length < 0 ? `-${spellTime(-length)}` : spellTime(length);
}

function spell(cell: SheetCell | undefined, from1904: boolean): string {
  if (typeof cell === 'object') return spellDays(cell.days, from1904, 'duration');
  return typeof cell === 'string' ? cell.replace(/\r\n?/g, '\n').trim() : String(cell ?? '');
}

/** The rows among which the header is. */
export function firstRows(rows: Iterable<SheetRow>): HeaderRow[] {
  const first: HeaderRow[] = [];
  for (const { cells, line } of rows) {
    if (line > MOST_TITLE_LINES) break;
    first.push({ cells: Array.from(cells, (cell) => spell(cell, false)), line });
  }
  return first;
}

/** A duration that has lost its format is in days, and one typed as a number is not. Only a large whole one is clear. */
function requireFormats(
  { lines, columns }: Grid,
  wanted: Wanted[],
  numbers: Values[],
  longest: Values,
  refuse: Refuse,
): void {
  wanted.forEach(({ header }, i) => {
    const days = longest[i];
    const row = days === undefined ? -1 : numbers[i].findIndex((n) => n && (n % 1 > 0 || n <= Math.max(1, days)));
    if (row < 0) return;
    const problem =
      'is ambiguous: it is a plain number among times, which a sheet stores as days. Format it as a time, or write its unit, as in 3 min.';
    throw refuse(problem, lines[row], { column: header, value: columns[i]![row] }).ofKind('ambiguous');
  });
}

export function gridOf(rows: Iterable<SheetRow>, builder: GridBuilder, from1904: boolean, refuse: Refuse): Grid {
  const { indexes, grid, header, wanted } = builder;
  const numbers = wanted.map((): Values => []);
  const longest: Values = [];
  for (const { cells: stored, line } of rows) {
    if (line <= header.line) continue;
    const cells: string[] = [];
    for (let i = 0; i < Math.max(stored.length, header.cells.length); i++) cells.push(spell(stored[i], from1904));
    if (!builder.isData(cells, line)) continue;
    builder.add(cells, line);
    wanted.forEach(({ type }, i) => {
      const cell = stored[indexes[i]];
      const isExact = typeof cell === 'number' && (type === 'number' || (type === 'duration' && cell >= 0));
      numbers[i].push(isExact ? cell : undefined);
      if (typeof cell !== 'object') return;
      grid.columns[i]![grid.lines.length - 1] = spellDays(cell.days, from1904, type);
      if (type === 'duration') longest[i] = Math.max(longest[i] ?? 0, cell.days);
    });
  }
  requireFormats(grid, wanted, numbers, longest, refuse);
  return { ...grid, numbers };
}
