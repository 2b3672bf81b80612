// Transformed files, kept on disk so that a second start need not load Babel. Any trouble only makes it a miss.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';

type Transform = typeof import('./transform');

function digest(...parts: string[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32);
}

/** What is in the cache gets run, so a folder that somebody else could write to is not used. */
function openFolder(): string | null {
  const user = process.getuid?.();
  const folder = process.env.PASSIVATE_CACHE || join(tmpdir(), `passivate-cache-${user ?? 'user'}`);
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    const { uid, mode } = fs.lstatSync(folder);
    return user === undefined || (uid === user && (mode & 0o022) === 0) ? folder : null;
  } catch {
    return null;
  }
}

/** The transform's own code, so that an upgrade of it is a miss. */
function compilerDigest(): string {
  const files = fs.readdirSync(__dirname).filter((name) => /(?<!\.d)\.[jt]s$/.test(name));
  return digest(...files.map((name) => fs.readFileSync(join(__dirname, name), 'latin1')));
}

let store: { folder: string | null; compiler: string } | undefined;

/** What `make` gives for `source`. There is one entry for each `slot`, so edits to a file do not pile up. */
export function cached<T>(slot: unknown[], source: string, make: (transform: Transform) => T): T {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- see that file
  const afresh = (): T => make(require('./transform') as Transform);
  const { folder, compiler } = (store ??= { folder: openFolder(), compiler: compilerDigest() });
  if (folder === null) return afresh();
  const path = join(folder, `${digest(__dirname, JSON.stringify(slot))}.json`);
  const key = digest(compiler, source);
  try {
    const entry = JSON.parse(fs.readFileSync(path, 'utf8')) as { key: string; value: T };
    if (entry.key === key) return entry.value;
  } catch {
    // Not there yet, or damaged.
  }
  const value = afresh();
  try {
    const draft = `${path}.${process.pid}.${threadId}`;
    fs.writeFileSync(draft, JSON.stringify({ key, value }));
    fs.renameSync(draft, path);
  } catch {
    // The disk is full or read-only.
  }
  return value;
}
