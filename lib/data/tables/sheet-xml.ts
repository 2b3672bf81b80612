// What has to be known of a workbook's XML, or changed in it, before read-excel-file reads it.
import { MOST_TITLE_LINES } from './headers';
import { type Limits, requireWithin } from './limits';
import type { Refuse } from './table-error';

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const PIECE = 1 << 20;
const ROW_OR_CELL = /<((?:\w+:)?)(row|c)(\s[^<>]*?)?(\/?)>/g;
/** A cell that has a formula, and no result or an empty one. */
const UNCALCULATED = /<((?:\w+:)?)c(\s[^<>]*)><\1f\b[^<>]*(?:\/>|>[^<]*<\/\1f>)(?:<\1v ?\/>|<\1v><\/\1v>)?<\/\1c>/g;

export function tagsOf(xml: string, name: string): string[] {
  return xml.match(new RegExp(`<(?:\\w+:)?${name}\\s[^<]*>`, 'g')) ?? [];
}

export function attributeOf(tag: string, name: string): string | undefined {
  return new RegExp(`\\s${name}\\s*=\\s*(["'])(.*?)\\1`)
    .exec(tag)?.[2]
    .replace(/&(#?)(\w+);/g, (whole, hash: string, code: string) =>
      hash ? String.fromCodePoint(Number(`0${code}`) % 0x110000 || 63) : (ENTITIES[code] ?? whole),
    );
}

function lettersOf(column: number): string {
  return column === 0 ? '' : lettersOf(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26));
}

/**
 * The library fills the whole rectangle of a sheet, so that is held to the limits first. It also needs an address on
 * each cell, takes errors and formulas without a result for empty cells, and reads dates that are stored as text in
 * the machine's zone; all three become plain text. Pieces keep the sheet off the heap until it has passed.
 */
export function prepareSheet(xml: Buffer, limits: Limits, refuse: Refuse): Buffer {
  if (!/<\/(?:\w+:)?worksheet>/.test(xml.subarray(-PIECE).toString('latin1')))
    throw refuse('is cut short. Save the workbook again.');
  let [row, column, height, width] = [0, 0, 0, 0];
  const mend = (whole: string, prefix: string, tag: string, attributes = '', slash = ''): string => {
    const [address, letters, digits] = /\sr\s*=\s*["']([A-Z]*)(\d+)["']/.exec(attributes) ?? [];
    if (tag === 'row') [row, column] = [digits ? Number(digits) : row + 1, 0];
    else column = letters ? [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) : column + 1;
    if (tag === 'c' && !slash) [height, width] = [Math.max(height, row), Math.max(width, column)];
    requireWithin(limits, row - MOST_TITLE_LINES, height * width, refuse);
    const typed = attributes.replace(/\st\s*=\s*["'][ed]["']/, ' t="str"');
    if (address && typed === attributes) return whole;
    return `<${prefix}${tag}${address ? '' : ` r="${tag === 'c' ? lettersOf(column) : ''}${row}"`}${typed}${slash}>`;
  };
  const flag = (whole: string, prefix: string, attributes: string): string =>
    /\st=["']str["']/.test(attributes) && whole.includes(`<${prefix}v`)
      ? whole
      : `<${prefix}c${attributes.replace(/\st=["']\w+["']/, '')} t="str"><${prefix}v>#UNCALCULATED!</${prefix}v></${prefix}c>`;
  const pieces: Buffer[] = [];
  for (let start = 0, end; start < xml.length; start = end) {
    end = xml.indexOf('c>', start + PIECE) + 2;
    if (end < 2) end = xml.length;
    const text = xml.toString('latin1', start, end).replace(UNCALCULATED, flag).replace(ROW_OR_CELL, mend);
    pieces.push(Buffer.from(text, 'latin1'));
  }
  return Buffer.concat(pieces);
}

export function withoutFormats(xml: Buffer): Buffer {
  return Buffer.from(xml.toString('latin1').replace(/(<(?:\w+:)?c(?:\s[^<>]*?)?)\ss=["']\d+["']/g, '$1'), 'latin1');
}
