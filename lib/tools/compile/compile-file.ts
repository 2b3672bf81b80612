import { resolve, sep } from 'node:path';
import { cached } from './cache';
import type { Dialect } from './dialect';
import type { Compiled, Destination } from './transform';

const WORTH_A_LOOK = /\b(async|passivate)\b/;
const WORTH_A_LOOK_IN_A_PAGE = /\b(Promise|then|catch|finally|queueMicrotask)\b/;

/** Neither installed nor the library, a linked copy of which is not in `node_modules`. */
export function isOwn(file: string): boolean {
  return !/[\\/]node_modules[\\/]/.test(file) && !file.startsWith(resolve(__dirname, '../..') + sep);
}

/** `null` if the file is to be left as it is: it is installed, or has nothing to compile. */
export function compileFile(source: string, file: string, dialect: Dialect, target: Destination): Compiled | null {
  if (!isOwn(file) || source.includes('$passivate.')) return null;
  if (!WORTH_A_LOOK.test(source) && !(target.forPage && WORTH_A_LOOK_IN_A_PAGE.test(source))) return null;
  return cached([file, dialect, target], source, ({ toCompiled }) => toCompiled(source, file, dialect, target));
}
