// A table that a command is given, as CSV or as a workbook.
import type { Columns } from '../../data/tables/columns';
import { readTable } from '../../data/tables/read-table';
import { readWorkbook } from '../../data/tables/read-workbook';
import { TableError } from '../../data/tables/table-error';
import { optionNames } from '../../data/tables/table-options';
import type { ReadOptions } from './fit-flags';

const OPTIONS = optionNames(['delimiter', 'encoding', 'sheet']);

export async function rowsOf(file: string, columns: Columns, options: ReadOptions): Promise<Record<string, unknown>[]> {
  const given = Object.fromEntries(
    Object.entries(options).filter(([name, value]) => OPTIONS.includes(name) && value !== undefined),
  );
  const isWorkbook = /\.xls[xm]$/i.test(file);
  const stray = (isWorkbook ? ['delimiter', 'encoding'] : ['sheet']).find((name) => name in given);
  if (stray) {
    const kind = isWorkbook ? 'a workbook' : 'a CSV file, and not as an .xlsx workbook';
    throw new TypeError(`--${stray} does not apply, because ${file} is read as ${kind}.`);
  }
  if (!isWorkbook) return readTable(file, columns, options.delimiter === '\\t' ? { ...given, delimiter: '\t' } : given);
  try {
    return await readWorkbook(file, columns, given);
  } catch (error) {
    // A sheet may be named 2026, so digits are its number only if they are not its name.
    const isAbsent = error instanceof TableError && error.kind === 'absentSheet';
    if (!isAbsent || !/^[1-9]\d{0,3}$/.test(String(options.sheet))) throw error;
    return await readWorkbook(file, columns, { ...given, sheet: Number(options.sheet) });
  }
}

/** No table has a column called NUL, so asking for that shows which it has. */
export async function headersOf(file: string, options: ReadOptions): Promise<string[]> {
  try {
    await rowsOf(file, { '\0': 'text' }, options);
    return [];
  } catch (error) {
    if (error instanceof TableError && error.headers) return error.headers.filter(Boolean);
    throw error;
  }
}
