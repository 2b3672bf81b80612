// What the parts of the build share. A file's name is its path from lib/ or dist/, with forward slashes.
const { mkdirSync, readdirSync, writeFileSync } = require('node:fs');
const { dirname, join, sep } = require('node:path');
const manifest = require('./package.json');

const dist = join(__dirname, 'dist');

/** The modules of lib/, without their ending. */
const modules = () =>
  readdirSync(join(__dirname, 'lib'), { recursive: true })
    .filter((name) => /(?<!\.d)\.ts$/.test(name))
    .map((name) => name.slice(0, -3).replaceAll(sep, '/'))
    .sort();

function write(name, text, options) {
  mkdirSync(dirname(join(dist, name)), { recursive: true });
  writeFileSync(join(dist, name), text, options);
}

/** The files that `exports` in package.json gives for a condition. */
const exported = (pick) =>
  Object.values(manifest.exports).flatMap((entry) => pick(entry)?.replace('./dist/', '') ?? []);

/** `starts`, and all that they lead to. */
function reachable(starts, next) {
  const found = new Set(starts);
  for (const each of found) for (const other of next(each)) found.add(other);
  return [...found];
}

/** The packages that a user has. Any other that lib/ imports is a tool, and is built in. */
const installed = [manifest.name, ...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })];

module.exports = { dist, exported, installed, modules, reachable, write };
