// Opens the file of a table.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import * as check from '../../core/base/check';
import { messageOf } from '../../core/kernel/errors';
import { refusalsOf } from './table-error';
import { announceTable } from './table-readers';

function readBytes(file: string, maxBytes: number): Buffer {
  let problem: string;
  try {
    const stats = statSync(file);
    if (stats.isDirectory() || stats.isCharacterDevice()) problem = 'is not a file.';
    else if (stats.size <= maxBytes) return readFileSync(file);
    else problem = `has ${stats.size} bytes, and the limit is ${maxBytes}. Split it, or raise the option maxBytes.`;
  } catch (error) {
    // A model may catch the refusal, and go on without the table.
    if (!existsSync(file)) announceTable(file, undefined);
    problem = `cannot be read: ${messageOf(error)}`;
  }
  throw refusalsOf(file)(problem);
}

/** The name and the bytes of a file, which from now on counts in the identity of the model that reads it. */
export function openTable(call: string, path: string | { href: string }, maxBytes: number): [string, Buffer] {
  const file = typeof path === 'object' && path?.href ? fileURLToPath(path.href) : check.text(`${call}: path`, path);
  const bytes = readBytes(file, maxBytes);
  announceTable(file, bytes);
  return [file, bytes];
}
