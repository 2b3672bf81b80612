import { RandomStream, Resource, Tally, arrivals, defineModel, hold, measure, now, source, stream } from 'passivate';
import {
  type Interval,
  batchMeans,
  experiment,
  interval,
  mser5,
  steadyState,
  suggestWarmUp,
} from 'passivate/experiment';
import { readCase } from '../../support';

test.each<{ df: number; p: number; t: number }>(JSON.parse(readCase('distributions.json')).student)(
  'the interval for $df degrees of freedom at $p uses the t of SciPy',
  ({ df, p, t }) => {
    const { mean, sd, high, n } = interval([...Array(df + 1).keys()], 2 * p - 1);
    expect((((high - mean) / sd) * Math.sqrt(n)) / t).toBeCloseTo(1, 6);
  },
);

const covers = ({ low, high }: Interval, truth: number) => low <= truth && truth <= high;

function expectCovered(estimate: Interval, truth: number) {
  expect({ truth, low: estimate.low, covered: covers(estimate, truth) }).toMatchObject({ covered: true });
  expect(estimate.high - estimate.low).toBeLessThan(0.25 * truth);
}

const queue = defineModel({
  parameters: { servers: 1, rate: 0.7, loss: false, uniform: false, backlog: 0 },
  until: 3000,
  warmUp: 200,
  main({ servers, rate, loss, uniform, backlog }) {
    const r = new Resource({ name: 'r', capacity: servers });
    const lost = new Tally({ name: 'lost' });
    async function job() {
      const service = uniform ? stream('service').uniform(0, 2) : stream('service').exponential({ mean: 1 });
      lost.add((await r.use(service, { timeout: loss ? 0 : undefined })) ? 0 : 1);
    }
    source(Array<number>(backlog).fill(0), job);
    source(arrivals({ rate }), job);
  },
});

const metricsOf = async (parameters) =>
  (await experiment(queue, { parameters, replications: 20, confidence: 0.99 })).scenarios[0].metrics;

describe('queueing theory', () => {
  const erlangB = (servers: number, load: number): number =>
    servers === 0 ? 1 : 1 / (1 + servers / load / erlangB(servers - 1, load));

  test("M/M/1, and Little's law", async () => {
    const metrics = await metricsOf({});
    expectCovered(metrics['r.wait.mean'], 0.7 / 0.3);
    expectCovered(metrics['r.utilization'], 0.7);
    expect(metrics['r.waiting.area'].mean / metrics['r.wait.sum'].mean).toBeCloseTo(1, 2);
  });

  test('M/M/c by Erlang C', async () => {
    const waits = erlangB(3, 2) / (1 - (2 / 3) * (1 - erlangB(3, 2)));
    expectCovered((await metricsOf({ servers: 3, rate: 2 }))['r.wait.mean'], waits / (3 - 2));
  });

  test('M/M/c/c by Erlang B', async () => {
    expectCovered((await metricsOf({ servers: 3, rate: 2, loss: true }))['lost.mean'], erlangB(3, 2));
  });

  test('M/G/1 by Pollaczek–Khinchine', async () => {
    expectCovered((await metricsOf({ uniform: true }))['r.wait.mean'], (0.7 * (4 / 3)) / (2 * 0.3));
  });

  test('two classes with preemptive resume', async () => {
    const main = () => {
      const r = new Resource();
      for (const priority of [0, 1]) {
        const response = new Tally({ name: `class${priority}` });
        source(arrivals({ rate: 0.3 }), async (arrived) => {
          await r.use(1, { priority, preempt: true });
          response.add(now() - arrived);
        });
      }
    };
    const [{ metrics }] = (await experiment(defineModel({ main, until: 3000 }), { replications: 20, confidence: 0.99 }))
      .scenarios;
    expectCovered(metrics['class0.mean'], 1 + 0.15 / 0.7);
    expectCovered(metrics['class1.mean'], 1 / 0.7 + 0.3 / (0.7 * 0.4));
  });
});

test('95% intervals cover about 95% of the time, and so do several differences together', async () => {
  const model = defineModel({
    parameters: { shift: 0 },
    main: ({ shift }) => {
      const x = stream(`own${shift}`).normal({ mean: shift, sd: 1 });
      measure('x.mean', () => x);
    },
  });
  const hits = [0, 0];
  for (let seed = 0; seed < 400; seed++) {
    const { scenarios, differences } = await experiment(model, {
      seed,
      replications: 4,
      sweep: { shift: [0, 1, 2, 3] },
    });
    hits[0] += +covers(scenarios[0].metrics['x.mean'], 0);
    hits[1] += +differences.every((each, i) => covers(each.metrics['x.mean'], i + 1));
  }
  for (const count of hits) expect(Math.abs(count / 400 - 0.95)).toBeLessThan(3 * Math.sqrt((0.95 * 0.05) / 400));
});

describe('steady state', () => {
  test('batch means of a series', () => {
    expect(batchMeans([99, 1, 3, 5, 7, 9, 11], { batches: 3 })).toMatchObject({
      values: [2, 6, 10],
      mean: 6,
      sd: 4,
      correlation: 0,
    });
  });

  test('MSER-5 cuts a transient, and says when there is no end to it', () => {
    const random = new RandomStream(1);
    const { drop, settled } = mser5(Array.from({ length: 1000 }, (_, i) => (i < 100 ? 50 : 0) + random.next()));
    expect([drop >= 100 && drop < 200, settled]).toEqual([true, true]);
    expect(mser5([...Array(1000).keys()]).settled).toBe(false);
  });

  test('a backlog of 150 drains at 0.3, and then batches cover M/M/1', async () => {
    const { warmUp } = await suggestWarmUp(queue, { metric: 'r.waiting.mean', parameters: { backlog: 150 } });
    // Each run drains in 500 on average, with a deviation of about 100, and the slowest of the five decides.
    expect(warmUp).toBeGreaterThan(400);
    expect(warmUp).toBeLessThan(900);
    const { metrics } = await steadyState(queue, { parameters: { backlog: 150 }, warmUp, until: 100_000 });
    expectCovered(metrics['r.wait.mean'], 0.7 / 0.3);
    const overloaded = await steadyState(queue, { parameters: { rate: 1.5 } });
    expect(overloaded.warnings).toEqual([expect.stringMatching(/correlated/)]);
    await expect(steadyState(defineModel({ main: () => hold(1) }))).rejects.toThrow(/needs until/);
  });
});
