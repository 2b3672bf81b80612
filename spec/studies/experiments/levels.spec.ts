import { Level, Resource, Tally, defineModel, hold, measure, source, stream } from 'passivate';
import { experiment, inThread, optimize, steadyState } from 'passivate/experiment';
import { Observations } from '../../../lib/studies/estimate/observations';

/** Its occupancy is Poisson with a mean of 4, whose median is 4 and whose 90th percentile is 7. */
const ward = (more = {}) =>
  defineModel({
    parameters: { rate: 2 },
    until: 300,
    warmUp: 3,
    main({ rate }) {
      const beds = new Resource({ name: 'beds', capacity: 100 });
      source(stream('in').arrivals({ rate }), () => beds.use(stream('stay').next() < 0.5 ? 1 : 3));
    },
    ...more,
  });

/** A study of a model that is told the number of each run. */
async function counted(main: (run: number) => Promise<unknown>, more = {}, options = {}) {
  let run = 0;
  const model = defineModel({ main: () => main(run++), ...more });
  const { scenarios, warnings } = await experiment(model, { replications: 10, repeatCheck: false, ...options });
  return { metrics: scenarios[0].metrics, warnings };
}

test.each([false, true])('pooled percentiles are those of the formula (antithetic: %s)', async (antithetic) => {
  const model = ward({
    goals: ['pooled.p50', 'p50'].map((p) => ({ metric: `beds.busy.${p}`, atMost: 4 })),
    until: 1000,
  });
  const { scenarios, warnings } = await experiment(model, { replications: 10, antithetic });
  const [{ metrics, goal }] = scenarios;
  expect(metrics['beds.busy.pooled.p50']).toMatchObject({ mean: 4, low: 4, high: 4, pooled: true });
  expect(metrics['beds.busy.pooled.p90'].mean).toBe(7);
  expect(metrics['beds.capacity.pooled.p90']).toMatchObject({ low: 100, high: 100 });
  expect([goal, warnings]).toEqual(['met', []]);
});

test('a long run weighs more than a short one, and large whole numbers stay exact', async () => {
  const { metrics } = await counted(async (run) => {
    new Level({ name: 'x', value: 1e6 + run });
    await hold(run === 8 ? 30 : 1);
  });
  expect(['x.p50', 'x.pooled.p50', 'x.pooled.p99'].map((name) => metrics[name].mean - 1e6)).toEqual([4.5, 8, 9]);
});

test('a level with very many values is pooled to 0.8%, and its interval allows for that', async () => {
  const main = async () => {
    const level = new Level({ name: 'x' });
    for (let i = 1; i <= 5000; i++) await (level.set(i), hold(1));
  };
  const { mean, low, high } = (await counted(main, {}, { replications: 2 })).metrics['x.pooled.p90'];
  expect([low <= 4500, high >= 4500, mean < 4500 * 1.008]).toEqual([true, true, true]);
});

test.each([false, true])('the time of a run with no outage counts as 0 down (antithetic: %s)', async (antithetic) => {
  const main = async (run: number) => {
    const desk = new Resource({ name: 'desk' });
    await hold(3);
    if (run % 5 === 3) desk.takeDown();
    await hold(2);
  };
  const { metrics } = await counted(main, { slots: { width: 3 } }, { antithetic });
  const names = ['p90', 'pooled.p90', 'pooled.p95', 'pooled.p50@3', 'pooled.p90@3'];
  expect(names.map((name) => metrics[`desk.down.${name}`].mean)).toEqual([0.2, 0, 1, 0, 1]);
});

test('a level that has been infinite is not pooled', async () => {
  const main = async (run: number) => {
    const desk = new Resource({ name: 'desk' });
    if (run === 3) desk.setCapacity(Infinity);
    await hold(1);
  };
  const { metrics, warnings } = await counted(main, { headline: ['desk.capacity.pooled.p95'] });
  expect(metrics['desk.capacity.pooled.p95']).toBeUndefined();
  expect(warnings.at(-1)!.message).toMatch(/desk.capacity was infinite/);
});

test("a model's own names keep their own numbers, even if only some runs make them", async () => {
  const { metrics } = await counted(async (run) => {
    measure('beds.busy.p95', () => 1000.5);
    measure('beds.waiting.pooled.p95', () => 7);
    if (run % 5 === 2) measure('beds.busy.p50', () => 42);
    new Tally({ name: 'beds.busy.p90' }).add(run);
    await new Resource({ name: 'beds' }).use(1);
  });
  expect(metrics['beds.busy.p95']).toMatchObject({ mean: 1000.5, low: 1000.5, high: 1000.5, measure: true });
  expect(metrics['beds.busy.p50'].values).toEqual([42, 42]);
  const names = ['waiting.pooled.p95', 'busy.p90.pooled.p50', 'busy.pooled.p99', 'busy.pooled.p95', 'busy.p90'];
  expect(names.map((name) => metrics[`beds.${name}`]?.mean)).toEqual([7, 4, 1, undefined, undefined]);
});

test('one stored run without durations leaves out the percentiles of levels, but not a measure so named', async () => {
  const model = defineModel({
    async main() {
      measure('beds.busy.p95', () => 42);
      await new Resource({ name: 'beds' }).use(1);
    },
  });
  const job = { parameters: {}, seed: 0, replication: 0, antithetic: false, until: null, warmUp: 0, detail: false };
  const session = await inThread().open({ model });
  return session.run(job).then((fresh) => {
    if ('failure' in fresh) throw new Error(fresh.failure.message);
    const kept = Object.entries(fresh.metrics).filter(
      ([name, x]) => x === 42 || !/(busy|waiting|capacity)\.p/.test(name),
    );
    const old = { metrics: Object.fromEntries(kept), raw: { ...fresh.raw!, levels: undefined, measures: undefined } };
    const observations = new Observations();
    for (const run of [old, fresh, old]) observations.add([run]);
    expect(
      observations
        .names()
        .filter((name) => name.endsWith('p95'))
        .sort(),
    ).toEqual(['beds.busy.p95', 'beds.wait.p95', 'beds.wait.pooled.p95']);
    expect(observations.estimate('beds.busy.p95', 0.95, 0)!.values).toEqual([42, 42, 42]);
    expect(observations.estimate('beds.busy.pooled.p90', 0.95, 0)).toBeUndefined();
  });
});

test('steadyState gives the percentile of the whole run', async () => {
  const { metrics } = await steadyState(ward({ until: 6000 }));
  expect([metrics['beds.busy.p50'].mean, metrics['beds.busy.p90'].mean]).toEqual([4, 7]);
});

test.each([
  ['beds.busy.pooled.p90', 7],
  ['beds.busy.p50', 4.5],
])('optimize finds the most admissions that keep %s within %d', async (metric, atMost) => {
  const result = await optimize(ward({ goal: { metric, atMost } }), { space: { rate: [1, 2, 3] }, maximize: 'rate' });
  expect([result.best!.parameters, result.best!.goal, result.warnings]).toEqual([{ rate: 2 }, 'met', []]);
});

test.each([false, true])('the time of a run with no work counts as 0 blocked (antithetic: %s)', async (antithetic) => {
  const main = async (run: number) => {
    const desk = new Resource({ name: 'desk' });
    await hold(2);
    using grant = await desk.acquire();
    await (run % 5 === 3 ? grant.work(1) : hold(1));
    await hold(2);
  };
  const { metrics } = await counted(main, { slots: { width: 3 } }, { antithetic });
  const plain = ['mean', 'max', 'p50', 'p90', 'mean@0', 'p50@3'].map((name) => metrics[`desk.blocked.${name}`]);
  expect(plain.map(({ n, missing }) => [n, missing])).toEqual(plain.map(() => [10, undefined]));
  expect(plain.map(({ mean }) => mean)).toEqual([0.08, 0.2, 0, 0.2, 0, 0.2].map((x): unknown => expect.closeTo(x, 12)));
  const pooled = ['p90', 'p95', 'p99@0', 'p50@3', 'p90@3'];
  expect(pooled.map((name) => metrics[`desk.blocked.pooled.${name}`].mean)).toEqual([0, 1, 0, 0, 1]);
});

test('an optional level that has been infinite is not pooled from the other runs', async () => {
  const main = async (run: number) => {
    const desk = new Resource({ name: 'desk', capacity: run < 6 ? Infinity : 1 });
    desk.takeDown();
    await hold(1);
  };
  expect((await counted(main)).metrics['desk.down.pooled.p95']).toBeUndefined();
});

test('a name may stand for a level in one run and a tally in the next, or be __proto__', async () => {
  const { metrics } = await counted(async (run) => {
    if (run % 2) new Level({ name: 'x', value: 7 });
    else new Tally({ name: 'x' }).add(3);
    measure('__proto__', () => 5);
    await hold(1);
  });
  expect(['x.value', 'x.count', 'x.sum', '__proto__'].map((name) => metrics[name].mean)).toEqual([7, 1, 3, 5]);
});
