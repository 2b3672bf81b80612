const { execSync } = require('node:child_process');
const { readdirSync, statSync } = require('node:fs');
const { join } = require('node:path');
const { NODE_FLAGS } = require('./node-flags');

const root = join(__dirname, '../..');
const changed = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Builds unless nothing has changed since the last build, such as the one that `npm ci` makes. */
function build() {
  const sources = readdirSync(join(root, 'lib'), { recursive: true }).map((name) => join('lib', name));
  const settings = readdirSync(root).filter((name) => /^(build\.|package|tsconfig)/.test(name));
  // Only a build that succeeds gets as far as writing this file.
  if (Math.max(...['lib', ...sources, ...settings].map(changed)) < changed('dist/THIRD-PARTY-NOTICES.txt')) return;
  execSync('npm run --silent build', { cwd: root, stdio: 'inherit' });
}

module.exports = () => {
  build();
  // Jest's workers inherit these. Simulations make much short-lived garbage, which a larger young space makes cheap.
  process.execArgv.push(...NODE_FLAGS, '--min-semi-space-size=32', '--max-semi-space-size=32');
  // With extra certificates, each Node parses all of its own as it starts. Only npm needs them, and is given them.
  process.env.CERTIFICATES_FOR_NPM ??= process.env.NODE_EXTRA_CA_CERTS ?? '';
  delete process.env.NODE_EXTRA_CA_CERTS;
};
