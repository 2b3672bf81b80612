// Reads XML a piece at a time, so that a large sheet is never on the heap whole.
// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- ts-node does not load declarations by itself
/// <reference path="./saxen.d.ts" />
import { Parser } from 'saxen';
import { type Refuse, damage } from './table-error';

/** The values are as written: `unescape` gives their text. */
export type Attributes = Record<string, string | undefined>;

/** Names of elements come without their prefixes. */
export interface XmlListener {
  open(name: string, attributes: () => Attributes): void;
  close(name: string): void;
  text?(text: string): void;
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const PIECE = 1 << 16;

export function unescape(text = ''): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(?:#(\d+|x[\da-fA-F]+)|(amp|lt|gt|quot|apos));/g, (_, code?: string, name = '') =>
    code ? String.fromCodePoint(Number(`0${code}`) % 0x110000 || 63) : ENTITIES[name as string],
  );
}

function asUtf8(xml: Buffer): Buffer {
  const encoding = xml[0] === 0xff || xml[1] === 0 ? 'utf-16le' : xml[0] === 0xfe || xml[0] === 0 ? 'utf-16be' : '';
  if (encoding) return Buffer.from(new TextDecoder(encoding).decode(xml));
  return xml[0] === 0xef ? xml.subarray(3) : xml;
}

/** Each step tells the listener of one more piece. */
export function* readXml(bytes: Buffer, listener: XmlListener, refuse: Refuse): Generator<void> {
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  const fail = ({ message }: Error): never => {
    throw refuse(damage(message));
  };
  const parser = new Parser()
    .on('openTag', (name, attributes) => listener.open(local(name), attributes))
    .on('closeTag', (name) => listener.close(local(name)))
    .on('text', (text) => listener.text?.(unescape(text)))
    .on('cdata', (text) => listener.text?.(text))
    .on('error', fail)
    // The parser would leave out an attribute that it warns of, such as the type of a cell.
    .on('warn', fail);
  const xml = asUtf8(bytes);
  for (let start = 0, end; start < xml.length; start = end) {
    // A cut before a tag splits no character and no attribute.
    end = xml.indexOf('<', start + PIECE);
    if (end < 0) end = xml.length;
    parser.write(xml.toString('utf8', start, end));
    yield;
  }
  parser.end();
}

/** The attributes of the elements of a small part, by the names of the parent and the element, as in `sheets/sheet`. */
export function elementsOf(xml: Buffer | undefined, refuse: Refuse): (path: string) => Attributes[] {
  const found = new Map<string, Attributes[]>();
  const parents = [''];
  const open: XmlListener['open'] = (name, attributes) => {
    const path = `${parents.at(-1)}/${name}`;
    if (!found.has(path)) found.set(path, []);
    found.get(path)!.push(attributes());
    parents.push(name);
  };
  if (xml) Array.from(readXml(xml, { open, close: () => parents.pop() }, refuse));
  return (path) => found.get(path) ?? [];
}
