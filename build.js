// npm run build: CommonJS with declarations for Node, and ES modules of the same source for browsers.
const { execFileSync } = require('node:child_process');
const { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { buildSync } = require('esbuild');

const BROWSER_FOLDERS = [
  ...['core/embedding', 'modelling/random', 'modelling/statistics', 'modelling/resources', 'data/fit', 'studies'],
  ...['views/watch', 'views/player', 'tools/runtime'],
];
const dist = join(__dirname, 'dist');
const filesIn = (folder, ending) =>
  readdirSync(folder, { recursive: true }).flatMap((name) => (name.endsWith(ending) ? join(folder, name) : []));

/**
 * TypeScript first sets each export to undefined, and makes a getter of each that is passed on. Both keep V8 from
 * taking an export for a constant, and neither is needed where no imports go in a circle.
 */
function makeExportsConstant(file) {
  const before = readFileSync(file, 'utf8');
  const after = before
    .replace(/^(exports\.\w+ = )+void 0;$/gm, '')
    .replace(
      /^Object\.defineProperty\(exports, "(\w+)", \{ enumerable: true, get: function \(\) \{ return (.+); \} \}\);$/gm,
      'exports.$1 = $2;',
    );
  if (after !== before) writeFileSync(file, after);
}

execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', 'tsconfig.build.json'], {
  cwd: __dirname,
  stdio: 'inherit',
});
filesIn(dist, '.js').forEach(makeExportsConstant);
// The command's path stays the same from release to release, since a service may start it by that.
mkdirSync(join(dist, 'cli'), { recursive: true });
writeFileSync(join(dist, 'cli/bin.js'), "#!/usr/bin/env node\nrequire('../tools/cli/bin.js');\n", { mode: 0o755 });

rmSync(join(dist, 'browser'), { recursive: true, force: true });
buildSync({
  absWorkingDir: __dirname,
  // With a chunk for each file, a bundler can drop whole files, and the packages that only they import.
  entryPoints: BROWSER_FOLDERS.flatMap((folder) => filesIn(join(__dirname, 'lib', folder), '.ts'))
    .filter((file) => !file.endsWith('.d.ts'))
    .concat('lib/index.ts', 'lib/experiment.ts', 'lib/watch.ts'),
  define: { FOR_BROWSERS: 'true' },
  minifySyntax: true,
  bundle: true,
  splitting: true,
  packages: 'external',
  format: 'esm',
  target: 'es2022',
  outdir: 'dist/browser',
  outExtension: { '.js': '.mjs' },
  chunkNames: 'shared-[hash]',
  logLevel: 'warning',
});
// The script of the page that --animation writes.
buildSync({
  absWorkingDir: __dirname,
  entryPoints: ['lib/views/player/player.ts'],
  globalName: 'passivatePlayer',
  bundle: true,
  minify: true,
  target: 'es2022',
  outfile: 'dist/browser/player.js',
});
// For a script tag.
buildSync({
  stdin: {
    contents: ['index', 'experiment', 'data/fit/index', 'watch'].map((entry) => `export * from './${entry}';`).join(''),
    resolveDir: join(__dirname, 'lib'),
  },
  define: { FOR_BROWSERS: 'true' },
  globalName: 'passivate',
  bundle: true,
  minify: true,
  target: 'es2022',
  charset: 'ascii',
  outfile: join(dist, 'browser/passivate.js'),
});
writeFileSync(join(dist, 'browser/package.json'), JSON.stringify({ sideEffects: ['./tools/runtime/index.mjs'] }));
// esbuild also imports chunks just for their order, and would warn every user that it is ignoring those imports.
for (const file of filesIn(join(dist, 'browser'), '.mjs')) {
  writeFileSync(file, readFileSync(file, 'utf8').replace(/^import "[./]+shared-\w+\.mjs";\n/gm, ''));
}
