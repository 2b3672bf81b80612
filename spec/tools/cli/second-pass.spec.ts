// The outputs that watch runs again, and a metric that is misspelt.
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { sized } from '../../support';
import { project } from '../../support/projects';

const OUTPUTS = { html: 'a.html', visits: 'v.csv', animation: 'b.html', timeline: 't.json' };
const ALL = Object.entries(OUTPUTS)
  .map(([flag, file]) => `--${flag} ${file}`)
  .join(' ');
const SHIFTS = 'desk.follow([{ at: 0, capacity: servers }, { at: 480, capacity: servers + 1 }], { period: 1440 });';
const REAL_WORK = "await external(() => note('work'));";

/** Each run notes in a file when it begins and when it ends. */
function shop(inMain = '', settings = '') {
  const made = project({
    'model.js': `const { Resource, Tally, external, hold, spawn, stream } = require('passivate');
      const note = (text) => require('node:fs').appendFileSync('log', text + ' '); let runs = 0;
      module.exports = { parameters: { servers: 1 }, unit: 'minute', goal: { metric: 'desk.wait.max', atMost: 60 }, ${settings}
        async main({ servers }) {
          note('begin'); const desk = new Resource({ name: 'desk', capacity: servers }); ${inMain}
          for (let i = 0; i < 100; i++) { await hold(stream('gap').exponential({ mean: 30 })); spawn(() => desk.use(25)); }
          note('end');
        } };`,
  });
  const read = (file: string) => readFileSync(join(made.home, file), 'utf8');
  return { ...made, read, count: (word: string) => read('log').split(word).length - 1 };
}

test.concurrent.each([
  ['one scenario', '', '', 3],
  ['shifts, and a page that leads with a later scenario', SHIFTS, ' --sweep servers=1,3', 6],
  ['antithetic pairs', SHIFTS, ' --antithetic', 6],
])('with %s, all the outputs together do real work once more, and say so', async (_, inMain, flags, runs) => {
  const { run, count, read } = shop(REAL_WORK + inMain);
  const { code, stderr } = await run(`model.js --replications 3 --workers 0 ${ALL}${flags}`);
  expect([code, count('work'), count('end')]).toEqual([0, 2 * runs, 2 * runs]);
  expect(stderr).toContain(`${runs} runs were made again, and so was the real work`);
  expect(read('a.html').includes('By time of day')).toBe(inMain === SHIFTS);
});

test.concurrent.each(sized(['3'], ['3', '1', '2 --antithetic']))(
  'of %s replications, each output is the same alone as beside the others',
  async (replications) => {
    const { run, read, count } = shop(SHIFTS, 'warmUp: 100,');
    const study = `model.js --workers 0 --sweep servers=1,3,4 --replications ${replications}`;
    expect((await run(`${study} ${ALL}`)).stderr).not.toMatch(/real work|mislead/);
    for (const [flag, file] of Object.entries(OUTPUTS)) {
      await run(`${study} --${flag} alone`);
      expect(read('alone')).toBe(read(file));
    }
    expect(read('a.html')).toMatch(/replication 0 of servers=[34]/);
    expect(count('end')).toBe(count('begin'));
  },
);

test.concurrent('a run that is watched only at its start still goes to its end', async () => {
  const { run, count } = shop('for (let i = 0; i < 120_000; i++) await hold(0.001);');
  await run('model.js --workers 0 --replications 1 --html a.html --animation b.html --animation-to 1');
  // The study, the repeat check and the outputs.
  expect([count('begin'), count('end')]).toEqual([3, 3]);
});

test.concurrent('a run that comes out differently gets no visits, and the page says so', async () => {
  const { run, read, home } = shop('spawn(() => desk.use(++runs));');
  const { code, stderr } = await run(`model.js --workers 0 --no-repeat-check ${ALL}`);
  expect([code, existsSync(join(home, 'v.csv'))]).toEqual([2, false]);
  expect(stderr).toMatch(/visits were not written, because replication 0 of "base" did not come out the same/);
  expect(read('a.html')).toContain('did not come out the same');
});

test.concurrent('a file that fills up in the middle of a run does not cost the others', async () => {
  const { run, read } = shop();
  const { code, stderr } = await run('model.js --workers 0 --replications 20 --visits /dev/full --html a.html');
  expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining('Cannot write /dev/full') });
  expect(read('a.html')).toContain('</html>');
});

test.concurrent.each(['--workers 1', '--workers 0 --visits v.csv'])(
  'with %s, what a model streams to its own files is all written',
  async (flags) => {
    const { runAlone, home } = project({
      'model.js': `const { stream } = require('passivate'); const fs = require('node:fs');
      module.exports = { main() {
        const log = fs.createWriteStream(stream('name').next() + '.log');
        const write = (left) => left > 0 && log.write('x', () => write(left - 1));
        write(300);
      } };`,
    });
    await runAlone(`model.js --replications 3 ${flags}`);
    const logs = readdirSync(home).filter((name) => name.endsWith('.log'));
    expect(logs.map((name) => readFileSync(join(home, name)).length)).toEqual([300, 300, 300]);
  },
);

describe('a metric that the first runs have not given', () => {
  test.concurrent.each([
    ['desk.wiat.mean', 'desk.wait.mean'],
    ['dsk.wait.mean', 'desk.wait.mean'],
    ['Desk.utilisation', 'desk.utilization'],
    ['desk.wait', 'desk.wait.mean'],
    ['wait.mean', 'desk.wait.mean'],
    ['desk.wait.average', 'desk.wait.mean'],
    ['desk.wait.pooled.p59', 'desk.wait.pooled.p50'],
  ])('ends the command if it is a slip, as %s is', async (typed, meant) => {
    const { run, count } = shop();
    const { code, stderr } = await run(`model.js --workers 0 --replications 1000 --metric ${typed}`);
    expect([code, count('begin')]).toEqual([2, 10]);
    expect(stderr).toContain(`no metric "${typed}". Did you mean "${meant}"`);
    expect(stderr.length).toBeLessThan(200);
  });

  test.concurrent.each([1000, 3])('so does that of the goal, with %d replications', async (replications) => {
    const { run, count } = shop('', "goal: { metric: 'desk.wait.maen', atMost: 1 },");
    const { code, stderr } = await run(`model.js --workers 0 --no-repeat-check --replications ${replications}`);
    expect([code, count('begin')]).toEqual([2, Math.min(10, replications)]);
    expect(stderr.match(/Did you mean "desk.wait.mean"/g)).toHaveLength(1);
  });

  test.concurrent.each([
    ['is made only later', "if (++runs > 12) new Tally({ name: 'overtime' }).add(1);", 'overtime.mean'],
    ['is observed only later', "const late = new Tally({ name: 'late' }); if (++runs > 12) late.add(1);", 'late.mean'],
    ['has another letter', "new Tally({ name: `ward${++runs > 12 ? 'B' : 'A'}` }).add(1);", 'wardB.mean'],
    ['is named in the source', "new Tally({ name: ++runs > 12 ? 'falls' : 'fails' }).add(1);", 'falls.mean'],
    ['has another number', "new Tally({ name: ++runs > 12 ? 'bay2' : 'bay1' }).add(1);", 'bay2.mean'],
    [
      'comes with a breakdown',
      'if (++runs > 12) desk.breakDown({ after: () => 900, repair: () => 1 });',
      'desk.down.mean',
    ],
  ])('is mentioned and waited for if it %s', async (_, inMain, metric) => {
    const { code, stdout, stderr } = await shop(inMain).run(
      `model.js --workers 0 --replications 15 --metric ${metric}`,
    );
    expect({ code, stdout }).toEqual({ code: 0, stdout: expect.stringContaining(metric) });
    expect(stderr).toContain(`After the first runs: The model gave no metric "${metric}"`);
  });

  test.concurrent('is waited for by a precision too, which says if it had too few values', async () => {
    const { run } = shop("const late = new Tally({ name: 'late' }); if (++runs > 12) late.add(100 + runs);");
    const { code, stderr } = await run('model.js --workers 0 --precision 50% --max-replications 16 --metric late.mean');
    expect({ code, stderr }).toEqual({
      code: 0,
      stderr: expect.stringContaining('late.mean had a value in only 4 of them'),
    });
  });

  test.concurrent('may belong to the last of many scenarios', async () => {
    const { run } = shop("new Tally({ name: servers > 11 ? 'late' : 'rate' }).add(1);");
    const { code, stderr } = await run(
      'model.js --workers 0 --sweep servers=1..12 --replications 2 --metric late.mean',
    );
    expect([code, stderr.includes('no metric')]).toEqual([0, false]);
  });
});
