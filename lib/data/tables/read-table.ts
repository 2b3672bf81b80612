import * as check from '../../core/base/check';
import { type CellOf, type Columns, parseColumns } from './columns';
import { readCsv } from './csv';
import { decode, refuseWorkbook } from './decode';
import { limitsOf, requireFewLines } from './limits';
import { rowsOf } from './rows';
import { refusalsOf } from './table-error';
import { openTable } from './table-file';
import { type TableOptions, checkOptions } from './table-options';

/** Options of `readTable`. Only `unit` is needed for a file that is not ambiguous. */
export interface ReadTableOptions extends TableOptions {
  delimiter?: string;
  /** Such as `'windows-1250'`. UTF-8, UTF-16 and Windows-1252 are recognized without it. */
  encoding?: string;
}

/**
 * The rows of a CSV file, as people save one, with the given columns. It throws a `TableError` for a cell that is
 * bad, empty or ambiguous; nothing is guessed, and nothing depends on the machine's locale or time zone.
 */
export function readTable<const C extends Columns>(
  path: string | { href: string },
  columns: C,
  options: ReadTableOptions = {},
): { -readonly [K in keyof C]: CellOf<C[K]> }[] {
  const wanted = parseColumns('readTable', columns);
  checkOptions('readTable', options, ['delimiter', 'encoding']);
  check.optionalText('readTable: encoding', options.encoding);
  if (options.delimiter !== undefined && !/^[^"\r\n]$/.test(options.delimiter)) {
    throw check.wrongType('readTable: delimiter', 'one character', options.delimiter);
  }
  const limits = limitsOf('readTable', options);
  const [file, bytes] = openTable('readTable', path, limits.maxBytes);
  const refuse = refusalsOf(file);
  refuseWorkbook(bytes, refuse);
  requireFewLines(bytes, wanted.filter(({ optional }) => !optional).length, limits, refuse);
  const grid = readCsv(decode(bytes, options.encoding, refuse), wanted, options, limits, refuse);
  return rowsOf(grid, wanted, options, refuse) as { [K in keyof C]: CellOf<C[K]> }[];
}
