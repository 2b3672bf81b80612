import { build } from 'esbuild';
import { esbuildPlugin } from 'passivate/compile';
import { root } from '../../support';
import { describeWithBrowser, launchBrowser } from '../../support/programs';
import { project } from '../../support/projects';

const EXPECTED = {
  all: [1, 2, 30],
  race: 3,
  limit: [5, 3, 7, 6],
  queue: [1, 6, 4],
  mutex: [2, 5, 9],
  semaphore: 5,
  once: ['yes', 555.5],
  server: [2, 4, 6],
  handlers: [1, 2, 30, 400],
  timer: expect.stringMatching(/"main".* a real timer/),
  outside: expect.stringMatching(/"main" failed.* outside the simulation/),
};

async function bundle(platform, isCompiled) {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: ['spec/support/embedded-programs.mjs'],
    bundle: true,
    write: false,
    platform,
    ...(platform === 'node' ? { external: ['passivate'] } : { alias: { 'node:events': 'events' } }),
    plugins: isCompiled ? [esbuildPlugin()] : [],
  });
  return outputFiles[0].text;
}

test.each([false, true])('promise libraries run in Node, compiled: %p', async (isCompiled) => {
  const program = `${await bundle('node', isCompiled)}; runPrograms().then((all) => console.log(JSON.stringify(all)));`;
  const { stdout, stderr } = await project({ 'main.js': program }).node('main.js');
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual(EXPECTED);
});

describeWithBrowser('in Chromium', () => {
  let browser;
  beforeAll(async () => (browser = await launchBrowser()));
  afterAll(() => browser.close());

  test.each([false, true])('promise libraries run in a page, compiled: %p', async (isCompiled) => {
    const page = await browser.newPage();
    await page.addScriptTag({ content: await bundle('browser', isCompiled) });
    expect(await page.evaluate('runPrograms()')).toEqual(EXPECTED);
  });
});
