import { readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { experiment, optimize } from 'passivate/experiment';
import { parseAddress, withoutSecrets } from '../../../lib/tools/runners/redis-address';
import { mismatch } from '../../../lib/tools/runners/redis-link';
import { execute, root, scratch } from '../../support';
import { BIN, describeWithRedis, eventually, slowly, start } from '../../support/programs';
import { precompile, project } from '../../support/projects';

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
  const result = await experiment(jest.requireActual<never>('../../support/queue-model.js'), {
    sweep: { servers: [1, 2] },
    precision,
  });
  expect(result.scenarios[0].replications).toBeGreaterThan(10);
  expected = `${JSON.stringify(result)}\n`;
});

function editedModel() {
  const path = join(folder, 'edited.js');
  writeFileSync(path, readFileSync(join(root, MODEL), 'utf8').replace('rate: 0.8', 'rate: 0.9'));
  precompile(path);
  return path;
}

/** A model that misbehaves as its parameter says, and prints which job it has started. */
function unrulyModel(name: string) {
  const path = join(folder, `${name}.js`);
  writeFileSync(
    path,
    `const { defineModel, external, hold } = require('passivate');
    const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
    const fail = () => { throw new Error('too late'); };
    module.exports = defineModel({
      name: 'unruly',
      parameters: { how: 'well', ms: 0 },
      async main({ how, ms }) {
        console.log('replication started', how, ms);
        if (process.env.TAME) return;
        block(ms);
        if (how === 'spin') for (;;) {}
        if (how === 'exit') process.exit(0);
        if (how === 'timer') await external(() => new Promise(() => setTimeout(fail)));
        await hold(1);
      },
    });`,
  );
  precompile(path);
  return path;
}
const UNRULY = unrulyModel('unruly');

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

  async function freePort() {
    const probe = createServer().listen(0, '127.0.0.1');
    await new Promise((resolve) => probe.once('listening', resolve));
    const { port } = probe.address() as AddressInfo;
    await new Promise((resolve) => probe.close(resolve));
    return `${port}`;
  }

  const passivate = (args: string[], env = {}) => start(process.execPath, [BIN, ...args], env);

  async function startRedis(...settings: string[]) {
    const port = await freePort();
    const usual = ['--port', port, '--bind', '127.0.0.1', '--save', '', '--dir', folder, '--requirepass', PASSWORD];
    const server = start('redis-server', [...usual, ...settings]);
    await server.says(/Ready to accept/);
    const url = `redis://:${PASSWORD}@127.0.0.1:${port}`;
    const worker = async (model: string, env = {}) => {
      const program = passivate(['worker', model, '--redis', url], env);
      await program.says(/Ready for jobs/);
      return program;
    };
    const study = (flags: string, model = UNRULY) => passivate(['run', model, '--redis', url, ...flags.split(' ')]);
    const tell = async (command: string) =>
      (await execute('redis-cli', ['-h', '127.0.0.1', '-p', port, '-a', PASSWORD, ...command.split(' ')])).stdout;
    const lua = async (script: string) =>
      (await execute('redis-cli', ['-h', '127.0.0.1', '-p', port, '-a', PASSWORD, 'eval', script, '0'])).stdout;
    /** Runs Lua for each `key`, all at one instant, and gives the keys for which it returns true. */
    const keysWhere = async (body: string) => {
      const loop = `for _, key in ipairs(redis.call('KEYS', '*')) do if test(key) then table.insert(found, key) end end`;
      const found = await lua(`local found = {} local function test(key) ${body} end ${loop} return found`);
      expect(found).not.toMatch(/^ERR/);
      return found.split('\n').filter(Boolean);
    };
    const keys = () => keysWhere('return true');
    const lasting = () => keysWhere(`return redis.call('TTL', key) == -1`);
    /** Lets time pass for the keys that match a Lua pattern, until each that expires at all has at most `ms` left. */
    const age = (ms: number, pattern = '.') =>
      keysWhere(
        `return key:find('${pattern}') and redis.call('TTL', key) > 10 and redis.call('PEXPIRE', key, ${ms}) == 1`,
      );
    return { server, port, url, worker, study, tell, keys, lasting, age };
  }

  async function until(test: () => Promise<boolean>) {
    for (let tries = 0; tries < 200 && !(await test()); tries++) await sleep(100);
    expect(await test()).toBe(true);
  }

  /** A program that uses the library, and so must end by itself. It prints the error of each side for each URL. */
  async function errorsOf(urls: string[]) {
    const script = `const { loadModel, redisRunner, redisWorker } = require('passivate/node');
      const { experiment } = require('passivate/experiment');
      const told = (error) => error.name + ': ' + error.message;
      loadModel(${JSON.stringify(UNRULY)}).then(async (model) => {
        for (const url of ${JSON.stringify(urls)}) {
          console.log(await redisWorker(model, { url, log: console.log }).catch(told));
          console.log(await experiment(model, { runner: redisRunner({ url }) }).catch(told));
        }
      });`;
    const { code, stdout, stderr } = await execute(process.execPath, ['-e', script]);
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout).not.toContain('sesame');
    return stdout.trim().split('\n');
  }

  const onBothSides = (...reasons: RegExp[]) =>
    reasons.flatMap((reason) => Array(2).fill(expect.stringMatching(`^RunnerError: .*Redis at .*${reason.source}`)));

  slowly('an optimization gives the bits that one thread gives', async () => {
    const { worker, url } = await startRedis();
    await worker(MODEL);
    const question = ['--vary', 'servers=1..4', '--minimize', 'desk.wait.mean', '--within', '0.02'];
    const { stdout } = await execute(process.execPath, [
      BIN,
      'optimize',
      MODEL,
      ...question,
      '--redis',
      url,
      '--json',
      '-',
    ]);
    const model = jest.requireActual('../../support/queue-model.js');
    const result = await optimize(model, {
      space: { servers: [1, 2, 3, 4] },
      minimize: 'desk.wait.mean',
      within: 0.02,
    });
    expect(result.guarantee).toBe('all');
    expect(stdout).toBe(`${JSON.stringify(result)}\n`);
  });

  slowly('an event that outlasts a lock runs once, and its worker is not taken for absent', async () => {
    const { worker, study } = await startRedis();
    const busy = await worker(UNRULY);
    const long = study('--set ms=10500 --replications 1');
    expect(await long.exited).toBe(0);
    expect(started(busy.output())).toBe(1);
    expect(long.output()).not.toMatch(/Waiting/);
  });

  slowly('the jobs of a killed study are dropped, also by a worker that has restarted', async () => {
    const { worker, study, tell } = await startRedis();
    const first = await worker(UNRULY);
    const killed = study('--set ms=600000');
    await first.says(/replication started/);
    killed.child.kill('SIGKILL');
    first.child.kill('SIGTERM');
    expect(await first.exited).toBe(0);
    const second = await worker(UNRULY);
    expect(await study('--replications 2').exited).toBe(0);
    expect(second.output()).toMatch(/Dropped the jobs/);
    expect(second.output().split('well 600000').length - 1).toBeLessThanOrEqual(1);
    expect(await tell('keys bull:*:????????-*')).not.toMatch(/bull:[^:]*:\w{8}-/);
  });

  slowly('a study that was suspended until its jobs were dropped sends them again', async () => {
    const { worker, study } = await startRedis();
    const stalled = await worker(MODEL, { ANNOUNCE: '1', STALL: '600000' });
    const slow = study(PRECISE.join(' '), MODEL);
    await stalled.says(/replication started/);
    slow.child.kill('SIGSTOP');
    await stalled.says(/Dropped the jobs/);
    stalled.child.kill('SIGINT');
    await worker(MODEL);
    slow.child.kill('SIGCONT');
    expect(await slow.exited).toBe(0);
    expect(slow.output()).toContain(expected);
  });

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

  slowly('a worker that loaded an older helper in main is refused, and shared state gets a warning', async () => {
    const { url, worker } = await startRedis();
    const {
      home,
      write,
      runAlone: run,
    } = project({
      'model.js': `module.exports = { main() { const x = require('./' + 'count').n++; require('passivate').measure('x', () => x); } };`,
      'count.js': 'exports.n = 0;',
    });
    await worker(join(home, 'model.js'));
    expect(await run(`model.js --redis ${url}`)).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/cannot be repeated/),
    });
    write('count.js', 'exports.n = 1;');
    expect(await run(`model.js --redis ${url}`)).toMatchObject({
      code: 3,
      stderr: expect.stringMatching(/another version of count.js/),
    });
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

  test.concurrent('models with no name do not meet, and each is served by its own worker', async () => {
    const { worker, study } = await startRedis();
    const { home } = project({
      'one.js': 'module.exports = { main() {} };',
      'other.js': 'module.exports = { until: 1, main() {} };',
    });
    const stranger = await worker(join(home, 'other.js'));
    const waiting = study('--replications 2', join(home, 'one.js'));
    await waiting.says(/Waiting for a worker/);
    // A study takes five seconds to give up on workers that refuse it.
    expect(await Promise.race([waiting.exited, sleep(4500, 'waits')])).toBe('waits');
    await worker(join(home, 'one.js'));
    expect(await waiting.exited).toBe(0);
    expect(stranger.output()).toBe('Ready for jobs of model.\n');
  });

  test.concurrent('no key is without an expiry at any moment of a study, under the documented rights', async () => {
    const { port, tell, keys, lasting } = await startRedis();
    await tell('acl setuser me on >sesame ~bull:passivate-* &passivate:* +@all');
    const url = `redis://me:sesame@127.0.0.1:${port}`;
    const worker = passivate(['worker', MODEL, '--redis', url]);
    const study = passivate(['run', MODEL, ...PRECISE, '--redis', url]);
    while (study.child.exitCode === null && !study.child.killed) expect(await lasting()).toEqual([]);
    expect([await study.exited, study.output()]).toEqual([0, expect.stringContaining(expected)]);
    worker.child.kill('SIGINT');
    expect(await worker.exited).toBe(0);
    expect(await keys()).not.toEqual([]);
    expect(await lasting()).toEqual([]);
  });

  for (const [ofStudy, ofWorker] of [['SIGKILL'], ['SIGINT'], ['SIGKILL', 'SIGKILL'], ['SIGKILL', 'SIGINT']] as const) {
    slowly(`Redis empties after ${ofStudy} to a study and ${ofWorker ?? 'nothing'} to a worker`, async () => {
      const { worker, study, keys, lasting, age } = await startRedis();
      const busy = ofWorker && (await worker(UNRULY));
      const ended = study('--set ms=600000');
      await (busy ? busy.says(/replication started/) : ended.says(/Waiting for a worker/));
      ended.child.kill(ofStudy);
      busy?.child.kill(ofWorker);
      await Promise.all([ended.exited, busy?.exited]);
      expect(await lasting()).toEqual([]);
      expect(await age(100)).not.toEqual([]);
      await until(async () => (await keys()).length === 0);
    });
  }

  slowly('a waiting study keeps its keys, while those of a killed study in its queue expire', async () => {
    const { worker, study, keys, lasting, age } = await startRedis();
    const parcels = async () => (await keys()).filter((key) => /^bull:[^:]*:\w{8}-/.test(key)).sort();
    const live = study('--replications 2');
    await live.says(/Waiting for a worker/);
    const own = await parcels();
    const killed = study('--set ms=600000');
    await killed.says(/Waiting for a worker/);
    killed.child.kill('SIGKILL');
    await killed.exited;
    await age(4000);
    await sleep(4200);
    expect(await parcels()).toEqual(own);
    const late = await worker(UNRULY);
    expect(await live.exited).toBe(0);
    expect(late.output()).not.toContain('600000');
    await until(async () => (await parcels()).length === 0);
    expect(await lasting()).toEqual([]);
  });

  slowly('a job that outlasts the keys runs once, and an idle worker outlasts them too', async () => {
    const { worker, study, age } = await startRedis();
    const busy = await worker(UNRULY);
    await age(1);
    const long = study('--set ms=6000 --replications 1');
    await busy.says(/replication started/);
    await age(4000);
    expect(await long.exited).toBe(0);
    expect(started(busy.output())).toBe(1);
  });

  for (const [what, pattern] of Object.entries({ keys: '.', 'waiting list': ':wait$', parcels: ':%x+%-[%x-]+$' })) {
    slowly(`a study that was suspended until its ${what} expired sends its jobs again`, async () => {
      const { worker, study, age } = await startRedis();
      const slow = study(PRECISE.join(' '), MODEL);
      await slow.says(/Waiting for a worker/);
      slow.child.kill('SIGSTOP');
      await sleep(100);
      expect(await age(1, pattern)).not.toEqual([]);
      await worker(MODEL);
      slow.child.kill('SIGCONT');
      expect([await slow.exited, slow.output()]).toEqual([0, expect.stringContaining(expected)]);
    });
  }

  slowly(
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

  slowly('an endless loop ends with its study or its worker, whose job goes to another', async () => {
    const { worker, study } = await startRedis();
    const looping = await worker(UNRULY);
    const interrupted = study('--set how=spin');
    await looping.says(/started spin 0/);
    interrupted.child.kill('SIGINT');
    expect(await interrupted.exited).toBe(130);
    await looping.says(/Dropped the jobs/);
    const next = study('--set how=spin --set ms=1 --replications 1');
    await looping.says(/started spin 1/);
    const signalled = Date.now();
    looping.child.kill('SIGINT');
    expect(await looping.exited).toBe(0);
    expect(Date.now() - signalled).toBeLessThan(2500);
    expect(started(looping.output())).toBe(2);
    await worker(UNRULY, { TAME: '1' });
    expect(await next.exited).toBe(0);
  });

  slowly('a worker outlives a model that ends its thread, but not a change to its files', async () => {
    const { worker, study } = await startRedis();
    const [own, copy] = [unrulyModel('own'), unrulyModel('copy')];
    const first = await worker(own);
    for (const [how, message] of [
      ['exit', /process.exit\(0\)/],
      ['timer', /timer.*too late/],
    ] as const) {
      const failed = study(`--set how=${how} --replications 1`);
      expect([await failed.exited, failed.output()]).toEqual([1, expect.stringMatching(message)]);
    }
    writeFileSync(own, `${readFileSync(own, 'utf8')}// edited`);
    const next = study('--replications 2', copy);
    expect([await first.exited, first.output()]).toEqual([3, expect.stringMatching(/has changed since/)]);
    await worker(copy);
    expect(await next.exited).toBe(0);
  });

  slowly('broken connections and a flush lose no result, and a later error ends both sides', async () => {
    const { server, worker, study, tell } = await startRedis();
    const steady = await worker(MODEL, { ANNOUNCE: '1', STALL: '20' });
    const disturbed = study(PRECISE.join(' '), MODEL);
    await steady.says(/replication started/);
    for (const command of ['client kill type pubsub', 'client kill type normal', 'flushall']) await tell(command);
    expect(await disturbed.exited).toBe(0);
    expect(disturbed.output()).toContain(expected);
    const lonely = study('--replications 1');
    await lonely.says(/Waiting for a worker/);
    await tell('config set maxmemory 1');
    for (const side of [steady, lonely]) {
      expect([await side.exited, side.output()]).toEqual([3, expect.stringMatching(/Got an error from Redis.*OOM/)]);
    }
    server.child.kill('SIGKILL');
  });

  slowly('slow jobs that were packed with quick ones go to other workers, and each runs once', async () => {
    const { worker, study } = await startRedis();
    const workers = await Promise.all([worker(UNRULY), worker(UNRULY)]);
    const quick = Array.from({ length: 300 }, (_, i) => i / 10_000);
    const mixed = study(`--sweep ms=${quick.join()},600000,600001 --replications 1`);
    await Promise.all(workers.map(({ says }) => says(/well 60000\d/)));
    expect(started(workers.map(({ output }) => output()).join())).toBe(302);
    mixed.child.kill('SIGINT');
  });

  test.concurrent("what Redis refuses is Redis's own error on both sides", async () => {
    const { port, url, tell } = await startRedis();
    const as = async (user: string, rights: string) => {
      await tell(`acl setuser ${user} on >sesame ${rights}`);
      return `redis://${user}:sesame@127.0.0.1:${port}`;
    };
    const replica = await startRedis('--replicaof', '127.0.0.1', await freePort());
    const echoing = await startRedis('--rename-command', 'HELLO', '', '--rename-command', 'AUTH', '');
    const cases: [string, RegExp][] = [
      [await as('scriptless', '~* &* +@all -@scripting'), /NOPERM.*eval/],
      [await as('deaf', '~* resetchannels +@all'), /NOPERM.*channel/],
      [`${url}/99`, /DB index is out of range/],
      [replica.url, /READONLY/],
      [echoing.url.replace('4711', `%2F${'x'.repeat(200)}`), /unknown command/],
    ];
    expect(await errorsOf(cases.map(([url]) => url))).toEqual(onBothSides(...cases.map(([, reason]) => reason)));
  });

  test.concurrent('a Redis that is too old is refused', async () => {
    const { port, url } = await startRedis();
    const disguise = createServer((client) => {
      const server = connect(Number(port), '127.0.0.1').setEncoding('latin1');
      server.on('data', (text: string) => client.write(text.replace(/redis_version:\d/, 'redis_version:4'), 'latin1'));
      for (const socket of [client, server]) socket.on('error', () => undefined);
      client.pipe(server);
    }).listen(0, '127.0.0.1');
    await eventually(() => disguise.listening);
    const errors = await errorsOf([url.replace(/\d+$/, `${(disguise.address() as AddressInfo).port}`)]);
    disguise.close();
    expect(errors).toEqual(onBothSides(/version 4.*5.0 or later/));
  });

  test.concurrent('REDISS uses TLS, with a user, a database and options; a frozen Redis delays no exit', async () => {
    const [port, key, cert] = [await freePort(), join(folder, 'key.pem'), join(folder, 'cert.pem')];
    const request = 'req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=test -addext';
    await execute('openssl', [...request.split(' '), 'subjectAltName=IP:127.0.0.1', '-keyout', key, '-out', cert]);
    const tls = ['--tls-port', port, '--tls-key-file', key, '--tls-cert-file', cert, '--tls-auth-clients', 'no'];
    const { server, tell } = await startRedis(...tls, '--maxmemory-policy', 'allkeys-lru');
    await tell('acl setuser me on >100%/sure ~bull:passivate-* &passivate:* +@all');
    const url = `REDISS://me:100%25%2Fsure@127.0.0.1:${port}/2?family=4&connectTimeout=9000&maxRetriesPerRequest=3`;
    const env = { NODE_EXTRA_CA_CERTS: cert };
    const worker = passivate(['worker', MODEL, '--redis', url], env);
    await worker.says(/Ready for jobs/);
    expect(await run([...PRECISE, '--redis', url], env)).toMatchObject({ code: 0, stdout: expected });
    expect((await tell('info keyspace')).match(/db\d+/g)).toEqual(['db2']);
    expect(worker.output()).toMatch(/^Redis may evict jobs.*\nReady for jobs of queue.\n/);
    server.child.kill('SIGSTOP');
    worker.child.kill('SIGTERM');
    expect(await Promise.race([worker.exited, sleep(2500, 'too slow', { ref: false })])).toBe(0);
  });
});
