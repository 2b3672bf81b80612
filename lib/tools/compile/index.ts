/**
 * Plugins that compile a model's async functions as a bundler reads them. Runs in Node.
 *
 * @module passivate/compile
 */
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { compileFile } from './compile-file';
import { Dialects } from './dialect';

/** The part of esbuild's plugin interface that is used. */
export interface EsbuildPlugin {
  name: string;
  setup(build: {
    onLoad(
      options: { filter: RegExp; namespace: string },
      load: (file: { path: string }) => { contents: string; loader: 'js'; resolveDir: string } | undefined,
    ): void;
  }): void;
}

/** The part of Rollup's plugin interface that is used. Vite takes the same. */
export interface RollupPlugin {
  name: string;
  enforce: 'post';
  transform(code: string, id: string): { code: string; map?: string } | null;
}

const RUNTIME = 'passivate/runtime';

/** The bundler will say what is wrong with a file that we cannot read, or knows a syntax that we do not. */
const ifReadable: typeof compileFile = (...args) => {
  try {
    return compileFile(...args);
  } catch (error) {
    if ((error as { code?: string }).code === 'BABEL_PARSE_ERROR') return null;
    throw error;
  }
};

/** For esbuild: `build({ plugins: [esbuildPlugin()], … })`. Files in `node_modules`, and JSX, are left as they are. */
export function esbuildPlugin(): EsbuildPlugin {
  return {
    name: 'passivate',
    setup(build) {
      build.onLoad({ filter: /\.[cm]?[jt]s$/, namespace: 'file' }, ({ path }) => {
        const target = { import: RUNTIME, require: RUNTIME, forPage: true, inlineMap: true };
        const dialect = new Dialects().of(path);
        // A file must mean what esbuild would make of it.
        if (dialect.typescript) dialect.typescript.tsNodeAssignsFields = false;
        const compiled = ifReadable(readFileSync(path, 'utf8'), path, dialect, target);
        return compiled ? { contents: compiled.code, loader: 'js', resolveDir: dirname(path) } : undefined;
      });
    },
  };
}

/** For Vite and Rollup: `plugins: [rollupPlugin()]`. In Rollup, put it after the plugin that reads TypeScript. */
export function rollupPlugin(): RollupPlugin {
  return {
    name: 'passivate',
    enforce: 'post',
    transform(code, id) {
      if (id.startsWith('\0') || !/\.[cm]?[jt]sx?$/.test(id)) return null;
      const target = { import: RUNTIME, forPage: true, inlineMap: false };
      return ifReadable(code, id, { alwaysModule: true, typescript: null }, target);
    },
  };
}
