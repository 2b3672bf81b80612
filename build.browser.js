// dist/browser: modules for a user's bundler, the player of a page, and the file for a script tag.
const { join, posix, relative, sep } = require('node:path');
const { buildSync } = require('esbuild');
const { dist, exported, installed, modules, reachable, write } = require('./build.files');
const { shortening } = require('./build.names');
const { asModule } = require('./build.packages');

/** With a chunk for each file of these, a bundler can drop whole files, and the packages that only they import. */
const SPLIT = ['modelling', 'core', 'data/fit', 'studies', 'views/watch', 'views/player', 'tools/runtime'];

/**
 * A bundler lays code out in the order in which it meets the imports, and gzip only finds what is repeated nearby. So the
 * entry point first imports the modules of these names, each of which brings those it needs. Any order is correct.
 */
const ORDER = `gamma log-odds laws rounding streams live-figures collector history counter tally host promises interruption
  calendar-queue metrics registration ordered-list blocked blocking simulate processes eviction shifts breakdowns`;

const COMMON = { absWorkingDir: __dirname, bundle: true, target: 'es2022', metafile: true, logLevel: 'warning' };

const fileOf = (specifier) => `browser/${posix.basename(specifier, '.js')}.mjs`;

/**
 * esbuild gives a class that names itself a second name, which only a static field needs. A minifier spends its commonest
 * letter on that, so the methods of the class are spelled unlike all others, and compress worse.
 */
function withoutInnerNames(text) {
  if (/^\s*static (\{|\S+ =)/m.test(text)) return text;
  return [...text.matchAll(/\b(\w+) = class _\1\b/g)].reduce(
    (rest, [head, name]) => rest.replace(head, `${name} = class`).replace(new RegExp(`\\b_${name}\\b`, 'g'), name),
    text,
  );
}

/** `packages` are the files that it takes from other packages. */
function buildModules(packages) {
  const entries = exported((entry) => entry.browser?.module);
  const split = SPLIT.flatMap((folder) => modules().filter((name) => name.startsWith(`${folder}/`)));
  const { metafile, outputFiles } = buildSync({
    ...COMMON,
    entryPoints: [...new Set([...split, ...entries.map((name) => name.slice('browser/'.length, -'.mjs'.length))])].map(
      (name) => `lib/${name}.ts`,
    ),
    define: { FOR_BROWSERS: 'true' },
    minifySyntax: true,
    ...shortening(packages),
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
  const chunkOf = (module) =>
    Object.entries(metafile.outputs)
      .filter(([, { inputs }]) =>
        Object.keys(inputs).some((path) => /^lib\/(core|modelling)\//.test(path) && path.endsWith(`/${module}.ts`)),
      )
      .map(([path]) => posix.relative('dist/browser', path));
  const ordering = ORDER.split(/\s+/)
    .flatMap(chunkOf)
    .map((path) => `import {} from "./${path}";\n`);
  texts.set('browser/index.mjs', ordering.join('') + texts.get('browser/index.mjs'));
  const callers = new Map();
  // Most entry points are there only to force a split, and nothing imports them.
  for (const name of reachable(entries, importsOf)) {
    // esbuild also imports chunks just for their order, and would warn every user that it is ignoring those imports.
    const text = withoutInnerNames(texts.get(name)).replace(/^import "[./]+shared-\w+\.mjs";\n/gm, '');
    write(
      name,
      text.replace(/^(import \w+ from )"([^.].*)";$/gm, (_, start, specifier) => {
        callers.set(specifier, (callers.get(specifier) ?? '') + text);
        return `${start}"./${posix.relative(posix.dirname(name), fileOf(specifier))}";`;
      }),
    );
  }
  for (const [specifier, code] of callers) write(fileOf(specifier), asModule(specifier, code));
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
      contents: ['index', 'experiment', 'data/fit/index', 'watch', 'calendar']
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
exports.buildForBrowsers = () => {
  const script = buildScript();
  const packages = Object.keys(script.inputs).filter((path) => path.includes('node_modules/'));
  return [buildModules(packages.map((path) => join(__dirname, path))), buildPlayer(), script];
};
