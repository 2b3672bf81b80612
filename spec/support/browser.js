const { existsSync } = require('node:fs');
const { delimiter, join } = require('node:path');
const { chromium } = require('playwright-core');

const BROWSERS = ['chromium', 'chromium-browser', 'google-chrome'];

/** The first of these programs that is on PATH. */
function find(names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

const launchBrowser = () =>
  chromium.launch({
    executablePath: find(BROWSERS),
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  });

module.exports = { BROWSERS, find, launchBrowser };
