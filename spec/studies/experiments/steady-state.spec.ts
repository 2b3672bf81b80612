import { Resource, defineModel, hold, measure, now, source, stream } from 'passivate';
import { steadyState, suggestWarmUp } from 'passivate/experiment';
import { sized } from '../../support';

const queue = defineModel({
  parameters: { load: 0.7 },
  main({ load }) {
    const server = new Resource({ name: 'server' });
    let [served, total] = [0, 0];
    measure('own', () => total / served);
    source(stream('arrivals').arrivals({ rate: load }), async (arrived) => {
      using _turn = await server.acquire();
      served++;
      total += now() - arrived;
      await hold(stream('service').exponential({ mean: 1 }));
    });
  },
});
const seeds = [1, 2, 3, 4, 5, 6, 7, 8];

test('a quantile is that of the whole run', async () => {
  // In M/M/1, a wait is above t with the chance ρ exp(−(1 − ρ) t).
  const truth = Math.log(0.7 / 0.01) / 0.3;
  let [covered, sum] = [0, 0];
  for (const seed of seeds) {
    const { low, mean, high } = (await steadyState(queue, { seed, until: 8000 })).metrics['server.wait.p99'];
    covered += Number(low <= truth && truth <= high);
    sum += mean;
  }
  expect(covered).toBeGreaterThanOrEqual(7);
  expect(sum / seeds.length / truth).toBeCloseTo(1, 0.7);
});

test('a run that is too short for its load says so', async () => {
  for (const seed of seeds) {
    const { warnings } = await steadyState(queue, { seed, until: 4000, parameters: { load: 0.9 } });
    expect(warnings.join()).toMatch(/server.wait.mean.* too short/);
  }
});

test("a measure over the model's own totals has a warning", async () => {
  const { warnings } = await steadyState(queue, { until: 5000, parameters: { load: 0.3 } });
  expect(warnings).toEqual([expect.stringMatching(/^own did not start afresh/)]);
});

test('a precision lengthens the run until it is reached, or says that it was not', async () => {
  const precision = { metric: 'server.wait.mean', absolute: 0.25 };
  const { reached, until, metrics } = await steadyState(queue, { until: 2000, precision });
  const { low, mean, high } = metrics['server.wait.mean'];
  expect([reached, until > 2000, high - mean <= 0.25]).toEqual([true, true, true]);
  expect([low < 0.7 / 0.3, 0.7 / 0.3 < high]).toEqual([true, true]);

  const capped = await steadyState(queue, { until: 2000, precision: { ...precision, maxUntil: 3000 } });
  expect(capped).toMatchObject({ reached: false, until: 3000 });
  expect(capped.warnings.join()).toMatch(/Raise maxUntil/);
});

test.each([
  [0.6, true],
  [1, false],
  [1.05, false],
])('at a load of %d, suggestWarmUp gives settled: %p, with one exception at most', async (load, settled) => {
  let exceptions = 0;
  for (const seed of seeds.slice(0, sized(4, 8))) {
    const options = { seed, metric: 'server.waiting.mean', until: 2000, replications: 3, parameters: { load } };
    exceptions += Number((await suggestWarmUp(queue, options)).settled !== settled);
  }
  expect(exceptions).toBeLessThanOrEqual(1);
});

test('batches that are all alike reach no precision', async () => {
  const precision = { metric: 'server.timeouts', absolute: 0.01, maxUntil: 400 };
  const { reached, warnings } = await steadyState(queue, { until: 100, precision });
  expect(reached).toBe(false);
  expect(warnings.join()).toMatch(/server.timeouts was 0 in every batch/);
});

test('slots that never come again are refused', async () => {
  await expect(steadyState({ ...queue, slots: { width: 10 } }, { until: 100 })).rejects.toThrow(/period/);
});
