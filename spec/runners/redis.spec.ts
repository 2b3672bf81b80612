import { readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { experiment } from 'passivate/experiment';
import { mismatch } from '../../lib/runners/redis-link';
import { execute, root, scratch } from '../support';
import { BIN, describeWithRedis, start } from '../support/programs';

const MODEL = 'spec/support/queue-model.js';
const STUDY = ['--sweep', 'servers=1,2', '--json', '-'];
const PRECISE = [...STUDY, '--precision', '20%', '--metric', 'desk.wait.mean'];
const folder = scratch();
const run = (args: string[], env = {}, model = MODEL) =>
  execute(process.execPath, [BIN, 'run', model, ...args], { env: { ...process.env, ...env } });
const started = (text: string) => text.split('replication started').length - 1;

let expected: string;
beforeAll(async () => {
  const precision = { metric: 'desk.wait.mean', relative: 0.2 };
  const result = await experiment(jest.requireActual<never>('../support/queue-model.js'), {
    sweep: { servers: [1, 2] },
    precision,
  });
  expect(result.scenarios[0].replications).toBeGreaterThan(10);
  expected = `${JSON.stringify(result)}\n`;
});

function editedModel() {
  const path = join(folder, 'edited.js');
  writeFileSync(path, readFileSync(join(root, MODEL), 'utf8').replace('rate: 0.8', 'rate: 0.9'));
  return path;
}

test('a job of another library version is refused', () => {
  const worker = { fingerprint: 'a', library: '1.0.0' };
  expect(mismatch(worker, { ...worker })).toBeUndefined();
  expect(mismatch(worker, { ...worker, library: '1.0.1' })).toMatch(/version 1.0.1.*1.0.0/);
});

describeWithRedis('Redis', () => {
  const PASSWORD = 'sesame-4711';

  async function startRedis() {
    const probe = createServer().listen(0, '127.0.0.1');
    await new Promise((resolve) => probe.once('listening', resolve));
    const { port } = probe.address() as AddressInfo;
    await new Promise((resolve) => probe.close(resolve));
    const server = start('redis-server', [
      '--port',
      `${port}`,
      '--bind',
      '127.0.0.1',
      '--save',
      '',
      '--dir',
      folder,
      '--requirepass',
      PASSWORD,
    ]);
    await server.says(/Ready to accept/);
    const url = `redis://:${PASSWORD}@127.0.0.1:${port}`;
    const worker = async (model: string, env = {}) => {
      const program = start(process.execPath, [BIN, 'worker', model, '--redis', url], env);
      await program.says(/Ready for jobs/);
      return program;
    };
    return { server, url, worker };
  }

  test.concurrent('two workers, one killed in mid-job, give the in-thread result to two experiments', async () => {
    const { url, worker } = await startRedis();
    const doomed = await worker(MODEL, { ANNOUNCE: '1', STALL: '600000' });
    const results = Promise.all([run([...PRECISE, '--redis', url]), run([...PRECISE, '--redis', url])]);
    await doomed.says(/replication started/);
    const survivor = await worker(MODEL);
    doomed.child.kill('SIGKILL');
    for (const { stdout, code } of await results) expect({ stdout, code }).toEqual({ stdout: expected, code: 0 });
    survivor.child.kill('SIGINT');
    expect(await survivor.exited).toBe(0);
  });

  test.concurrent('a worker refuses jobs for other source', async () => {
    const { url, worker } = await startRedis();
    const stale = await worker(editedModel(), { ANNOUNCE: '1' });
    expect(await run(['--redis', url])).toMatchObject({
      code: 3,
      stderr: expect.stringMatching(/refuse.*different model source/),
    });
    expect(stale.output()).toMatch(/Refused the jobs/);
    expect(started(stale.output())).toBe(0);
  });

  test.concurrent(
    'a wrong password, or a Redis that goes away or is gone, is a clear error with no password in it',
    async () => {
      const { server, url } = await startRedis();
      const denied = await run(['--redis', url.replace('4711', '0815')]);
      const waiting = start(process.execPath, [BIN, 'run', MODEL, '--redis', url]);
      await waiting.says(/Waiting for a worker/);
      server.child.kill('SIGKILL');
      await server.exited;
      const gone = await run(['--redis', url]);
      const mistyped = await run([`--reddis=${url}`]);
      expect([denied.code, gone.code, await waiting.exited, mistyped.code]).toEqual([3, 3, 3, 2]);
      expect(denied.stderr).toMatch(/Cannot connect to Redis at 127.0.0.1:\d+: WRONGPASS/);
      expect(gone.stderr).toMatch(/Cannot connect.*ECONNREFUSED/);
      expect(waiting.output()).toMatch(/Lost the connection/);
      expect(denied.stderr + gone.stderr + waiting.output() + mistyped.stderr).not.toContain('sesame');
    },
  );
});
