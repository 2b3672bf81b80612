import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RandomStream, defineModel, external, hold, measure, stop, stream } from 'passivate';
import { experiment } from 'passivate/experiment';
import { slowly } from '../../support/programs';
import { project } from '../../support/projects';

const doubts = ({ warnings }) => warnings.flatMap(({ kind, message }) => (kind === 'repeatability' ? [message] : []));
const study = async (x: () => number | Promise<number>, options = {}) => {
  const main = async () => {
    const value = await x();
    measure('x', () => value);
  };
  return doubts(await experiment(defineModel({ main }), options));
};
const STATE = /likely cause is state that outlives/;

describe('in this thread', () => {
  let count = 0;
  const shared = new RandomStream(1);
  const later = async (random: RandomStream) => (await hold(1), random.next() + stream('u').next());

  test.each<[string, () => number | Promise<number>, RegExp]>([
    ['a counter', () => ++count, STATE],
    ['a counter beside a date that decides nothing', () => (Date.now(), ++count), STATE],
    ['a generator outside main', () => shared.next(), STATE],
    ['Math.random', () => Math.random(), /calls Math.random/],
    ['the time', () => performance.now(), /reads the date/],
    ['a seed of its own', () => new RandomStream(42).next(), /same numbers from new RandomStream\(42\)/],
    ['a seed of its own for a part', () => later(new RandomStream('a')), /RandomStream\("a"\)/],
  ])('%s gets a warning with its cause', async (_, x, cause) => {
    expect(await study(x)).toEqual([expect.stringMatching(cause)]);
  });

  test.each<[string, () => number | Promise<number>]>([
    ['nothing random', () => 1],
    ['a test for a date', () => Number(new Date(0).constructor === Date)],
    ['a fixed layout', () => new RandomStream(42).next() + stream('u').next()],
    ['a seed from a stream', () => later(new RandomStream(stream('seed').next()))],
    ['a date and a random number that decide nothing', () => (Date.now(), Math.random(), new Date(5).getTime())],
  ])('%s gets none', async (_, x) => {
    expect(await study(x)).toEqual([]);
    expect(await study(x, { antithetic: true })).toEqual([]);
  });

  test('a repeat that would never end is cut short', async () => {
    let runs = 0;
    const restless = async () => {
      for (const last = ++runs > 1; ; await hold(1)) if (!last) return (stop(), 1);
    };
    expect(await study(restless, { replications: 1 })).toEqual([expect.stringMatching(STATE)]);
  });

  test('no external work is done twice', async () => {
    const work = jest.fn(() => 1);
    expect([await study(() => external(work)), work.mock.calls.length]).toEqual([[], 10]);
  });

  test('one run is repeated, to its end, and no global is replaced meanwhile', async () => {
    const globals = () => [console.log, Math.random, Date, Date.now, process.stdout.write, process.stderr.write];
    const seen: unknown[] = [];
    await study(async () => {
      // The repeat has more events than the first run had.
      for (let i = 0; i <= 1000 * seen.length; i++) await hold(1);
      return seen.push(globals());
    });
    expect(seen).toEqual(Array(11).fill(globals()));
  });

  test('it can be turned off', async () => {
    let calls = 0;
    expect([await study(() => ++calls, { repeatCheck: false }), calls]).toEqual([[], 10]);
  });
});

test.concurrent('a worker thread of the host keeps its own date, random numbers and console', async () => {
  const { node } = project({
    'model.mjs': 'await new Promise((done) => setTimeout(done, 30)); export default { main() {} };',
    'host.js': `const { Worker, isMainThread } = require('node:worker_threads');
      if (isMainThread) new Worker(__filename);
      else (async () => {
        const globals = () => [Date, Date.now, Math.random, console.log, process.stdout.write];
        const before = globals();
        let [looks, changed] = [0, 0];
        const timer = setInterval(() => (looks++, (changed += globals().some((each, i) => each !== before[i]))), 1);
        const load = () => require('passivate/node').loadModel('model.mjs');
        await Promise.all([require('passivate/experiment').experiment(await load()), load()]);
        clearInterval(timer);
        console.log(looks > 0, changed);
      })();`,
  });
  expect(await node('host.js')).toEqual({ code: 0, stdout: 'true 0\n', stderr: '' });
});

describe.each(['0', '2'])('on %s workers', (workers) => {
  const run = (head: string, x: string, flags = '--replications 2') => {
    const made = project({
      'node_modules/logger/index.js': `exports.start = (file) => require('fs').writeFileSync(file, '');`,
      'model.js': `const { hold, measure, stream } = require('passivate'); ${head}
        module.exports = { parameters: { p: 1 }, async main({ p }) { const x = ${x}; measure('x', () => x); } };`,
    });
    return made.result(`model.js --workers ${workers} ${flags}`).then((result) => ({ ...result, ...made }));
  };

  test.concurrent.each([
    ['a counter, in a single run', 'let n = 0;', '++n', '--replications 1', STATE],
    ['a list that grows', 'const all = [];', 'all.push(p)', '--sweep p=1,2', STATE],
    ['Math.random', '', 'Math.random()', undefined, /Math.random/],
    // Only a second thread, which has loaded the model for itself, can show these.
    ...(workers === '0'
      ? []
      : [
          ['a value kept from the first scenario', 'let kept;', '(kept ??= p)', '--sweep p=1,2', STATE] as const,
          ['Math.random as the file loads', 'const u = Math.random();', 'u', undefined, /Math.random/] as const,
        ]),
  ])('%s gets a warning', async (_, head, x, flags, cause) => {
    expect(doubts(await run(head, x, flags))).toEqual([expect.stringMatching(cause)]);
  });

  test.concurrent('a sound model prints once for each load and run, with a page and a timeline too', async () => {
    const { runAlone } = await run(`console.log('load');`, `(process.stdout.write('run\\n'), stream('u').next())`);
    const { stderr } = await runAlone(`model.js --workers ${workers} --html a.html --timeline t.json`);
    expect(stderr).toBe('load\n'.repeat(1 + Number(workers)) + 'run\n'.repeat(10));
  });

  const FS = `const fs = require('node:fs'); const { readTable } = require('passivate/node');
    const { threadId } = require('node:worker_threads'); const u = () => stream('u').next();`;
  const LAG = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200 * (threadId % 2));';
  const five = `--replications 5 --workers ${workers}`;
  // Threads would write over each other's scratch file.
  const alone = `--replications 5 --workers ${Math.min(Number(workers), 1)}`;

  test.concurrent.each([
    ['by name', `fs.writeFileSync('log', '');`, `fs.appendFileSync('log', 'x')`],
    [
      'by a descriptor',
      `fs.closeSync(fs.openSync('log', 'w')); const log = fs.openSync('log', 'a');`,
      `fs.writeSync(log, 'x')`,
    ],
    ['through a package', `require('logger').start('log');`, `fs.appendFileSync('log', 'x')`],
    ['after removing it', `fs.rmSync('log', { force: true });`, `fs.writeFileSync('log', 'x', { flag: 'a' })`],
    ['in a thread that loads slowly', `${LAG} fs.writeFileSync('log', '');`, `fs.appendFileSync('log', 'x')`],
    [
      'by renaming',
      `const own = 'new' + threadId; fs.writeFileSync(own, ''); fs.renameSync(own, 'log');`,
      `fs.appendFileSync('log', 'x')`,
    ],
  ])('a file that the model writes %s loses nothing, and gains one entry from the check', async (_, head, write) => {
    const result = await run(`${FS} ${head} let n = 0;`, `(${write}, ++n)`, five);
    expect(readFileSync(join(result.home, 'log'), 'utf8')).toBe('xxxxxx');
    expect(doubts(result)).toEqual([expect.stringMatching(STATE)]);
  });

  test.concurrent('so does one that it empties with promises and streams', async () => {
    const { home, runAlone } = project({
      'model.mjs': `import { appendFileSync, createWriteStream } from 'fs'; import { writeFile } from 'node:fs/promises';
        await writeFile('a', ''); await new Promise((done) => createWriteStream('b').end(done));
        export default { main() { for (const file of 'ab') appendFileSync(file, 'x'); } };`,
    });
    await runAlone(`model.mjs ${five}`);
    expect(['a', 'b'].map((file) => readFileSync(join(home, file), 'utf8'))).toEqual(['xxxxxx', 'xxxxxx']);
  });

  test.concurrent.each([
    ['fs', `Number(fs.readFileSync('t.csv', 'utf8').slice(2))`],
    ['another program', `Number(String(require('child_process').execSync('tail -n 1 t.csv')))`],
  ])('a model that reads back what it wrote, with %s, gets no warning', async (_, read) => {
    const write = `fs.writeFileSync('t.csv', 'x\\n' + u())`;
    expect(doubts(await run(FS, `(${write}, ${read})`, alone))).toEqual([]);
  });

  test.concurrent('nor is its own table taken for state, when it reads that back', async () => {
    const x = `(fs.writeFileSync('t.csv', 'x\\n' + u()), readTable('t.csv', { x: 'number' })[0].x)`;
    expect(doubts(await run(FS, x, alone)).join()).not.toMatch(/cannot be repeated/);
  });

  slowly('a small study of long runs is not made much longer by a repeat', async () => {
    const slow = `(Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2100), fs.appendFileSync('log', 'x'), 1)`;
    const result = await run(FS, slow, '--replications 1');
    expect([doubts(result), readFileSync(join(result.home, 'log'), 'utf8')]).toEqual([[], 'x']);
  });

  slowly('a resumed study has the warning too', async () => {
    const first = await run('let n = 0;', '++n', '--out out');
    expect(doubts(await first.result('model.js --out out'))).toEqual([doubts(first)[0]]);
  });
});
