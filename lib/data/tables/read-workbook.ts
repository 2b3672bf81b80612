import * as check from '../../core/base/check';
import { type CellOf, type Columns, parseColumns } from './columns';
import { GridBuilder } from './grid';
import { requireColumns } from './headers';
import { limitsOf } from './limits';
import { rowsOf } from './rows';
import { gridOf } from './sheet';
import { chooseSheet } from './sheet-choice';
import { refusalsOf } from './table-error';
import { openTable } from './table-file';
import { type TableOptions, checkOptions } from './table-options';

/** Options of `readWorkbook`. */
export interface ReadWorkbookOptions extends TableOptions {
  /** The name of a sheet, or its number from 1. By default it is the one visible sheet that has the columns. */
  sheet?: string | number;
}

/** The rows of one sheet of an .xlsx file, with the types, rules and errors of `readTable`. */
// eslint-disable-next-line @typescript-eslint/require-await -- a refusal is a rejection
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
  const [file, bytes] = openTable('readWorkbook', path, limits.maxBytes);
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a program that reads no workbook does not load the libraries
  const { Workbook } = require('./workbook') as typeof import('./workbook');
  const book = new Workbook(bytes, limits, refusalsOf(file));
  const { name, rows, header } = chooseSheet(book, file, options.sheet, wanted);
  const refuse = refusalsOf(file, name);
  requireColumns(header, wanted, refuse);
  const grid = gridOf(rows, new GridBuilder(header, wanted, options, limits, refuse), book.from1904, refuse);
  return rowsOf(grid, wanted, options, refuse) as { [K in keyof C]: CellOf<C[K]> }[];
}
