// dist/vendor: the packages that lib/ imports and a user does not install, and the licences of all that is bundled.
const { readFileSync, readdirSync } = require('node:fs');
const { isBuiltin } = require('node:module');
const { basename, join } = require('node:path');
const esbuild = require('esbuild');
const { installed } = require('./build.files');

const packageOf = (specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];

exports.isTool = (specifier) =>
  !specifier.startsWith('.') && !isBuiltin(specifier) && !installed.includes(packageOf(specifier));

/** Babel's plugins go in one file with Babel, since they must share it. */
const bundleOf = (specifier) => (specifier.includes('babel') ? '@babel' : packageOf(specifier).replace('/', '-'));

/** For the folder of a tool, what it imports for a feature that lib/ never uses. These are large, or slow to load. */
const UNUSED = {
  // Its own Babel, for running files. We only ask it to find them.
  'jiti/lib': '../dist/babel.cjs',
  // Tables of browsers. We give Babel no targets.
  '@babel/helper-compilation-targets/lib': 'browserslist',
  // For reading a configuration file. We give Babel none.
  '@babel/core/lib/config/files': '@babel/preset-typescript',
  // For subcommands that are programs of their own.
  'commander/lib': 'node:child_process',
};

const leaveOutUnused = {
  name: 'leave out what is unused',
  setup(build) {
    for (const [folder, unused] of Object.entries(UNUSED)) {
      build.onResolve({ filter: new RegExp(`^${unused}`) }, ({ path, resolveDir }) =>
        resolveDir.endsWith(join('node_modules', folder)) ? { path, namespace: 'unused' } : undefined,
      );
    }
    build.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: 'module.exports = {};' }));
  },
};

async function bundle(name, specifiers) {
  const getters = specifiers.map((specifier) => `get '${specifier}'() { return require('${specifier}'); }`);
  const { metafile } = await esbuild.build({
    absWorkingDir: __dirname,
    stdin: { contents: `module.exports = { ${getters.join()} };`, resolveDir: __dirname },
    bundle: true,
    platform: 'node',
    target: 'node20',
    minify: true,
    // Node prints the whole line of an uncaught error.
    lineLimit: 200,
    plugins: [leaveOutUnused],
    outdir: 'dist/vendor',
    // The compiler's cache is keyed on the files that require these, so with a hash in the name a new tool is a miss.
    entryNames: `${name}-[hash]`,
    metafile: true,
    logLevel: 'warning',
  });
  return { specifiers, metafile, file: `vendor/${basename(Object.keys(metafile.outputs)[0])}` };
}

/** Each file that it makes has a property for each of its `specifiers`, which runs that module when first read. */
exports.bundleTools = (specifiers) => {
  const sorted = [...new Set(specifiers)].sort();
  const within = (name) => sorted.filter((specifier) => bundleOf(specifier) === name);
  return Promise.all([...new Set(sorted.map(bundleOf))].map((name) => bundle(name, within(name))));
};

function noticeOf(folder) {
  const read = (file) => readFileSync(join(__dirname, folder, file), 'utf8').trim();
  const { name, version, license } = JSON.parse(read('package.json'));
  const texts = readdirSync(join(__dirname, folder))
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map(read);
  if (texts.length === 0) texts.push(/^[# ]*licen[cs]e\b[^]*copyright[^]*/im.exec(read('README.md'))?.[0]);
  if (!texts[0]) throw new Error(`${name} comes with no licence, so it cannot be bundled.`);
  return [`${name} ${version}${license ? ` (${license})` : ''}`, ...texts].join('\n\n');
}

/** The licence of each package that has code in one of these bundles. */
exports.noticesFor = (metafiles) => {
  const folders = metafiles
    .flatMap(({ outputs }) => Object.values(outputs).flatMap(({ inputs }) => Object.entries(inputs)))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([path]) => /^(?!\(disabled\)).*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const notices = [...new Set([...new Set(folders)].map(noticeOf))].sort();
  const head = 'The files in vendor/ and browser/ contain code from these packages, under these licences.';
  return `${[head, ...notices].join(`\n\n${'='.repeat(80)}\n`)}\n`;
};
