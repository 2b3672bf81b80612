import * as check from '../../core/base/check';
import { type CellOf, type Columns, type Wanted, parseColumns } from './columns';
import { type HeaderRow, absentFrom, countFound, requireColumns } from './headers';
import { limitsOf } from './limits';
import { rowsOf } from './rows';
import { gridOf, headerOf } from './sheet';
import { refusalsOf } from './table-error';
import { openTable } from './table-file';
import { type TableOptions, checkOptions } from './table-options';
import type { SheetCell, Workbook } from './workbook';

/** Options of `readWorkbook`. */
export interface ReadWorkbookOptions extends TableOptions {
  /** The name of a sheet, or its number from 1. By default it is the one visible sheet that has the columns. */
  sheet?: string | number;
}

interface Sheet {
  name: string;
  rows: SheetCell[][];
  header: HeaderRow | undefined;
}

/** The sheet that has the wanted columns, or else the one that comes nearest. */
async function chooseSheet(
  book: Workbook,
  file: string,
  given: ReadWorkbookOptions['sheet'],
  wanted: Wanted[],
): Promise<Sheet> {
  const list = (sheets: { name: string }[]): string => sheets.map(({ name }) => JSON.stringify(name)).join(', ');
  const entries = book.sheets.filter(({ name, isHidden }, i) =>
    given === undefined ? !isHidden : given === name || given === i + 1,
  );
  let best: Sheet | undefined;
  let most = -1;
  for (const entry of entries) {
    const rows = await book.read(entry, refusalsOf(file, entry.name));
    const header = headerOf(rows, wanted);
    const found = !header ? -1 : absentFrom(header, wanted).length === 0 ? Infinity : countFound(header, wanted);
    if (best && found === Infinity && most === Infinity) {
      throw refusalsOf(file)(
        `has these columns in more than one sheet: ${list([best, entry])}. Give one, as in { sheet: ${JSON.stringify(best.name)} }.`,
      );
    }
    if (!best || found > most) [best, most] = [{ name: entry.name, rows, header }, found];
  }
  if (best) return best;
  const sought = given === undefined ? 'visible sheet' : `sheet ${JSON.stringify(given)}`;
  throw refusalsOf(file)(`has no ${sought}. Its sheets are ${list(book.sheets)}.`).ofKind('absentSheet');
}

/** The rows of one sheet of an .xlsx file, with the types, rules and errors of `readTable`. */
export async function readWorkbook<const C extends Columns>(
  path: string | { href: string },
  columns: C,
  options: ReadWorkbookOptions = {},
): Promise<{ -readonly [K in keyof C]: CellOf<C[K]> }[]> {
  const wanted = parseColumns('readWorkbook', columns);
  checkOptions('readWorkbook', options, ['sheet']);
  if (typeof options.sheet === 'number') check.whole('readWorkbook: sheet', options.sheet, 1);
  else check.optionalText('readWorkbook: sheet', options.sheet);
  const limits = limitsOf('readWorkbook', options);
  // This comes before any await, while it is still known which model is reading.
  const [file, bytes] = openTable('readWorkbook', path, limits.maxBytes);
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a program that reads no workbook does not load the library
  const { Workbook } = require('./workbook') as typeof import('./workbook');
  const book = new Workbook(bytes, limits, refusalsOf(file));
  const { name, rows, header } = await chooseSheet(book, file, options.sheet, wanted);
  const refuse = refusalsOf(file, name);
  requireColumns(header, wanted, refuse);
  const grid = gridOf(rows, header, book.from1904, wanted, limits, refuse);
  return rowsOf(grid, wanted, options, refuse) as { [K in keyof C]: CellOf<C[K]> }[];
}
