import { RandomStream, Simulation, arrivals, kill, now, simulate, source, stream } from 'passivate';
import { after, failureOf, logOf } from '../../support';

const first = (name: string, options = {}) => new Simulation(options).enter(() => stream(name).next());

test('streams do not collide', () => {
  const draws = [...Array(10).keys()].flatMap((replication) =>
    [...'abc'].map((name) => first(name, { seed: 0, replication })),
  );
  const joined = [
    first('1', { seed: 11, replication: 1 }),
    first('11', { seed: 1, replication: 1 }),
    first('1', { seed: 1, replication: 11 }),
  ];
  expect(new Set([...draws, ...joined]).size).toBe(33);
});

test('streams of neighbouring replications are uncorrelated from their first draw', () => {
  const xs = Array.from({ length: 5000 }, (_, replication) => first('a', { replication }) - 0.5);
  const correlation = (12 * xs.slice(1).reduce((sum, x, i) => sum + x * xs[i], 0)) / xs.length;
  expect(Math.abs(correlation)).toBeLessThan(4 / Math.sqrt(xs.length));
});

test('another stream shifts nothing, and antithetic gives 1 − u', () => {
  expect(new Simulation().enter(() => (stream('other').next(), stream('a').next()))).toBe(first('a'));
  expect(first('a', { antithetic: true })).toBe(1 - first('a'));
  expect(new RandomStream(() => 0.25).exponential({ mean: 2 })).toBe(-2 * Math.log(0.75));
});

test('a rush is not stepped over', () => {
  const rates = [
    { at: 0, rate: 0 },
    { at: 8, rate: 50 },
    { at: 9, rate: 0 },
  ];
  const times = [...new RandomStream(1).arrivals({ rates, period: 10, until: 4000 })];
  expect(times.filter((time) => Math.floor(time % 10) !== 8)).toEqual([]);
  expect(Math.abs(times.length - 50 * 400)).toBeLessThan(4 * Math.sqrt(50 * 400));
});

test('arrivals invert the area under the rate, over whole periods too', () => {
  const unitGaps = () => new RandomStream(() => 1 - Math.exp(-1));
  const [a, b] = unitGaps().arrivals({
    rates: [
      { at: 1, rate: 0.3 },
      { at: 2, rate: 0 },
    ],
    period: 5,
  });
  expect(a).toBeCloseTo(16 + 1 / 3, 9);
  expect(b).toBeCloseTo(31 + 2 / 3, 9);
  expect([...unitGaps().arrivals({ rate: 0 })]).toEqual([]);
  expect(() =>
    unitGaps().arrivals({
      rates: [
        { at: 2, rate: 1 },
        { at: 1, rate: 1 },
      ],
    }),
  ).toThrow(/rates\[1\].at/);
});

test('arrivals begin now', async () => {
  const { value } = await simulate(() => arrivals({ rate: 1 }).next().value, { start: 100 });
  expect(value).toBeGreaterThan(100);
});

test('a stopped source delivers no more, and reads one time ahead', async () => {
  let read = 0;
  function* every6() {
    for (;;) yield 6 * ++read;
  }
  const log = await logOf((log) => {
    const feed = source(every6(), () => log('arrival'));
    after(8, () => kill(feed));
  });
  expect([log, read]).toEqual([['arrival@6'], 2]);
});

test('times out of order say which, even past the end of the run', async () => {
  expect((await failureOf(() => source([1, 50, 2], now), { until: 5 })).message).toMatch(
    /time 3 is at 2, but time 2 .* 50/,
  );
  expect((await failureOf(() => source([{ at: 3 }, { at: 2 }].values(), now))).message).toMatch(/row 2 is at 2/);
  expect((await failureOf(() => source([new Date()], now))).message).toMatch(/epoch/);
});
