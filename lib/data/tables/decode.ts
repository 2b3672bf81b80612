// From the bytes of a file to its text.
import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import type { Refuse } from './table-error';

const WORKBOOK =
  'is a workbook or an archive, not text. Read an .xlsx file with readWorkbook, or save the sheet as CSV.';

function startsWith(bytes: Buffer, ...prefix: number[]): boolean {
  return prefix.every((byte, i) => bytes[i] === byte);
}

/** UTF-16 without a mark shows in its zeros: a table is mostly digits and delimiters, whose high byte is 0. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const zeros = [0, 0];
  const sample = bytes.subarray(0, 4096);
  sample.forEach((byte, i) => (zeros[i % 2] += byte === 0 ? 1 : 0));
  const [fewer, more] = [Math.min(...zeros), Math.max(...zeros)];
  if (more <= sample.length / 8 || fewer > more / 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function detect(bytes: Buffer, refuse: Refuse): string {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff)) {
    throw refuse('is in UTF-32. Save it as CSV in UTF-8.');
  }
  if (startsWith(bytes, 0xff, 0xfe)) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff)) return 'utf-16be';
  const utf16 = unmarkedUtf16(bytes);
  if (utf16 !== undefined) return utf16;
  if (startsWith(bytes, 0xef, 0xbb, 0xbf) || isUtf8(bytes)) return 'utf-8';
  const text = bytes.includes(0) ? '' : bytes.toString('latin1');
  // Text in Windows-1252 all but never has the pairs in which UTF-8 writes accented letters.
  if (/[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]/.test(text)) {
    throw refuse("mixes UTF-8 with other bytes. Save it again as UTF-8, or give the option { encoding: '…' }.");
  }
  // Western text has its accented letters one or two at a time, and other scripts have whole words of them.
  if (/[\x80-\x9f\xa1-\xff]{4}/.test(text)) {
    throw refuse(
      "is not in UTF-8 or Windows-1252. Save it as UTF-8, or give its code page: { encoding: 'windows-1251' }.",
    );
  }
  return 'windows-1252';
}

export function refuseWorkbook(bytes: Buffer, refuse: Refuse): void {
  if (startsWith(bytes, 0x50, 0x4b, 3, 4) || startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0)) throw refuse(WORKBOOK);
}

/** The text of a file, with `\n` for every line end. */
export function decode(bytes: Buffer, encoding: string | undefined, refuse: Refuse): string {
  const name = encoding ?? detect(bytes, refuse);
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(name, { fatal: true });
  } catch {
    throw new RangeError(`readTable: encoding must be the name of one, such as 'windows-1250', but it is "${name}"`);
  }
  let text: string;
  try {
    // Unless it streams, Node 20 decodes Windows-1252 as Latin-1, and loses € and the curly quotes.
    text = decoder.decode(bytes, { stream: name !== 'utf-8' }) + decoder.decode();
  } catch {
    throw refuse(`is not valid ${name}. Save it again as UTF-8, or give the option { encoding: '…' }.`);
  }
  if (text.includes('\0')) throw refuse('is not a text file. Save the table as CSV.');
  // Old DOS programs end a file with Ctrl-Z.
  return text.replace(/\r+\n|\r/g, '\n').replace(/\cZ\n?$/, '');
}
