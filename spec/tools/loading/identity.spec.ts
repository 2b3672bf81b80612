import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { experiment } from 'passivate/experiment';
import { loadModel, resumable, threadRunner } from 'passivate/node';
import { root } from '../../support';
import { project, valuesOf } from '../../support/projects';
import { workbook } from '../../support/workbook';

const model = (head: string, x: string) => `const { external, measure } = require('passivate');
  const { readTable } = require('passivate/node'); const { join } = require('node:path'); ${head}
  module.exports = { async main() { const x = ${x}; measure('x', () => x); } };`;
const HELPER = ['lib/rate.js', 'module.exports = 1;', 'module.exports = 2;'];
const TABLE = ['rate.csv', 'x\n1\n', 'x\n2\n'];
const READ = `readTable('rate.csv', { x: 'number' })[0].x`;

test.concurrent.each([
  ['a joined path', model(`const rate = require(join(__dirname, 'lib', 'rate.js'));`, 'rate'), HELPER],
  ['a template string, in main', model(`const name = 'rate';`, 'require(`./lib/${name}`)'), HELPER],
  ['an alias in a nested tsconfig', model(`const { rate } = require('./lib/index.ts');`, 'rate'), HELPER],
  ['a table in main', model('', READ), TABLE],
  [
    'a saved fit',
    model(`const best = require('passivate/node').readDistribution('fit.json');`, 'best.max'),
    ['fit.json', ...[1, 2].map((max) => JSON.stringify({ best: { family: 'uniform', min: 0, max } }))],
  ],
  ['a table in external work', model('', `await external(async () => ${READ})`), TABLE],
])('a file that is reached through %s is part of the model', async (_, source, [file, before, after]) => {
  const { write, run, result } = project({
    'model.js': source,
    'lib/tsconfig.json': '{ "compilerOptions": { "paths": { "@rate": ["./rate.js"] } } }',
    'lib/index.ts': `export { default as rate } from '@rate';`,
    [file]: before,
  });
  await result('model.js --replications 2 --out out --workers 1');
  write(file, after);
  expect(await run('model.js --replications 4 --out out')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/another model/),
  });
  write(file, before);
  expect(valuesOf(await result('model.js --replications 4 --out out --workers 0'))).toEqual([[1, 1, 1, 1]]);
});

const config = (compilerOptions) => JSON.stringify({ compilerOptions });
const alias = (file: string) => config({ paths: { '@rate': [file] } });
const imports = (file: string) => JSON.stringify({ imports: { '#rate': file } });
const BOTH = `require('./one.js'); require('./two.js');`;

describe.each(['as the model loads', 'in main'])('%s', (when) => {
  const using = (x: string) => (when === 'in main' ? model(BOTH, x) : model(`${BOTH} const early = ${x};`, 'early'));
  const orOne = (x: string) => `(() => { try { return ${x}; } catch { return 1; } })()`;

  test.concurrent.each([
    ['an alias', `require('@rate')`, 'tsconfig.json', alias('./one.js'), alias('./two.js')],
    ["a package's imports", `require('#rate')`, 'package.json', imports('./one.js'), imports('./two.js')],
    ['a file that hides another', `require('./rate')`, 'rate.js', null, 'module.exports = 2;'],
    ['a helper that appears', orOne(`require('./own')`), 'own.js', null, 'module.exports = 2;'],
    ['a table that appears', orOne(READ), 'rate.csv', null, 'x\n2\n'],
    [
      'the meaning of fields',
      `require('./field.ts').x`,
      'tsconfig.json',
      config({ target: 'es2020' }),
      config({ target: 'es2022' }),
    ],
    ['a target', `require('./field.ts').x`, 'tsconfig.json', '{}', config({ target: 'es2022' })],
    [
      'an import of types',
      `require('./types.ts').x`,
      'tsconfig.json',
      config({ verbatimModuleSyntax: true }),
      config({}),
    ],
    ['the rules of importing', `require('./live.ts').x`, 'package.json', '{ "type": "module" }', '{}'],
  ])('%s makes another model, though no file that was read has changed', async (_, x, file, before, after) => {
    const { write, run, runAlone } = project({
      'model.js': using(x),
      'one.js': 'module.exports = 1;',
      'two.js': 'module.exports = 2;',
      'rate.json': '1',
      'field.ts': 'class A { x = 1; } class B extends A { x!: number; } export const x = new B().x ?? 2;',
      'types.ts': `import { type T } from './up'; import { n } from './n.cjs'; export const x = 3 - n;`,
      'up.ts': `import { up } from './n.cjs'; up(); export type T = 1;`,
      'live.ts': `import { n, up } from './n.cjs'; up(); export const x = n;`,
      'n.cjs': 'exports.n = 1; exports.up = () => exports.n++;',
      ...(before && { [file]: before }),
    });
    // A Node that has found a file once does not look for it again.
    const start = /[#/]rate/.test(x) ? runAlone : run;
    const study = (flags: string) => start(`model.js --workers 0 --json - --replications ${flags}`);
    await study('1 --out out');
    expect(valuesOf(JSON.parse((await study('2 --out out')).stdout))).toEqual([[1, 1]]);
    write(file, after);
    expect(await study('2 --out out')).toMatchObject({ code: 2, stderr: expect.stringMatching(/another model/) });
    expect(valuesOf(JSON.parse((await study('1')).stdout))).toEqual([[2]]);
  });
});

describe.each(['0', '2'])('a table that no stored run read, on %s workers,', (workers) => {
  const rateIn = (file: string) => `readTable(${file}, { x: 'number' })[0].x`;

  test.concurrent.each([
    ['is the newest in a folder', rateIn(`'logs/' + fs.readdirSync('logs').sort().at(-1)`)],
    ['is read if it is there', `fs.existsSync('logs/b.csv') ? ${rateIn(`'logs/b.csv'`)} : 1`],
  ])('makes another model if it %s, and nothing is stored', async (_, x) => {
    const { home, write, run, result } = project({
      'model.js': model(`const fs = require('node:fs');`, x),
      'logs/a.csv': 'x\n1\n',
    });
    const stored = () => readFileSync(join(home, 'out/replications.jsonl'), 'utf8');
    await result('model.js --replications 2 --out out --workers 0');
    const before = stored();
    write('logs/b.csv', 'x\n2\n');
    expect(await run(`model.js --replications 6 --out out --workers ${workers}`)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/another model: this one reads logs\/b.csv/),
    });
    expect(stored()).toBe(before);
  });

  test.concurrent('may be one that only later replications need', async () => {
    const { result } = project({
      'model.js': model('', rateIn(`require('passivate').stream('day').next() < 0.5 ? 'a.csv' : 'b.csv'`)),
      'a.csv': 'x\n1\n',
      'b.csv': 'x\n2\n',
    });
    await result('model.js --replications 1 --out out --workers 0');
    const resumed = valuesOf(await result(`model.js --out out --workers ${workers}`));
    expect(new Set(resumed[0])).toEqual(new Set([1, 2]));
    expect(resumed).toEqual(valuesOf(await result('model.js --workers 0')));
  });
});

test.concurrent('settings that make no difference to its files leave a model the same', async () => {
  const { write, result } = project({
    'model.ts': `import { measure } from 'passivate'; export default { main: () => measure('x', () => 1) };`,
  });
  await result('model.ts --replications 1 --out out --workers 0');
  write('tsconfig.json', config({ target: 'es2020', paths: { '@rate': ['./none'] } }));
  write('package.json', '{ "type": "module" }');
  expect(valuesOf(await result('model.ts --replications 2 --out out --workers 0'))).toEqual([[1, 1]]);
});

describe('the fingerprint that version 1.1.0 stored', () => {
  const typed = (head: string, x: string) =>
    `import { measure } from 'passivate'; ${head}; export default { main() { const x = ${x}; measure('x', () => x); } };`;
  const WORKSPACE = { 'ws/index.js': 'exports.n=1' };
  const plugin = (body: string) => ({
    ...WORKSPACE,
    'node_modules/plugin/index.js': `const c=require('ws');exports.up=()=>${body}`,
  });

  test.concurrent.each([
    [
      'stays where fields work the same if they are assigned',
      '047043364e70',
      typed(
        'class A { a = 1; b: number; constructor(readonly c = 2) { this.b = 2; } } class B extends A { a = 4; }',
        'new B().a',
      ),
      { 'tsconfig.json': config({ strict: true }) },
    ],
    [
      'changes where they do not',
      '3614854a99c6',
      typed('class A { a = 1 } class B extends A { a!: number }', 'new B().a ?? 2'),
      { 'tsconfig.json': config({ module: 'node16' }) },
    ],
    [
      'stays where imports of types run no more code',
      '7fe4489db623',
      typed(
        `import { n } from './n.js'; import { type T } from './t.js'; import { type U } from 'only-types'; import { type V } from './v.js'; import {type Stats} from 'node:fs'; import {type Model} from 'passivate'`,
        'n',
      ),
      {
        'tsconfig.json': config({ verbatimModuleSyntax: true, module: 'nodenext' }),
        't.ts': 'export type T = 1',
        'n.ts': `export { n } from './v.js'`,
        'v.ts': 'export const n = 1; export type V = 1',
      },
    ],
    ['stays where only the model uses a workspace', 'b5ac223cc196', typed(`import c from 'ws'`, 'c.n'), WORKSPACE],
    ['stays where only a package does', '28aa28df36f1', typed(`import { up } from 'plugin'`, 'up()'), plugin('c.n')],
    [
      'changes where both do',
      '441cd01f6c66',
      typed(`import { up } from 'plugin'; import c from 'ws'; up()`, 'c.n'),
      plugin('c.n++'),
    ],
  ])('%s', async (name, stored, source, files) => {
    const { home, result } = project({ 'model.ts': source, ...files });
    symlinkSync(join(home, 'ws'), join(home, 'node_modules/ws'));
    await result('model.ts --replications 1 --out out --workers 0');
    const { meaning } = JSON.parse(readFileSync(join(home, 'out/experiment.json'), 'utf8'));
    expect(meaning.startsWith(stored)).toBe(name.startsWith('stays'));
  });
});

test.concurrent('a model may make a table for itself when it finds none', async () => {
  const make = `require('node:fs').writeFileSync('rate.csv', 'x\\n1\\n')`;
  const { result } = project({
    'model.js': model(`function rate() { try { return ${READ}; } catch { ${make}; return 1; } }`, 'rate()'),
  });
  for (const replications of [2, 3]) {
    const { warnings } = await result(`model.js --replications ${replications} --out out --workers 0`);
    expect(warnings.filter(({ kind }) => kind === 'repeatability')).toEqual([]);
  }
});

test.concurrent.each([
  ['as the model loads', `const rows = await read();`, 'rows'],
  ['in external work', '', '(await external(read))'],
])('a workbook that is read %s is part of the model', async (_, head, rows) => {
  const { home, run, result } = project({
    'model.mjs': `import { external, measure } from 'passivate'; import { readWorkbook } from 'passivate/node';
      const read = () => readWorkbook('rate.xlsx', { x: 'number' }); ${head}
      export default { async main() { const { x } = ${rows}[0]; measure('x', () => x); } };`,
  });
  const save = (x: number) => writeFileSync(join(home, 'rate.xlsx'), workbook({ Rates: [['x'], [x]] }));
  save(1);
  expect(valuesOf(await result('model.mjs --replications 2 --out out --workers 0'))).toEqual([[1, 1]]);
  save(2);
  expect((await run('model.mjs --replications 4 --out out --workers 0')).stderr).toMatch(/another model/);
});

test.concurrent(
  'a copy of a project resumes, whatever its line ends and the files that were never loaded',
  async () => {
    const files = {
      'model.js': model(`// require('./unused')\n`, `require('./rate') + ${READ}`),
      'rate.js': 'module.exports = 1;\n',
      'rate.csv': 'x\n1\n',
    };
    const first = project({ ...files, 'unused.js': '' });
    const second = project({ ...files, 'unused.js': '1', 'rate.js': 'module.exports = 1;\r\n' });
    const expected = await first.result('model.js --out out --workers 0');
    cpSync(join(first.home, 'out'), join(second.home, 'out'), { recursive: true });
    expect(await second.result('model.js --out out')).toEqual(expected);
  },
);

test.each([
  ['rate.json', '{ "rate": 1 }'],
  ['rate.mjs', 'export const rate = 1;'],
  ['rate.cjs', 'exports.rate = 1;'],
])('loading again reads %s again, and the old model is refused by threads', async (file, text) => {
  const { home, write } = project({
    'model.js': model(`const { rate } = require('./${file}');`, 'rate'),
    [file]: text,
  });
  const old = await loadModel(join(home, 'model.js'));
  write(file, text.replace('1', '2'));
  const fresh = await loadModel(join(home, 'model.js'));
  const runner = threadRunner({ workers: 1 });
  expect(valuesOf(await experiment(old, { replications: 1 }))).toEqual([[1]]);
  expect(valuesOf(await experiment(fresh, { replications: 1 }))).toEqual([[2]]);
  expect(valuesOf(await experiment(fresh, { replications: 1, runner }))).toEqual([[2]]);
  await expect(experiment(old, { runner })).rejects.toThrow(/has changed since/);
});

test('what main loaded before an edit is not stored as though it came after', async () => {
  const { home, write } = project({ 'model.js': model('', `require('./rate')`), 'rate.js': 'module.exports = 1;' });
  const loaded = await loadModel(join(home, 'model.js'));
  await experiment(loaded);
  write('rate.js', 'module.exports = 2;');
  await expect(experiment(loaded, { runner: resumable(join(home, 'out')) })).rejects.toThrow(/rate.js has changed/);
});

test('a table that changes during a study is a warning', async () => {
  const { home, write } = project({
    'model.js': model('', READ.replace(`'rate.csv'`, `join(__dirname, 'rate.csv')`)),
    'rate.csv': 'x\n1\n',
  });
  const { warnings } = await experiment(await loadModel(join(home, 'model.js')), {
    onProgress: () => write('rate.csv', 'x\n2\n'),
  });
  expect(warnings[0].message).toMatch(/rate.csv changed during the study/);
});

test('settings that a program replaces reach the threads, and make it another model', async () => {
  const { home } = project({ 'model.js': model('', `require('passivate').now()`) });
  const loaded = await loadModel(join(home, 'model.js'));
  const runner = resumable(join(home, 'out'), threadRunner({ workers: 1 }));
  expect(valuesOf(await experiment({ ...loaded, start: 5 }, { replications: 1, runner }))).toEqual([[5]]);
  await expect(experiment(loaded, { runner })).rejects.toThrow(/another model/);
});

test('of two seeds that start together on a new folder, one is refused', async () => {
  // Threads that are let go at one instant meet more closely than programs do.
  const { node } = project({
    'model.js': model('', '1'),
    'race.js': `const { Worker, isMainThread, workerData: data, parentPort } = require('node:worker_threads');
      const ROUNDS = 40;
      if (isMainThread) {
        const gate = new Int32Array(new SharedArrayBuffer(4));
        const one = (seed) => new Promise((r) => new Worker(__filename, { workerData: { seed, gate } }).on('message', r));
        Promise.all([one(1), one(2)]).then(([a, b]) => console.log(a.filter((won, i) => won !== b[i]).length === ROUNDS));
      } else (async () => {
        const { loadModel, resumable } = require('passivate/node');
        const [model, won] = [await loadModel('model.js'), []];
        for (let round = 1; round <= ROUNDS; round++) {
          for (Atomics.add(data.gate, 0, 1); Atomics.load(data.gate, 0) < 2 * round; );
          const options = { seed: data.seed, replications: 1, repeatCheck: false, runner: resumable('out' + round) };
          won.push(await require('passivate/experiment').experiment(model, options).then(() => true, (e) => !/seed/.test(e)));
        }
        parentPort.postMessage(won);
      })();`,
  });
  expect(await node('race.js')).toEqual({ code: 0, stdout: 'true\n', stderr: '' });
});

test('a folder in version 1, with helpers and a table, resumes, says that versions are mixed, and is then known better', async () => {
  const { home, write, run, result } = project({});
  cpSync(join(root, 'spec/cases/stored-v1-files'), home, { recursive: true });
  const header = () => JSON.parse(readFileSync(join(home, 'experiment.json'), 'utf8'));
  const edit = (file: string) => {
    const text = readFileSync(join(home, file), 'utf8');
    write(file, `${text} `);
    return () => writeFileSync(join(home, file), text);
  };
  const undo = edit('lib/types.ts');
  expect([(await run('model.ts --out .')).stderr, header().version]).toEqual([
    expect.stringMatching(/another model/),
    1,
  ]);
  undo();
  for (const started of [1, 0]) {
    const { warnings, stderr, ...rest } = await result('model.ts --out . --replications 3 --workers 0');
    expect(valuesOf(rest)).toEqual([[9, 9, 9]]);
    expect(stderr.split('replication started').length - 1).toBe(started);
    expect(warnings[0]).toEqual({
      kind: 'versions',
      message: expect.stringMatching(/mixed.*2 stored runs came from version 1.0.0/),
    });
  }
  edit('lib/computed.js');
  expect([(await run('model.ts --out .')).stderr, header().version]).toEqual([
    expect.stringMatching(/another model/),
    2,
  ]);
});

test.each([
  ['as the model loads', 'const [{ talk }] = read();', '', /no unit.* counts in minutes/],
  ['in main', '', 'const [{ talk }] = read();', /no unit.* counts in minutes/],
  ['with its unit', "const [{ talk }] = read({ unit: 'second' });", '', /^$/],
])('a duration that is read in seconds %s, for a model in minutes', async (_, atTop, inMain, warning) => {
  const { result } = project({
    'talk.csv': 'talk\n0:05:00\n',
    'model.js': `const read = (options) => require('passivate/node').readTable(__dirname + '/talk.csv', { talk: 'duration' }, options);
      ${atTop} module.exports = { unit: 'minute', main() { ${inMain} return require('passivate').hold(talk); } };`,
  });
  expect((await result('model.js --workers 0')).stderr).toMatch(warning);
});
