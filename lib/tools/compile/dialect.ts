// What a file's name, its package.json and its tsconfig.json say about how to read it.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { TsConfigJsonResolved } from 'get-tsconfig';

export interface Dialect {
  /** Whether Node takes the file for an ES module whatever is in it. */
  alwaysModule: boolean;
  /** `null` for JavaScript. `assignsFields` is `null` if there is no tsconfig.json to say. */
  typescript: { assignsFields: boolean | null; legacyDecorators: boolean } | null;
}

export type Setting = 'alwaysModule' | keyof NonNullable<Dialect['typescript']>;

export function settingOf({ alwaysModule, typescript }: Dialect, setting: Setting): boolean | null {
  return setting === 'alwaysModule' ? alwaysModule : typescript && typescript[setting];
}

export function isTypeScript(file: string): boolean {
  return /\.[cm]?tsx?$/.test(file);
}

/** Reads each configuration file once. */
export class Dialects {
  private readonly modulePackages = new Map<string, boolean>();
  private readonly tsconfigs = new Map<string, unknown>();

  of(file: string): Dialect {
    const alwaysModule = /\.m[jt]s$/.test(file) || (!/\.c[jt]s$/.test(file) && this.inModulePackage(dirname(file)));
    return { alwaysModule, typescript: isTypeScript(file) ? this.typescriptOf(file) : null };
  }

  /** The nearest tsconfig.json, with all that it extends. */
  tsconfigOf(file: string): { path: string; config: TsConfigJsonResolved } | null {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- most starts of a program never need it
    const { getTsconfig } = require('get-tsconfig') as typeof import('get-tsconfig');
    return getTsconfig(dirname(file), 'tsconfig.json', this.tsconfigs);
  }

  private typescriptOf(file: string): Dialect['typescript'] {
    const options = this.tsconfigOf(file)?.config.compilerOptions;
    const isOldTarget = /^es(\d|201\d|202[01])$/i.test(options?.target ?? '');
    return {
      assignsFields: options === undefined ? null : !(options.useDefineForClassFields ?? !isOldTarget),
      legacyDecorators: options === undefined || options.experimentalDecorators === true,
    };
  }

  private inModulePackage(folder: string): boolean {
    let found = this.modulePackages.get(folder);
    if (found === undefined) {
      const manifest = join(folder, 'package.json');
      const isTop = dirname(folder) === folder || basename(folder) === 'node_modules';
      found = existsSync(manifest) ? typeIn(manifest) === 'module' : !isTop && this.inModulePackage(dirname(folder));
      this.modulePackages.set(folder, found);
    }
    return found;
  }
}

function typeIn(manifest: string): unknown {
  try {
    return (JSON.parse(readFileSync(manifest, 'utf8').replace(/^\ufeff/, '')) as { type?: unknown }).type;
  } catch (cause) {
    throw new SyntaxError(`${manifest} is not valid JSON.`, { cause });
  }
}
