// The models of passivate.js, bundled with the compiler's plugin and timed inside Chromium.
const { build } = require('esbuild');
const { esbuildPlugin } = require('passivate/compile');
const { launchBrowser } = require('../../support/browser');

async function inPage(model, sizes) {
  const stdin = { contents: `globalThis.models = require('./passivate.js');`, resolveDir: __dirname };
  const { outputFiles } = await build({ stdin, bundle: true, write: false, plugins: [esbuildPlugin()] });
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    await page.addScriptTag({ content: outputFiles[0].text });
    const timed = `(start => models.${model}(${sizes}).then((work) => ({ cost: (performance.now() - start) * 1e6 / work, work })))`;
    return await page.evaluate(`${timed}(performance.now())`);
  } finally {
    await browser.close();
  }
}

for (const model of ['hold', 'mm1', 'closures', 'store']) exports[model] = (...sizes) => inPage(model, sizes);
