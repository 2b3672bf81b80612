// `node -r passivate/register model.js` compiles every file outside node_modules that is loaded after this one.
import Module, { syncBuiltinESMExports } from 'node:module';
import { pathToFileURL } from 'node:url';
import { isMainThread, parentPort } from 'node:worker_threads';
import { compileForNode, loadSync, warnUncompiled } from './tools/loading/node-hooks';

type Compile = (this: Module, source: string, file: string, format?: string, ...rest: unknown[]) => unknown;
type Register = (...args: unknown[]) => unknown;

process.setSourceMapsEnabled(true);
const registrars = Module as unknown as Partial<Record<'register' | 'registerHooks', Register>>;

// What is required passes through here after ts-node and its like have made JavaScript of it, whichever came first.
const prototype = Module.prototype as Module & { _compile: Compile };
const compile = prototype._compile;
prototype._compile = function (source, file, format, ...rest) {
  if (format === 'module' && !registrars.registerHooks && /\bfrom\s*['"][.#]/.test(source))
    warnUncompiled(file, 'has imports that are not compiled', 'this Node hides what a required ES module imports');
  const script = compileForNode(source, file, format) ?? { source, format };
  return compile.call(this, script.source, file, script.format, ...rest);
};

// The thread in which Node runs hooks loads this file too, and is the only one that has no parent port.
if (isMainThread || parentPort !== null) {
  const name = registrars.registerHooks ? 'registerHooks' : 'register';
  const hooks = name === 'register' ? pathToFileURL(require.resolve('./tools/loading/node-hooks')) : { load: loadSync };
  const register = registrars[name];
  register?.(hooks);
  // The latest hook has the last word, and ours must come after any that makes JavaScript, as that of tsx does.
  if (register) registrars[name] = (...args) => [register(...args), register(hooks)][0];
  syncBuiltinESMExports();
}
