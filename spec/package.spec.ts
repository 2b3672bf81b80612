// The package as a user gets it: installed from a tarball, and from git, in a project of its own.
import { cpSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execute, root, scratch } from './support';
import { slowly } from './support/programs';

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
  for (const part of ['dist', 'samples']) cpSync(join(root, part), join(packed, part), { recursive: true });
  writeFileSync(
    join(packed, 'package.json'),
    JSON.stringify({ ...JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')), scripts: {} }),
  );
  return join(packed, (await succeed(packed, 'npm', 'pack', '--silent')).trim());
}

const SOURCES = { 'a tarball': tarball, git: repository };

// From git, npm installs every development tool and builds the package, which takes over a minute.
slowly.each(Object.keys(SOURCES))(
  'installed from %s, it works through require, import, ts-node, tsc and npx',
  async (name) => {
    const project = join(folder, `user of ${name}`);
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{}');
    await succeed(project, 'npm', 'install', ...QUIET, await SOURCES[name]());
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
  },
  300_000,
);

test('the public types have no any', () => {
  const files = readdirSync(join(root, 'dist'), { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.d.ts'),
  );
  const code = (file: string) => readFileSync(join(root, 'dist', file), 'utf8').replace(/\/\*[^]*?\*\/|\/\/.*/g, '');
  expect(files.filter((file) => /\bany\b/.test(code(file)))).toEqual([]);
});
