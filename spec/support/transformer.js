// TypeScript to JavaScript by esbuild, which takes a small part of the time that TypeScript's own compiler does.
// It renames a function that shadows another name, and so the process that runs it: `clock` becomes `clock2`.
const { transformSync } = require('esbuild');

exports.process = (source, sourcefile) =>
  transformSync(source, {
    sourcefile,
    loader: 'ts',
    format: 'cjs',
    target: 'es2022',
    sourcemap: true,
    supported: { 'dynamic-import': false },
    tsconfigRaw: { compilerOptions: { alwaysStrict: true, useDefineForClassFields: false } },
  });
