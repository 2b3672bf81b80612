// The library among other things that want to own the timers, the promises or the module.
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import * as library from 'passivate';
import { root, sized } from '../../support';
import { describeWithBrowser, launchBrowser, slowly } from '../../support/programs';
import { project } from '../../support/projects';

// It takes well over 50 ms, so the host has to be given a turn.
const MODEL = `async function model(p) {
  const { report, value } = await p.simulate(async () => {
    const desk = new p.Resource({ name: 'desk' });
    p.source(p.arrivals({ rate: 0.9 }), async () => { await desk.use(p.stream('work').exponential({ mean: 1 })); });
    await p.hold(1);
    for (let i = 0, sum = 0, { sin } = Math; i < 5e6; i++) sum += sin(sum + i);
    await p.hold(1);
    return await p.embed(() => Promise.all([2, 1].map((d) => p.sleep(d).then(p.now))));
  }, { until: 500 });
  const mistake = await p.simulate(async () => { p.hold(1); await p.hold(1); }).catch((error) => /not awaited/.test(error.message));
  return JSON.stringify([value, report.metrics['desk.wait.mean'], mistake]);
}`;
let expected;
beforeAll(async () => {
  expected = await eval(`(${MODEL})`)(library);
  expect(JSON.parse(expected)).toEqual([[4, 3], expect.any(Number), true]);
});
// One file for all the hosts, so that it is compiled once.
const shared = project({ 'model.js': `${MODEL}; model(require('passivate')).then(console.log);` });

test('jest with jsdom, with timers faked before the import', async () => {
  const { node } = project({
    'package.json': JSON.stringify({
      jest: { transform: {}, testEnvironment: require.resolve('jest-environment-jsdom') },
    }),
    'a.test.js': `jest.useFakeTimers(); ${MODEL}; test('it', async () => expect(await model(require('passivate'))).toBe(${JSON.stringify(expected)}));`,
  });
  expect(await node(join(root, 'node_modules/jest/bin/jest.js'), '-i')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('1 passed'),
  });
});

test.each([
  ['node:test with fake timers', "require('node:test').mock.timers.enable();"],
  ['sinon with everything faked', `require(${JSON.stringify(require.resolve('@sinonjs/fake-timers'))}).install();`],
  ['zone.js', `require(${JSON.stringify(require.resolve('zone.js/node'))});`],
])('%s first', async (_, prelude) => {
  const { node } = project({ 'main.js': `${prelude} require('../${basename(shared.home)}/model.js');` });
  const runs = await Promise.all(
    [[], ...sized([], [['-r', 'passivate/register']])].map((flags) => node(...flags, 'main.js')),
  );
  for (const { stdout } of runs) expect(stdout).toBe(`${expected}\n`);
});

const [, README_MODEL, README_OUTPUT] = /```ts\n([^]*?)```\n\n```text\n([^]*?)```/.exec(
  readFileSync(join(root, 'README.md'), 'utf8'),
)!;

test("the README's model runs with tsx and no set-up", async () => {
  const { node } = project({ 'bank.ts': README_MODEL });
  expect(await node(require.resolve('tsx/cli'), 'bank.ts')).toMatchObject({ code: 0, stdout: README_OUTPUT });
});

slowly("the README's model passes with the settings of tsc --init", async () => {
  const { node } = project({ 'bank.ts': README_MODEL, 'package.json': '{ "type": "module" }' });
  for (const flags of [['--init'], ['--target', 'es2022']])
    expect(await node(require.resolve('typescript/bin/tsc'), ...flags)).toMatchObject({ code: 0 });
  expect(await node('bank.js')).toMatchObject({ code: 0, stdout: README_OUTPUT });
});

test('two copies are named as such', async () => {
  const { home, node } = project({
    'main.js': `require('passivate').simulate(() => require('./other/dist').hold(1)).catch((error) => console.log(error.message));`,
  });
  cpSync(join(root, 'dist'), join(home, 'other/dist'), {
    recursive: true,
    filter: (path) => !/browser|\.ts$/.test(path),
  });
  symlinkSync(join(root, 'node_modules'), join(home, 'other/node_modules'));
  expect((await node('main.js')).stdout).toMatch(
    /two copies of passivate are loaded, from .*other.dist.* and .*npm ls/,
  );
});

test.each([
  ['simulate', 'p.simulate(main)'],
  ['experiment', "require('passivate/experiment').experiment(p.defineModel({ main }))"],
])("an uncaught failure of %s leads with the user's line, and says each thing once", async (_, call) => {
  const { node } = project({
    'main.js': `const p = require('passivate');\nasync function main() {\n  await p.hold(0.1); await p.hold(0.2);\n  await p.hold(-1);\n}\n${call};`,
  });
  const { stderr } = await node('main.js');
  expect(stderr).toMatch(/failed at time 0.3: hold: duration .*\n +at .*main.js:4:/);
  expect(stderr.match(/hold: duration/g)).toHaveLength(1);
  expect(stderr).not.toMatch(/at .*dist/);
});

describeWithBrowser('from a script tag', () => {
  let browser;
  beforeAll(async () => (browser = await launchBrowser()));
  afterAll(() => browser.close());

  const zone = () => readFileSync(join(root, 'node_modules/zone.js/bundles/zone.umd.js'), 'utf8');
  test.each([
    ['alone', () => '', MODEL],
    ['after zone.js', zone, MODEL],
    [
      'after zone.js, with async functions rewritten as Angular does',
      zone,
      transformSync(MODEL, { target: 'es2016' }).code,
    ],
  ])('%s', async (_, prelude, model) => {
    const library = pathToFileURL(join(root, 'dist/browser/passivate.js')).href;
    const { home } = project({
      'prelude.js': prelude(),
      'index.html': `<script src="prelude.js"></script><script src="${library}"></script><script>${model}</script>`,
    });
    const page = await browser.newPage();
    await page.goto(pathToFileURL(join(home, 'index.html')).href);
    await page.evaluate(
      'void model(passivate).then((result) => (document.title = result), (error) => (document.title = error))',
    );
    await page.waitForFunction('document.title');
    expect(await page.title()).toBe(expected);
    expect(await page.evaluate('[passivate.optimize, passivate.fit, passivate.mountPlayer].every(Boolean)')).toBe(true);
  });
});
