// Writes workbooks as ECMA-376 lays them out.
import { zipSync } from 'fflate';

/** Text, a number, nothing, or the attributes and the content of a cell in XML. */
export type Cell = string | number | null | [attributes: string, content: string];

export const LINK = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

/** A number of days, shown as a date and a time. */
export const days = (count: number): Cell => ['s="1"', `<v>${count}</v>`];

function cellXml(cell: Cell): string {
  if (cell === null) return '<c/>';
  if (typeof cell === 'number') return `<c><v>${cell}</v></c>`;
  return typeof cell === 'string' ? `<c t="inlineStr"><is><t>${cell}</t></is></c>` : `<c ${cell[0]}>${cell[1]}</c>`;
}

/** Each sheet is its rows, or their XML. */
export function partsOf(sheets: Record<string, Cell[][] | string>, from1904 = false): Record<string, string> {
  const names = Object.keys(sheets);
  const files: Record<string, string> = {
    'xl/workbook.xml': `<workbook xmlns:r="${LINK}"><workbookPr date1904="${Number(from1904)}"/><sheets>${names
      .map((name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="s${i}"/>`)
      .join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships><Relationship Id="f" Type="${LINK}/styles" Target="styles.xml"/>${names
      .map((_, i) => `<Relationship Id="s${i}" Type="${LINK}/worksheet" Target="worksheets/sheet${i}.xml"/>`)
      .join('')}</Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
  };
  Object.values(sheets).forEach((rows, i) => {
    const xml = typeof rows === 'string' ? rows : rows.map((row) => `<row>${row.map(cellXml).join('')}</row>`).join('');
    files[`xl/worksheets/sheet${i}.xml`] = `<worksheet><sheetData>${xml}</sheetData></worksheet>`;
  });
  return files;
}

export function zip(files: Record<string, string | Buffer>, level: 0 | 1 = 1): Buffer {
  const parts = Object.entries(files).map(([name, content]) => [name, new Uint8Array(Buffer.from(content))]);
  return Buffer.from(zipSync(Object.fromEntries(parts), { level }));
}

export const workbook = (...given: Parameters<typeof partsOf>): Buffer => zip(partsOf(...given));
