// From the stored values of a sheet to the cells that a CSV file would have.
import type { Wanted } from './columns';
import type { Values } from './conventions';
import { DAY, DAY_ZERO, spellClock } from './date-cells';
import { type Grid, GridBuilder } from './grid';
import { type HeaderRow, MOST_TITLE_LINES, findHeader } from './headers';
import type { Limits } from './limits';
import type { Refuse } from './table-error';
import type { SheetCell } from './workbook';

/** In a column of durations, more days than this are a date that is out of place. */
const LONGEST_DURATION = 10_000 * DAY;

/** Dates, times of day and durations are all stored as days, and the column's type says which is meant. */
function spellDays(cell: Date, from1904: boolean, type?: Wanted['type']): string {
  const length = cell.getTime() - DAY_ZERO;
  if (!(Math.abs(length) < 3_000_000 * DAY)) return '#NUM!';
  const isClock =
    length < DAY || (type === 'time' && length === DAY) || (type === 'duration' && length < LONGEST_DURATION);
  if (!isClock) return spellClock(DAY_ZERO + length + (from1904 ? 1462 * DAY : length < 60 * DAY ? DAY : 0));
  const size = Math.abs(length);
  const hours = String(Math.floor(size / 3_600_000)).padStart(2, '0');
  return `${length < 0 ? '-' : ''}${hours}${new Date(size).toISOString().slice(13, 23).replace('.000', '')}`;
}

function spell(cell: SheetCell, from1904: boolean): string {
  if (cell === null) return '';
  if (typeof cell === 'object') return spellDays(cell, from1904);
  return typeof cell === 'boolean' ? String(cell).toUpperCase() : String(cell).replace(/\r\n?/g, '\n').trim();
}

export function headerOf(rows: SheetCell[][], wanted: Wanted[]): HeaderRow | undefined {
  const first = rows
    .slice(0, MOST_TITLE_LINES)
    .map((row, i) => ({ cells: row.map((cell) => spell(cell, false)), line: i + 1 }));
  return findHeader(() => first, wanted);
}

export function gridOf(
  rows: SheetCell[][],
  header: HeaderRow,
  from1904: boolean,
  wanted: Wanted[],
  limits: Limits,
  refuse: Refuse,
): Grid {
  const builder = new GridBuilder(header, wanted, limits, refuse);
  const { indexes, grid } = builder;
  const numbers = wanted.map((): Values => []);
  for (let line = header.line + 1; line <= rows.length; line++) {
    const row = rows[line - 1];
    const cells = row.map((cell) => spell(cell, from1904));
    if (!builder.isData(cells, line)) continue;
    builder.add(cells, line);
    wanted.forEach(({ type }, i) => {
      const cell = row[indexes[i]] ?? null;
      const isExact = typeof cell === 'number' && (type === 'number' || (type === 'duration' && cell >= 0));
      numbers[i].push(isExact ? cell : undefined);
      if (cell !== null && typeof cell === 'object' && (type === 'time' || type === 'duration')) {
        grid.columns[i]![grid.lines.length - 1] = spellDays(cell, from1904, type);
      }
    });
  }
  return { ...grid, numbers };
}
