// From text to rows of cells: finds the delimiter and the header, and keeps line numbers.
import { parse } from 'papaparse';
import type { Wanted } from './columns';
import { type Grid, GridBuilder } from './grid';
import { type HeaderRow, MOST_TITLE_LINES, findHeader, requireColumns } from './headers';
import type { Limits } from './limits';
import { RowLengths } from './row-lengths';
import type { Refuse } from './table-error';
import type { TableOptions } from './table-options';

const DELIMITERS = [',', ';', '\t', '|'];
/** Stands in for the delimiter of a file of one column; decoding has refused any text that has it. */
const NO_DELIMITER = '\0';
/** As R's `write.table` writes a header. */
const SPACED = /^"[^"\n]*"(?: "[^"\n]*")+$/;

/** Also unwraps what the parser does not see as quoted: `="007"`, and a quote after a space. */
function clean(cell: string): string {
  const trimmed = cell.trim();
  const quoted = trimmed.endsWith('"') && (trimmed !== cell || cell[0] === '=') && /^=?"((?:[^"]|"")*)"$/.exec(trimmed);
  return quoted ? quoted[1].replaceAll('""', '"').trim() : trimmed;
}

function split(line: string, delimiter: string): string[] {
  return (parse<string[]>(line, { delimiter, newline: '\n' }).data[0] ?? []).map(clean);
}

interface HeaderLine extends HeaderRow {
  delimiter: string;
  /** The offset of the text after it. */
  end: number;
}

/** Each of the first lines, read with each delimiter. A header's own cells may have line breaks in quotes. */
function* candidates(text: string, only: string | undefined): Generator<HeaderLine> {
  const lines = text.slice(0, 1 << 20).split('\n', MOST_TITLE_LINES);
  for (let i = 0, start = 0; i < lines.length; start += lines[i++].length + 1) {
    const isOpen = (line: string): boolean => line.split('"').length % 2 === 0;
    let line = lines[i];
    for (let j = i + 1; isOpen(line) && j < Math.min(lines.length, i + 20); j++) line += `\n${lines[j]}`;
    if (isOpen(line)) line = lines[i];
    for (const delimiter of only ? [only] : SPACED.test(line) ? [' '] : DELIMITERS) {
      yield { delimiter, cells: split(line, delimiter), line: i + 1, end: start + line.length + 1 };
    }
  }
}

function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let next = text.indexOf('\n');
  return (offset) => {
    for (; next >= 0 && next < offset; next = text.indexOf('\n', next + 1)) line++;
    return line;
  };
}

/** R's `write.table` starts each row with its number, in quotes by default, and gives that column no header. */
function rowNameDelimiter(text: string, { cells, delimiter, end }: HeaderLine): string | undefined {
  const [first] = text.slice(end, end + (1 << 16)).split('\n', 1);
  const found = /^"\d+"([,;\t| ])/.exec(first)?.[1] ?? /^1(\t)/.exec(first)?.[1];
  if (found === undefined || (cells.length > 1 && found !== delimiter) || cells[0] === '') return undefined;
  if (first[0] === '"' ? text[end - 2] !== '"' : !/\n2\t/.test(text.slice(end + first.length, end + first.length + 3)))
    return undefined;
  const row = split(first, found);
  return row.length === cells.length + 1 && row.at(-1) !== '' ? found : undefined;
}

export function readCsv(
  text: string,
  wanted: Wanted[],
  options: TableOptions & { delimiter?: string },
  limits: Limits,
  refuse: Refuse,
): Grid {
  const only = options.delimiter ?? /^"?sep=(.)"?[,;\t]*\n/i.exec(text)?.[1];
  const header = findHeader(() => candidates(text, only), wanted);
  requireColumns(header, wanted, refuse);
  const { end } = header;
  const afterRowName = rowNameDelimiter(text, header);
  const delimiter = afterRowName ?? (header.cells.length === 1 && !only ? NO_DELIMITER : header.delimiter);
  const headers = afterRowName ? ['', ...header.cells] : header.cells;
  const lineAt = lineCounter(text);
  const builder = new GridBuilder({ cells: headers, line: lineAt(end - 1) }, wanted, options, limits, refuse);
  const lengths = new RowLengths(headers.length, delimiter, afterRowName !== undefined, refuse);
  let start = end;

  // The parser drops a byte-order mark, which would shift its offsets.
  parse<string[]>(text.slice(end).replace(/^\ufeff/, ' '), {
    delimiter,
    newline: '\n',
    // The fast mode splits the whole text into lines first.
    fastMode: false,
    step({ data, errors, meta }) {
      const line = lineAt(start);
      start = end + meta.cursor;
      if (errors.length > 0) throw refuse('a quotation mark is not closed, or has text after it.', line);
      const cells = data.map(clean);
      if (!builder.isData(cells, line)) return;
      lengths.add(cells, line);
      builder.add(cells, line);
    },
  });
  lengths.finish();
  return { ...builder.grid, delimiter: delimiter === NO_DELIMITER ? undefined : delimiter };
}
