// Finds the parts of a workbook. Only `readWorkbook` loads this file.
import { posix } from 'node:path';
import { Archive } from './archive';
import type { Limits } from './limits';
import { dayStyles } from './number-formats';
import { type Shared, type SheetRow, sharedStrings, sheetRows } from './sheet-xml';
import type { Refuse } from './table-error';
import { elementsOf, unescape } from './xml';

export interface SheetEntry {
  name: string;
  isHidden: boolean;
  part: string;
}

interface Link {
  id: string | undefined;
  kind: string;
  part: string;
}

export class Workbook {
  readonly sheets: SheetEntry[];
  /** Whether it counts days from 1904, as old Macs did. */
  readonly from1904: boolean;
  private readonly archive: Archive;
  private readonly shared: Shared;

  constructor(
    bytes: Buffer,
    private readonly limits: Limits,
    private readonly refuse: Refuse,
  ) {
    if (bytes[0] === 0xd0 && bytes[1] === 0xcf)
      throw refuse('is an .xls workbook, or has a password. Save it as .xlsx without one.');
    if (bytes[0] !== 0x50 || bytes[1] !== 0x4b)
      throw refuse('is not an .xlsx workbook. Read a CSV file with readTable.');
    this.archive = new Archive(bytes, limits.maxBytes, refuse);
    const main = this.linksOf('').find(({ kind }) => kind === 'officeDocument')?.part ?? 'xl/workbook.xml';
    const book = elementsOf(main.endsWith('.bin') ? undefined : this.archive.unpack(main), refuse);
    const links = this.linksOf(main);
    if (book('/workbook').length === 0 || links.length === 0)
      throw refuse('is an archive, but not an .xlsx workbook. Save it as one.');
    const parts = new Map(links.filter(({ kind }) => kind === 'worksheet').map(({ id, part }) => [id, part]));
    this.sheets = book('sheets/sheet').flatMap((sheet) => {
      const part = parts.get(Object.entries(sheet).find(([name]) => name.endsWith(':id'))?.[1]);
      return part === undefined
        ? []
        : { name: unescape(sheet.name), isHidden: /hidden/i.test(sheet.state ?? ''), part };
    });
    this.from1904 = book('workbook/workbookPr').some(({ date1904 }) => date1904 === '1' || date1904 === 'true');
    const [strings, styles] = ['sharedStrings', 'styles']
      .map((wanted) => links.find(({ kind }) => kind === wanted))
      .map((link) => link && this.archive.unpack(link.part));
    const style = elementsOf(styles, refuse);
    this.shared = {
      strings: sharedStrings(strings, refuse),
      styles: dayStyles(style('cellXfs/xf'), style('numFmts/numFmt')),
    };
  }

  /** The rows of a sheet, which can be gone through more than once. `refuse` names the sheet. */
  rowsOf({ part }: SheetEntry, refuse: Refuse): Iterable<SheetRow> {
    const xml = this.archive.unpack(part);
    if (!xml) throw refuse('is missing from the file. Save the workbook again.');
    return { [Symbol.iterator]: () => sheetRows(xml, this.shared, this.limits, refuse) };
  }

  /** The parts that one refers to. Those of the whole file are under `''`. */
  private linksOf(part: string): Link[] {
    const { dir, base } = posix.parse(part);
    const xml = this.archive.unpack(posix.join(dir, '_rels', `${base}.rels`));
    const elements = elementsOf(xml, this.refuse);
    return elements('Relationships/Relationship').map(({ Id, Type = '', Target }) => ({
      id: Id,
      kind: posix.basename(Type),
      part: posix.resolve('/', dir, unescape(Target).replaceAll('\\', '/')).slice(1),
    }));
  }
}
