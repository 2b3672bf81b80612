import { unparse } from 'papaparse';

/** Rows as lines of CSV, each ended, in which text never becomes a formula. */
export function csvLines(rows: unknown[][]): string {
  // Papa's own pattern lets a formula through if it has a line break in it. Numbers are not strings, so -1 stays -1.
  return rows.length === 0 ? '' : `${unparse(rows, { escapeFormulae: /^\s*[=+\-@]|^[\t\r]/, newline: '\n' })}\n`;
}
