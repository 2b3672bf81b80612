import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { simulate } from 'passivate';
import type { Browser } from 'playwright-core';
import { bank } from '../../samples/page/model';
import { root } from '../support';
import { describeWithBrowser, launchBrowser, start } from '../support/programs';

const bundle = (contents: string) =>
  buildSync({ stdin: { contents, resolveDir: root }, bundle: true, minify: true, platform: 'browser', write: false })
    .outputFiles[0].text;

test('what a queueing model needs bundles for a browser with no shims, within 36 KB', () => {
  const model =
    "import { Resource, hold, simulate, spawn, stream } from 'passivate'; console.log(Resource, hold, simulate, spawn, stream)";
  expect(gzipSync(bundle(model)).length).toBeLessThan(36_000);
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

  async function open(query = '') {
    const page = await browser.newPage();
    const errors: unknown[] = [];
    page.on('pageerror', (error) => errors.push(error));
    await page.goto(address + query);
    const figure = async (id: string) => Number(await page.getAttribute(id, 'title'));
    return { page, errors, figure };
  }

  test('a seeded model gives what it gives in Node', async () => {
    const { page, errors, figure } = await open('?seed=7&until=2000');
    await page.selectOption('#speed', 'Infinity');
    await page.click('#play');
    await page.waitForSelector('#clock:text-is("2000.00")');
    const { metrics } = (await simulate(bank, { seed: 7, until: 2000 })).report;
    expect([await figure('#wait'), await figure('#utilization')]).toEqual([
      metrics['tellers.wait.mean'],
      metrics['tellers.utilization'],
    ]);
    expect(errors).toEqual([]);
  });

  test('step and inject work, and a missing await is reported', async () => {
    const { page, errors } = await open();
    await page.click('#step');
    await page.click('#inject');
    await page.waitForSelector('#pending td:text-is("customer#1")');
    await page.click('#mistake');
    await page.click('#play');
    expect(await page.textContent('#error:not(:empty)')).toMatch(/"careless#1" failed at time 0: hold was not awaited/);
    expect(errors).toEqual([]);
  });

  test('the controls respond during an unpaced run', async () => {
    const { page, figure } = await open();
    await page.selectOption('#speed', 'Infinity');
    await page.click('#play');
    await page.waitForFunction(() => Number(document.getElementById('clock')!.title) > 5000);
    await page.click('#inject');
    await page.click('#play:text-is("Pause")');
    await page.waitForSelector('#play:text-is("Play")');
    expect(await figure('#clock')).toBeGreaterThan(5000);
    expect(await page.locator('#plot canvas').count()).toBe(1);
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
