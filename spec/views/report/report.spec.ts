import { readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'papaparse';
import { Level, Resource, Simulation, Tally, defineModel, hold, spawn, stream } from 'passivate';
import { experiment } from 'passivate/experiment';
import { writeCsv, writeHtml, writeJson, writeTimeline } from 'passivate/node';
import { execute, scratch } from '../../support';
import { BIN } from '../../support/programs';
import { odd } from './support';

const folder = scratch();

test('the CSV is tidy, and has no formulas', async () => {
  const result = await experiment(odd, { replications: 2, scenarios: { '@a': {} } });
  const path = join(folder, 'odd.csv');
  writeCsv(path, result);
  const rows = parse<string[]>(readFileSync(path, 'utf8').trim()).data;
  expect(rows.slice(0, 3)).toEqual([
    ['scenario', 'parameter.value', 'replication', 'metric', 'value'],
    ["'@a", "'=1+1\nx", '0', "'=cmd()", '-1'],
    ["'@a", "'=1+1\nx", '1', "'=cmd()", '-1'],
  ]);
  writeJson(path, result);
  expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual(result);
});

test('a write that fails part-way leaves the old file and nothing else', async () => {
  const out = join(folder, 'full');
  await execute('mkdir', [out]);
  writeFileSync(join(out, 'result.csv'), 'old');
  const args = [
    process.execPath,
    BIN,
    'run',
    'spec/support/queue-model.js',
    '--workers',
    '0',
    '--csv',
    join(out, 'result.csv'),
  ];
  const { code, stderr } = await execute('sh', ['-c', 'ulimit -f 8; exec "$@"', 'sh', ...args], {
    env: { JITI_FS_CACHE: 'false', PATH: process.env.PATH },
  });
  expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringMatching(/Cannot write .*result.csv: EFBIG/) });
  expect([readdirSync(out), readFileSync(join(out, 'result.csv'), 'utf8')]).toEqual([['result.csv'], 'old']);
});

test('a timeline is Trace Event JSON, in microseconds', async () => {
  const path = join(folder, 'timeline.json');
  const sim = new Simulation({ unit: 'millisecond' });
  const timeline = writeTimeline(path, sim);
  sim.enter(() => {
    const desk = new Resource({ name: 'desk' });
    for (const name of ['a', '"b"']) spawn(() => desk.use(2)).name = name;
  });
  await sim.run({ until: 3 });
  timeline.close();
  const { traceEvents } = JSON.parse(readFileSync(path, 'utf8'));
  expect(traceEvents.filter(({ ph }) => ph === 'X').map(({ tid, name, ts, dur }) => [tid, name, ts, dur])).toEqual([
    [1, 'use desk', 0, 2000],
    [2, 'wait for desk', 0, 2000],
    [2, 'use desk', 2000, 1000],
  ]);
  expect(traceEvents).toContainEqual({ pid: 1, ph: 'M', name: 'thread_name', tid: 2, args: { name: '"b"' } });
});

test('the page stays under 2 MB with many scenarios, objects and long names', async () => {
  const long = '<&>'.repeat(200);
  const big = defineModel({
    parameters: { n: 0, ...Object.fromEntries([...Array(70).keys()].map((i) => [`${i}${long}`, long])) },
    until: 70,
    main() {
      for (let i = 0; i < 30; i++) {
        const [level, tally] = [new Level({ name: `l${i}${long}` }), new Tally({ name: `t${i}${long}` })];
        spawn(async () => {
          for (;;) await hold(1).then(() => (level.set(stream('x').next()), tally.add(level.value)));
        }).name = long;
      }
    },
  });
  const scenarios = Object.fromEntries([...Array(41).keys()].map((n) => [`${n}${long}`, { n }]));
  const path = join(folder, 'big.html');
  await writeHtml(path, await experiment(big, { scenarios, replications: 1 }), { model: big });
  expect(statSync(path).size).toBeLessThan(2e6);
});

test.each([
  ['a minute', 1 / 1440, 1],
  ['a year', 365, 1],
  ['250 years', 250 * 365, 1],
  ['5,000 years', 5000 * 365, 1000],
])('slices in a timeline of %s neither overlap nor pass 2⁶³ ns', async (_, days, scale) => {
  const path = join(folder, 'long.json');
  const sim = new Simulation({ unit: 'day' });
  const timeline = writeTimeline(path, sim);
  sim.enter(() =>
    spawn(async () => {
      for (;;) await hold(stream('x').exponential({ mean: days / 2000 }));
    }),
  );
  await sim.run({ until: days });
  timeline.close();
  const { traceEvents, otherData } = JSON.parse(readFileSync(path, 'utf8'));
  const slices = traceEvents.filter(({ ph }) => ph === 'X');
  const ns = (microseconds: number) => BigInt(Math.round(microseconds * 1000));
  const faulty = slices
    .slice(1)
    .filter(({ ts }, i) => slices[i].ts + slices[i].dur > ts || ns(slices[i].ts) + ns(slices[i].dur) !== ns(ts));
  const end = slices.at(-1).ts + slices.at(-1).dur;
  expect([slices.length > 1800, faulty, ns(end) < 2n ** 63n, otherData.timeScale ?? 1]).toEqual([
    true,
    [],
    true,
    scale,
  ]);
  expect((end * scale) / 86_400e6 / days).toBeCloseTo(1, 9);
});
