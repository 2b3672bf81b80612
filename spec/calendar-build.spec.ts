// What passivate/calendar promises of the build: it costs nothing unused, and gives the same numbers everywhere.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { execute, root } from './support';
import { BIN, describeWithBrowser, launchBrowser } from './support/programs';
import { project } from './support/projects';

const modelWith = (line: string) => `const { Resource, arrivals, defineModel, source } = require('passivate');
  ${line}
  module.exports = defineModel({ until: 50, main() {
    const desk = new Resource({ name: 'desk' });
    desk.follow([{ at: 0, capacity: 1 }, { at: 5, capacity: 2 }], { period: 10 });
    source(arrivals({ rate: 1 }), () => desk.use(1));
  } });`;

const { home, node } = project({
  'without.js': modelWith(''),
  'with.js': modelWith("require('passivate/calendar');"),
  'ferry.js': readFileSync(join(root, 'spec/support/ferry-model.js'), 'utf8'),
  'study.js': `require('passivate/experiment').experiment(require('./ferry'), { replications: 3 })
    .then(({ scenarios }) => console.log(JSON.stringify({ scenarios })));`,
  // Each thread runs it, and the command's threads do not all load the library through Node's own cache.
  'spy.js': `const fs = require('node:fs'), { readFileSync } = fs;
    fs.readFileSync = (file, ...rest) => {
      if (/dist.(modelling.calendar|calendar\\.js)/.test(file)) fs.writeSync(2, 'CALENDAR\\n');
      return readFileSync(file, ...rest);
    };`,
});

const bundle = async (contents: string) =>
  (await build({ stdin: { contents, resolveDir: home }, bundle: true, write: false })).outputFiles[0].text;

describe.each([
  ['without', false],
  ['with', true],
])('a model %s the import', (name, loads) => {
  const others = ['experiment', 'fit', 'watch'].map((entry) => `require('passivate/${entry}');`).join('');

  test.each([
    [
      'in Node',
      [
        '-e',
        `${others} require('passivate/node'); require('passivate').simulate(require('./${name}').main, { until: 9 })`,
      ],
    ],
    [
      'through the command',
      [BIN, 'run', `${name}.js`, ...'--replications 2 --html a.html --animation b.html'.split(' ')],
    ],
  ])(`${loads ? 'loads it' : 'loads none of it'} %s`, async (_, args) => {
    const { code, stderr } = await node('-r', './spy.js', ...args);
    expect([code, stderr.includes('CALENDAR')]).toEqual([0, loads]);
  });

  test(`has ${loads ? 'it' : 'none of it'} in a page`, async () => {
    expect(/modelling\/calendar|Calendar: row/.test(await bundle(`${others} require('./${name}')`))).toBe(loads);
  });
});

describe('a calendar gives the same numbers', () => {
  const valuesIn = (json: string) =>
    Object.fromEntries(
      Object.entries<{ values: number[] }>(JSON.parse(json).scenarios[0].metrics).map(([name, { values }]) => [
        name,
        values,
      ]),
    );
  async function run(args: string[], TZ: string, LANG: string) {
    const env = { ...process.env, TZ, LANG, LC_ALL: LANG };
    const { code, stdout, stderr } = await execute(process.execPath, args, { cwd: home, env });
    if (code !== 0) throw new Error(stderr);
    return valuesIn(stdout);
  }
  let expected: Record<string, number[]>;
  beforeAll(async () => (expected = await run(['study.js'], 'UTC', 'C')));

  test('as a wall calendar does', () => {
    // Ten hours end on Monday at 10:00, and Sunday had 23. It is calm from Tuesday at 05:00, and open from 08:00.
    expect([expected.refitted[0], expected.sailed[0]]).toEqual([3 * 24 - 1 + 10, 4 * 24 - 1 + 8]);
  });

  test.each([
    ['plain', 'Australia/Lord_Howe', 'ar_EG.UTF-8', ['study.js']],
    ['compiled', 'Pacific/Kiritimati', 'tr_TR.UTF-8', ['-r', 'passivate/register', 'study.js']],
    [
      'on threads',
      'America/St_Johns',
      'th_TH.UTF-8',
      [BIN, ...'run ferry.js --replications 3 --workers 2 --json -'.split(' ')],
    ],
  ])('%s, in %s and %s', async (_, zone, language, args) => {
    expect(await run(args, zone, language)).toEqual(expected);
  });

  describeWithBrowser('in Chromium', () => {
    test('in Kathmandu and in Persian', async () => {
      const [browser, content] = await Promise.all([launchBrowser(), bundle("require('./study')")]);
      try {
        const page = await browser.newPage({ timezoneId: 'Asia/Kathmandu', locale: 'fa-IR' });
        const [message] = await Promise.all([page.waitForEvent('console'), page.addScriptTag({ content })]);
        expect(valuesIn(message.text())).toEqual(expected);
      } finally {
        await browser.close();
      }
    });
  });
});
