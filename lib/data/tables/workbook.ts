// Unpacks a workbook within the limits, and has read-excel-file read its sheets. Only `readWorkbook` loads this file.
import { posix } from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { messageOf } from '../../core/kernel/errors';
import { DAY, DAY_ZERO } from './date-cells';
import type { Limits } from './limits';
import { attributeOf, prepareSheet, tagsOf, withoutFormats } from './sheet-xml';
import type { Refuse } from './table-error';

export type SheetCell = string | number | boolean | Date | null;

export interface SheetEntry {
  name: string;
  isHidden: boolean;
  part: string;
}

// eslint-disable-next-line @typescript-eslint/no-require-imports -- its CommonJS build has no types of its own
const { readSheet } = require('read-excel-file/universal') as {
  readSheet: (archive: ArrayBuffer, sheet: string) => Promise<SheetCell[][]>;
};

const BOOK = 'xl/workbook.xml';
const LINKS = 'xl/_rels/workbook.xml.rels';

export class Workbook {
  readonly sheets: SheetEntry[];
  /** Whether it counts days from 1904, as old Macs did. */
  readonly from1904: boolean;
  private readonly common: Record<string, Uint8Array>;
  private unpacked = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly limits: Limits,
    private readonly refuse: Refuse,
  ) {
    if (bytes[0] === 0xd0 && bytes[1] === 0xcf)
      throw refuse('is an .xls workbook, or has a password. Save it as .xlsx without one.');
    if (bytes[0] !== 0x50 || bytes[1] !== 0x4b)
      throw refuse('is not an .xlsx workbook. Read a CSV file with readTable.');
    const index = this.unpack([BOOK, LINKS]);
    if (!index[BOOK] || !index[LINKS]) throw refuse('is an archive, but not an .xlsx workbook. Save it as one.');
    const book = Buffer.from(index[BOOK]).toString();
    const links = tagsOf(Buffer.from(index[LINKS]).toString(), 'Relationship').map((tag) => ({
      id: attributeOf(tag, 'Id'),
      kind: posix.basename(attributeOf(tag, 'Type') ?? ''),
      part: posix.resolve('/xl', attributeOf(tag, 'Target') ?? '').slice(1),
    }));
    const parts = new Map(links.filter(({ kind }) => kind === 'worksheet').map(({ id, part }) => [id, part]));
    this.sheets = tagsOf(book, 'sheet').flatMap((tag) => {
      const part = parts.get(attributeOf(tag, '\\w+:id'));
      const isHidden = /hidden/i.test(attributeOf(tag, 'state') ?? '');
      return part === undefined ? [] : { name: attributeOf(tag, 'name') ?? '', isHidden, part };
    });
    this.from1904 = /^(?:1|true)$/.test(attributeOf(tagsOf(book, 'workbookPr')[0] ?? '', 'date1904') ?? '');
    const shared = links.filter(({ kind }) => kind === 'styles' || kind === 'sharedStrings').map(({ part }) => part);
    // Without the flag the library counts all days from 1900, so that a duration is the same in either system.
    this.common = { ...index, ...this.unpack(shared), [BOOK]: Buffer.from(book.replace(/\sdate1904=/, ' unused=')) };
  }

  /** The cells of a sheet, from its first row and column. `refuse` names the sheet. */
  async read({ name, part }: SheetEntry, refuse: Refuse): Promise<SheetCell[][]> {
    const xml = this.unpack([part])[part];
    if (!xml) throw refuse('is missing from the file. Save the workbook again.');
    const sheet = prepareSheet(Buffer.from(xml.buffer, xml.byteOffset, xml.length), this.limits, refuse);
    const rows = await this.parse(name, { ...this.common, [part]: sheet }, refuse);
    if (!rows.some((row) => row.some((cell) => cell instanceof Date))) return rows;
    // The library rounds days down, and so gives 08:04 as 08:03:59.999. Without formats it gives the days themselves.
    const isRounded = (cell: SheetCell): boolean =>
      cell instanceof Date && cell.getTime() % 1000 !== 0 && (cell.getTime() + 1) % 1000 !== 0;
    const days = rows.some((row) => row.some(isRounded))
      ? await this.parse(name, { ...this.common, [part]: withoutFormats(sheet) }, refuse)
      : undefined;
    rows.forEach((row, i) =>
      row.forEach((cell, j) => {
        if (!(cell instanceof Date)) return;
        cell.setTime(days ? DAY_ZERO + Math.round(Number(days[i][j]) * DAY) : 1000 * Math.round(cell.getTime() / 1000));
      }),
    );
    return rows;
  }

  private async parse(name: string, parts: Record<string, Uint8Array>, refuse: Refuse): Promise<SheetCell[][]> {
    const archive = zipSync(parts, { level: 0 });
    try {
      return await readSheet(archive.buffer, name);
    } catch (error) {
      throw refuse(`is damaged (${messageOf(error)}). Save the workbook again.`);
    }
  }

  /** No part is given more room than the size that the archive declares for it. */
  private unpack(parts: string[]): Record<string, Uint8Array> {
    const { maxBytes } = this.limits;
    let files: Record<string, Uint8Array>;
    try {
      files = unzipSync(this.bytes, {
        filter: ({ name, originalSize }) => parts.includes(name) && (this.unpacked += originalSize) <= maxBytes,
      });
    } catch (error) {
      throw this.refuse(`is damaged (${messageOf(error)}). Save the workbook again.`);
    }
    if (this.unpacked <= maxBytes) return files;
    throw this.refuse(`has more than ${maxBytes} bytes once unpacked. Split it, or raise the option maxBytes.`);
  }
}
