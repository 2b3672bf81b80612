// From a specifier to a file. Node's own rules come first; jiti adds TypeScript's endings and path aliases.
import { readFileSync, realpathSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { type Dialects, isTypeScript } from '../compile/dialect';

type Jiti = ReturnType<typeof import('jiti').createJiti>;

export type Manner = 'import' | 'require';

/** What looks like the specifier of an import. Folders in format version 1 rest on it, so it must never change. */
export const IMPORT = /\b(?:from|import|require)\s*\(?\s*['"]([^'"\n]+)['"]/g;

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

/** With `aliases`, it has those of the tsconfig.json nearest to `file`. */
export function jitiFor(file: string, aliases = true): Jiti {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- slow to load, and a model of one file never needs it
  return (require('jiti') as typeof import('jiti')).createJiti(file, { tsconfigPaths: aliases, fsCache: false });
}

/** The paths in an entry of a package's `imports`, in the order in which its conditions offer them. */
function targetsOf(entry: unknown, manner: Manner): string[] {
  if (typeof entry === 'string') return [entry];
  return Object.entries(entry ?? {}).flatMap(([condition, inner]) =>
    Array.isArray(entry) || ['node', manner, 'default'].includes(condition) ? targetsOf(inner, manner) : [],
  );
}

function byNode(specifier: string, parent: string, ifNotExported?: () => string | undefined): string | undefined {
  try {
    return createRequire(parent).resolve(specifier);
  } catch (error) {
    return (error as { code?: string }).code === 'ERR_PACKAGE_PATH_NOT_EXPORTED' ? ifNotExported?.() : undefined;
  }
}

export class Resolver {
  private readonly found = new Map<string, string>();
  private readonly jitis = new Map<string, Jiti>();

  constructor(
    private readonly entry: string,
    private readonly dialects: Dialects,
    /** Hears of each search, and of the file that it found, if any. */
    private readonly onSearch?: (specifier: string, parent: string, manner: Manner, file: string | undefined) => void,
  ) {}

  /** The real path of the file that `parent` means. */
  resolve(specifier: string, parent: string, manner: Manner): string {
    const key = `${manner}\0${parent}\0${specifier}`;
    if (this.found.has(key)) return this.found.get(key)!;
    const file = this.find(specifier, parent, manner);
    this.onSearch?.(specifier, parent, manner, file);
    if (file === undefined) {
      const code = manner === 'import' ? 'ERR_MODULE_NOT_FOUND' : 'MODULE_NOT_FOUND';
      throw Object.assign(new Error(`Cannot find module '${specifier}', which ${parent} asks for.`), { code });
    }
    this.found.set(key, file);
    return file;
  }

  /** The same, but nobody hears of it, and there may be no file. */
  find(specifier: string, parent: string, manner: Manner): string | undefined {
    const isScript = !isTypeScript(parent);
    const isNodes = (manner === 'require' && isScript) || (isPath(specifier) && /\.([cm]?[jt]s|json)$/.test(specifier));
    // Node knows of no aliases, so in JavaScript they stand only for what it would not find.
    const found =
      (isNodes ? byNode(specifier, parent) : undefined) ??
      this.byJiti(specifier, parent, manner, parent, !isScript) ??
      this.byImports(specifier, parent, manner) ??
      this.byJiti(specifier, parent, manner, parent) ??
      this.byJiti(specifier, parent, manner, this.entry);
    return found && realpathSync(found);
  }

  /** Whether an installed file leads to a package that is only linked into `node_modules`, going by its text. */
  reachesWorkspace(start: string): boolean {
    const files = new Set([start]);
    for (const parent of files) {
      if (!/\.[cm]?[jt]s$/.test(parent)) continue;
      for (const [, specifier] of readFileSync(parent, 'utf8').matchAll(IMPORT)) {
        if (isBuiltin(specifier) || /^passivate(\/|$)/.test(specifier)) continue;
        // A package may have an entry for `import` alone.
        const file = byNode(specifier, parent, () => this.byJiti(specifier, parent, 'import', parent, false));
        if (file === undefined) continue;
        if (isInstalled(realpathSync(file))) files.add(file);
        else if (!isPath(specifier)) return true;
      }
    }
    return false;
  }

  /** A package's `imports` may name the JavaScript that its TypeScript will become. The closest pattern counts. */
  private byImports(specifier: string, parent: string, manner: Manner): string | undefined {
    const { folder = '', imports = {} } = (specifier.startsWith('#') && this.dialects.packageOf(parent)) || {};
    const [head, tail = ''] =
      Object.keys(imports)
        .map((key) => key.split('*'))
        .filter(([head, tail]) =>
          tail === undefined ? specifier === head : specifier.startsWith(head) && specifier.endsWith(tail),
        )
        .sort((a, b) => b[0].length - a[0].length || b.join().length - a.join().length)[0] ?? [];
    if (head === undefined) return undefined;
    const [target] = targetsOf(imports[specifier] ?? imports[`${head}*${tail}`], manner);
    const middle = specifier.slice(head.length, specifier.length - tail.length);
    return target && this.byJiti(join(folder, target.split('*').join(middle)), parent, manner, parent, false);
  }

  private byJiti(specifier: string, parent: string, manner: Manner, from: string, aliases = true): string | undefined {
    const key = `${aliases}${dirname(from)}`;
    try {
      if (!this.jitis.has(key)) this.jitis.set(key, jitiFor(from, aliases));
    } catch (error) {
      // A tsconfig.json that cannot be read is no concern of JavaScript.
      if (isTypeScript(from)) throw error;
    }
    const options = { parentURL: pathToFileURL(parent).href, conditions: ['node', manner], try: true };
    const url = this.jitis.get(key)?.esmResolve(specifier, options);
    return url ? fileURLToPath(url) : undefined;
  }
}
