// What a file's name, its package.json and its tsconfig.json say about how to read it.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { TsConfigJsonResolved } from 'get-tsconfig';

export interface Dialect {
  /** Whether Node takes the file for an ES module whatever is in it. */
  alwaysModule: boolean;
  /** `null` for JavaScript. */
  typescript: TypeScript | null;
}

export interface TypeScript {
  /** `null` if there is no tsconfig.json to say. */
  assignsFields: boolean | null;
  /** With nothing said of the target or of fields, ts-node assigns fields, where other tools define them. */
  tsNodeAssignsFields: boolean;
  legacyDecorators: boolean;
  /** Whether an import runs its module even if only types are taken from it. */
  keepsImports: boolean;
}

/** The settings that make a difference to a file, each with the value that the file is read with. */
export type Settings = Partial<Record<'alwaysModule' | keyof TypeScript, boolean | null>>;

interface Package {
  folder: string;
  type?: unknown;
  imports?: Record<string, unknown>;
}

export function isTypeScript(file: string): boolean {
  return /\.[cm]?tsx?$/.test(file);
}

/** Reads each configuration file once. */
export class Dialects {
  private readonly packages = new Map<string, Package | undefined>();
  private readonly tsconfigs = new Map<string, string>();

  of(file: string): Dialect {
    const alwaysModule = /\.m[jt]s$/.test(file) || (!/\.c[jt]s$/.test(file) && this.packageOf(file)?.type === 'module');
    return { alwaysModule, typescript: isTypeScript(file) ? this.typescriptOf(file) : null };
  }

  /** The nearest package.json. */
  packageOf(file: string): Package | undefined {
    const folder = dirname(file);
    if (folder === file || basename(file) === 'node_modules') return undefined;
    if (!this.packages.has(folder)) this.packages.set(folder, packageIn(folder) ?? this.packageOf(folder));
    return this.packages.get(folder);
  }

  private typescriptOf(file: string): TypeScript {
    const tsconfig = this.tsconfigOf(file);
    const options = tsconfig?.compilerOptions;
    const { target, useDefineForClassFields: defines } = options ?? {};
    return {
      assignsFields: options === undefined ? null : !(defines ?? !/^es(\d|201\d|202[01])$/i.test(target ?? '')),
      tsNodeAssignsFields: tsconfig !== undefined && (target ?? defines) === undefined,
      legacyDecorators: options === undefined || options.experimentalDecorators === true,
      keepsImports: options?.verbatimModuleSyntax === true,
    };
  }

  /** The nearest tsconfig.json, with all that it extends. */
  private tsconfigOf(file: string): TsConfigJsonResolved | undefined {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- most starts of a program never need it
    const { getTsconfig, parseTsconfig } = require('get-tsconfig') as typeof import('get-tsconfig');
    const found = getTsconfig(dirname(file), 'tsconfig.json', this.tsconfigs);
    if (!found?.config.compilerOptions) return found?.config;
    // get-tsconfig fills in the target that `module` implies, which ts-node ignores. So it is given a file, through its
    // cache, that extends the real one with a `module` that implies none.
    const [path, compilerOptions] = [resolve(`${found.path}.plain`), { module: 'commonjs' }];
    this.tsconfigs.set(`readFileSync:${path}:utf8`, JSON.stringify({ extends: './tsconfig.json', compilerOptions }));
    return parseTsconfig(path, this.tsconfigs);
  }
}

function packageIn(folder: string): Package | undefined {
  const manifest = join(folder, 'package.json');
  if (!existsSync(manifest)) return undefined;
  try {
    return { ...(JSON.parse(readFileSync(manifest, 'utf8').replace(/^\ufeff/, '')) as object), folder };
  } catch (cause) {
    throw new SyntaxError(`${manifest} is not valid JSON.`, { cause });
  }
}
