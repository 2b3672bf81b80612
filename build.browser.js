// dist/browser: modules for a user's bundler, the player of a page, and the file for a script tag.
const { posix, relative, sep } = require('node:path');
const { buildSync } = require('esbuild');
const { dist, exported, installed, modules, reachable, write } = require('./build.files');

/**
 * With a chunk for each file of these, a bundler can drop whole files, and the packages that only they import.
 * Their order decides that of the code in a page, and so how well it compresses.
 */
const SPLIT = [
  ...['core/embedding', 'modelling/random', 'modelling/statistics', 'modelling/resources', 'data/fit', 'studies'],
  ...['views/watch', 'views/player', 'tools/runtime'],
];

const COMMON = { absWorkingDir: __dirname, bundle: true, target: 'es2022', metafile: true, logLevel: 'warning' };

function buildModules() {
  const entries = exported((entry) => entry.browser?.module);
  const split = SPLIT.flatMap((folder) => modules().filter((name) => name.startsWith(`${folder}/`)));
  const { metafile, outputFiles } = buildSync({
    ...COMMON,
    entryPoints: [...new Set([...split, ...entries.map((name) => name.slice('browser/'.length, -'.mjs'.length))])].map(
      (name) => `lib/${name}.ts`,
    ),
    define: { FOR_BROWSERS: 'true' },
    minifySyntax: true,
    splitting: true,
    external: installed,
    format: 'esm',
    outdir: 'dist/browser',
    outExtension: { '.js': '.mjs' },
    chunkNames: 'shared-[hash]',
    write: false,
  });
  const texts = new Map(outputFiles.map(({ path, text }) => [relative(dist, path).replaceAll(sep, '/'), text]));
  const importsOf = (name) =>
    metafile.outputs[`dist/${name}`].imports.flatMap(({ path, external }) =>
      external ? [] : posix.relative('dist', path),
    );
  // Most entry points are there only to force a split, and nothing imports them.
  for (const name of reachable(entries, importsOf)) {
    // esbuild also imports chunks just for their order, and would warn every user that it is ignoring those imports.
    write(name, texts.get(name).replace(/^import "[./]+shared-\w+\.mjs";\n/gm, ''));
  }
  write('browser/package.json', JSON.stringify({ sideEffects: ['./tools/runtime/index.mjs'] }));
  return metafile;
}

/** The script of the page that --animation writes. */
const buildPlayer = () =>
  buildSync({
    ...COMMON,
    entryPoints: ['lib/views/player/player.ts'],
    globalName: 'passivatePlayer',
    minify: true,
    outfile: 'dist/browser/player.js',
  }).metafile;

const buildScript = () =>
  buildSync({
    ...COMMON,
    stdin: {
      contents: ['index', 'experiment', 'data/fit/index', 'watch']
        .map((name) => `export * from './lib/${name}';`)
        .join(''),
      resolveDir: __dirname,
    },
    define: { FOR_BROWSERS: 'true' },
    globalName: 'passivate',
    minify: true,
    charset: 'ascii',
    outfile: 'dist/browser/passivate.js',
  }).metafile;

/** Gives esbuild's account of each bundle. */
exports.buildForBrowsers = () => [buildModules(), buildPlayer(), buildScript()];
