// Which sheet of a workbook has the table.
import type { Wanted } from './columns';
import { type HeaderRow, absentFrom, countFound, findHeader, placesOf } from './headers';
import { marksMissing } from './missing';
import { firstRows } from './sheet';
import type { SheetRow } from './sheet-xml';
import { refusalsOf } from './table-error';
import type { Workbook } from './workbook';

interface Sheet {
  name: string;
  rows: Iterable<SheetRow>;
  first: HeaderRow[];
  header: HeaderRow | undefined;
}

/** A lookup sheet or a glossary may spell a column's name in a list of words, which makes it no header. */
function weigh({ first, header }: Sheet, wanted: Wanted[]): { figures: number; isMention: boolean } {
  const { cells, line } = header!;
  const places = wanted.flatMap((column) => placesOf(column.header, cells));
  const below = first.flatMap((row) => (row.line > line ? places.map((place) => row.cells[place] ?? '') : []));
  const figures = below.filter((cell) => /\d/.test(cell)).length;
  const words = below.filter((cell) => /^\D+$/.test(cell) && !marksMissing(cell)).length;
  const above = first.find((row) => row.line === line - 1)?.cells ?? [];
  const filled = (row: string[]): number => row.filter(Boolean).length;
  const needsFigures = wanted.every(({ type }) => type !== 'text' && type !== 'boolean');
  const isInList =
    places.every((place) => above[place]) && filled(above) >= Math.max(needsFigures ? 1 : 2, filled(cells));
  return { figures, isMention: isInList ? figures <= words : needsFigures && figures < words };
}

/** The sheet that has the wanted columns, or else the one that comes nearest. */
export function chooseSheet(book: Workbook, file: string, given: string | number | undefined, wanted: Wanted[]): Sheet {
  const refuse = refusalsOf(file);
  const list = (sheets: { name: string }[]): string => sheets.map(({ name }) => JSON.stringify(name)).join(', ');
  const sheets = book.sheets
    .filter(({ name, isHidden }, i) => (given === undefined ? !isHidden : given === name || given === i + 1))
    .map((entry): Sheet => {
      const rows = book.rowsOf(entry, refusalsOf(file, entry.name));
      const first = firstRows(rows);
      return { name: entry.name, rows, first, header: findHeader(() => first, wanted) };
    });
  if (sheets.length === 0) {
    const sought = given === undefined ? 'visible sheet' : `sheet ${JSON.stringify(given)}`;
    throw refuse(`has no ${sought}. Its sheets are ${list(book.sheets)}.`).ofKind('absentSheet');
  }
  const complete = sheets
    .filter(({ header }) => header && absentFrom(header, wanted).length === 0)
    .map((sheet) => ({ ...sheet, ...weigh(sheet, wanted) }));
  const tables = complete.every(({ isMention }) => isMention) ? complete : complete.filter((each) => !each.isMention);
  if (tables.length > 1) {
    const likeliest = tables.reduce((best, each) => (each.figures > best.figures ? each : best));
    const advice = `Give one, as in { sheet: ${JSON.stringify(likeliest.name)} }.`;
    throw refuse(`has these columns in more than one sheet: ${list(tables)}. ${advice}`);
  }
  const found = ({ header }: Sheet): number => (header ? countFound(header, wanted) : -1);
  return tables[0] ?? sheets.reduce((best, each) => (found(each) > found(best) ? each : best));
}
