// Compiles the files that Node itself loads, for `passivate/register`.
import Module, { type LoadFnOutput, type LoadHook, type LoadHookContext } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { messageOf } from '../../core/kernel/errors';
import { compileFile, isOwn } from '../compile/compile-file';

type Context = LoadHookContext & { isCompiledLater?: boolean };
type Script = { source: string; format?: string };

const RUNTIME = require.resolve('../runtime');
const TARGET = { require: RUNTIME, import: pathToFileURL(RUNTIME).href, forPage: false, inlineMap: true };

const reasonsGiven = new Set<string>();

/** Each reason is given once, since it may hold for every file of a project. */
export function warnUncompiled(file: string, what: string, reason: string): void {
  if (!isOwn(file) || reasonsGiven.has(reason)) return;
  reasonsGiven.add(reason);
  process.emitWarning(`${file} ${what}, which makes a model slower: ${reason}`, 'PassivateWarning');
}

/** By Node's own means, so that the program means what it would without us. */
function withoutTypes(source: string, file: string): string {
  const { stripTypeScriptTypes } = Module as unknown as Record<string, (source: string, options: object) => string>;
  const mode = (process.features as { typescript?: string }).typescript;
  // Node warns a caller that this is experimental, though not when it does the same itself.
  const { emitWarning } = process;
  process.emitWarning = () => undefined;
  try {
    return stripTypeScriptTypes(source, { mode, sourceMap: mode === 'transform', sourceUrl: pathToFileURL(file).href });
  } finally {
    process.emitWarning = emitWarning;
  }
}

/** `format` is Node's word for the source. It ends in `typescript` if Node has yet to take the types out. */
export function compileForNode(source: string, file: string, format?: string | null): Script | undefined {
  // `loadModel` passes what it has transformed through Node as well.
  if (!isOwn(file) || source.includes('module.exports = (exports, require, module, __filename,')) return;
  if (/\b__awaiter\)?\(this\b/.test(source))
    warnUncompiled(file, 'is not compiled', 'TypeScript has rewritten its async functions. Set "target" to "es2022".');
  try {
    const script = format?.endsWith('typescript') ? withoutTypes(source, file) : source;
    const dialect = { alwaysModule: format?.startsWith('module') ?? false, typescript: null };
    const compiled = compileFile(script, file, dialect, TARGET);
    if (compiled) return { source: compiled.code, format: format?.replace(/-?typescript$/, '') || undefined };
  } catch (error) {
    warnUncompiled(file, 'is not compiled', messageOf(error).split('\n')[0]);
  }
}

function compileLoaded(url: string, loaded: LoadFnOutput): LoadFnOutput {
  const { format, source } = loaded;
  if (!/^(module|commonjs)/.test(format ?? '') || !url.startsWith('file:') || !source) return loaded;
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source);
  return { ...loaded, ...compileForNode(text, fileURLToPath(url), format) };
}

/** Ours may be among the hooks several times, and only the outermost acts. What is required is compiled later too. */
function isForLater({ isCompiledLater, conditions = ['import'] }: Context): boolean {
  return isCompiledLater ?? ![...conditions].includes('import');
}

export function loadSync(
  url: string,
  context: Context,
  next: (url: string, context: Context) => LoadFnOutput,
): LoadFnOutput {
  if (isForLater(context)) return next(url, context);
  return compileLoaded(url, next(url, { ...context, isCompiledLater: true }));
}

/** For a Node that runs hooks in a thread of their own. */
export const load: LoadHook = async (url, context, next) => {
  if (isForLater(context)) return next(url, context);
  return compileLoaded(url, await next(url, { ...context, isCompiledLater: true } as Context));
};
