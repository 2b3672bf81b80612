// TypeScript to JavaScript, with no check of types.
const { join, sep } = require('node:path');
const { transformSync } = require('esbuild');

const LIB = join(__dirname, '../../lib') + sep;

/** The library gets the code that the build gives it: with esbuild's getters for exports, a simulation is much slower. */
function library(source, fileName) {
  const { transpileModule } = require('typescript');
  const { withConstantExports } = require('../../build.node');
  const compilerOptions = { target: 'es2022', module: 'commonjs', useDefineForClassFields: false, sourceMap: true };
  const { outputText, sourceMapText } = transpileModule(source, { fileName, compilerOptions });
  return { code: withConstantExports(outputText), map: sourceMapText };
}

/**
 * esbuild takes a small part of the time that TypeScript's own compiler does. It renames a function that shadows
 * another name, and so the process that runs it: `clock` becomes `clock2`.
 */
const test = (source, sourcefile) =>
  transformSync(source, {
    sourcefile,
    loader: 'ts',
    format: 'cjs',
    target: 'es2022',
    sourcemap: true,
    supported: { 'dynamic-import': false },
    tsconfigRaw: { compilerOptions: { alwaysStrict: true, useDefineForClassFields: false } },
  });

exports.process = (source, file) => (file.startsWith(LIB) ? library : test)(source, file);
