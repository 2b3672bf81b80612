import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import * as check from '../../core/base/check';
import { messageOf } from '../../core/kernel/errors';

const BUFFERED = 1 << 16;

function cannotWrite(path: string, cause: unknown): Error {
  const reason = messageOf(cause).replace(/, \w+ '.*/s, '');
  return new Error(`Cannot write ${path}: ${reason}`, { cause });
}

/** Writes beside `path`, and takes its place only on `commit`, so that a failure leaves no half-written file. */
export class AtomicFile {
  private descriptor: number | null;
  private readonly target: string;
  /** `null` for a pipe or a device, which cannot be replaced and is written as it is. */
  private readonly draft: string | null;
  private buffer = '';
  private failure: Error | undefined;

  constructor(private readonly path: string) {
    check.text('The path of the file', path);
    try {
      const stats = fs.statSync(path, { throwIfNoEntry: false });
      if (stats?.isDirectory() || /[\\/]$/.test(path)) throw new Error('it is a folder');
      if (stats) fs.accessSync(path, fs.constants.W_OK);
      this.target = stats?.isFile() ? fs.realpathSync(path) : path;
      const draft = join(dirname(this.target), `.${basename(this.target).slice(0, 40)}.${randomUUID()}.tmp`);
      this.draft = stats && !stats.isFile() ? null : draft;
      this.descriptor = fs.openSync(this.draft ?? path, this.draft ? 'wx' : 'w', stats?.mode);
    } catch (error) {
      throw cannotWrite(path, error);
    }
  }

  /** A failure is thrown by `commit`, so that it does not end a run that other files are being written from. */
  write(text: string): void {
    if (this.failure) return;
    this.buffer += text;
    if (this.buffer.length >= BUFFERED) this.guarded(() => this.flush());
  }

  commit(): void {
    this.guarded(() => {
      this.flush();
      if (this.draft) fs.fsyncSync(this.descriptor!);
      this.close();
      if (this.draft) fs.renameSync(this.draft, this.target);
    });
    if (this.failure) throw this.failure;
  }

  discard(): void {
    this.close();
    if (this.draft) fs.rmSync(this.draft, { force: true });
  }

  private close(): void {
    if (this.descriptor !== null) fs.closeSync(this.descriptor);
    this.descriptor = null;
  }

  private flush(): void {
    if (this.descriptor === null) throw new Error('it has been closed');
    fs.writeFileSync(this.descriptor, this.buffer);
    this.buffer = '';
  }

  private guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.discard();
      this.failure ??= cannotWrite(this.path, error);
    }
  }
}

/** Writes a whole file or none of it. */
export function writeWhole(path: string, text: string): void {
  const file = new AtomicFile(path);
  file.write(text);
  file.commit();
}

/** Like `writeWhole`, but gives false if the file is there. Of programs that try at once, only one gets true. */
export function writeIfAbsent(path: string, text: string): boolean {
  const draft = `${path}.${randomUUID()}.tmp`;
  writeWhole(draft, text);
  try {
    try {
      fs.linkSync(draft, path);
    } catch {
      // Where there are no hard links the name is still taken in one step, though the text follows later.
      fs.copyFileSync(draft, path, fs.constants.COPYFILE_EXCL);
    }
    return true;
  } catch (error) {
    if ((error as { code?: string }).code === 'EEXIST') return false;
    throw cannotWrite(path, error);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** The lines of a file in UTF-8, a few at a time. Text after the last line end is left out. */
export function* linesOf(path: string): Generator<string, void> {
  const descriptor = fs.openSync(path, 'r');
  const [chunk, decoder] = [Buffer.alloc(BUFFERED), new StringDecoder()];
  let rest = '';
  try {
    for (let size; (size = fs.readSync(descriptor, chunk)) > 0;) {
      const lines = decoder.write(chunk.subarray(0, size)).split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop()!;
      yield* lines;
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Throws now what writing to `path` would throw later. */
export function requireWritable(path: string): void {
  // Opening a pipe and closing it again would end it for its reader.
  if (!fs.existsSync(path) || !fs.statSync(path).isFIFO()) new AtomicFile(path).discard();
}

/** Makes a folder, unless it is there. */
export function makeFolder(path: string): void {
  try {
    fs.mkdirSync(path, { recursive: true });
  } catch (error) {
    throw cannotWrite(path, error);
  }
}
