import { resolve, sep } from 'node:path';
import { cached } from './cache';
import type { Dialect } from './dialect';
import type { Compiled, Destination } from './transform';

const WORTH_A_LOOK = /\b(async|passivate)\b/;
const WORTH_A_LOOK_IN_A_PAGE = /\b(Promise|then|catch|finally|queueMicrotask)\b/;

/** A linked copy of the library is not in `node_modules`. */
function isLibrary(file: string): boolean {
  return file.startsWith(resolve(__dirname, '../..') + sep);
}

/** `null` if the file is to be left as it is: it is installed, has nothing to compile, or is for another tool to read. */
export function compileFile(source: string, file: string, dialect: Dialect, target: Destination): Compiled | null {
  if (/[\\/]node_modules[\\/]/.test(file) || source.includes('$passivate.') || isLibrary(file)) return null;
  if (!WORTH_A_LOOK.test(source) && !(target.forPage && WORTH_A_LOOK_IN_A_PAGE.test(source))) return null;
  return cached(JSON.stringify([file, dialect, target]), source, () => {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- see that file
    const { toCompiled } = require('./transform') as typeof import('./transform');
    try {
      return toCompiled(source, file, dialect, target);
    } catch (error) {
      // Whoever was going to run the file will say what is wrong with it, or knows a syntax that we do not.
      if ((error as { code?: string }).code === 'BABEL_PARSE_ERROR') return null;
      throw error;
    }
  });
}
