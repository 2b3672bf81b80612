const { existsSync } = require('node:fs');
const { delimiter, join } = require('node:path');

const BROWSERS = ['chromium', 'chromium-browser', 'google-chrome'];

/** The first of these programs that is on PATH. */
function find(names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

// Playwright takes a second to load, and most of those who import this file never need it.
const launchBrowser = (load = require) =>
  load('playwright-core').chromium.launch({
    executablePath: find(BROWSERS),
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  });

module.exports = { BROWSERS, find, launchBrowser };
