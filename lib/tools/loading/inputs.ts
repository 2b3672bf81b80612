// A model's identity: the files that it really loaded, how it found and read them, and the tables that it really read.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import type { Settings } from '../compile/dialect';
import { digestOf } from '../../data/tables/table-readers';
import { type Input, inputKey } from '../../studies/run/provenance';
import { type Manner, isInstalled, withoutScheme } from './resolver';

/** The digest of a file that was looked for and not found. */
export const ABSENT = 'absent';

/** Line ends are left out, so that a checkout on another system is the same model. */
export function withPlainLineEnds(source: string): string {
  return source.replaceAll('\r\n', '\n');
}

export function pathFrom(file: string, to: string): string {
  return relative(dirname(file), to).replaceAll(sep, '/');
}

function nameOf(entry: string, file: string): string {
  return file === entry ? '' : pathFrom(entry, file);
}

/** Where an input of the model in `entry` is on this machine. */
export function fileOf(entry: string, { base, path }: Input): string {
  if (base === 'cwd') return path;
  return path === '' ? entry : resolve(dirname(entry), path);
}

/** A package goes by its name alone, since each machine may install it in another place and version. */
export function digestOfTarget(entry: string, file: string): string {
  if (!isInstalled(file)) return `file ${nameOf(entry, file)}`;
  const [first, second] = file.split(`${sep}node_modules${sep}`).at(-1)!.split(sep);
  return `package ${first.startsWith('@') ? `${first}/${second}` : first}`;
}

/** Of what a model read as it loaded. What a run reads is in its outcome. */
export interface Fingerprints {
  fingerprint: string;
  /** Of the content of its files and tables alone. Stored folders have it, so it must never change. */
  contentFingerprint: string;
}

/** Collects what one loaded copy of a model reads. */
export class InputLog {
  /** The text of each file that was loaded. */
  readonly sources = new Map<string, string>();
  /** A digest of each table that was read while the model loaded, in order. */
  readonly tables: string[] = [];
  private sealed = false;
  private readonly early = new Map<string, string>();
  private readonly late = new Map<string, Input>();

  constructor(private readonly entry: string) {}

  addModule(file: string, source: string): void {
    const text = withPlainLineEnds(source);
    this.sources.set(file, text);
    this.add('module', file, digestOf(text));
  }

  /** An alias, a package.json or a new file can make the same specifier stand for another file. */
  addLink(specifier: string, parent: string, manner: Manner, file: string | undefined): void {
    const path = withoutScheme(specifier);
    const about = isAbsolute(path) ? `./${pathFrom(parent, path)}` : specifier;
    this.add(manner, parent, file === undefined ? ABSENT : digestOfTarget(this.entry, file), about);
  }

  addSettings(file: string, settings: Settings): void {
    for (const [name, value] of Object.entries(settings)) {
      // As the model loads, the imports that are kept are in its fingerprint themselves.
      if (name !== 'keepsImports' || this.sealed) this.add('setting', file, String(value), name);
    }
  }

  /** An installed package uses the model's own instance of a file, which makes it another model. */
  addSharing(): void {
    if (!this.sealed) this.early.set('sharing', '');
  }

  readonly addTable = (path: string, digest = ABSENT): void => {
    if (!this.sealed) return void (digest === ABSENT || this.tables.push(digest));
    if (isAbsolute(path)) this.add('table', path, digest);
    else this.keep({ kind: 'table', base: 'cwd', path, digest });
  };

  /** Ends the loading, and gives its fingerprints. What is read from now on is listed in `readLater`. */
  seal(): Fingerprints {
    this.sealed = true;
    const modules = [...this.sources].map(([file, text]) => [digestOf(text), nameOf(this.entry, file)]);
    return {
      fingerprint: digestOf(JSON.stringify([[...this.early].sort(), this.tables])),
      contentFingerprint: digestOf(JSON.stringify([modules.sort(), this.tables])),
    };
  }

  /** A table that was missing and is there now is left out: the model has made it for itself. */
  readLater(): Input[] {
    return [...this.late.values()].filter(
      (input) => input.kind !== 'table' || input.digest !== ABSENT || !existsSync(fileOf(this.entry, input)),
    );
  }

  private add(kind: Input['kind'], file: string, digest: string, about?: string): void {
    this.keep({ kind, base: 'model', path: nameOf(this.entry, file), ...(about !== undefined && { about }), digest });
  }

  private keep(input: Input): void {
    const key = inputKey(input);
    if (!this.sealed) this.early.set(key, input.digest);
    else if (this.early.get(key) !== input.digest) this.late.set(key, input);
  }
}
