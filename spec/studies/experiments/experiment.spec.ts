import { Resource, Tally, arrivals, defineModel, hold, measure, source, stream } from 'passivate';
import { ReplicationError, experiment, formatExperiment } from 'passivate/experiment';

const model = defineModel({
  parameters: { shift: 0, label: 'a', list: [1] },
  goal: { metric: 'x', atLeast: 2.5 },
  main({ shift, list }) {
    const u = stream('u').next();
    const length = list.push(0);
    measure('x', () => shift + u);
    measure('length', () => length);
    if (u < 0.5) new Tally({ name: 'rare' }).add(u);
  },
});

test('scenarios share their random numbers and nothing else', async () => {
  const result = await experiment(model, {
    scenarios: { one: {}, two: { label: 'b' } },
    sweep: { shift: [0, 2, 4] },
    baseline: 'one, shift=2',
  });
  expect(result.scenarios.map(({ name, goal }) => `${name} ${goal}`).slice(0, 4)).toEqual([
    'one, shift=0 missed',
    'one, shift=2 unclear',
    'one, shift=4 met',
    'two, shift=0 missed',
  ]);
  expect(result.scenarios[5].parameters).toEqual({ shift: 4, label: 'b', list: [1] });
  expect(result.scenarios[5].metrics.length).toMatchObject({ mean: 2, sd: 0 });
  expect(result.differences[0].confidence).toBeCloseTo(0.99, 12);
  expect(result.differences[0].metrics.x.low).toBeCloseTo(-2, 12);
  expect(JSON.parse(JSON.stringify(result))).toEqual(result);
});

test('a metric that some replications lack says how many had it', async () => {
  const result = await experiment(model, { replications: 40 });
  const { x, 'rare.mean': rare } = result.scenarios[0].metrics;
  expect(rare.values).toEqual(x.values.filter((u) => u < 0.5));
  expect(rare.missing).toEqual(x.values.flatMap((u, r) => (u < 0.5 ? [] : r)));
  expect(formatExperiment(result)).toContain(`${rare.n} of 40`);
});

test.each([false, true])('runs with no outage count in its statistics (antithetic: %s)', async (antithetic) => {
  const shop = defineModel({
    parameters: { risk: 0 },
    until: 10,
    main({ risk }) {
      const desk = new Resource({ name: 'desk' });
      const fails = stream('u').next() < risk;
      measure('failed', () => Number(fails));
      if (fails) desk.takeDown();
      else return desk.use(1);
    },
  });
  const { scenarios, differences, warnings } = await experiment(shop, { sweep: { risk: [0, 0.3] }, antithetic });
  const { metrics } = scenarios[1];
  expect(metrics['desk.down.mean'].values).toEqual(metrics.failed.values);
  expect(metrics['desk.totalWait.count'].values).toEqual(metrics.failed.values.map((x) => 1 - x));
  expect(differences[0].metrics['desk.down.mean'].mean).toBe(metrics.failed.mean);
  expect(warnings.map(({ message }) => message).join()).not.toMatch(/down/);
});

test('a goal on a metric that does not exist gets no verdict', async () => {
  const result = await experiment({ ...model, goal: { metric: 'rare', atMost: 1 } });
  expect(result.scenarios[0].goal).toBeUndefined();
  expect(formatExperiment(result)).toMatch(/gave no such metric[^]*Did you mean "rare.mean"/);
});

test('a metric may be named like a property of every object', async () => {
  const named = defineModel({ parameters: { x: 0 }, main: ({ x }) => measure('constructor', () => x / x) });
  expect(formatExperiment(await experiment(named, { sweep: { x: [0, 1] } }))).toMatch(/x=0 +– +– +0 of 10/);
});

test('an antithetic pair is one observation', async () => {
  const { x } = (await experiment(model, { antithetic: true, replications: 6 })).scenarios[0].metrics;
  expect(x).toMatchObject({ n: 6, mean: 0.5, sd: 0 });
});

test('precision stops at the first count that is enough, or says that the cap came first', async () => {
  const precision = { metric: 'x', relative: 0.1 };
  const relative = ({ mean, high }) => (high - mean) / mean;
  const [enough] = (await experiment(model, { precision })).scenarios;
  const [fewer] = (await experiment(model, { replications: enough.replications - 1 })).scenarios;
  expect([relative(enough.metrics.x) <= 0.1, relative(fewer.metrics.x) <= 0.1, enough.precision?.reached]).toEqual([
    true,
    false,
    true,
  ]);

  const capped = await experiment(model, { precision: { ...precision, max: 12 } });
  expect(capped.scenarios[0]).toMatchObject({ replications: 12, precision: { reached: false } });
  expect(formatExperiment(capped)).toMatch(/cap of 12 replications/);
});

test.each<[object, RegExp]>([
  [{ sweep: { shfit: [1] } }, /Unknown parameter "shfit".*shift, label, list/],
  [{ parameters: { shift: '1' } }, /parameter shift must be of the type/],
  [{ parameters: { shift: NaN } }, /parameter shift/],
  [{ precision: { metric: 'y', relative: 0.1 } }, /no metric "y". It has .*x, length/],
  [{ sweep: { shift: [...Array(1e4).keys()], label: [...Array(1e4).keys()] } }, /the limit is 100000 runs/],
  [{ until: 5, warmUp: 5 }, /warm-up/],
  [{ replication: 5 }, /unknown option "replication"/],
  [{ signal: AbortSignal.abort() }, /aborted/],
])('%# is refused', async (options, message) => {
  await expect(experiment(model, options)).rejects.toThrow(message);
});

test('a failure names its scenario, replication, process and time', async () => {
  const brittle = defineModel({
    parameters: { limit: 1 },
    async main({ limit }) {
      await hold(3);
      if (stream('u').next() > limit) throw new Error('snapped');
    },
  });
  const error = await experiment(brittle, { sweep: { limit: [1, 0] } }).catch((error) => error);
  expect(error).toBeInstanceOf(ReplicationError);
  expect(error).toMatchObject({ scenario: 'limit=0', replication: 0, process: 'main', time: 3 });
  expect(error.modelStack).toMatch(/snapped[^]*experiment.spec/);
});

test('warnings tell of deadlocks, growing queues and too few replications, and of nothing else', async () => {
  const shop = defineModel({
    parameters: { rate: 0.7, greedy: false },
    until: 400,
    main({ rate, greedy }) {
      const desk = new Resource({ name: 'desk' });
      source(arrivals({ rate }), async () => (greedy && (await desk.acquire()), await desk.use(1)));
    },
  });
  const kinds = async (options) => (await experiment(shop, options)).warnings.map((warning) => warning.kind);
  expect(await kinds({})).toEqual([]);
  expect(await kinds({ parameters: { rate: 1.1 } })).toEqual(['unsettled', 'left-waiting']);
  expect(await kinds({ parameters: { greedy: true }, replications: 2 })).toEqual([
    'deadlock',
    'unsettled',
    'few-replications',
  ]);
});
