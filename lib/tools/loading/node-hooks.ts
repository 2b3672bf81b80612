// Compiles the files that Node itself loads, for `passivate/register`.
import type { LoadFnOutput, LoadHook } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { compileFile } from '../compile/compile-file';

const RUNTIME = require.resolve('../runtime');
const TARGET = { require: RUNTIME, import: pathToFileURL(RUNTIME).href, forPage: false, inlineMap: true };

export function compileForNode(source: string, file: string, alwaysModule: boolean): string {
  // `loadModel` passes what it has transformed through Node as well.
  if (source.includes('module.exports = (exports, require, module, __filename,')) return source;
  return compileFile(source, file, { alwaysModule, typescript: null }, TARGET)?.code ?? source;
}

export function compileLoaded(url: string, loaded: LoadFnOutput): LoadFnOutput {
  const { format, source } = loaded;
  if (format !== 'module' || !url.startsWith('file:') || !source) return loaded;
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source);
  return { ...loaded, source: compileForNode(text, fileURLToPath(url), true) };
}

/** For a Node that runs hooks in a thread of their own. */
export const load: LoadHook = async (url, context, next) => compileLoaded(url, await next(url, context));
