// From the XML of a sheet, and of the strings that sheets share, to stored values.
import { MOST_TITLE_LINES } from './headers';
import { type Limits, requireWithin } from './limits';
import { type Refuse, damage } from './table-error';
import { type Attributes, type XmlListener, readXml } from './xml';

/** A number with the format of a date or a time is in `days`. An error, such as #DIV/0!, is text. */
export type SheetCell = string | number | { days: number };

export interface SheetRow {
  line: number;
  /** It has holes where cells are empty. */
  cells: (SheetCell | undefined)[];
}

/** What the cells of a workbook refer to by number. */
export interface Shared {
  strings: string[];
  /** For each style, whether it shows days. */
  styles: boolean[];
}

/** Gathers the value of a cell or a string, which may be in several runs, and leaves out its phonetic reading. */
class Content implements XmlListener {
  private value: string | undefined;
  private isValue = false;
  private isPhonetic = false;

  open(name: string): void {
    if (name === 'rPh') this.isPhonetic = true;
    this.isValue = (name === 'v' || name === 't') && !this.isPhonetic;
    if (this.isValue) this.value ??= '';
    // An inline string may also have a copy in a `v`.
    if (name === 'is') this.value = '';
  }

  close(name: string): void {
    this.isValue = false;
    if (name === 'rPh') this.isPhonetic = false;
  }

  text(text: string): void {
    if (this.isValue) this.value += text;
  }

  take(): string | undefined {
    const { value } = this;
    this.value = undefined;
    if (!value?.includes('_x')) return value;
    return value.replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  }
}

export function sharedStrings(xml: Buffer | undefined, refuse: Refuse): string[] {
  const strings: string[] = [];
  const content = new Content();
  const listener: XmlListener = {
    open: (name) => content.open(name),
    text: (text) => content.text(text),
    close: (name) => (name === 'si' ? strings.push(content.take() ?? '') : content.close(name)),
  };
  if (xml) Array.from(readXml(xml, listener, refuse));
  return strings;
}

const BOOLEANS = new Map(Object.entries({ 0: 'FALSE', 1: 'TRUE', false: 'FALSE', true: 'TRUE' }));

/** `undefined` for a value that a cell of its type or style cannot have. */
function valueOf(text: string, { t = 'n', s = '0' }: Attributes, { strings, styles }: Shared): SheetCell | undefined {
  if (t === 's') return strings[Number(text)];
  if (t === 'b') return BOOLEANS.get(text.trim());
  if (t !== 'n') return text;
  const number = Number(text);
  if (!Number.isFinite(number) || !(s === '0' || Number(s) < styles.length)) return undefined;
  return styles[Number(s)] ? { days: number } : number;
}

class SheetListener implements XmlListener {
  readonly rows: SheetRow[] = [];
  private readonly content = new Content();
  private cell: Attributes | undefined;
  private hasFormula = false;
  private row: SheetRow = { line: 0, cells: [] };
  private line = 0;
  private column = 0;
  private width = 0;

  constructor(
    private readonly shared: Shared,
    private readonly limits: Limits,
    private readonly refuse: Refuse,
  ) {}

  open(name: string, attributes: () => Attributes): void {
    if (name === 'c') [this.cell, this.hasFormula] = [attributes(), false];
    else if (name === 'f') this.hasFormula = true;
    else if (name === 'row') [this.line, this.column] = [Number(attributes().r ?? this.line + 1), 0];
    else if (this.cell) this.content.open(name);
  }

  text(text: string): void {
    this.content.text(text);
  }

  close(name: string): void {
    if (name === 'c' && this.cell) this.endCell(this.cell);
    else this.content.close(name);
  }

  private endCell(cell: Attributes): void {
    this.cell = undefined;
    this.moveTo(cell.r);
    const text = this.content.take();
    const isEmpty = !text?.trim();
    if (isEmpty && (!this.hasFormula || (text !== undefined && /str$/i.test(cell.t ?? '')))) return;
    const { line, column } = this;
    const value = isEmpty ? '#UNCALCULATED!' : valueOf(text!, cell, this.shared);
    if (value === undefined || !(line >= Math.max(1, this.row.line)))
      throw this.refuse(damage(`cell ${column} of row ${line} is out of order, or has a bad value or style`));
    this.width = Math.max(this.width, column);
    requireWithin(this.limits, line - MOST_TITLE_LINES, line * this.width, this.refuse);
    if (line > this.row.line) this.rows.push((this.row = { line, cells: [] }));
    this.row.cells[column - 1] = value;
  }

  /** A cell with no address follows the one before it. */
  private moveTo(address = ''): void {
    let [column, i] = [0, 0];
    for (; address.charCodeAt(i) > 64; i++) column = 26 * column + (address.charCodeAt(i) & 31);
    this.column = column || this.column + 1;
    if (i < address.length) this.line = Number(address.slice(i));
  }
}

/** The rows that have a value. No more of the sheet is read than they are asked for. */
export function* sheetRows(xml: Buffer, shared: Shared, limits: Limits, refuse: Refuse): Generator<SheetRow> {
  const listener = new SheetListener(shared, limits, refuse);
  const { rows } = listener;
  // The last row may go on in the next piece.
  for (const _ of readXml(xml, listener, refuse)) yield* rows.splice(0, rows.length - 1);
  yield* rows;
}
