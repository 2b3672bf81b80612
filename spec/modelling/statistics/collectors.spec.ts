import {
  Counter,
  Level,
  Queue,
  RandomStream,
  Resource,
  Simulation,
  Tally,
  formatReport,
  hold,
  measure,
  simulate,
  spawn,
} from 'passivate';
import { after, inNode } from '../../support';

function tallyOf(values: number[]) {
  const tally = new Tally();
  for (const x of values) tally.add(x);
  return tally;
}

describe('Tally', () => {
  test.each([0, 1e9, -1e14])('has the textbook figures at an offset of %p', (offset) => {
    const tally = tallyOf([4, 7, 13, 16].map((x) => x + offset));
    expect([tally.count, tally.mean, tally.variance, tally.min, tally.max]).toEqual([
      4,
      offset + 10,
      30,
      offset + 4,
      offset + 16,
    ]);
  });

  test('has no figures of nothing, and refuses NaN', () => {
    const tally = new Tally();
    expect(() => tally.add(NaN)).toThrow(RangeError);
    expect(() => tally.add('1' as never)).toThrow(TypeError);
    expect([tally.count, tally.mean, tally.min, tally.quantile(0.5), tally.histogram()]).toEqual([
      0,
      NaN,
      NaN,
      NaN,
      [],
    ]);
  });

  const random = new RandomStream(1);
  test.each<[string, () => number]>([
    ['mostly zeros', () => (random.bernoulli(0.7) ? 0 : random.exponential({ mean: 3 }))],
    ['both signs', () => random.normal({ mean: 1, sd: 50 })],
    ['six hundred orders of magnitude', () => random.pick([-1, 1]) * 10 ** random.uniform(-300, 300)],
    ['one value', () => 0.1],
  ])('has the quantiles of a sort to 0.8%%: %s', (_, sample) => {
    const values = Array.from({ length: 10_000 }, sample);
    const tally = tallyOf(values);
    values.sort((a, b) => a - b);
    for (let percent = 0; percent <= 100; percent++) {
      const exact = values[Math.max(0, 100 * percent - 1)];
      expect(Math.abs(tally.quantile(percent / 100) - exact)).toBeLessThanOrEqual(0.008 * Math.abs(exact));
    }
    expect(tally.histogram().reduce((sum, bin) => sum + bin.count, 0)).toBe(10_000);
  });

  test('tells close quantiles apart, and is exact on repeated values', () => {
    expect(tallyOf(Array.from({ length: 1001 }, (_, i) => 4 + i / 10_000)).quantile(0.99)).toBeCloseTo(4.099, 9);
    expect(tallyOf([0.1, 0.7, 0.7, 1234]).quantile(0.5)).toBe(0.7);
  });

  test('has a histogram of round bins', () => {
    expect(tallyOf([0, 1, 5, 12]).histogram(3)).toEqual([
      { from: 0, to: 5, count: 2 },
      { from: 5, to: 10, count: 1 },
      { from: 10, to: 15, count: 1 },
    ]);
  });
});

test('ten million observations leave the heap as it was after one million', async () => {
  const growth = await inNode(`
    const sim = new p.Simulation();
    sim.enter(() => {
      const [tally, level, random] = [new p.Tally({ name: 't' }), new p.Level({ name: 'l' }), p.stream('x')];
      (function observe() {
        for (let i = 0; i < 10; i++) tally.add(random.lognormal({ mu: 0, sigma: 3 }));
        level.set(random.next());
        new p.Counter().add();
        p.schedule(1, observe);
      })();
    });
    await sim.run({ until: 1e5 });
    const before = heap();
    await sim.run({ until: 1e6 });
    return [heap() - before, sim.report().metrics['t.count']];`);
  expect(growth[0]).toBeLessThan(200_000);
  expect(growth[1]).toBeGreaterThan(1e7);
});

test('a level is weighted by time, and its history keeps its area', async () => {
  await simulate(async () => {
    const level = new Level({ value: 2 });
    expect(level.mean).toBeNaN();
    for (let i = 0; i < 1000; i++) {
      await hold(1);
      level.add(4);
      await hold(3);
      level.set(2);
    }
    expect([level.area, level.mean, level.min, level.max]).toEqual([20_000, 5, 2, 6]);
    const history = level.history();
    expect(history.length).toBeLessThanOrEqual(256);
    expect(history.slice(0, 2)).toEqual([
      { time: 0, value: 5 },
      { time: 16, value: 5 },
    ]);
  });
});

test('a warm-up drops what was observed, named or not, and keeps levels', async () => {
  const { report } = await simulate(
    async () => {
      const [tally, level, counter] = [new Tally(), new Level({ name: 'level', value: 9 }), new Counter({ name: 'n' })];
      const queue = new Queue<string>({ name: 'q' });
      measure('unnamed', () => tally.sum);
      for (const x of [1, 2, 3]) {
        await hold(5);
        tally.add(x);
        level.set(x);
        counter.add();
        if (x === 1) queue.add('x');
      }
      queue.shift();
    },
    { warmUp: 10, until: 20 },
  );
  expect(report.since).toBe(10);
  expect(report.metrics).toMatchObject({
    unnamed: 5,
    'level.mean': 2.5,
    'level.max': 3,
    'n.count': 2,
    'n.rate': 0.2,
    'q.length.mean': 0.5,
    'q.wait.mean': 10,
  });
});

test('a report is plain JSON, leaves out NaN, and reading it changes nothing', async () => {
  async function run(slices: number) {
    const sim = new Simulation({ warmUp: 0.35 });
    sim.enter(() => {
      const desk = new Resource({ name: '__proto__' });
      new Tally({ name: 'empty' });
      for (let i = 0; i < 50; i++) after(i / 7, () => desk.use(0.3));
    });
    for (let i = 1; i <= slices; i++) await sim.run({ until: (10 * i) / slices }).then(() => sim.report());
    return sim.report();
  }
  const report = await run(1);
  expect(JSON.stringify(await run(70))).toBe(JSON.stringify(report));
  expect(JSON.parse(JSON.stringify(report))).toEqual(report);
  expect(Object.keys(report.metrics).filter((name) => name.startsWith('empty'))).toEqual(['empty.count', 'empty.sum']);
});

test('a name used twice is an error, also where only the metrics would clash', () => {
  new Simulation().enter(() => {
    new Resource({ name: 'desk' });
    expect(() => new Counter({ name: 'desk' })).toThrow(/"desk" is already in use/);
    expect(() => new Tally({ name: 'desk.wait' })).toThrow(/already in use/);
    expect(() => measure('desk.wait.mean', () => 1)).toThrow(/already in use/);
  });
  expect(() => new Tally({ name: 'lost' })).toThrow(/outside a simulation/);
});

test('formatReport leads with deadlocks and warnings, and says who is left', async () => {
  const { report } = await simulate(
    () => {
      const fork = new Resource({ name: 'fork' });
      spawn(async function greedy() {
        await fork.acquire();
        await fork.acquire();
      });
    },
    { until: 5, warmUp: 9, unit: 'hour' },
  );
  const text = formatReport(report);
  expect(text).toMatch(
    /^Time 0 to 5 hours.*\n\n!! DEADLOCK: 1 process waits for ever on fork: greedy#1\n\n!! The warm-up/,
  );
  expect(text).toMatch(/fork.utilization +100.0%[^]*fork.wait \(hours\)[^]*fork +1 in service, 1 waiting/);
});
