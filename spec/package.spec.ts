// The package as a user gets it: installed from a tarball, and from git, in a project of its own.
import { cpSync, lstatSync, mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { execute, inNode, root, scratch } from './support';
import { BIN, slowly } from './support/programs';
import { project as linkedProject } from './support/projects';
import { workbook } from './support/workbook';

const folder = scratch();
const copy = join(folder, 'source');
const QUIET = ['--prefer-offline', '--no-audit', '--no-fund'];
const ONLINE = { ...process.env, NODE_EXTRA_CA_CERTS: process.env.CERTIFICATES_FOR_NPM || undefined };

async function succeed(cwd: string, command: string, ...args: string[]) {
  const { code, stdout, stderr } = await execute(command, args, { cwd, env: command === 'npm' ? ONLINE : process.env });
  if (code !== 0) throw new Error(`${command} ${args.join(' ')}\n${stdout}${stderr}`);
  return stdout;
}

const TYPED = `
import { type Grant, Queue, Resource, Signal, Store, all, defineModel, hold, join, race, simulate, spawn, wait } from 'passivate';
import { experiment } from 'passivate/experiment';
import { readTable } from 'passivate/node';

export async function types() {
  const [desk, store] = [new Resource(), new Store<string>()];
  const sure: Grant = await desk.acquire({ priority: 1 });
  // @ts-expect-error with a timeout there may be no grant
  const unsure: Grant = await desk.acquire({ timeout: 1 });
  const first = await race({ item: () => store.get(), late: () => hold(1) });
  const item: string = first.key === 'item' ? first.value : '';
  const indexed = await race([() => store.get(), () => hold(1)]);
  const same: string = indexed.key === 0 ? indexed.value : '';
  const both: [string, true] = await all([() => store.get(), () => desk.use(1)]);
  const length: number = await join(spawn((text: string) => text.length, item));
  await wait(new Queue());
  // @ts-expect-error a queue of numbers cannot hold a process
  await wait(new Queue<number>());
  new Signal().fire();
  // @ts-expect-error a signal of strings needs one
  new Signal<string>().fire();
  const model = defineModel({ parameters: { n: 1, on: false }, main: ({ n }) => hold(n) });
  const n: number = (await experiment(model, { sweep: { n: [2], on: [true] } })).scenarios[0].parameters.n;
  // @ts-expect-error not a parameter
  await experiment(model, { sweep: { m: [2] } });
  const rows: { at: Date; size: number | undefined }[] = readTable('x', { at: 'date', size: 'number?' });
}

simulate(async () => {
  using grant = await new Resource().acquire();
  await hold(3);
}).then(({ time }) => console.log(time));
`;

async function repository() {
  const listed = await succeed(
    root,
    'git',
    'ls-files',
    '--cached',
    '--others',
    '--exclude-standard',
    'lib',
    'docs',
    'samples',
    ':(glob)*',
  );
  for (const file of listed.trim().split('\n')) cpSync(join(root, file), join(copy, file));
  await succeed(copy, 'git', 'init', '-q');
  await succeed(copy, 'git', 'add', '.');
  await succeed(copy, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-qm', 'copy');
  return `git+file://${copy}`;
}

async function tarball() {
  // Packing the checkout itself would rebuild dist under the other tests. The copy gets the build that they use.
  const packed = join(folder, 'packed');
  for (const part of ['dist', 'docs', 'samples', 'README.md'])
    cpSync(join(root, part), join(packed, part), { recursive: true });
  writeFileSync(
    join(packed, 'package.json'),
    JSON.stringify({ ...JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')), scripts: {} }),
  );
  return join(packed, (await succeed(packed, 'npm', 'pack', '--silent')).trim());
}

const filesIn = (folder: string) => readdirSync(folder, { recursive: true, encoding: 'utf8' });

function expectLight(project: string) {
  const { packages } = JSON.parse(readFileSync(join(project, 'package-lock.json'), 'utf8'));
  expect(Object.keys(packages).filter(Boolean).length).toBeLessThanOrEqual(10);
  const sizes = filesIn(join(project, 'node_modules')).map(
    (file) => lstatSync(join(project, 'node_modules', file)).size,
  );
  // As du counts on most disks, in blocks of 4 KB. That is more than the sum of the bytes.
  expect(sizes.reduce((sum, size) => sum + Math.ceil(size / 4096) * 4096, 0)).toBeLessThanOrEqual(12e6);
}

const TALKS = Array.from({ length: 40 }, (_, i) => 1.25 + ((i * 7) % 23) / 3);

/** Between them, these need every tool that is built in. */
const FOR_TOOLS = {
  'talks.csv': `talk\n${TALKS.join('\n')}\n`,
  'talks.xlsx': workbook({ Talks: [['talk'], ...TALKS.map((talk) => [talk])] }),
  'model.ts': `import { defineModel, measure, now } from 'passivate';
    import { Clerk } from '@parts/clerk';
    export default defineModel({ async main() { await new Clerk().serve(); measure('end', now); } });`,
  'clerk.ts': `import { Resource, hold } from 'passivate';
    const twice = (_: object, __: string, method: PropertyDescriptor) => {
      const once = method.value;
      method.value = async function () { await once.call(this); await once.call(this); };
    };
    export class Clerk {
      static { }
      #time = 3.5;
      desk = new Resource();
      @twice async serve() { using grant = await this.desk.acquire(); await hold(this.#time); }
    }`,
  'tsconfig.json': JSON.stringify({
    compilerOptions: { target: 'es2020', experimentalDecorators: true, paths: { '@parts/*': ['./*'] } },
  }),
  'script.js': `const { hold, simulate } = require('passivate');
    async function main() { await hold(2); }
    simulate(main).then(({ time }) => console.log(time, require.resolve('passivate/runtime') in require.cache));`,
};

async function expectToolsToWork(project: string) {
  for (const [name, content] of Object.entries(FOR_TOOLS)) writeFileSync(join(project, name), content);
  const node = (line: string) => succeed(project, process.execPath, ...line.split(' '));
  const command = (line: string) => node(`node_modules/passivate/dist/cli/bin.js ${line}`);
  for (const file of ['talks.csv', 'talks.xlsx']) expect(await command(`fit ${file} --column talk`)).toMatch(/\b40\b/);
  expect(await command('run model.ts --csv runs.csv --animation run.html')).toMatch(/^end +7\b/m);
  expect(await node('-r passivate/register script.js')).toBe('2 true\n');
  const entries = ['', '/experiment', '/fit', '/calendar', '/watch', '/runtime'];
  const contents = entries.map((entry, i) => `export * as _${i} from 'passivate${entry}';`).join('');
  const page = buildSync({ stdin: { contents, resolveDir: project }, bundle: true, format: 'esm', write: false });
  expect(page.warnings).toEqual([]);
}

const SOURCES = { 'a tarball': tarball, git: repository };

// From git, npm installs every development tool and builds the package, which takes over a minute.
slowly.each(Object.keys(SOURCES))(
  'installed from %s, it is light, and works through require, import, ts-node, tsc, npx and a bundler',
  async (name) => {
    const project = join(folder, `user of ${name}`);
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{}');
    await succeed(project, 'npm', 'install', ...QUIET, await SOURCES[name]());
    expectLight(project);
    const node = (...args: string[]) => succeed(project, process.execPath, ...args);

    const mixed = `import { hold } from 'passivate'; import { createRequire } from 'node:module';
      import { experiment } from 'passivate/experiment'; import { readTable } from 'passivate/node';
      console.log((await createRequire(import.meta.url)('passivate').simulate(() => hold(2))).time);`;
    writeFileSync(join(project, 'mixed.mjs'), mixed);
    expect(await node('mixed.mjs')).toBe('2\n');

    writeFileSync(join(project, 'typed.ts'), TYPED);
    const compilerOptions = {
      strict: true,
      target: 'es2022',
      module: 'node16',
      skipLibCheck: false,
      skipDefaultLibCheck: true,
      noEmit: true,
      types: [],
    };
    writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    await node(require.resolve('typescript/bin/tsc'));
    expect(await node(require.resolve('ts-node/dist/bin.js'), '-T', 'typed.ts')).toBe('3\n');

    const sample = ['--no', '--', 'passivate', 'run', 'node_modules/passivate/samples/call-centre.ts'];
    expect(await succeed(project, 'npx', ...sample, '--sweep', 'agents=12,14')).toMatch(/Met by agents=14\./);
    // The package is missing, so no connection is tried.
    const { code, stderr } = await execute('npx', [...sample, '--redis', 'redis://127.0.0.1:1'], { cwd: project });
    expect({ code, stderr }).toEqual({ code: 3, stderr: expect.stringMatching(/npm install bullmq ioredis/) });

    await expectToolsToWork(project);
  },
  300_000,
);

test('the public types have no any', () => {
  const files = filesIn(join(root, 'dist')).filter((file) => file.endsWith('.d.ts'));
  const code = (file: string) => readFileSync(join(root, 'dist', file), 'utf8').replace(/\/\*[^]*?\*\/|\/\/.*/g, '');
  expect(files.filter((file) => /\bany\b/.test(code(file)))).toEqual([]);
});

const built = (file: string) => readFileSync(join(root, 'dist', file), 'utf8');

test('the notices have the tools and what those import, with their licences, and nothing that is not bundled', () => {
  const notices = built('THIRD-PARTY-NOTICES.txt')
    .split(/^={80}\n/m)
    .slice(1);
  const names = notices.map((notice) => notice.split(' ')[0]);
  expect(names).toEqual(expect.arrayContaining(['@babel/parser', '@dagrejs/graphlib', 'jstat', 'saxen', 'seedrandom']));
  expect(names.filter((name) => ['bullmq', 'caniuse-lite', 'esbuild'].includes(name))).toEqual([]);
  expect(notices.filter((notice) => !/copyright/i.test(notice))).toEqual([]);
});

test("the compiler's own files, on which its cache is keyed, name the one Babel by a hash of its code", () => {
  const babels = filesIn(join(root, 'dist/vendor')).filter((file) =>
    built(`vendor/${file}`).includes('BABEL_PARSE_ERROR'),
  );
  expect(babels).toEqual([expect.stringMatching(/-\w{8}\.js$/)]);
  const files = filesIn(join(root, 'dist/tools/compile')).filter((file) => file.endsWith('.js'));
  expect(files.map((file) => built(`tools/compile/${file}`)).join()).toContain(babels[0]);
});

test('the main entry point loads no tool', async () => {
  expect(await inNode(`return Object.keys(require.cache).filter((file) => /dist.vendor/.test(file))`)).toEqual([]);
});

test("with source maps, the library's frames are in lib/, and are still told from the user's", async () => {
  const { node } = linkedProject({
    'main.js': `const { hold, simulate } = require('passivate');
      try { hold(1); } catch (error) { console.log(error.stack); }
      simulate(async () => { await hold(-1); }).catch((error) => console.error(error.stack))
        .then(() => simulate(async () => {
          hold(1);
          await hold(2);
        }, { callSites: true })).catch((error) => console.error(error.message));`,
  });
  const { stdout, stderr } = await node('--enable-source-maps', 'main.js');
  expect(stdout).toMatch(/lib.core.kernel.context\.ts:\d+/);
  expect(stderr).toMatch(/main\.js:3:[^]*main\.js:5:/);
  expect(stderr).not.toMatch(/(lib|dist).core/);
});

describe("the command's cache of the library's code", () => {
  const MODEL = `module.exports = { async main() { await require('part').hold(1); } };`;
  function setUp() {
    const files = { 'model.js': MODEL, 'node_modules/part/index.js': `module.exports = require('passivate');` };
    const { home } = linkedProject(files);
    const env = { ...process.env, PASSIVATE_CACHE: join(home, 'cache') };
    const run = (bin: string, line: string) => execute(process.execPath, [bin, ...line.split(' ')], { cwd: home, env });
    const cache = () =>
      join(
        home,
        'cache',
        filesIn(join(home, 'cache')).find((file) => file.endsWith('.v8'))!,
      );
    return { home, run, cache };
  }

  test('is written once, shares its kernel with installed packages, and may be damaged', async () => {
    const { run, cache } = setUp();
    const study = () => run(BIN, 'run model.js --workers 0');
    const first = await study();
    expect(first).toMatchObject({ code: 0 });
    const { ino } = lstatSync(cache());
    expect(await study()).toEqual(first);
    expect(lstatSync(cache()).ino).toBe(ino);
    writeFileSync(cache(), readFileSync(cache()).subarray(0, 100_000));
    expect(await study()).toEqual(first);
  });

  test('misses when a file changes and keeps its length', async () => {
    const { home, run } = setUp();
    cpSync(join(root, 'dist'), join(home, 'copy/dist'), {
      recursive: true,
      filter: (path) => !/browser|\.(ts|map)$/.test(path),
    });
    symlinkSync(join(root, 'node_modules'), join(home, 'copy/node_modules'));
    expect((await run('copy/dist/cli/bin.js', '--help')).stdout).toContain('Runs experiments');
    const changed = built('tools/cli/program.js').replace('Runs experiments', 'RUNS EXPERIMENTS');
    writeFileSync(join(home, 'copy/dist/tools/cli/program.js'), changed);
    expect((await run('copy/dist/cli/bin.js', '--help')).stdout).toContain('RUNS EXPERIMENTS');
  });
});
