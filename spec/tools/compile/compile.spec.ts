import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { esbuildPlugin, rollupPlugin } from 'passivate/compile';
import { execute, search, sized } from '../../support';
import { BIN, describeWithBrowser, launchBrowser } from '../../support/programs';
import { project } from '../../support/projects';

test.concurrent(
  'random programs have the same trace plain and compiled',
  async () => {
    const { numRuns, seed } = search(sized(15, 60));
    const { stdout, stderr } = await execute(process.execPath, [
      join(__dirname, 'both-ways.js'),
      `${seed * 1e6}`,
      `${numRuns}`,
    ]);
    expect(stderr).toBe('');
    const { different, steps, machines, failedRuns } = JSON.parse(stdout);
    expect(different).toEqual([]);
    expect([steps > 50 * numRuns, machines > 5 * numRuns, failedRuns < numRuns / 4]).toEqual([true, true, true]);
  },
  36_000_000,
);

/** A compiled process is resumed by a call from the kernel, which the stack shows. */
const PROBE = `async function probe() {
  await hold(1);
  const { stack } = new Error();
  console.log(/beginEvent/.test(stack) ? 'compiled' : 'plain', /at probe .*?(\\w+\\.\\w+:\\d+:\\d+)/.exec(stack)[1]);
}`;
const NAMES = '{ hold, simulate }';

test.concurrent.each([
  ['CommonJS', 'a.js', `const ${NAMES} = require('passivate');`, []],
  ['an ES module', 'a.mjs', `import ${NAMES} from 'passivate';`, []],
  ['ts-node', 'a.ts', `import ${NAMES} from 'passivate';`, [require.resolve('ts-node/dist/bin.js'), '-T']],
])('passivate/register compiles %s, and keeps its lines', async (_, file, head, before) => {
  const { node } = project({
    [file]: `${head}\n${PROBE}\nsimulate(probe);`,
    'tsconfig.json': '{ "compilerOptions": { "target": "es2022", "module": "node16", "rootDir": "." } }',
  });
  expect(await node(...before, '-r', 'passivate/register', file)).toEqual({
    code: 0,
    stderr: '',
    stdout: expect.stringMatching(`^compiled ${file}:4:`),
  });
});

test.concurrent.each([
  ['--workers 0', 'compiled'],
  ['--workers 1', 'compiled'],
  ['--workers 1 --no-compile', 'plain'],
])('the command line with %s runs a helper %s, at its own line and column', async (flags, how) => {
  const { runAlone: run } = project({
    'model.ts': `import { probe } from './h'; export default { async main() { await probe(); } };`,
    'h.ts': `import { hold } from 'passivate';\nexport ${PROBE.replace('{ stack } =', '{ stack }: Error =')}`,
  });
  expect((await run(`model.ts --replications 1 ${flags}`)).stderr).toMatch(new RegExp(`^${how} h.ts:4:28\n`));
});

test.concurrent.each([
  ['one event', ''],
  ['a promise and then a few events', 'await Promise.resolve(); for (let i = 0; i < 4; i++) await hold(1);'],
])('a long series of replications with %s stays compiled', async (_, opening) => {
  const { runAlone: run } = project({
    'model.ts': `import { hold, measure } from 'passivate';
      export default { async main() {
        ${opening}
        await hold(1);
        const { stack } = new Error();
        measure('compiled', () => Number(/beginEvent/.test(stack)));
      } };`,
  });
  const { stdout } = await run('model.ts --replications 200 --workers 0 --json -');
  expect(JSON.parse(stdout).scenarios[0].metrics.compiled).toMatchObject({ n: 200, mean: 1 });
});

// Code that is not compiled has to be run again for that, and so must start afresh.
test.concurrent.each([
  ['--workers 0', ''],
  ['--workers 1 --no-compile', 'calls = 0;'],
])('with %s, a missing await is shown at its line', async (flags, reset) => {
  const { run, home } = project({
    'model.ts': `import { hold } from 'passivate';
      let calls: number = 0;
      async function sloppy(): Promise<void> {
        if (++calls === 301) hold(3);
        else await hold(1);
      }
      export default { async main() { ${reset} for (let i = 0; i < 400; i++) await sloppy(); } };`,
  });
  const { code, stderr } = await run(`model.ts ${flags}`);
  const lead = `passivate: ${join(home, 'model.ts')}:4:34: Replication 0 of scenario "base" failed. Process "main" failed at time 300`;
  expect([code, stderr.slice(0, lead.length)]).toEqual([1, lead]);
});

test.concurrent.each([[[]], ...sized([], [[[require.resolve('ts-node/dist/bin.js'), '-T']]])])(
  'under passivate/register, callSites finds the line (%#)',
  async (before) => {
    const file = before.length > 0 ? 'a.ts' : 'a.js';
    const { node } = project({
      [file]: `const { hold, simulate } = require('passivate');
      async function helper() {
        await hold(1);
      }
      simulate(async () => {
        helper();
        await hold(2);
      }, { callSites: true }).catch((error) => console.log(error.site));`,
      'tsconfig.json': '{ "compilerOptions": { "target": "es2022", "module": "node16", "rootDir": "." } }',
    });
    expect((await node(...before, '-r', 'passivate/register', file)).stdout).toMatch(`${file}:6:`);
  },
);

test.concurrent('outside a process, a compiled function is an async function like any other', async () => {
  const { node } = project({
    'a.js': `const forms = [async function one(a, b = 1) { return a; }, async (a, b, ...c) => a, { async m({ a }) {} }.m, class { static async s(a) { throw a; } }.s];
      async function hoisted() { return [this, arguments.length]; }
      for (const f of [...forms, hoisted]) {
        console.log(f, f.length, require('node:util').types.isAsyncFunction(f), Reflect.ownKeys(f));
        const result = f.call(7);
        result.then((value) => console.log('gave', typeof value), (error) => console.log('threw', error?.name));
        console.log(result.constructor === Promise);
      }
      (async () => { try { await forms.none.at(); } catch (e) { console.log(e.message); } })();
      (async () => { try { await forms.none(); } catch (e) { console.log(e.message); } })();
      (async () => { try { for (const x of forms.length) await x; } catch (e) { console.log(e.name); } })();
      (async () => { const k = 1; await 1; try { k = 2; } catch (e) { console.log(e.message); } })();
      (async function (a, read = () => a) { var a = 2; console.log(read()); })(1);
      (async function (n) { console.log(n && (await arguments.callee(n - 1))); return n; })(1);
      (async () => { for (var z = 5 in null) await 0; console.log(z); })();
      (async () => { await 1; throw new Error('nobody listens'); })();
      process.on('unhandledRejection', (e) => console.log(e.message));`,
  });
  const expected = await node('a.js');
  expect(expected.stdout).toMatch(/AsyncFunction: one[^]*nobody listens/);
  expect(await node('-r', 'passivate/register', 'a.js')).toEqual(expected);
});

test.concurrent(
  'a second start does not load the compiler, nor does a program that imports only the library',
  async () => {
    const { home } = project({
      'model.ts': 'export default { async main() {} };',
      'spy.js': `process.on('exit', () => Object.keys(require.cache).some((file) => file.includes('@babel')) && require('fs').writeFileSync('babel', ''));`,
      'load.js': `require('passivate/node').loadModel('model.ts');`,
      'only.js': `require('passivate'); console.log(Object.keys(require.cache).filter((file) => /dist.(tools|vendor)/.test(file)));`,
    });
    const options = { cwd: home, env: { ...process.env, PASSIVATE_CACHE: join(home, 'cache') } };
    const node = (...args: string[]) => execute(process.execPath, args, options);
    await node(BIN, 'run', 'model.ts', '--workers', '0');
    await node('-r', './spy.js', 'load.js');
    expect(readdirSync(home)).not.toContain('babel');
    await execute(process.execPath, ['-r', './spy.js', 'load.js'], {
      ...options,
      env: { PASSIVATE_CACHE: join(home, 'other') },
    });
    expect(readdirSync(home)).toContain('babel');
    expect((await node('only.js')).stdout).toBe('[]\n');
  },
);

test('the Rollup plugin compiles a module, and leaves what it cannot read', () => {
  const { transform } = rollupPlugin();
  const compiled = transform('export async function f() { await g(); }', '/app/f.js');
  expect(compiled?.code).toMatch(/^import \* as \$passivate from "passivate\/runtime"/);
  expect(JSON.parse(compiled!.map!).sources).toEqual(['file:///app/f.js']);
  expect([
    transform('async () => <b />', '/app/f.jsx'),
    transform('async function f() {}', '/app/node_modules/f.js'),
  ]).toEqual([null, null]);
});

describeWithBrowser('in Chromium', () => {
  test('a bundle is compiled, keeps the order of microtasks, and finds a late missing await', async () => {
    const { home } = project({
      'page.ts': `import { Resource, hold, now, simulate, spawn } from 'passivate';
        const log: unknown[] = [];
        const deep = async (n: number): Promise<void> => void (n > 0 ? await deep(n - 1) : hold(5));
        async function main() {
          const desk = new Resource();
          for (let i = 0; i < 300; i++) await desk.use(1);
          log.push(new Error().stack!.includes('beginEvent'));
          spawn(async () => { await hold(1); log.push(now()); });
          Promise.resolve().then(() => log.push(now()));
          await hold(2);
          await deep(9);
          await hold(1);
        }
        globalThis.result = simulate(main).catch((error) => [...log, error.time, error.process.name]);`,
    });
    const { outputFiles } = await build({
      entryPoints: [join(home, 'page.ts')],
      bundle: true,
      write: false,
      plugins: [esbuildPlugin()],
    });
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage();
      await page.addScriptTag({ content: outputFiles[0].text });
      expect(await page.evaluate('result')).toEqual([true, 300, 301, 302, 'main']);
    } finally {
      await browser.close();
    }
  });
});
