import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { RandomStream } from 'passivate';
import { readArrivals, readDistribution } from 'passivate/node';
import { root, scratch } from '../../support';
import { command } from '../../support/programs';
import { project } from '../../support/projects';

const folder = scratch();
const MINUTES = { unit: 'minute' } as const;
const old = (kind: string) => join(root, `spec/cases/fit-v1-${kind}.json`);

test('files with no version open as version 1', () => {
  const { data, ...rest } = readDistribution(old('distribution'), MINUTES) as { data: readonly number[] };
  expect([rest, Object.isFrozen(data)]).toEqual([{ family: 'empirical', interpolate: true }, true]);
  expect(data.reduce((a, b) => a + b)).toBeCloseTo(1108.55, 9);
  expect(readArrivals(old('arrivals'), MINUTES)).toEqual({
    rates: [10, 30].map((count, i) => ({ at: 720 * i, rate: count / 1440 })),
    period: 1440,
    observed: 2880,
  });
});

test('what the command saves is ready for draw and for arrivals', async () => {
  const rows = [0, 2.5, 4.5].map((x, i) => `a,${x},2026-03-02 08:1${i}`);
  writeFileSync(join(folder, 'log.csv'), ['kind,x,at', ...rows, 'b,1,2026-03-03 08:30'].join('\n'));
  for (const column of ['x', 'at'])
    await command(`fit log.csv --column ${column} --by kind --unit minute --json ${column}.json`.split(' '), {
      cwd: folder,
    });
  const random = new RandomStream(1);
  const options = { ...MINUTES, group: 'a' };
  const [x, at] = [readDistribution(join(folder, 'x.json'), options), readArrivals(join(folder, 'at.json'), options)];
  expect([x, at]).toMatchObject([
    { zeros: 1 / 3, observations: 3 },
    { period: 1440, observed: 2880 },
  ]);
  expect(random.draw(x) + random.arrivals(at).next().value).not.toBeNaN();
});

const best = { family: 'exponential', mean: 2 };

test.each<[unknown, object, RegExp]>([
  ['x\n1\n', {}, /is not a fit/],
  [null, {}, /is not a fit/],
  [{ format: 'passivate-result', best }, {}, /is not a fit/],
  [{ version: 2, best }, {}, /version 2, from a later passivate/],
  [{ rates: [] }, {}, /has arrival rates. Read it with readArrivals/],
  [{ best: { ...best, mean: -1 } }, {}, /is damaged.*mean/],
  [{ best, unit: 'second' }, {}, /is in seconds.*give { unit: 'second' }/],
  [{ best, unit: 'second' }, MINUTES, /not in minutes. Fit it again with --unit minute/],
  [{ best }, { group: 'a' }, /has no groups/],
  [{ groups: { a: { best } } }, {}, /needs the option group. Its groups are "a"/],
  [{ groups: { a: { best } } }, { group: 'toString' }, /has no group "toString"/],
  [{ groups: { a: { share: 1 } } }, { group: 'a' }, /has no fit for the group "a"/],
])('%j with %j is refused', (content, options, message) => {
  const path = join(folder, 'bad.json');
  writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content));
  expect(() => readDistribution(path, options)).toThrow(message);
});

test.each([
  ['hour', /read in minutes, but the model counts in hours/],
  ['minute', /^$/],
])('a fit in minutes at the top of a model in %ss', async (unit, warning) => {
  const { result } = project({
    'talk.json': JSON.stringify({ best, unit: 'minute' }),
    'model.js': `const { mean } = require('passivate/node').readDistribution(__dirname + '/talk.json', { unit: 'minute' });
      module.exports = { unit: '${unit}', main: () => require('passivate').hold(mean) };`,
  });
  expect((await result('model.js --workers 0')).stderr).toMatch(warning);
});

test('a whole fit that is given to draw leads to its best', () => {
  expect(() => new RandomStream(1).draw({ best } as never)).toThrow(/whole fit.*best/);
});
