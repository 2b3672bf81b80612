// A model must get the copy of the library that is running it, whatever its own project has installed.
import Module, { createRequire } from 'node:module';
import { resolve, sep } from 'node:path';

const FOLDER = resolve(__dirname, '../..');
const ENTRIES = new Map([
  ['passivate', 'index'],
  ['passivate/experiment', 'experiment'],
  ['passivate/node', 'node'],
  ['passivate/fit', 'data/fit'],
  ['passivate/watch', 'watch'],
  ['passivate/calendar', 'calendar'],
]);

/** The file in this copy that `specifier` stands for, if it names an entry point. */
export function libraryEntry(specifier: string): string | undefined {
  const entry = ENTRIES.get(specifier);
  return entry && require.resolve(resolve(FOLDER, entry));
}

export function isInLibrary(file: string): boolean {
  return file.startsWith(FOLDER + sep);
}

/** Node loads installed packages itself. Where `file` would find another copy, it is given this one in its place. */
export function shareLibraryWith(file: string): void {
  const theirs = createRequire(file);
  for (const specifier of ENTRIES.keys()) {
    let copy: string;
    try {
      copy = theirs.resolve(specifier);
    } catch {
      return;
    }
    if (isInLibrary(copy) || theirs.cache[copy]) continue;
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- the entry points import this file
    const exports: unknown = require(libraryEntry(specifier)!);
    theirs.cache[copy] = Object.assign(new Module(copy), { filename: copy, loaded: true, exports });
  }
}
