import {
  Counter,
  Level,
  Resource,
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
    expect([name, parts.reduce((sum, each) => sum + metrics[each], 0)]).toEqual([
      name,
      expect.closeTo(metrics[name], 6),
    ]);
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
