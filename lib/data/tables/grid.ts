// Collects the cells of the wanted columns from the rows under a header, whether of a CSV file or of a sheet.
import type { Wanted } from './columns';
import type { Values } from './conventions';
import { type HeaderRow, normalize, placesOf } from './headers';
import { type Limits, requireWithin } from './limits';
import { marksMissing } from './missing';
import type { Refuse } from './table-error';
import type { TableOptions } from './table-options';
import { Totals } from './totals';

export interface Grid {
  /** `undefined` for a sheet, and for a file of one column. */
  delimiter?: string;
  /** The line on which each row begins. */
  lines: number[];
  /** What has been seen of rows that sum up the others, unless they are to be kept. */
  totals: Totals | undefined;
  /** For each wanted column its trimmed cells; `undefined` if the file lacks an optional one. */
  columns: (string[] | undefined)[];
  /** For each wanted column of a sheet, the cells that are stored as numbers, and so have only one reading. */
  numbers?: Values[];
}

export class GridBuilder {
  readonly grid: Grid;
  /** Where each wanted column is in a row, or -1. */
  readonly indexes: number[];
  private readonly names: string[];
  private readonly named: Set<string>;
  private readonly present: number;
  private readonly skipped: Set<number>;

  constructor(
    readonly header: HeaderRow,
    readonly wanted: Wanted[],
    options: TableOptions,
    private readonly limits: Limits,
    private readonly refuse: Refuse,
  ) {
    this.names = header.cells.map(normalize);
    this.named = new Set(this.names.filter(Boolean));
    this.indexes = wanted.map((column) => {
      const places = placesOf(column.header, header.cells);
      if (places.length > 1) throw refuse(`two columns are named "${column.header}".`, header.line);
      return places[0] ?? -1;
    });
    this.present = this.indexes.filter((index) => index >= 0).length;
    this.skipped = new Set(options.skipLines);
    const addable = this.indexes.filter((_, i) => wanted[i].type === 'number' || wanted[i].type === 'duration');
    const totals = options.totals === 'keep' ? undefined : new Totals(header.cells.length, addable);
    this.grid = { lines: [], totals, columns: this.indexes.map((index) => (index < 0 ? undefined : [])) };
  }

  /** False for a row that is skipped or empty, a comment, and the header over again. */
  isData(cells: string[], line: number): boolean {
    return !this.skipped.has(line) && cells.some(Boolean) && !this.isComment(cells) && !this.repeatsHeader(cells, line);
  }

  add(cells: string[], line: number): void {
    const { lines, totals, columns } = this.grid;
    totals?.add(cells);
    lines.push(line);
    requireWithin(this.limits, lines.length, lines.length * this.present, this.refuse);
    columns.forEach((column, i) => column?.push(cells[this.indexes[i]] ?? ''));
  }

  /** Tickets, colours and a spreadsheet's errors start with # too, so a comment must also fail to be a row. */
  private isComment(cells: string[]): boolean {
    const [start] = cells;
    if (start[0] !== '#' || /^#(?:\d|[\p{Lu}/0_.¡¿]+[!?]?$)/u.test(start) || /^#{3,}$/.test(start)) return false;
    if (cells.slice(this.names.length).some(Boolean)) return true;
    if (this.names.length > 1 && !cells.slice(1).some(Boolean) && /^#+(?:\s|$)|\s.*\s/.test(start)) return true;
    return this.wanted.some(({ type, optional }, i) => {
      const cell = cells[this.indexes[i]];
      if (type === 'text' || this.indexes[i] < 0) return false;
      if (cell === undefined) return !optional;
      if (this.indexes[i] === 0) return true;
      return (
        /^#\s/.test(start) && type !== 'boolean' && /^\D+$/.test(cell) && !marksMissing(cell) && !/inf/i.test(cell)
      );
    });
  }

  private repeatsHeader(cells: string[], line: number): boolean {
    if (this.named.size < 2 || cells.some((cell) => /^\d/.test(cell))) return false;
    const names = cells.map((cell) => normalize(cell));
    const shared = new Set(names.filter((name) => this.named.has(name))).size;
    if (shared < 2 || shared <= this.named.size / 2) return false;
    if (shared === this.named.size && names.every((name, i) => name === (this.names[i] ?? ''))) return true;
    throw this.refuse('a second header starts here, with other columns. Give each table a file of its own.', line);
  }
}
