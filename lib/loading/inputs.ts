// A model's identity: the files that it really loaded, and the tables that it really read.
import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { digestOf } from '../data/table-readers';
import type { Input } from '../experiment/provenance';

/** Line ends are left out, so that a checkout on another system is the same model. */
export function withPlainLineEnds(source: string): string {
  return source.replaceAll('\r\n', '\n');
}

function keyOf({ kind, base, path }: Input): string {
  return `${kind} ${base} ${path}`;
}

/** Collects what one loaded copy of a model reads. */
export class InputLog {
  /** The text of each file that was loaded. */
  readonly sources = new Map<string, string>();
  /** A digest of each table that was read while the model loaded, in order. */
  readonly tables: string[] = [];
  private sealed = false;
  private readonly late = new Map<string, Input>();

  constructor(private readonly entry: string) {}

  readonly addModule = (file: string, source: string): void => {
    const text = withPlainLineEnds(source);
    this.sources.set(file, text);
    if (this.sealed) this.addLate({ kind: 'module', base: 'model', path: this.nameOf(file), digest: digestOf(text) });
  };

  readonly addTable = (path: string, digest: string): void => {
    if (!this.sealed) this.tables.push(digest);
    else if (isAbsolute(path)) this.addLate({ kind: 'table', base: 'model', path: this.nameOf(path), digest });
    else this.addLate({ kind: 'table', base: 'cwd', path, digest });
  };

  /** Ends the loading, and gives its fingerprint. What is read from now on is listed in `readLater`. */
  seal(): string {
    this.sealed = true;
    const modules = [...this.sources].map(([file, text]) => [
      digestOf(text),
      file === this.entry ? '' : this.nameOf(file),
    ]);
    return digestOf(JSON.stringify([modules.sort(), this.tables]));
  }

  readLater(): Input[] {
    return [...this.late.values()];
  }

  private addLate(input: Input): void {
    this.late.set(keyOf(input), input);
  }

  private nameOf(file: string): string {
    return relative(dirname(this.entry), file).replaceAll(sep, '/');
  }
}

/** Holds what runs have read to the files on this machine, each of which is read once. */
export class InputCheck {
  private readonly digests = new Map<string, string | undefined>();

  constructor(private readonly entry: string) {}

  /** The first of `inputs` that is not as it is here. A file that is not here counts only if it `mustExist`. */
  firstChanged(inputs: Input[] = [], mustExist = false): Input | undefined {
    return inputs.find((input) => {
      const key = keyOf(input);
      if (!this.digests.has(key)) this.digests.set(key, this.onDisk(input) ?? (mustExist ? undefined : input.digest));
      return this.digests.get(key) !== input.digest;
    });
  }

  private onDisk({ kind, base, path }: Input): string | undefined {
    try {
      const bytes = readFileSync(base === 'cwd' ? path : resolve(dirname(this.entry), path));
      return digestOf(kind === 'module' ? withPlainLineEnds(bytes.toString()) : bytes);
    } catch {
      return undefined;
    }
  }
}
