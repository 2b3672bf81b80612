// `node -r passivate/register model.js` compiles every file outside node_modules that is loaded after this one.
import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import { isMainThread, parentPort } from 'node:worker_threads';
import { compileForNode, compileLoaded } from './tools/loading/node-hooks';

type Compile = (this: Module, source: string, file: string, ...rest: unknown[]) => unknown;

process.setSourceMapsEnabled(true);

// CommonJS passes through here after ts-node and its like have made JavaScript of it, whichever was registered first.
const prototype = Module.prototype as Module & { _compile: Compile };
const compile = prototype._compile;
prototype._compile = function (source, file, ...rest) {
  return compile.call(this, compileForNode(source, file, rest[0] === 'module'), file, ...rest);
};

const { registerHooks } = Module as { registerHooks?: (hooks: object) => void };
if (registerHooks) {
  registerHooks({
    load: (url: string, context: object, next: (...args: unknown[]) => never) => compileLoaded(url, next(url, context)),
  });
} else if (isMainThread || parentPort !== null) {
  // The thread in which Node runs hooks loads this file too, and is the only one that has no parent port.
  Module.register?.(pathToFileURL(require.resolve('./tools/loading/node-hooks')));
}
