// Finds the header among the first rows, and the wanted columns in it.
import type { Wanted } from './columns';
import type { Refuse } from './table-error';

export interface HeaderRow {
  cells: string[];
  line: number;
}

export const MOST_TITLE_LINES = 200;

/** `serviceTime`, `Service time` and `SERVICE_TIME` are one header. */
export function normalize(header: string): string {
  return header
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_\-"\u200b]/g, '');
}

/** Where a header is. Failing the usual match, R's dots and the # of a header written as a comment are left out. */
export function placesOf(header: string, cells: string[]): number[] {
  if (header === '') return cells.length > 1 && cells[0] === '' ? [0] : [];
  const under = (spell: (name: string) => string): number[] => {
    const name = spell(header);
    return name === '' ? [] : cells.flatMap((cell, i) => (spell(cell) === name ? i : []));
  };
  const usual = under(normalize);
  return usual.length > 0 ? usual : under((name) => normalize(name).replace(/^#+|(?<!\d)\.|\.(?!\d)/g, ''));
}

export function countFound({ cells }: HeaderRow, wanted: Wanted[]): number {
  return wanted.filter(({ header }) => placesOf(header, cells).length > 0).length;
}

const filled = ({ cells }: HeaderRow): number => cells.filter(Boolean).length;

/** Whether `earlier`, with the rows `between`, is a table of its own and not a title above `later`. */
function headsRows(earlier: HeaderRow, between: HeaderRow[], later: HeaderRow, found: number): boolean {
  if (found === 0 || between.length === 0) return false;
  if (filled(earlier) === 1) return between.some(({ cells }) => /^-?\d+(?:[.,:]\d+)*$/.test(cells[0]));
  return found > 1 || earlier.cells.every((cell) => cell === '' || placesOf(cell, later.cells).length > 0);
}

function bestOf<H extends HeaderRow>(rows: Iterable<H>, wanted: Wanted[], withComments: boolean): H | undefined {
  let best: H | undefined;
  let most = 0;
  const seen: H[] = [];
  for (const row of rows) {
    if (filled(row) === 0 || (!withComments && row.cells[0].startsWith('#'))) continue;
    // A line that has every column and more than one cell cannot be a title.
    if (best && most === wanted.length && filled(best) > 1 && row.line > best.line) break;
    seen.push(row);
    const found = countFound(row, wanted);
    if (best) {
      const { line, cells } = best;
      const lead =
        found - most || filled(row) - filled(best) || (row.line === line ? row.cells.length - cells.length : 0);
      if (lead <= 0) continue;
      const between = seen.filter((other) => other.line > line && other.line < row.line);
      if (headsRows(best, between, row, most)) break;
    }
    [best, most] = [row, found];
  }
  return best;
}

/** The first row that has the most of the wanted columns, and then the most cells: a title has fewer. */
export function findHeader<H extends HeaderRow>(rows: () => Iterable<H>, wanted: Wanted[]): H | undefined {
  const plain = bestOf(rows(), wanted, false);
  const any = bestOf(rows(), wanted, true);
  if (!plain || !any) return any;
  // `#` alone heads a column of numbers, and starts no comment.
  return countFound(any, wanted) > countFound(plain, wanted) || (any.cells[0] === '#' && countFound(any, wanted) > 0)
    ? any
    : plain;
}

export function absentFrom(row: HeaderRow, wanted: Wanted[]): Wanted[] {
  const absent = wanted.filter(({ header }) => placesOf(header, row.cells).length === 0);
  // A date without its time of day would be read as midnight.
  const isNeeded = ({ optional, isClock, key }: Wanted): boolean =>
    !optional || (isClock === true && absent.filter((other) => other.key === key).length === 1);
  return absent.length === wanted.length ? absent : absent.filter(isNeeded);
}

export function requireColumns(row: HeaderRow | undefined, wanted: Wanted[], refuse: Refuse): asserts row {
  if (row === undefined) throw refuse('is empty.');
  const absent = absentFrom(row, wanted);
  if (absent.length === 0) return;
  const list = (cells: string[]): string => cells.map((cell) => JSON.stringify(cell.slice(0, 40))).join(', ');
  const seen = list(row.cells.filter(Boolean).slice(0, 30));
  const error = refuse(`has no column ${list(absent.map(({ header }) => header))}. Its header seems to be ${seen}.`);
  throw Object.defineProperty(error, 'headers', { value: row.cells });
}
