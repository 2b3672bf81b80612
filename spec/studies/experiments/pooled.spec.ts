import { Resource, Tally, defineModel, hold, ratio, simulate, spawn, stream } from 'passivate';
import { experiment } from 'passivate/experiment';
import { toCsv } from '../../../lib/views/report/tables';
import { after } from '../../support';

/** Days with more observations have larger ones. All that is observed is also put in `seen`. */
function days(seen: number[]) {
  return defineModel({
    parameters: { scale: 1 },
    async main({ scale }) {
      const x = new Tally({ name: 'x' });
      ratio(
        'r',
        () => x.sum,
        () => x.count,
      );
      const count = Math.floor(60 * stream('count').next() ** 2);
      for (let i = 0; i < count; i++) {
        seen.push(scale * stream('x').exponential({ mean: count }));
        x.add(seen.at(-1)!);
        await hold(1);
      }
    },
  });
}

test.each([{}, { antithetic: true }])('pooled figures are those of all the observations, with %j', async (options) => {
  const seen: number[] = [];
  const { metrics } = (await experiment(days(seen), { replications: 70, repeatCheck: false, ...options })).scenarios[0];
  const mean = seen.reduce((a, b) => a + b) / seen.length;
  expect(metrics['x.mean'].missing?.length).toBeGreaterThan(0);
  expect(metrics['x.pooled.mean'].mean).toBeCloseTo(mean, 9);
  expect(metrics['r.pooled'].mean).toBeCloseTo(mean, 9);
  seen.sort((a, b) => a - b);
  for (const p of [50, 90, 95, 99]) {
    const { low, mean: quantile, high } = metrics[`x.pooled.p${p}`];
    const exact = seen[Math.ceil((p / 100) * seen.length) - 1];
    expect(Math.abs(quantile / exact - 1)).toBeLessThan(0.008);
    expect(low).toBeLessThan(exact);
    expect(high).toBeGreaterThan(exact);
  }
});

test("the error of a pooled mean is the ratio estimator's (Cochran, Sampling Techniques, 6.3)", async () => {
  const { metrics } = (await experiment(days([]), { replications: 400 })).scenarios[0];
  const [sums, counts, { mean, sd }] = [metrics['x.sum'], metrics['x.count'], metrics['x.pooled.mean']];
  const squares = sums.values.reduce((total, sum, i) => total + (sum - mean * counts.values[i]) ** 2, 0);
  expect(sd / (Math.sqrt(squares / 399) / counts.mean)).toBeCloseTo(1, 1);
});

test('the difference of pooled figures is the difference of their means', async () => {
  const { scenarios, differences } = await experiment(days([]), { sweep: { scale: [1, 2] }, replications: 30 });
  for (const name of ['x.pooled.mean', 'x.pooled.p90', 'r.pooled']) {
    const { mean, low } = differences[0].metrics[name];
    expect(mean).toBeCloseTo(scenarios[1].metrics[name].mean - scenarios[0].metrics[name].mean, 8);
    expect(low).toBeGreaterThan(0);
  }
});

test.each(['x.pooled.mean', 'x.pooled.p90', 'r.pooled'])('%s can be the metric of a precision', async (metric) => {
  const [{ metrics, precision }] = (await experiment(days([]), { precision: { metric, relative: 0.1 } })).scenarios;
  const { low, mean, high } = metrics[metric];
  expect(precision!.reached).toBe(true);
  expect(Math.max(high - mean, mean - low) / mean).toBeLessThanOrEqual(0.1);
});

test('the table of runs has no pooled figures, which belong to no run', async () => {
  const csv = toCsv(await experiment(days([])));
  expect(csv).toContain('x.mean');
  expect(csv).not.toContain('pooled');
});

test('in one run a ratio is a measure', async () => {
  const { report } = await simulate(() => {
    ratio(
      'some',
      () => 3,
      () => 4,
    );
    ratio(
      'none',
      () => 0,
      () => 0,
    );
  });
  expect(report.metrics).toEqual({ some: 0.75 });
  await expect(simulate(() => ratio('bad', () => 1, 2 as never))).rejects.toThrow(/denominator/);
});

test('a tally with no observations is said to have none', async () => {
  const model = defineModel({ main: () => void new Tally({ name: 'e' }), goal: { metric: 'e.mean', atMost: 1 } });
  expect((await experiment(model)).warnings[0].message).toMatch(/"e.mean", because it had no observations/);
  await expect(experiment(model, { precision: { metric: 'e.pooled.mean', relative: 0.1 } })).rejects.toThrow(
    /no observations/,
  );
});

test('the pooled total wait counts the runs, and the scenarios, in which nobody was preempted', async () => {
  const model = defineModel({
    parameters: { chance: 0.2 },
    main({ chance }) {
      const desk = new Resource({ name: 'desk' });
      const isBadDay = stream('day').next() < chance;
      for (let i = 0; i < 10; i++) spawn(() => desk.use(isBadDay ? 100 : 1));
      if (isBadDay) after(0.5, () => desk.use(1, { priority: -1, preempt: true }));
    },
  });
  const { scenarios } = await experiment(model, { sweep: { chance: [0.2, 0] }, replications: 20 });
  // An ordinary day has one wait each of 0 to 9, and most days are ordinary.
  for (const { metrics } of scenarios) expect(metrics['desk.totalWait.pooled.p50'].mean).toBeLessThanOrEqual(9);
  expect(scenarios[0].metrics['desk.totalWait.pooled.p99'].mean).toBe(901);
});
