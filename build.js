// npm run build: CommonJS for Node, ES modules of the same source for browsers, and the tools that they use.
const { rmSync } = require('node:fs');
const { buildForBrowsers } = require('./build.browser');
const { dist, write } = require('./build.files');
const { buildForNode } = require('./build.node');
const { noticesFor } = require('./build.tools');

async function build() {
  rmSync(dist, { recursive: true, force: true });
  const bundled = [...(await buildForNode()), ...buildForBrowsers()];
  // The tests take this file for the sign of a finished build, so it comes last.
  write('THIRD-PARTY-NOTICES.txt', noticesFor(bundled));
}

build().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
