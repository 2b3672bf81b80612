// From a specifier to a file. Node's own rules come first; jiti adds TypeScript's endings and path aliases.
import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { type Dialects, isTypeScript } from '../compile/dialect';

type Jiti = ReturnType<typeof import('jiti').createJiti>;

export type Manner = 'import' | 'require';

export function isPath(specifier: string): boolean {
  return /^(\.\.?(\/|$)|file:)/.test(specifier) || isAbsolute(specifier);
}

/** The path of a `file:` URL. Any other text is given back. */
export function withoutScheme(specifier: string): string {
  return specifier.startsWith('file:') ? fileURLToPath(specifier) : specifier;
}

export function isInstalled(file: string): boolean {
  return file.includes(`${sep}node_modules${sep}`);
}

/** A resolver with the aliases of the tsconfig.json nearest to `file`. */
export function jitiFor(file: string): Jiti {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- slow to load, and a model of one file never needs it
  return (require('jiti') as typeof import('jiti')).createJiti(file, { tsconfigPaths: true, fsCache: false });
}

function byNode(specifier: string, parent: string): string | undefined {
  try {
    return createRequire(parent).resolve(specifier);
  } catch {
    return undefined;
  }
}

export class Resolver {
  private readonly found = new Map<string, string>();
  private readonly jitis = new Map<string | undefined, Jiti>();

  constructor(
    private readonly entry: string,
    private readonly dialects: Dialects,
    /** Hears of each search, and of the file that it found, if any. */
    private readonly onSearch?: (specifier: string, parent: string, manner: Manner, file: string | undefined) => void,
  ) {}

  /** The real path of the file that `parent` means. */
  resolve(specifier: string, parent: string, manner: Manner): string {
    const key = `${manner}\0${parent}\0${specifier}`;
    let file = this.found.get(key);
    if (file === undefined) this.found.set(key, (file = this.search(specifier, parent, manner)));
    return file;
  }

  private search(specifier: string, parent: string, manner: Manner): string {
    const isNodes = manner === 'require' && !isTypeScript(parent);
    const found =
      (isNodes || (isPath(specifier) && /\.([cm]?[jt]s|json)$/.test(specifier))
        ? byNode(specifier, parent)
        : undefined) ??
      this.byJiti(specifier, parent, manner, parent) ??
      this.byJiti(specifier, parent, manner, this.entry);
    const file = found && realpathSync(found);
    this.onSearch?.(specifier, parent, manner, file);
    if (file !== undefined) return file;
    const code = manner === 'import' ? 'ERR_MODULE_NOT_FOUND' : 'MODULE_NOT_FOUND';
    throw Object.assign(new Error(`Cannot find module '${specifier}', which ${parent} asks for.`), { code });
  }

  private byJiti(specifier: string, parent: string, manner: Manner, configured: string): string | undefined {
    const tsconfig = this.dialects.tsconfigOf(configured)?.path;
    if (!this.jitis.has(tsconfig)) this.jitis.set(tsconfig, jitiFor(configured));
    const options = { parentURL: pathToFileURL(parent).href, conditions: ['node', manner], try: true };
    const url = this.jitis.get(tsconfig)!.esmResolve(specifier, options);
    return url ? fileURLToPath(url) : undefined;
  }
}
