// How folders in format version 1 know their model: by a pattern over its text. It must never change.
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { type InputLog, withPlainLineEnds } from './inputs';
import { IMPORT, jitiFor } from './resolver';

export function fingerprintV1(entry: string, { sources, tables }: InputLog): string {
  const jiti = jitiFor(entry);
  const hash = createHash('sha256').update(tables.join());
  const files = new Set([entry]);
  for (const parent of files) {
    const source = sources.get(parent) ?? withPlainLineEnds(readFileSync(parent, 'utf8'));
    hash.update(`${source.length}:${source}`);
    for (const [, specifier] of source.matchAll(IMPORT)) {
      if (/^passivate(\/|$)/.test(specifier)) continue;
      const url = jiti.esmResolve(specifier, { parentURL: pathToFileURL(parent).href, try: true });
      const file = url?.startsWith('file:') ? fileURLToPath(url) : undefined;
      if (!file || !statSync(file, { throwIfNoEntry: false })?.isFile()) continue;
      if (specifier.startsWith('.') || !file.includes(`${sep}node_modules${sep}`)) files.add(file);
    }
  }
  return hash.digest('hex');
}
