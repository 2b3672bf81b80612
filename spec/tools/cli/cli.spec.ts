import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ProgressBar } from '../../../lib/tools/cli/progress';
import { execute, root, scratch } from '../../support';
import { BIN, command } from '../../support/programs';

const MODEL = 'spec/support/queue-model.js';
const folder = scratch();
const cli = (args: string[], env = {}) => command(args, { env });
const alone = (args: string[], env = {}) =>
  execute(process.execPath, [BIN, ...args], { env: { ...process.env, ...env } });

test('its version is that of the package', async () => {
  expect((await alone(['--version'])).stdout.trim()).toBe(
    JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).version,
  );
});

describe.each(['module', 'commonjs'])('in a project of type %s with nothing installed', (type) => {
  test.each(['ts', 'mjs', 'cjs', 'js'])('a .%s model and its helper load', async (extension) => {
    const project = join(folder, type + extension);
    mkdirSync(project);
    const isModule = extension === 'js' ? type === 'module' : extension !== 'cjs';
    const take = (names: string, from: string) =>
      isModule ? `import { ${names} } from '${from}';` : `const { ${names} } = require('${from}');`;
    const job = `async function job(r) { using grant = await r.acquire(); await hold(2); }`;
    writeFileSync(join(project, 'package.json'), JSON.stringify({ type }));
    writeFileSync(
      join(project, `helper.${extension}`),
      `${take('hold', 'passivate')} ${isModule ? 'export const pause =' : 'exports.pause ='} () => hold(1);`,
    );
    writeFileSync(
      join(project, `model.${extension}`),
      `${take('Resource, defineModel, hold', 'passivate')} ${take('pause', `./helper.${extension}`)} ${job}
      ${isModule ? 'export default' : 'module.exports ='} defineModel({ main() { const r = new Resource({ name: 'r' }); return pause().then(() => job(r)); } });`,
    );
    const { stdout, stderr } = await cli(['run', join(project, `model.${extension}`), '--workers', '0']);
    expect({ stdout, stderr }).toEqual({ stdout: expect.stringMatching(/r.utilization +0.6667/), stderr: '' });
  });
});

test('results go to standard output, and what the model prints does not', async () => {
  const { stdout, stderr } = await alone(['run', MODEL, '--sweep', 'servers=1..5:2', '--seed', '3', '--json', '-'], {
    ANNOUNCE: '1',
  });
  expect(JSON.parse(stdout)).toMatchObject({
    seed: 3,
    scenarios: [1, 3, 5].map((servers) => ({ parameters: { servers } })),
  });
  expect(stderr).toBe('replication started\n'.repeat(30));
});

test('a failed replication gives its stack and a command that repeats it', async () => {
  const failed = await alone(['run', MODEL, '--set', 'fail=true', '--seed', '5', '--replications', '30']);
  expect(failed).toMatchObject({ code: 1, stdout: '' });
  const [, summary] =
    /(Replication \d+ of scenario "base" failed. Process "customer#\d+" failed at time [\d.]+: jammed)/.exec(
      failed.stderr,
    )!;
  expect(failed.stderr).toMatch(/at customer .*queue-model.js:\d+/);
  const repeated = await cli(/npx passivate (.*--trace)/.exec(failed.stderr)![1].split(' '));
  expect(repeated.stderr).toMatch(/customer#1 +acquires desk/);
  expect(repeated.stderr).toContain(summary);
});

test.each([
  ['--set server=2', /Unknown parameter "server".*servers, fail/],
  ['--set servers=two', /servers must be a number/],
  ['--set servers=', /servers must be a number/],
  ['--sweep servers=1..99999', /limit is 100000 runs/],
  ['--precision 5%', /needs --metric/],
  ['--replications 2.5', /replications must be a whole number/],
  ['--html no/such/folder/x.html', /Cannot write no\/such/],
  [`--csv ${MODEL}`, /not the model file/],
  ['--bogus', /unknown option/],
])('%s is refused before anything runs', async (flags, message) => {
  const { code, stdout, stderr } = await cli(['run', MODEL, ...flags.split(' ')], { ANNOUNCE: '1' });
  expect({ code, stdout, stderr }).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
  expect(stderr).not.toContain('replication started');
});

test.each(['0', '1'])(
  'an error in a function that nobody awaits fails its replication on %s workers',
  async (workers) => {
    const model = join(folder, 'stray.js');
    writeFileSync(model, "module.exports = { main() { (async () => { throw new Error('lost'); })(); } };");
    const { code, stderr } = await alone(['run', model, '--workers', workers]);
    expect({ code, stderr }).toEqual({
      code: 1,
      stderr: expect.stringMatching(/Replication 0 .*not awaited threw: lost/),
    });
  },
);

test('a model that ends the program is no success', async () => {
  const model = join(folder, 'stuck.mjs');
  writeFileSync(model, 'await new Promise(() => {});');
  expect(await alone(['run', model])).toMatchObject({ code: 1, stderr: expect.stringMatching(/never settle/) });
});

test('an unknown metric lists the known ones, and the files are still written', async () => {
  const out = join(folder, 'files');
  const flags = ['json', 'csv', 'html', 'timeline'].flatMap((kind) => [`--${kind}`, join(out, kind)]);
  expect(await cli(['run', MODEL, '--metric', 'wait', '--out', out, ...flags])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/desk.wait.mean/),
  });
  expect(readdirSync(out)).toEqual(['csv', 'experiment.json', 'html', 'json', 'replications.jsonl', 'timeline']);
});

test('a file that is missing or is no model says so', async () => {
  expect((await cli(['run', 'nothing.ts'])).stderr).toMatch(/Cannot load the model nothing.ts: ENOENT/);
  expect((await cli(['run', 'jest.config.js'])).stderr).toMatch(/exports no model/);
});

test.each([true, false])('the progress bar shows the time left on a terminal only (%s)', (isTTY) => {
  jest.useFakeTimers();
  const write = jest.fn();
  const bar = new ProgressBar({ isTTY, write } as never);
  for (const done of [10, 20, 30]) {
    bar.update({ done, total: 60 });
    jest.advanceTimersByTime(1000);
  }
  jest.useRealTimers();
  expect(write.mock.lastCall).toEqual(
    isTTY ? [expect.stringMatching(/█{12}░{12} 30\/60 runs, about 3 s left/)] : undefined,
  );
});
