import { Resource, Store, Tally, defineModel, hold, measure, now, source, spawn, stream } from 'passivate';
import { experiment, formatExperiment } from 'passivate/experiment';
import { sized } from '../../support';

const study = (model, options = {}) =>
  experiment(defineModel<Record<string, unknown>>(model), { repeatCheck: false, ...options });
const kinds = ({ warnings }) => warnings.map(({ kind }) => kind);
const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);

function serve(name, capacity, arrivals, mean) {
  const desk = new Resource({ name, capacity });
  source(stream('arrivals').arrivals(arrivals), () => desk.use(stream('service').exponential({ mean })));
  return desk;
}

describe('those who are left in line', () => {
  const rates = [
    { at: 0, rate: 1 },
    { at: 420, rate: 4 },
    { at: 480, rate: 0 },
  ];
  const main = () => void serve('desk', 3, { rates }, 2);

  test.each(['desk.wait.mean', 'desk.wait.pooled.mean', 'desk.wait.p50'])('keep %s from being met', async (metric) => {
    const result = await study({ main, until: 480, goal: { metric, atMost: 6 } }, { replications: 30 });
    expect(result.scenarios[0].metrics[metric].high).toBeLessThan(6);
    expect(result.scenarios[0].goal).toBe('unclear');
    // In the last hour 240 come and 90 can be served.
    const { message } = result.warnings.find(({ kind }) => kind === 'left-waiting')!;
    expect(message).toMatch(
      /On average 1[456]\d[.\d]* were still waiting for desk .* had waited (1[789]|2[01])\.\d+ so far/,
    );
  });

  test('are noticed at a resource with no name', async () => {
    const unnamed = () => {
      const [desk, wait] = [new Resource({ capacity: 3 }), new Tally({ name: 'wait' })];
      source(stream('arrivals').arrivals({ rates }), async (arrived) => {
        using _turn = await desk.acquire();
        wait.add(now() - arrived);
        await hold(stream('service').exponential({ mean: 2 }));
      });
    };
    const result = await study({ main: unnamed, until: 480, goal: { metric: 'wait.mean', atMost: 8 } });
    expect([result.scenarios[0].goal, kinds(result)]).toEqual(['unclear', ['left-waiting']]);
  });

  test.each([
    [480, 'unclear', ['left-waiting']],
    [420, 'met', []],
    [undefined, 'missed', []],
  ])('are noticed in a store that workers take from, until %s', async (until, verdict, warnings) => {
    const workers = () => {
      const [jobs, wait] = [new Store<number>({ name: 'jobs' }), new Tally({ name: 'wait' })];
      source(stream('arrivals').arrivals({ rates }), (arrived) => jobs.put(arrived));
      source([0, 0, 0], async () => {
        for (;;) {
          const arrived = await jobs.get();
          wait.add(now() - arrived);
          await hold(stream('service').exponential({ mean: 2 }));
        }
      });
    };
    const result = await study({ main: workers, until, goal: { metric: 'wait.mean', atMost: 8 } });
    expect([result.scenarios[0].goal, kinds(result)]).toEqual([verdict, warnings]);
  });

  test('do not touch a goal on an earlier slot', async () => {
    const verdictAt = async (start) =>
      (
        await study({
          main,
          until: 480,
          slots: { width: 60 },
          goal: { metric: `desk.wait.pooled.mean@${start}`, atMost: 30 },
        })
      ).scenarios[0].goal;
    expect([await verdictAt(60), await verdictAt(420)]).toEqual(['met', 'unclear']);
  });

  test('keep a small tally of waits from passing for a share', async () => {
    const closing = () => {
      const [desk, wait] = [new Resource({ name: 'desk', capacity: 3 }), new Tally({ name: 'own' })];
      desk.follow([{ at: 300, capacity: 0 }]);
      source(stream('arrivals').arrivals({ rate: 1 }), async (arrived) => {
        using _turn = await desk.acquire();
        wait.add(now() - arrived);
        await hold(1);
      });
    };
    const result = await study({ main: closing, until: 480, goal: { metric: 'own.mean', atMost: 0.9 } });
    expect(result.scenarios[0].goal).toBe('unclear');
  });

  test('make the goal missed once they are served', async () => {
    const result = await study({ main, goal: { metric: 'desk.wait.mean', atMost: 5 } });
    expect([result.scenarios[0].goal, kinds(result)]).toEqual(['missed', []]);
  });
});

describe('runs that are all alike', () => {
  const coin = (draw) => ({
    main: () => new Tally({ name: 'ok' }).add(draw()),
    goal: { metric: 'ok.mean', atLeast: 0.99 },
  });

  test('do not make a share of 0.95 meet a goal of 0.99', async () => {
    const model = coin(() => Number(stream('coin').bernoulli(0.95)));
    for (const seed of seeds(12)) {
      const { scenarios } = await study(model, { seed, precision: { metric: 'ok.mean', relative: 0.02 } });
      expect(scenarios[0].goal).not.toBe('met');
    }
  });

  test('have the exact binomial interval, and a warning', async () => {
    const result = await study(coin(() => Number(stream('coin').bernoulli(0.999999))));
    expect(result.scenarios[0].metrics['ok.mean'].low).toBeCloseTo(0.025 ** (1 / 10), 10);
    expect([result.scenarios[0].goal, kinds(result)]).toEqual(['unclear', ['alike']]);
  });

  test('are certain if nothing was random', async () => {
    const result = await study(coin(() => 1));
    expect(result.scenarios[0]).toMatchObject({ goal: 'met', metrics: { 'ok.mean': { low: 1, high: 1 } } });
    expect(result.warnings).toEqual([]);
  });
});

describe("the tutorial's clinic", () => {
  const clinic = (nurses, perHour, metric = 'prompt.mean') => ({
    goal: { metric, atLeast: 0.9 },
    main() {
      const [staff, prompt] = [new Resource({ name: 'nurses', capacity: nurses }), new Tally({ name: 'prompt' })];
      source(stream('arrivals').arrivals({ rate: perHour() / 60, until: 480 }), async (arrived) => {
        const visit = stream('visits').lognormal({ mean: 11, sd: 5 });
        using _nurse = await staff.acquire();
        prompt.add(now() - arrived <= 15 ? 1 : 0);
        await hold(visit);
      });
    },
  });

  test('has no verdict when days and patients disagree', async () => {
    const result = await study(
      clinic(4, () => stream('day').lognormal({ mean: 15, sd: 4 })),
      { replications: 1200 },
    );
    const { metrics, goal } = result.scenarios[0];
    expect(metrics['prompt.mean'].mean).toBeGreaterThan(0.9);
    expect(metrics['prompt.pooled.mean'].mean).toBeLessThan(0.9);
    expect([goal, kinds(result)]).toEqual(['unclear', ['pooled']]);
  });

  test.each(['prompt.mean', 'prompt.pooled.mean'])('meets its goal on %s with five nurses', async (metric) => {
    for (const seed of seeds(sized(4, 10))) {
      const result = await study(
        clinic(5, () => 15, metric),
        { seed },
      );
      expect([result.scenarios[0].goal, result.warnings]).toEqual(['met', []]);
    }
  });
});

test('breakdowns do not pass for shorter waits', async () => {
  const main = ({ failing }) => {
    const machine = serve('machine', 1, { rate: 0.06, until: 5000 }, 10);
    if (!failing) return;
    spawn(async () => {
      while (now() < 5000) {
        await hold(stream('failures').exponential({ mean: 10 }));
        using _out = machine.takeDown();
        await hold(1);
      }
    });
  };
  const result = await study(
    { main, parameters: { failing: false }, headline: ['machine.wait.mean'] },
    { sweep: { failing: [false, true] } },
  );
  expect(result.differences[0].metrics['machine.totalWait.mean'].low).toBeGreaterThan(0);
  expect(formatExperiment(result)).toContain('machine.totalWait.mean');
  expect(formatExperiment(result, { metrics: ['machine.wait.mean'] })).toContain('machine.totalWait.mean');
});

test('a goal on waits is not met by most giving up', async () => {
  const main = () => {
    const desk = new Resource({ name: 'desk' });
    source(stream('arrivals').arrivals({ rate: 4, until: 100 }), () => desk.use(1, { timeout: 2 }));
  };
  const result = await study({ main, goal: { metric: 'desk.wait.pooled.p90', atMost: 5 } });
  expect([result.scenarios[0].goal, kinds(result)]).toEqual(['unclear', ['gave-up']]);
});

test('a pooled quantile is 0 beyond doubt when few wait at all', async () => {
  const model = {
    main: () => void serve('desk', 5, { rate: 1.5, until: 300 }, 1),
    goal: { metric: 'desk.wait.pooled.p90', atMost: 0.001 },
  };
  const result = await study(model);
  expect([result.scenarios[0].goal, result.scenarios[0].metrics[model.goal.metric].high, kinds(result)]).toEqual([
    'met',
    0,
    [],
  ]);
});

test('an overloaded server is found after any number of other resources', async () => {
  const main = () => {
    for (let i = 0; i < 40; i++) new Resource({ name: `idle ${i}` });
    serve('last', 1, { rate: 2 }, 1);
  };
  const { warnings } = await study({ main, until: 100 });
  expect(warnings[0]).toMatchObject({
    kind: 'unsettled',
    message: expect.stringMatching(/^last.waiting never settles/),
  });
});

test('runs that are too short for a load of 0.96 have a warning', async () => {
  const result = await study({ main: () => void serve('desk', 1, { rate: 0.96 }, 1), until: 2500, warmUp: 500 });
  expect(kinds(result)).toContain('unsettled');
});

test('a measure that is mostly infinite does not meet its goal on the rest', async () => {
  const main = () => {
    const cost = stream('cost').bernoulli(0.76) ? Infinity : stream('cost').next();
    measure('cost', () => cost);
  };
  const result = await study({ main, goal: { metric: 'cost', atMost: 5 } }, { replications: 100 });
  expect([result.scenarios[0].goal, kinds(result)]).toEqual(['unclear', ['missing']]);
});

describe('a comparison', () => {
  const model = {
    parameters: { sd: 1 },
    main: ({ sd }) => new Tally({ name: 'x' }).add(stream('x').normal({ mean: 100, sd })),
    headline: ['x.mean'],
  };

  test('says how many pairs it has when precision stopped one side early', async () => {
    const result = await study(model, { sweep: { sd: [1, 20] }, precision: { metric: 'x.mean', relative: 0.02 } });
    expect(result.scenarios[1].replications).toBeGreaterThan(100);
    expect(formatExperiment(result)).toContain('from 10 pairs');
  });

  test('says which of its intervals hold together', async () => {
    const text = formatExperiment(await study(model, { sweep: { sd: [1, 2, 3] } }));
    expect(text).toMatch(/the differences all hold together at 95%; each mean's interval holds by itself/);
  });

  test('stops at an absolute width, even about a mean of 0', async () => {
    const main = () => new Tally({ name: 'x' }).add(stream('x').normal({ mean: 0, sd: 1 }));
    const [{ replications, precision }] = (await study({ main }, { precision: { metric: 'x.mean', absolute: 0.1 } }))
      .scenarios;
    expect(precision).toEqual({ metric: 'x.mean', absolute: 0.1, reached: true });
    // (1.96 / 0.1)² is 384.
    expect(Math.abs(replications - 384)).toBeLessThan(90);
  });
});

test.each(['x.p95', 'x.pooled.p95'])("the interval of %s allows for the sketch's error", async (metric) => {
  const main = () => {
    const x = new Tally({ name: 'x' });
    for (let i = 0; i < 5000; i++) x.add(stream('x').normal({ mean: 1002, sd: 0.3 }));
  };
  const [{ goal, metrics }] = (await study({ main, goal: { metric, atMost: 1002.7 } })).scenarios;
  expect(goal).not.toBe('missed');
  expect(metrics[metric].low).toBeLessThan(1002.4935);
  expect(metrics[metric].high).toBeGreaterThan(1002.4935);
});

test('stable queues seldom get a warning', async () => {
  const rounds = sized(5, 10);
  let warned = 0;
  for (const seed of seeds(rounds)) {
    for (const [servers, rate] of [
      [1, 0.5],
      [1, 0.8],
      [3, 2],
      [5, 4.2],
    ]) {
      const model = {
        main: () => void serve('desk', servers, { rate }, 1),
        until: 400 / rate,
        goal: { metric: 'desk.wait.mean', atMost: 20 },
      };
      warned += Math.min(1, (await study(model, { seed })).warnings.length);
    }
  }
  expect(warned).toBeLessThanOrEqual(rounds / 5);
});
