// dist: a CommonJS file with a source map for each file of lib/, and the declarations of what is exported.
const { execFileSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { isAbsolute, join, posix } = require('node:path');
const { rollup } = require('rollup');
const { dts } = require('rollup-plugin-dts');
const { preProcessFile } = require('typescript');
const { exported, modules, write } = require('./build.files');
const { bundleTools, isTool } = require('./build.tools');
const { outDir } = require('./tsconfig.build.json').compilerOptions;

/** tsc has a folder of its own, so that it can be incremental although dist/ is made afresh. */
const emitted = (name) => readFileSync(join(__dirname, outDir, name), 'utf8');
const importsIn = (text) => preProcessFile(text, true, true).importedFiles.map(({ fileName }) => fileName);
const pathFrom = (name, to) => `./${posix.relative(posix.dirname(name), to)}`.replace(/^\.\/\.\./, '..');

/**
 * TypeScript first sets each export to undefined, and makes a getter of each that is passed on. Both keep V8 from
 * taking an export for a constant, and neither is needed where no imports go in a circle.
 */
const withConstantExports = (code) =>
  code
    .replace(/^(exports\.\w+ = )+void 0;$/gm, '')
    .replace(
      /^Object\.defineProperty\(exports, "(\w+)", \{ enumerable: true, get: function \(\) \{ return (.+); \} \}\);$/gm,
      'exports.$1 = $2;',
    );

/** An `import` would start Node's loader of ES modules, which is slow to start, only to load CommonJS. */
const withoutImport = (code) =>
  code.replace(/\bimport(\(['"]\.[^'"]+['"]\))/g, 'Promise.resolve().then(() => require$1)');

/** The programs of threads are the files that another names by their path. */
const threadsOf = (name) =>
  [...emitted(`${name}.js`).matchAll(/\(__dirname, ['"]([^'"]+)\.js['"]\)/g)].map(([, path]) =>
    posix.join(posix.dirname(name), path),
  );

const withQuickStart = (name, code) =>
  code.replace('"use strict";', `$& require("${pathFrom(name, 'quick-start.js')}")(module);`);

function withBundledTools(name, code, bundles) {
  const changed = code.replace(/\brequire\(['"]([^'"]+)['"]\)/g, (call, specifier) => {
    const file = bundles.find(({ specifiers }) => specifiers.includes(specifier))?.file;
    return file ? `require("${pathFrom(name, file)}")["${specifier}"]` : call;
  });
  const left = importsIn(changed).find(isTool);
  if (left) throw new Error(`${name} loads ${left} by import(). A tool needs a static import or a require.`);
  return changed;
}

/** No change to the code moves a line, so tsc's source maps stay true. */
async function writeCode() {
  const names = modules();
  const bundles = await bundleTools(names.flatMap((name) => importsIn(emitted(`${name}.js`))).filter(isTool));
  const threads = names.flatMap(threadsOf);
  for (const name of names) {
    const code = withBundledTools(name, withoutImport(withConstantExports(emitted(`${name}.js`))), bundles);
    write(`${name}.js`, threads.includes(name) ? withQuickStart(name, code) : code);
    const sources = [pathFrom(`dist/${name}`, `lib/${name}.ts`)];
    const { sourcesContent, ...map } = JSON.parse(emitted(`${name}.js.map`));
    // The package has no lib/. To keep it small, a map has its source only where a user may step in from a model.
    const isNearModels = name.startsWith('core/');
    write(`${name}.js.map`, JSON.stringify({ ...map, sources, ...(isNearModels && { sourcesContent }) }));
  }
  write('quick-start.js', readFileSync(require.resolve('./build.quick-start')));
  // The command's path stays the same from release to release, since a service may start it by that.
  write('cli/bin.js', "#!/usr/bin/env node\nrequire('../tools/cli/bin.js');\n", { mode: 0o755 });
  return bundles.map(({ metafile }) => metafile);
}

const REFERENCE = /^\/\/\/ <reference .*\n/gm;

/** Only what the entry points export, and what that refers to. So nothing else in lib/ need be marked as internal. */
async function writeDeclarations() {
  const entries = exported((entry) => entry.types?.replace(/\.d\.ts$/, ''));
  const bundle = await rollup({
    input: Object.fromEntries(entries.map((name) => [name, join(__dirname, outDir, `${name}.d.ts`)])),
    external: (specifier) => !specifier.startsWith('.') && !isAbsolute(specifier),
    treeshake: { moduleSideEffects: false },
    plugins: [dts({ respectExternal: true })],
    onwarn: (warning, warn) => warning.code === 'EMPTY_BUNDLE' || warn(warning),
  });
  const names = { entryFileNames: '[name].d.ts', chunkFileNames: 'types-[hash].d.ts', minifyInternalExports: false };
  for (const { fileName, code, imports } of (await bundle.generate(names)).output) {
    const tool = imports.find((name) => !name.endsWith('.d.ts') && isTool(name));
    if (tool) throw new Error(`The public ${fileName} needs ${tool}, which a user does not have.`);
    // TypeScript heeds a reference only at the top of a file.
    write(fileName, [...new Set(code.match(REFERENCE)), code.replace(REFERENCE, '')].join(''));
  }
}

/** Gives esbuild's account of each bundle. */
async function buildForNode() {
  execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', 'tsconfig.build.json'], {
    cwd: __dirname,
    stdio: 'inherit',
  });
  await writeDeclarations();
  return writeCode();
}

module.exports = { buildForNode, withConstantExports };
