import { Counter, Level, RandomStream, Resource, Tally, hold, measure, simulate, source, stream } from 'passivate';

type Step = [value: number, time: number];

/** A level called x that goes through the steps. */
async function through(steps: Step[], options = {}, look = (_: Level): unknown => 0) {
  let level!: Level;
  const { report } = await simulate(async () => {
    level = new Level({ name: 'x' });
    for (const [value, time] of steps) {
      level.set(value);
      await hold(time / 2);
      look(level);
      await hold(time / 2);
    }
  }, options);
  return { level, report, metrics: report.metrics };
}

const timeOf = (steps: Step[]) => steps.reduce((sum, [, time]) => sum + time, 0);
const shareOf = (steps: Step[], x: number) => timeOf(steps.filter(([value]) => value <= x)) / timeOf(steps);
const quantileOf = (steps: Step[], p: number) =>
  Math.min(...steps.flatMap(([value, time]) => (time > 0 && shareOf(steps, value) >= p ? value : [])));

test.each<[string, (u: number) => number, number]>([
  ['small whole numbers', (u) => Math.floor(300 * u), 0],
  ['negative whole numbers', (u) => Math.floor(40 * u) - 30, 0],
  ['large whole numbers', (u) => 2 ** 40 + Math.floor(50 * u), 0],
  ['fractions', (u) => 2000 * u - 500, 0.008],
  ['both kinds', (u) => 1000 + Math.floor(200 * u) / 2, 0.008],
])('quantiles and shares of %s are those of a slow reference, by slot too', async (_, valueAt, error) => {
  const random = new RandomStream(1);
  for (let round = 0; round < 5; round++) {
    const steps = Array.from({ length: 80 }, (): Step => [valueAt(random.next()), Math.floor(4 * random.next())]);
    const { level, metrics } = await through(steps, { warmUp: 7, slots: { width: 5, period: 10 } });
    const units = steps.flatMap(([value, time]) => Array<Step>(time).fill([value, 1]));
    const seen = units.slice(7);
    const expectNear = (found: number, exact: number) =>
      expect(Math.abs(found - exact)).toBeLessThanOrEqual(error * Math.abs(exact));
    for (const p of [0, 0.1, 0.25, 0.5, 0.95, 1]) expectNear(level.quantile(p), quantileOf(seen, p));
    for (const [x] of steps) {
      expect(level.share(x)).toBeLessThanOrEqual(shareOf(seen, x));
      expect(level.share(x)).toBeGreaterThanOrEqual(shareOf(seen, x - error * Math.abs(x)));
    }
    expectNear(metrics['x.p90'], quantileOf(seen, 0.9));
    expectNear(
      metrics['x.p50@5'],
      quantileOf(
        units.filter((_, time) => time >= 7 && time % 10 >= 5),
        0.5,
      ),
    );
  }
});

test('a share of just p is a tie, whatever the rounding', async () => {
  const steps = Array.from({ length: 100 }, (_, i): Step => [i + 1, 0.1]);
  const { level } = await through(steps, { start: 1000 });
  for (const [value] of steps) expect(level.quantile(value / 100)).toBe(value);
});

test('reading changes no later number', async () => {
  const steps = Array.from({ length: 50 }, (_, i): Step => [(i * 7) % 5, 0.1 + i / 7]);
  const options = { slots: { width: 3, period: 9 } };
  const look = (level: Level) => [level.quantile(0.5), level.bySlot().map(([, slot]) => level.figures(slot))];
  const [a, b] = [await through(steps, options), await through(steps, options, look)];
  expect([b.report, b.level.share(2)]).toEqual([a.report, a.level.share(2)]);
});

test('a level that never repeats a value keeps to bounded memory, and to 0.8%', async () => {
  const { level } = await through(Array.from({ length: 70_000 }, (_, i): Step => [i, 1]));
  expect([level.quantile(0.5), level.cells().length < 66_000]).toEqual([34_999, true]);
  expect(level.quantile(0.99) / 69_299).toBeCloseTo(1.004, 2);
});

test('there are none until time has passed, and a bad argument is refused', async () => {
  const { level, metrics } = await through([[3, 0]]);
  expect([level.quantile(0.5), level.share(3), metrics['x.p50']]).toEqual([NaN, NaN, undefined]);
  expect(() => level.quantile(95)).toThrow(/quantile: p/);
  expect(() => level.share(NaN)).toThrow(/share: x/);
});

test('a ward with unlimited beds has Poisson occupancy, whatever the stays, and needs no name', async () => {
  let beds!: Resource;
  const main = () => {
    beds = new Resource({ capacity: Infinity });
    source(stream('in').arrivals({ rate: 2 }), () => beds.use(stream('stay').next() < 0.5 ? 1 : 3));
  };
  await simulate(main, { until: 8000, warmUp: 3 });
  // The mean is 4, and the shares up to 3, 4, 6, 7 and 8 are 0.433, 0.629, 0.889, 0.949 and 0.979.
  expect([0.5, 0.92, 0.965].map((p) => beds.stats.busy.quantile(p))).toEqual([4, 7, 8]);
  expect(beds.stats.busy.share(4)).toBeCloseTo(0.629, 1);
});

test('the line of M/M/1 is geometric', async () => {
  const main = () => {
    const desk = new Resource({ name: 'desk' });
    source(stream('in').arrivals({ rate: 0.5 }), () => desk.use(stream('work').exponential({ mean: 1 })));
  };
  // More than k wait for a share 0.5 ** (k + 2) of the time.
  const { levels } = (await simulate(main, { until: 40_000 })).report;
  expect(levels['desk.waiting']).toMatchObject({ p50: 0, p90: 2, p95: 3, p99: 5 });
});

test('an infinite percentile is left out', async () => {
  const { report } = await simulate(async () => {
    const desk = new Resource({ name: 'desk', capacity: 2 });
    await hold(8);
    desk.setCapacity(Infinity);
    await hold(2);
  });
  expect([report.metrics['desk.capacity.p50'], report.metrics['desk.capacity.p90']]).toEqual([2, undefined]);
});

describe.each(['before', 'after'])('made %s the resource', (when) => {
  test.each<[string, () => unknown, object]>([
    ['a measure', () => measure('beds.busy.p95', () => 42), { 'beds.busy.p95': 42 }],
    ['a measure with no value', () => measure('beds.busy.p95', () => NaN), {}],
    ['a tally', () => new Tally({ name: 'beds.busy.p95' }).add(42), { 'beds.busy.p95.mean': 42 }],
    ['a level', () => new Level({ name: 'beds.busy.p95', value: 42 }), { 'beds.busy.p95.p95': 42 }],
    ['a counter', () => new Counter({ name: 'beds.busy.p95' }).add(42), { 'beds.busy.p95.count': 42 }],
  ])('%s takes the place of a percentile', async (_, make, own) => {
    const main = async () => {
      if (when === 'before') make();
      const beds = new Resource({ name: 'beds' });
      if (when === 'after') make();
      measure('beds.busy.p50@0', () => 7);
      await beds.use(2);
    };
    const { metrics } = (await simulate(main, { slots: { width: 1 } })).report;
    expect(metrics).toMatchObject({ ...own, 'beds.busy.p90': 1, 'beds.busy.p50@0': 7, 'beds.busy.p50@1': 1 });
    expect([metrics['beds.busy.p95'], metrics['beds.busy.p95@0']]).toEqual([own['beds.busy.p95'], undefined]);
  });
});

test('a level that has only a few values is exact at each, whole or not, and tenths add up', async () => {
  const { value } = await simulate(async () => {
    const level = new Level();
    for (const [step, time] of [
      [0.1, 0],
      [0.1, 0],
      [0.1, 1],
      [100.2, 8],
      [0.2, 1],
    ])
      (level.add(step), await hold(time));
    return [level.share(0.3), level.share(100.5), level.quantile(0.5)];
  });
  expect(value).toEqual([0.1, 0.9, expect.closeTo(100.5, 9)]);
});
