import {
  Counter,
  Level,
  Resource,
  Simulation,
  Store,
  Tally,
  Team,
  defineModel,
  hold,
  simulate,
  source,
  spawn,
  stream,
} from 'passivate';
import { experiment, formatExperiment } from 'passivate/experiment';

const metricsOf = async (main, options) => (await simulate(main, options)).report.metrics;

test('collectors are reported for each slot, folded over the period', async () => {
  const main = async () => {
    const [tally, level, counter] = [
      new Tally({ name: 't' }),
      new Level({ name: 'l', value: 2 }),
      new Counter({ name: 'c' }),
    ];
    for (const x of [1, 2, 3, 4, 5]) {
      tally.add(x);
      counter.add();
      await hold(8);
      level.add(1);
    }
  };
  // The observations are made at 0, 8, 16, 24 and 32.
  expect(await metricsOf(main, { slots: { width: 10, period: 20 } })).toMatchObject({
    't.count@0': 3,
    't.sum@0': 1 + 2 + 4,
    't.mean@10': 4,
    'c.count@10': 2,
    'c.rate@0': 3 / 20,
    'l.area@0': 8 * 2 + 2 * 3 + 4 * 4 + 6 * 5,
    'l.mean@10': (6 * 3 + 4 * 4 + 2 * 5 + 8 * 6) / 20,
  });
  expect(Object.keys(await metricsOf(main, {})).join()).not.toContain('@');
});

test('a wait, and giving up, belong to the slot in which the wait began', async () => {
  const metrics = await metricsOf(
    async () => {
      const desk = new Resource({ name: 'desk' });
      spawn(() => desk.use(25));
      await hold(12);
      spawn(() => desk.use(1, { timeout: 9 }));
      await desk.use(5);
    },
    { slots: { width: 10 } },
  );
  expect(metrics).toMatchObject({
    'desk.wait.mean@10': 13,
    'desk.timeouts@10': 1,
    'desk.utilization@20': 1,
    'desk.waiting.mean@10': 1.6,
  });
  expect(metrics['desk.wait.mean@20']).toBeUndefined();
});

test.each([undefined, 100])('a wait from before the warm-up is in no slot, with the period %s', async (period) => {
  const main = async () => {
    const [desk, late] = [new Resource({ name: 'desk' }), new Counter({ name: 'late' })];
    for (const gap of [0, 5, 7, 4]) {
      await hold(gap);
      spawn(() => desk.use(20));
    }
    late.add(1, { at: 5 });
  };
  // Those who came at 5, 12 and 16 are served at 20, 40 and 60.
  const metrics = await metricsOf(main, { slots: { width: 10, period }, warmUp: 15 });
  expect(metrics).toMatchObject({ 'desk.wait.sum': 15 + 28 + 44, 'desk.wait.sum@10': 44, 'late.count': 1 });
  expect(Object.keys(metrics).filter((name) => name.endsWith('@0'))).toEqual([]);
});

test('a later reset keeps the waits of periodic slots, as batches need', async () => {
  const sim = new Simulation({ slots: { width: 10, period: 20 }, warmUp: 1 });
  sim.enter(() => {
    const desk = new Resource({ name: 'desk' });
    source([2, 15], () => desk.use(30));
  });
  await sim.run({ until: 21 });
  sim.resetStatistics();
  await sim.run({ until: 41 });
  expect(sim.report().metrics['desk.wait.sum@10']).toBe(32 - 15);
});

test.each([
  [{ width: 7 }, {}],
  [{ width: 0.3, period: 1.2 }, { warmUp: 13.7 }],
  [
    { width: 10, period: 30 },
    { start: -45, warmUp: 20 },
  ],
])('the slots %j add up to the whole, with %j', async (slots, options) => {
  const main = () => {
    const members = [new Resource({ name: 'a' }), new Resource({ name: 'b' })];
    const [team, shelf] = [new Team({ name: 'team', members }), new Store<number>({ name: 'shelf', capacity: 2 })];
    const random = stream('all');
    source(random.arrivals({ rate: 1.5 }), async () => {
      await team.use(random.exponential({ mean: 1 }), { timeout: 2, maxWaiting: 3 });
      await (random.bernoulli(0.5) ? shelf.put(1, { timeout: 1 }) : shelf.get({ timeout: 1 }));
    });
    source(random.arrivals({ rate: 0.1 }), async () => {
      using _out = members[0].takeDown();
      await hold(2);
    });
  };
  const metrics = await metricsOf(main, { slots, until: 150, ...options });
  const additive = Object.keys(metrics).filter((name) => /\.(count|sum|area|timeouts|balks|preemptions)$/.test(name));
  expect(additive).toEqual(
    expect.arrayContaining(['team.totalWait.sum', 'team.balks', 'team.down.area', 'shelf.size.area']),
  );
  for (const name of additive) {
    const parts = Object.keys(metrics).filter((each) => each.startsWith(`${name}@`));
    const rest = metrics[name] - parts.reduce((sum, each) => sum + metrics[each], 0);
    // The few waits that span the reset are only in the whole.
    const most = 'warmUp' in options && /wait\.|timeouts/i.test(name) ? 0.1 * metrics[name] : 0;
    expect([name, rest > -1e-6 && rest < most + 1e-6]).toEqual([name, true]);
  }
});

test('an experiment tells which hour is short', async () => {
  const model = defineModel({
    slots: { width: 60 },
    goal: { metric: 'desk.wait.pooled.mean@60', atMost: 2 },
    headline: ['desk.wait.pooled.p90@'],
    main() {
      const desk = new Resource({ name: 'desk' });
      const rates = [0.2, 1.2, 0].map((rate, hour) => ({ at: 60 * hour, rate }));
      source(stream('arrivals').arrivals({ rates }), () => desk.use(1));
    },
  });
  const result = await experiment(model, { replications: 20 });
  const { goal, metrics } = result.scenarios[0];
  expect([goal, result.warnings]).toEqual(['missed', []]);
  expect(metrics['desk.wait.pooled.mean@0'].high).toBeLessThan(0.5);
  expect(formatExperiment(result)).toMatch(/p90@0 [^]*p90@60 /);
});

test.each([
  [{ width: 0 }, /slots: width/],
  [{ width: 10, period: 5 }, /slots: period/],
  [{ width: 10, perod: 50 }, /perod/],
  [{ width: 1e-6 }, /over 10000/],
])('the slots %j are refused', async (slots, message) => {
  const main = async () => {
    new Level({ name: 'l' });
    await hold(100);
  };
  await expect((async () => metricsOf(main, { slots }))()).rejects.toThrow(message);
});
