// passivate/register, under each way of running TypeScript and each version of Node.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { execute, root, sized } from '../../support';
import { project } from '../../support/projects';

const REGISTER = ['-r', 'passivate/register'];
const TSX = join(root, 'node_modules/tsx/dist/cli.mjs');
const TS_NODE = join(root, 'node_modules/ts-node/dist/bin.js');
const TS_NODE_ESM = ['--no-warnings', '--loader', join(root, 'node_modules/ts-node/esm/transpile-only.mjs')];
/** In a package of the type module, Node 20 starts even a .cts file through the loader, with or without us. */
const TS_NODE_BOTH = [...TS_NODE_ESM, '-r', join(root, 'node_modules/ts-node/register/transpile-only.js')];

const tsconfig = (target = 'es2022') =>
  JSON.stringify({ compilerOptions: { target, module: 'node16', rootDir: '.', ignoreDeprecations: '6.0' } });

/** A compiled process is resumed by a call from the kernel, which the stack shows. As JavaScript, `size` is undefined. */
const probe = (name: string) => `async function ${name}(): Promise<void> {
  await hold(1);
  const [{ stack }, size] = [new Error(), new Set<Error>([new Error()]).size];
  console.log(/beginEvent/.test(stack!) ? 'compiled' : 'plain', size, /(\\w+)\\.[cm]?ts:(\\d+)/.exec(stack!)!.slice(1).join(':'));
}`;

const END = 'void simulate(main).then(() => simulate(helper));';
const IMPORT = `import { hold, simulate } from 'passivate';`;
const REQUIRE = `const { hold, simulate } = require('passivate');`;

/** The ending of a file, its package's type, and whether that makes it an ES module. */
const KINDS = [
  ['ts', 'commonjs', false],
  ['ts', 'module', true],
  ['cts', 'commonjs', false],
  ['cts', 'module', false],
  ['mts', 'commonjs', true],
  ['mts', 'module', true],
] as const;

function program(ending: string, type: string | undefined, isModule: boolean, imported = ending) {
  return project({
    'package.json': JSON.stringify({ type }),
    'tsconfig.json': tsconfig(),
    [`main.${ending}`]: isModule
      ? `${IMPORT} import helper from './helper.${imported}';\n${probe('main')}\n${END}`
      : `${REQUIRE} const helper = require('./helper.${imported}');\n${probe('main')}\n${END}`,
    [`helper.${ending}`]: isModule
      ? `${IMPORT}\n${probe('helper')}\nexport default helper;`
      : `${REQUIRE}\n${probe('helper')}\nmodule.exports = helper;`,
  });
}

const COMPILED = { code: 0, stderr: '', stdout: 'compiled 1 main:4\ncompiled 1 helper:4\n' };

/** `.ci/run` installs these. */
function describeWithNode(version: number, body: (binary: string) => void) {
  const binary = join(root, `node_modules/.cache/nodes/${version}/bin/node`);
  if (existsSync(binary)) return describe(`on Node ${version}`, () => body(binary));
  if (process.env.PASSIVATE_NO_SKIP) throw new Error(`${binary} is not there`);
  process.stderr.write(`SKIPPED: tests that need Node ${version}, which .ci/run installs.\n`);
  describe.skip(`on Node ${version}`, () => body(binary));
}

const QUICK = ['20 tsx mts commonjs', '22 Node cts module', '24 Node ts module'];

for (const version of [20, 22, 24]) {
  describeWithNode(version, (binary) => {
    const node = (cwd: string, ...args: string[]) => execute(binary, args, { cwd });
    const testIf = (isQuick: boolean) => (sized(isQuick, true) ? test : test.skip);

    for (const [ending, type, isModule] of KINDS) {
      const ways = {
        tsx: [TSX, ...REGISTER],
        'ts-node': [
          ...(isModule ? TS_NODE_ESM : type === 'module' && version === 20 ? TS_NODE_BOTH : [TS_NODE, '-T']),
          ...REGISTER,
        ],
        ...(version > 20 && { Node: REGISTER }),
      };
      for (const [way, flags] of Object.entries(ways)) {
        const isQuick = QUICK.includes(`${version} ${way} ${ending} ${type}`);
        testIf(isQuick)(`${way} runs .${ending} compiled, in a package of the type ${type}`, async () => {
          const { home } = program(
            ending,
            type,
            isModule,
            way === 'ts-node' && isModule ? ending.replace('t', 'j') : ending,
          );
          expect(await node(home, ...flags, `main.${ending}`)).toEqual(COMPILED);
        });
      }
    }

    const MIXED = { tsx: [TSX, ...REGISTER], ...(version > 20 && { Node: ['--import', 'passivate/register'] }) };
    testIf(false).each(Object.entries(MIXED))('%s compiles CommonJS that an ES module imports', async (_, flags) => {
      const { home, write } = program('cts', 'module', false);
      write('first.mts', `import './main.cts';`);
      expect(await node(home, ...flags, 'first.mts')).toEqual(COMPILED);
    });

    testIf(false)('CommonJS that is imported has the `require` that it would have had', async () => {
      const { home } = project({
        'first.mjs': `import './main.cjs';`,
        'main.cjs': `async function f() { await 1; } console.log(Object.keys(require), module.parent === undefined);`,
      });
      expect(await node(home, ...REGISTER, 'first.mjs')).toEqual(await node(home, 'first.mjs'));
    });

    testIf(false)('what a required ES module imports is compiled, or a warning says that it is not', async () => {
      const { home } = project({
        'main.cjs': `require('passivate').simulate(require('./all.mjs').main);`,
        'all.mjs': `export * from './main.mjs';`,
        'main.mjs': `${IMPORT} export async function main() { await hold(1); console.log(/beginEvent/.test(new Error().stack)); }`,
      });
      expect(await node(home, ...REGISTER, 'main.cjs')).toMatchObject(
        version > 20
          ? { stdout: 'true\n', stderr: '' }
          : { stdout: 'false\n', stderr: expect.stringMatching(/all.mjs has imports that are not compiled/) },
      );
    });

    if (version === 20) return;

    testIf(false).each([true, false])(
      'Node compiles .ts in a package with no type (a module: %s)',
      async (isModule) => {
        const { home } = program('ts', undefined, isModule);
        expect(await node(home, '--no-warnings', ...REGISTER, 'main.ts')).toEqual(COMPILED);
      },
    );

    testIf(false)('ts-node compiles CommonJS that is loaded with import()', async () => {
      const { home, write } = program('cts', 'commonjs', false);
      write('first.ts', `void import('./main.cts');`);
      expect(await node(home, TS_NODE, '-T', ...REGISTER, 'first.ts')).toEqual(COMPILED);
    });

    testIf(false)('Node compiles TypeScript that it has to transform, and keeps its lines', async () => {
      const { home, write } = program('mts', 'module', true);
      write('helper.mts', `${IMPORT} enum Kind { A, B }\n${probe('helper')}\nexport default helper;`);
      const flags = ['--no-warnings', '--experimental-transform-types'];
      expect(await node(home, ...flags, ...REGISTER, 'main.mts')).toEqual(COMPILED);
    });
  });
}

test('a file that the compiler cannot read is named in a warning', async () => {
  const { node } = project({ 'a.js': `async function f() { console.log(%IsSmi(1)); } f();` });
  expect(await node('--allow-natives-syntax', ...REGISTER, 'a.js')).toEqual({
    ...(await node('--allow-natives-syntax', 'a.js')),
    stderr: expect.stringMatching(/PassivateWarning: .*a\.js is not compiled/),
  });
});

test('a file with a `require` of its own is compiled', async () => {
  const { node } = project({
    'a.js': `function require() {} const { hold, simulate } = module.require('passivate');
      simulate(async () => { await hold(1); console.log(/beginEvent/.test(new Error().stack)); });`,
  });
  expect(await node(...REGISTER, 'a.js')).toEqual({ code: 0, stdout: 'true\n', stderr: '' });
});

sized(test.skip, test)('a target that leaves no async functions is a warning, once', async () => {
  const { node, write } = program('ts', 'commonjs', false);
  write('tsconfig.json', tsconfig('es2016'));
  const { stdout, stderr } = await node(TS_NODE, '-T', ...REGISTER, 'main.ts');
  expect([stdout, stderr.match(/is not compiled.*"target"/g)?.length]).toEqual([expect.stringMatching(/^plain/), 1]);
});
