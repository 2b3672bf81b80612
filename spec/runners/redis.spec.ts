import { readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { experiment } from 'passivate/experiment';
import { parseAddress, withoutSecrets } from '../../lib/runners/redis-address';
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

describe('a URL', () => {
  test.each([
    ['redis://host', { host: 'host', db: 0 }],
    ['REDISS://host:1/2', { host: 'host', port: 1, db: 2, tls: { servername: 'host' } }],
    [' rediss://[::1]:1/?tls=false', { host: '::1', port: 1, db: 0, tls: {} }],
    ['redis://m%40e:a%25%2F@b@host', { host: 'host', db: 0, username: 'm@e', password: 'a%/@b' }],
    ['redis://host?db=3&password=007&family=6', { host: 'host', db: 3, password: '007', family: 6 }],
    [
      'redis://host/1?db=3&connectTimeout=50&noDelay=false',
      { host: 'host', db: 1, connectTimeout: 50, noDelay: false },
    ],
  ])('%s is read', (url, options) => expect(parseAddress(url).options).toEqual(options));

  test.each([
    ['redis://:sesame%@host', /password.*Encode it as %25/],
    ['redis://100%:sesame@host', /user name.*Encode it as %25/],
    ['redis://me:12?sesame@host', /\? as %3F/],
    ['redis://:open/sesame@host', /\/ as %2F/],
    ['redis://:sesame@host?db=two', /whole number/],
    ['redis://:sesame@host?keyPrefix=a', /another database/],
  ])('%s is refused, and not repeated', (url, message) => {
    expect(() => parseAddress(url)).toThrow(message);
    expect(() => parseAddress(url)).not.toThrow(/sesame/);
  });

  test.each(['redis://:a%2fb@host', 'redis://host?password=a/b'])('%s has its password hidden', (url) => {
    expect(withoutSecrets(parseAddress(url), 'not a/b or a%2Fb')).toBe('not *** or ***');
  });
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
