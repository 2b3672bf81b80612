// Each model prints what it sees. It is run by Node or ts-node, and by the command line, and both must print the same.
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { requireOutside, root } from '../../support';
import { project, valuesOf } from '../../support/projects';

const esm = (head: string, body: string) => `import { defineModel, hold, now, spawn } from 'passivate'; ${head}
  export default defineModel({ async main() { const say = (...all) => console.log(JSON.stringify(all)); ${body} } });`;
const cjs = (head: string, body: string) => `const { defineModel, hold, now } = require('passivate'); ${head}
  module.exports = defineModel({ async main() { const say = (...all) => console.log(JSON.stringify(all)); ${body} } });`;
const tsconfig = (options = {}) =>
  JSON.stringify({ compilerOptions: { target: 'es2022', module: 'node16', rootDir: '.', ...options } });
const COUNTER = 'exports.n = 0; exports.up = () => exports.n++;';

const CASES: Record<string, Record<string, string>> = {
  'JavaScript below a tsconfig.json that cannot be read': {
    'tsconfig.json': '{ "extends": "@tsconfig/absent/tsconfig.json" }',
    'model.mjs': esm(`import { n } from 'counter';`, `say(n, await import('absent').catch((error) => error.code));`),
    'node_modules/counter/index.js': COUNTER,
  },
  ...Object.fromEntries(
    [{ baseUrl: '.' }, { paths: { config: ['./config.js'] } }].map((options) => [
      `a package comes before ${Object.keys(options)[0]} in JavaScript`,
      {
        'tsconfig.json': tsconfig(options),
        'model.mjs': esm(`import config from 'config';`, `say(config, (await import('config')).default);`),
        'config.js': `module.exports = 'local';`,
        'node_modules/config/index.js': `module.exports = 'package';`,
      },
    ]),
  ),
  'a function in the head of a switch does not see the names of its cases': {
    'model.mjs': esm(
      `import { n } from './n.cjs';`,
      `const kind = 'outer';
      named: switch ([0].map(() => kind)[0]) { case 'outer': const kind = 1; await hold(kind); say(kind); break named; default: say('wrong'); }
      switch (new (class { x = n; })().x) { case 0: let n = 2; say(n); break; default: say('wrong'); }
      for (const i of [1, 2]) switch (await (async () => i)()) { case 1: case 2: let i = 5; await hold(i); say(now()); }`,
    ),
    'n.cjs': COUNTER,
  },
  ...Object.fromEntries(
    [{ module: 'commonjs' }, { module: 'node16' }].map((options) => [
      `TypeScript: with no target, fields are assigned, under the module ${options.module}`,
      {
        'tsconfig.json': '{ "extends": "./base.json" }',
        'base.json': tsconfig({ target: undefined, ignoreDeprecations: '6.0', ...options }),
        'model.ts': esm(`import { B } from './b'; import { C } from './c';`, `say(new B().size, new C(2).twice);`),
        'b.ts': 'class A { size = 3; } export class B extends A { size!: number; }',
        'c.ts':
          'export class C { twice = this.double(); constructor(private n: number) {} double() { return 2 * this.n; } }',
      },
    ]),
  ),
  'live bindings, through re-exports and namespaces': {
    'model.mjs': esm(
      `import { n, up, renamed, inner } from './barrel.mjs'; import * as all from './barrel.mjs';`,
      'say(n); up(); say(n, renamed, inner.n, all.n, { n }, Object.keys(all), String(all[Symbol.toStringTag]));',
    ),
    'barrel.mjs': `export * from './n.mjs'; export { n as renamed } from './n.mjs'; export * as inner from './n.mjs';`,
    'n.mjs': 'export let n = 0; export function up() { [n] = [n + 1]; console.log(this); } export default 5;',
  },
  'a cycle, with hoisted functions and a constant that is not there yet': {
    'model.mjs': esm(`import { even, late } from './a.mjs';`, 'say(even(7), late);'),
    'a.mjs': `import { odd } from './b.mjs'; console.log('a'); export * from './b.mjs';
      export function even(n) { return n === 0 || odd(n - 1); } export const late = 1;`,
    'b.mjs': `import { even, late } from './a.mjs'; export * from './a.mjs'; console.log('b', even(4));
      try { late; } catch (error) { console.log(error.name); } export function odd(n) { return n > 0 && even(n - 1); }`,
  },
  'top-level await, in the order of the standard': {
    'model.mjs': esm(
      `import { x } from './slow.mjs'; import './quick.mjs'; const { y } = await import('./' + 'later.mjs');`,
      'say(x, y);',
    ),
    'slow.mjs': `console.log(1); export const x = await new Promise((r) => setTimeout(r, 5, 3)); console.log(3);`,
    'quick.mjs': 'console.log(2);',
    'later.mjs': `import { x } from './slow.mjs'; export let y = 0; for await (const z of [x, 1]) y += z;`,
  },
  'a query makes another instance of an ES module, and not of CommonJS': {
    'model.mjs': esm(
      `import * as a from './n.mjs?a'; import * as again from './n.mjs?a'; import * as b from './n.mjs#b';
      import c from './n.cjs?c'; import d from './n.cjs?d'; const fresh = await import('./n.mjs?' + 1);`,
      'a.up(); c.up(); say(a.n, again.n, b.n, fresh.n, d.n, a.url, fresh.url);',
    ),
    'n.mjs': 'export let n = 0; export const up = () => n++; export const url = import.meta.url;',
    'n.cjs': COUNTER,
  },
  'CommonJS from an ES module': {
    'model.mjs': esm(
      `import all, { n, up } from './n.cjs'; import marked from './marked.cjs'; import { createRequire } from 'node:module';`,
      `up(); say(n, all.n, marked, createRequire(import.meta.url)('./n.cjs') === all);`,
    ),
    'n.cjs': COUNTER,
    'marked.cjs': `Object.defineProperty(exports, '__esModule', { value: true }); exports.default = 4;`,
  },
  'CommonJS: counters, cycles, sloppy mode, computed paths and the cache': {
    'model.js': cjs(
      `const c = require('./n'); const a = require(require('path').join(__dirname, 'lib', 'a'));`,
      `c.up(); c.up(); say(c.n, a, require('./lib'), require.main === module);
      delete require.cache[require.resolve('./n')]; say(require('./n').n);
      try { require('./none'); } catch (error) { say(error.code); }`,
    ),
    'n.js': COUNTER,
    'lib/a.js': `exports.early = 1; exports.b = require('./b'); this.self = (function () { return this === globalThis; })(); return;`,
    'lib/b.js': `// an import in a comment\nmodule.exports = { saw: { ...require('./a') }, isMain: !module.parent };`,
    'lib/index.json': '\ufeff{ "rate": 2 }',
  },
  'an ES module from CommonJS': {
    'model.cjs': cjs(`const m = require('./n.mjs');`, 'm.up(); say(m.n, m.default);'),
    'n.mjs': 'export let n = 0; export const up = () => n++; export default 7;',
  },
  'JSON, import.meta, default exports and package imports': {
    'package.json':
      '{ "type": "module", "name": "own", "imports": { "#rates": "./data/rates.js" }, "exports": { "./f": "./f.js" } }',
    'model.js': esm(
      `import data from './data/d.json' with { type: 'json' }; import { where } from '#rates'; import f from 'own/f'; import g from './g.js';`,
      `say(data, where, import.meta.resolve('./x.js'), spawn(f).name, g.name); await hold(2); say(now());`,
    ),
    'data/d.json': '{ "default": 1, "a": [2] }',
    'data/rates.js': 'export const where = [import.meta.url, import.meta.dirname, typeof this];',
    'f.js': 'export default async function () { await null; }',
    'g.js': 'export default class {}',
  },
  'installed packages, by the condition that each way of loading asks for': {
    'model.mjs': esm(
      `import { which, n, up } from 'dual'; import other from './other.cjs';`,
      'up(); say(which, n, other);',
    ),
    'other.cjs': `module.exports = require('dual').which;`,
    'node_modules/dual/package.json': '{ "exports": { "import": "./i.mjs", "require": "./r.cjs" } }',
    'node_modules/dual/i.mjs': `export const which = 'import'; export let n = 0; export const up = () => n++;`,
    'node_modules/dual/r.cjs': `exports.which = 'require';`,
  },
  'an installed package with a top-level await': {
    'model.mjs': esm(`import { x } from 'slow';`, 'say(x);'),
    'node_modules/slow/package.json': '{ "type": "module", "exports": "./index.js" }',
    'node_modules/slow/index.js': 'export const x = await Promise.resolve(4);',
  },
  'TypeScript: live bindings, types, enums, interop and using': {
    'tsconfig.json': tsconfig({ esModuleInterop: true, resolveJsonModule: true }),
    'model.ts': esm(
      `import { config, set, Kind, Space, type Config } from './lib'; import { n, up } from './n.cjs';
      import marked from './marked.cjs'; import { rate } from './d.json'; import old = require('./old');`,
      `set({ x: 1 } as Config); say(config); set({ x: 2 }); up();
      { using _ = { [Symbol.dispose]: () => say('disposed') }; say(config, Kind.B, Space.y, n, marked, rate, old); }`,
    ),
    'lib/index.ts': `export { Config, config, set } from './config'; export enum Kind { A, B } export namespace Space { export const y = 3; }`,
    'lib/config.ts': `export interface Config { x: number } export let config: Config; export function set(c: Config) { config = c; }`,
    'n.cjs': COUNTER,
    'marked.cjs': `exports.__esModule = true; exports.default = 4;`,
    'd.json': '{ "rate": 2 }',
    'old.ts': 'export = [1];',
  },
  'TypeScript: a cycle that reads a class too early': {
    'tsconfig.json': tsconfig(),
    'model.ts': esm(`import { kinds } from './a';`, 'say(typeof kinds.A);'),
    'a.ts': `export { kinds } from './b'; export class A {}`,
    'b.ts': `import { A } from './a'; export const kinds = { A };`,
  },
  ...Object.fromEntries(
    [true, false].map((define) => [
      `TypeScript: fields and decorators, with ${define ? 'the standard' : 'the older'} meaning`,
      {
        'tsconfig.json': tsconfig({ useDefineForClassFields: define, experimentalDecorators: !define }),
        'model.ts': esm(
          `const seen = (...all: unknown[]): void => console.log(all.length);
          class A { x = 1; #p() { return 2; } static { console.log('static'); } @seen q() { return this.#p(); } }
          class B extends A { x!: number; constructor(readonly z: number) { super(); } }
          class C extends A { declare x: number; }`,
          'say(new B(5).x, new B(5).z, new B(5).q(), new C().x);',
        ),
      },
    ]),
  ),
  ...Object.fromEntries(
    [true, false].map((legacy) => [
      `TypeScript: an older target sets parameter properties before fields, with ${legacy ? 'older' : 'standard'} decorators`,
      {
        'tsconfig.json': tsconfig({ target: 'es2020', experimentalDecorators: legacy }),
        'model.ts': esm(
          `const seen = (...all: unknown[]): void => console.log(all.length);
          class A { twice = 2 * this.rate; #own = this.size; half = this.halve(); static unit = 1;
            constructor(n: number); constructor(n: number, rate: number);
            constructor(n: number, public rate = 3, private readonly size = n) { console.log(this.twice, rate); }
            @seen halve() { return this.#own / 2; } }
          class B extends A { inner = new (class { k = this.j + 1; constructor(a: number, readonly j: number) {} })(0, this.more);
            constructor(${legacy ? '@seen' : ''} readonly more: number) { console.log('before'); super(more); this.more++; } }`,
          'say(new A(8), new B(4));',
        ),
      },
    ]),
  ),
};

test.concurrent.each(Object.entries(CASES))('%s', async (_, files) => {
  const entry = Object.keys(files).find((name) => name.startsWith('model.'))!;
  const isTs = entry.endsWith('.ts');
  const load = isTs ? `Promise.resolve(require('./${entry}'))` : `import('./${entry}')`;
  const { node, run } = project({
    ...files,
    'direct.cjs': `${load}.then((m) => require('passivate').simulate(() => m.default.main({})));`,
  });
  const hook = isTs ? ['-r', require.resolve('ts-node/register/transpile-only')] : [];
  const expected = await node(...hook, 'direct.cjs');
  expect(expected).toEqual({ code: 0, stderr: '', stdout: expect.stringMatching(/\]\n/) });
  const { code, stderr } = await run(`${entry} --replications 1 --workers 0`);
  expect({ code, printed: stderr.replace(/Warning: .*\n/g, '') }).toEqual({ code: 0, printed: expected.stdout });
});

/** What tsc makes of a project, as Node runs it, and what the command line prints for its source. */
async function builtAndLoaded(files: Record<string, string>) {
  const ts = requireOutside('typescript') as typeof import('typescript');
  const { compilerOptions } = JSON.parse(files['tsconfig.json']);
  const built = Object.entries(files).map(([name, text]) => {
    if (!name.endsWith('.ts')) return [name, text];
    const { outputText } = ts.transpileModule(text, { compilerOptions: { ...compilerOptions, module: 'esnext' } });
    return [name.replace(/ts$/, 'js'), outputText];
  });
  const direct = `import('./model.js').then((m) => require('passivate').simulate(() => m.default.main({})));`;
  const expected = await project({ ...Object.fromEntries(built), 'direct.cjs': direct }).node('direct.cjs');
  expect(expected).toMatchObject({ code: 0, stderr: '' });
  const { stderr } = await project(files).run('model.ts --replications 1 --workers 0');
  return [expected.stdout, stderr.replace(/Warning: .*\n/g, '')];
}

test.concurrent.each([true, false])('an import of types runs its module if verbatimModuleSyntax is %s', async (is) => {
  const [expected, printed] = await builtAndLoaded({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': tsconfig({ verbatimModuleSyntax: is }),
    'model.ts': esm(
      `import { all } from './registry.js'; import { Truck } from './truck.js'; import { type Van } from './van.js';
      import type { Bus } from './bus.js';`,
      'const fleet: (Truck | Van | Bus)[] = []; say(all, fleet);',
    ),
    'registry.ts': 'export const all: string[] = [];',
    ...Object.fromEntries(
      ['Truck', 'Van', 'Bus'].map((name) => [
        `${name.toLowerCase()}.ts`,
        `import { all } from './registry.js'; all.push('${name}'); export class ${name} {}`,
      ]),
    ),
  });
  expect(printed).toBe(expected);
});

test.concurrent("a package's imports lead to TypeScript by the names of its JavaScript", async () => {
  const imports = {
    '#lib/*': './lib/*.js',
    '#lib/deep/*.js': './deep/*.js',
    '#rate': { browser: './none.js', node: { require: './none.js', import: './lib/a.js' } },
  };
  const [expected, printed] = await builtAndLoaded({
    'package.json': JSON.stringify({ type: 'module', imports }),
    'tsconfig.json': tsconfig(),
    'model.ts': esm(`import a from '#lib/a'; import b from '#lib/deep/b.js'; import c from '#rate';`, 'say(a, b, c);'),
    'lib/a.ts': 'export default 1 as number;',
    'deep/b.ts': `import a from '#lib/a'; export default a + 1;`,
  });
  expect(printed).toBe(expected);
});

test.concurrent.each([
  [
    'ES modules',
    'model.mjs',
    esm(`import { up } from 'plugin'; import { n } from '@own/counter';`, 'up(); say(n);'),
    ['{ "exports": { "import": "./index.mjs" } }', 'index.mjs', 'export let n = 0; export const up = () => n++;'],
    ['inner.mjs', `export { up } from '@own/counter';`, `export * from './inner.mjs';`],
  ],
  [
    'CommonJS',
    'model.cjs',
    cjs(`const plugin = require('plugin'); const counter = require('@own/counter');`, 'plugin.up(); say(counter.n);'),
    ['{}', 'index.js', COUNTER],
    ['inner.js', `exports.up = () => require('@own/counter').up();`, `module.exports = require('./inner.js');`],
  ],
])('a model and an installed package share a workspace package, as %s', async (_, entry, model, own, plugin) => {
  const main = plugin[0].replace('inner', 'main');
  const { home, node, run } = project({
    [entry]: model,
    'direct.cjs': `import('./${entry}').then((m) => require('passivate').simulate(() => m.default.main({})));`,
    'packages/counter/package.json': own[0],
    [`packages/counter/${own[1]}`]: own[2],
    'node_modules/@own/.keep': '',
    'node_modules/plugin/package.json': `{ "main": "${main}" }`,
    [`node_modules/plugin/${plugin[0]}`]: plugin[1],
    [`node_modules/plugin/${main}`]: plugin[2],
  });
  symlinkSync(join(home, 'packages/counter'), join(home, 'node_modules/@own/counter'));
  const { stdout } = await node('direct.cjs');
  // The second load, in the same Node, must not leave the package with the instance of the first.
  for (let load = 0; load < 2; load++) {
    const { stderr } = await run(`${entry} --replications 1 --workers 0`);
    expect(stderr.replace(/Warning: .*\n/g, '')).toBe(stdout);
  }
});

describe('an import that Node refuses', () => {
  const FILES = {
    'a.mjs': 'export let rate = 1;',
    'b.mjs': 'export let rate = 1;',
    'both.mjs': `export * from './a.mjs'; export * from './b.mjs';`,
    'outer.mjs': `export * from './both.mjs';`,
    'again.mjs': `import { rate } from './a.mjs'; export { rate };`,
    'diamond.mjs': `export * from './a.mjs'; export * from './again.mjs'; export * from './diamond.mjs';`,
    'own.mjs': `export * from './both.mjs'; export const rate = 3;`,
    'object.mjs': 'export default { rate: 1 };',
    'node_modules/named/package.json': '{ "exports": "./index.mjs" }',
    'node_modules/named/index.mjs': 'export const rate = 1;',
  };
  const aboutImports = ({ warnings }) => warnings.flatMap(({ message }) => (/ imports "/.test(message) ? message : []));

  test.each([
    ['rate', './a.mjs'],
    ['rate', 'named'],
    ['{ rate }', './both.mjs'],
    ['{ rate }', './outer.mjs'],
    ['{ rate }', './object.mjs'],
    ['{ rate }', './diamond.mjs'],
    ['{ rate }', './own.mjs'],
  ])('is a warning, and no other is: import %s from %s', async (names, from) => {
    const { node, result } = project({ ...FILES, 'model.mjs': esm(`import ${names} from '${from}';`, 'rate;') });
    const isRefused = (await node('model.mjs')).code !== 0;
    const warning = `model.mjs imports "${names === 'rate' ? 'default' : 'rate'}" from '${from}'`;
    expect(aboutImports(await result('model.mjs --workers 0'))).toEqual(
      isRefused ? [expect.stringContaining(warning)] : [],
    );
  });

  test('is said once, in the same words on threads, also if a run loads it', async () => {
    const { run, result } = project({
      ...FILES,
      'model.mjs': esm('', `await external(() => import('./lib/late.mjs'));`).replace('hold,', 'external,'),
      'lib/late.mjs': `import rate from '../a.mjs'; rate;`,
    });
    const here = aboutImports(await result('model.mjs --workers 0'));
    expect(here).toEqual([expect.stringMatching(/^lib\/late.mjs imports "default"/)]);
    expect(aboutImports(await result('model.mjs --workers 2'))).toEqual(here);
    const { stdout, stderr } = await run('model.mjs --workers 0');
    expect((stdout + stderr).split(here[0])).toHaveLength(2);
  });

  test('is not one of a type that TypeScript passes on', async () => {
    const { result } = project({
      'model.ts': esm(`export { default as Job, Kind } from './job';`, ''),
      'job.ts': 'export default interface Job {} export type Kind = 1; export const n = 1;',
    });
    expect(aboutImports(await result('model.ts --workers 0'))).toEqual([]);
  });
});

test.concurrent.each(['0', '2'])('a sweep sees each value that it sets in a helper, on %s workers', async (workers) => {
  const { result } = project({
    'tsconfig.json': tsconfig({ paths: { '@lib/*': ['./lib/*'] } }),
    'model.ts': `import { measure } from 'passivate'; import { set } from '@lib/config'; import { read } from './lib/read.js';
      export default { parameters: { service: 0 }, main(p) { set(p); const x = read(); measure('x', () => x); } };`,
    'lib/tsconfig.json': tsconfig({ paths: { '~/*': ['./*'] } }),
    'lib/config.ts': 'export let config; export function set(c) { config = c; }',
    'lib/read.ts': `import { config } from '~/config'; export const read = () => config.service;`,
  });
  expect(valuesOf(await result(`model.ts --sweep service=1,2,3 --replications 1 --workers ${workers}`))).toEqual([
    [1],
    [2],
    [3],
  ]);
});

test.concurrent.each(['twice', '#twice'])('with no tsconfig.json, the field %s can use a parameter', async (field) => {
  const { result } = project({
    'model.ts': `import { measure } from 'passivate';
      class Desk { ${field} = 2 * this.rate; constructor(private rate = 1) {} read() { return this.${field}; } }
      export default { main: () => measure('x', () => new Desk(3).read()) };`,
  });
  expect(valuesOf(await result('model.ts --replications 1 --workers 0'))).toEqual([[6]]);
});

test.concurrent('a package that was written for bundlers loads', async () => {
  const { result } = project({
    'model.ts': `import { measure } from 'passivate'; import { a, j } from 'loose'; export default { main: () => measure('x', () => a + j) };`,
    'node_modules/loose/package.json': '{ "type": "module", "main": "i.js" }',
    'node_modules/loose/i.js': `export { a } from './a'; export { default as j } from './j.json';`,
    'node_modules/loose/a.js': 'export const a = 1;',
    'node_modules/loose/j.json': '2',
  });
  expect(valuesOf(await result('model.ts --replications 1 --workers 0'))).toEqual([[3]]);
});

test.concurrent('helpers and packages get the library that runs them, not the one that is installed', async () => {
  const { home, runAlone } = project(
    {
      'model.mjs': `import { measure, now } from 'passivate'; import { a } from './a.mjs'; import b from './b.cjs'; import { c } from 'parts';
        export default { async main() { await a(); await b(); await c(); measure('x', now); } };`,
      'a.mjs': `import { hold } from 'passivate'; export const a = () => hold(1);`,
      'b.cjs': `module.exports = () => require('passivate').hold(2);`,
      'node_modules/parts/package.json': '{ "exports": "./index.mjs" }',
      'node_modules/parts/index.mjs': `import { hold } from 'passivate'; export const c = () => hold(4);`,
    },
    { linked: false },
  );
  for (const part of ['dist', 'package.json'])
    cpSync(join(root, part), join(home, 'node_modules/passivate', part), { recursive: true });
  symlinkSync(join(root, 'node_modules'), join(home, 'node_modules/passivate/node_modules'));
  expect(valuesOf(JSON.parse((await runAlone('model.mjs --replications 1 --json -')).stdout))).toEqual([[7]]);
});

test.concurrent.each([
  [
    'a name that is not exported',
    `import { b } from './a.mjs'; b;`,
    /imports "b" from '.\/a.mjs', which does not export it/,
  ],
  ['a file that is not there', `import './none.mjs'; await 1;`, /Cannot find module '.\/none.mjs'/],
  ['bad syntax', '\nexport const = 1;', /model.mjs: Unexpected token \(2:13\)/],
  ['bad JSON', `import './bad.json';`, /bad.json: .*JSON/],
])('%s is named', async (_, source, message) => {
  const { run } = project({ 'model.mjs': source, 'a.mjs': 'export const a = 1;', 'bad.json': '{' });
  expect(await run('model.mjs')).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});
