import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { simulate } from 'passivate';
import type { Browser } from 'playwright-core';
import bank from '../../../samples/page/model';
import { root } from '../../support';
import { describeWithBrowser, launchBrowser, start } from '../../support/programs';

const bundle = (contents: string) =>
  buildSync({ stdin: { contents, resolveDir: root }, bundle: true, minify: true, platform: 'browser', write: false })
    .outputFiles[0].text;

test('what a queueing model needs bundles for a browser with no shims, within 37 KB', () => {
  const model =
    "import { Resource, hold, simulate, spawn, stream } from 'passivate'; console.log(Resource, hold, simulate, spawn, stream)";
  expect(gzipSync(bundle(model)).length).toBeLessThan(37_000);
});

test('the kernel alone is within 15 KB', () => {
  const model = "import { hold, simulate, spawn } from 'passivate'; console.log(hold, simulate, spawn)";
  expect(gzipSync(bundle(model)).length).toBeLessThan(15_000);
});

describeWithBrowser('in Chromium', () => {
  let browser: Browser;
  let address: string;
  beforeAll(async () => {
    const server = start(process.execPath, [require.resolve('ts-node/dist/bin.js'), '-T', 'samples/page/serve.ts'], {
      PORT: '0',
    });
    [browser, [address]] = await Promise.all([launchBrowser(), server.says(/http:\S+/)]);
  });
  afterAll(() => browser.close());

  test('the teaching page gives what Node gives, and has controls, a mistake to make, a reset and its code', async () => {
    const page = await browser.newPage({ viewport: { width: 390, height: 800 } });
    const errors: unknown[] = [];
    page.on('pageerror', (error) => errors.push(error));
    await page.goto(address);
    const showsWait = async (changes) => {
      const main = () => bank.main({ ...bank.parameters, ...changes });
      const { metrics } = (await simulate(main, { seed: 3, until: 240 })).report;
      await page.waitForSelector(`#figures:has-text("wait ${metrics['tellers.wait.mean'].toFixed(2)} minutes")`);
    };
    await showsWait({});
    await page.getByLabel('Tellers', { exact: true }).first().fill('1');
    await page.keyboard.press('Tab');
    await showsWait({ tellers: 1 });
    await page.getByRole('slider').fill('30');
    await page.click('#inject');
    await showsWait({ tellers: 1, walkIns: [30] });
    await page.waitForSelector('.pv-name:text-is("walkIn#1")');
    await page.click('#mistake');
    expect(await page.textContent('#error:not(:empty)')).toMatch(
      /"careless#1" failed at time 30: hold was not awaited/,
    );
    await page.click('#reset');
    await showsWait({});
    expect([await page.textContent('[data-clock]'), await page.textContent('#error')]).toEqual(['0 h 0 min', '']);
    expect(await page.textContent('#code')).toContain('async function customer');
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(390);
    expect(errors).toEqual([]);
  });

  test('a page has its turns during an endless run, and a run can be paced', async () => {
    const page = await browser.newPage();
    await page.addScriptTag({ content: bundle("globalThis.p = require('passivate')") });
    const result = await page.evaluate(`(async () => {
      const sim = new p.Simulation();
      sim.enter(() => p.spawn(async () => { for (;;) await p.hold(1); }));
      setTimeout(() => sim.stop(), 20);
      const endless = await sim.run();
      const paced = await sim.run({ until: sim.now + 3, speed: 100 });
      return [endless.reason, paced.time - endless.time, typeof paced.lag];
    })()`);
    expect(result).toEqual(['stopped', 3, 'number']);
  });

  test('an experiment runs, and a foreign await is reported', async () => {
    const page = await browser.newPage();
    await page.addScriptTag({
      content: bundle("globalThis.p = { ...require('passivate'), ...require('passivate/experiment') }"),
    });
    const result = await page.evaluate(`(async () => {
      const model = p.defineModel({ main: () => new p.Resource({ name: 'r' }).use(2), until: 8 });
      const { scenarios } = await p.experiment(model);
      const error = await p.simulate(() => new Promise((resolve) => setTimeout(resolve, 500))).catch(String);
      return [scenarios[0].metrics['r.utilization'].mean, error];
    })()`);
    expect(result).toEqual([0.25, expect.stringMatching(/external/)]);
  });
});
