// A copy of a model that is loaded only to repeat a run must leave the user's files as the real runs left them.
import * as fs from 'node:fs';
import { devNull } from 'node:os';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

type Method = (...args: unknown[]) => unknown;

const WRITES = /^(writeFile|appendFile|createWriteStream|writev?)(Sync)?$/;
const OPENS = /^open(Sync)?$/;
const CHANGES = /^(rm|rmdir|unlink|rename|truncate|mkdir|chmod|chown|utimes|copyFile|cp|link|symlink)(Sync)?$/;
const ONLY_READS_FIRST = /^(copyFile|cp|link|symlink|mkdir)/;

let nowhere: number | undefined;

function pathOf(argument: unknown): string | undefined {
  if (argument instanceof URL) return fileURLToPath(argument);
  return typeof argument === 'string' || Buffer.isBuffer(argument) ? resolve(String(argument)) : undefined;
}

function accessOf(flags: unknown): { reads: boolean; writes: boolean } {
  const { O_WRONLY, O_RDWR } = fs.constants;
  if (typeof flags === 'number') return { reads: !(flags & O_WRONLY), writes: Boolean(flags & (O_WRONLY | O_RDWR)) };
  const text = typeof flags === 'string' ? flags : 'r';
  return { reads: /[r+]/.test(text), writes: /[wa+]/.test(text) };
}

/** Gives such a copy an `fs` that reads as usual and changes nothing. */
export class Rehearsal {
  private readonly written = new Set<string>();
  private hasMissedWrite = false;
  private mayStartPrograms = false;

  /** False if it may have behaved differently because what it wrote was not there. */
  get isFaithful(): boolean {
    return !this.hasMissedWrite && !(this.mayStartPrograms && this.written.size > 0);
  }

  /** What the copy gets in place of Node's module `name`. */
  standIn(name: string, exports: object): object {
    this.mayStartPrograms ||= name === 'child_process';
    if (name === 'fs/promises') return this.harmless(exports, true);
    return name === 'fs' ? { ...this.harmless(exports, false), promises: this.harmless(fs.promises, true) } : exports;
  }

  noteRead(file: unknown): void {
    this.hasMissedWrite ||= this.written.has(pathOf(file) ?? '');
  }

  private noteWrite(file: unknown): void {
    const path = pathOf(file);
    if (path !== undefined) this.written.add(path);
  }

  private harmless(module: object, givesPromises: boolean): object {
    const entries = Object.entries(module).map(([name, value]: [string, unknown]) => {
      if (typeof value !== 'function' || /^[A-Z]/.test(name)) return [name, value];
      const apply = (real: Method, _: unknown, args: unknown[]): unknown =>
        CHANGES.test(name) ? this.skip(name, args, givesPromises) : this.call(name, real, args);
      return [name, new Proxy(value as Method, { apply })];
    });
    return Object.fromEntries(entries) as object;
  }

  private skip(name: string, args: unknown[], givesPromise: boolean): Promise<void> | undefined {
    for (const file of args.slice(ONLY_READS_FIRST.test(name) ? 1 : 0, 2)) this.noteWrite(file);
    const callback = args.at(-1);
    if (typeof callback === 'function') process.nextTick(callback, null);
    return givesPromise ? Promise.resolve() : undefined;
  }

  private call(name: string, real: Method, [file, ...rest]: unknown[]): unknown {
    const { reads, writes } = OPENS.test(name) ? accessOf(rest[0]) : accessOf(WRITES.test(name) ? 'w' : 'r');
    if (writes) this.noteWrite(file);
    if (reads) this.noteRead(file);
    if (writes && (file === 1 || file === 2)) file = nowhere ??= fs.openSync(devNull, 'w');
    else if (writes && pathOf(file) !== undefined) file = devNull;
    try {
      return real(file, ...rest);
    } catch (error) {
      this.hasMissedWrite ||= this.written.size > 0;
      throw error;
    }
  }
}
