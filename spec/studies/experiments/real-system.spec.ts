import { Tally, defineModel, external, measure, stream } from 'passivate';
import { experiment, formatExperiment, formatOptimization, optimize } from 'passivate/experiment';
import logs from '../../bench/calibration/logs';
import { sized } from '../../support';

const study = (model, options = {}) => experiment(defineModel(model), { repeatCheck: false, ...options });
const kinds = ({ warnings }) => warnings.map(({ kind }) => kind);
const width = ({ low, high }) => high - low;
const normal = (mean, sd, observations?) =>
  ({ family: 'normal', mean, sd, ...(observations && { observations }) }) as const;

/** The doubt from data alone, as a standard error. The interval has 25 strata, for which Student's t is 2.064. */
const errorOf = (metric) => Math.sqrt(width(metric.overall) ** 2 - width(metric) ** 2) / 2 / 2.064;

function observe(draw: () => number, count = 200, name = 'x') {
  const tally = new Tally({ name });
  for (let i = 0; i < count; i++) tally.add(draw());
}

const drawing = (distribution, more = {}) => ({ main: () => observe(() => stream('a').draw(distribution)), ...more });

function expectNear(value, expected, share) {
  expect(value / expected).toBeGreaterThan(1 - share);
  expect(value / expected).toBeLessThan(1 + share);
}

describe('the doubt about a mean is its standard deviation over the root of the observations', () => {
  test.each([
    [{ family: 'exponential', mean: 3 }, 3],
    [{ family: 'exponential', rate: 4 }, 0.25],
    [{ family: 'erlang', k: 4, mean: 6 }, 3],
    [{ family: 'gamma', shape: 0.5, scale: 2 }, Math.SQRT2],
    [{ family: 'gamma', shape: 9, scale: 2 }, 6],
    [{ family: 'weibull', shape: 2, scale: 1 }, Math.sqrt(1 - Math.PI / 4)],
    [{ family: 'normal', mean: -5, sd: 2 }, 2],
    [{ family: 'normal', mean: 0, sd: 1, min: 0 }, Math.sqrt(1 - 2 / Math.PI)],
    [{ family: 'lognormal', mean: 10, sd: 4 }, 4],
    [{ family: 'lognormal', mu: 0, sigma: 0.5 }, Math.sqrt(Math.exp(0.5) - Math.exp(0.25))],
    [{ family: 'uniform', min: 0, max: 12 }, Math.sqrt(12)],
    [{ family: 'triangular', min: 0, mode: 3, max: 6 }, Math.sqrt(1.5)],
    [{ family: 'poisson', mean: 4 }, 2],
    [{ family: 'empirical', data: [1, 1, 1, 5] }, Math.sqrt(3)],
    [{ family: 'exponential', mean: 2, zeros: 0.5 }, Math.sqrt(3)],
  ])('%j', async (distribution, sd) => {
    let error = 0;
    for (const seed of [1, 2, 3, 4]) {
      const { scenarios } = await study(drawing({ ...distribution, observations: 100 }), { seed });
      error += errorOf(scenarios[0].metrics['x.mean']) / 4;
    }
    expectNear(error, sd / 10, 0.15);
  });

  test('through a sampler method', async () => {
    const main = () => observe(() => stream('a').gamma({ shape: 9, scale: 2, observations: 100 }));
    expectNear(errorOf((await study({ main }, { resamples: 100 })).scenarios[0].metrics['x.mean']), 0.6, 0.15);
  });

  test('in a slot', async () => {
    const { metrics } = (await study(drawing(normal(50, 10, 25), { slots: { width: 1 } }))).scenarios[0];
    for (const name of ['x.mean@0', 'x.pooled.mean@0']) expectNear(errorOf(metrics[name]), 2, 0.2);
  });

  test('for a pooled mean and a quantile, and in antithetic pairs', async () => {
    const { metrics } = (await study(drawing(normal(50, 10, 25)), { antithetic: true, resamples: 200 })).scenarios[0];
    expectNear(errorOf(metrics['x.mean']), 2, 0.15);
    expectNear(errorOf(metrics['x.pooled.mean']), 2, 0.15);
    // The variance of a normal's quantile is (1 + z²/2) times that of its mean.
    expectNear(errorOf(metrics['x.pooled.p90']), 2 * Math.sqrt(1 + 1.2816 ** 2 / 2), 0.25);
  });
});

describe('the doubt about a count of arrivals', () => {
  const rates = [
    { at: 0, rate: 3 },
    { at: 50, rate: 1 },
  ];
  test.each([
    [{ rate: 2, observed: 400 }, Math.sqrt(200 / 4)],
    [{ rates, period: 100, observed: 400 }, Math.sqrt(200 / 4)],
    // Whitt's variance of a day's count is m + c²m². With c from 20 days, Student's t is 1.07 times the normal's.
    [{ rates, period: 100, observed: 2000, variation: 0.2 }, 1.07 * Math.sqrt((200 + 0.04 * 200 ** 2) / 20)],
  ])('%j', async (options, error) => {
    const main = () => {
      const count = [...stream('calls').arrivals({ ...options, until: 100 })].length;
      measure('count', () => count);
    };
    const [{ metrics, inputs }] = (await study({ main }, { replications: 40 })).scenarios;
    expectNear(errorOf(metrics.count), error, 0.2);
    expect(inputs).toEqual([{ name: 'calls', share: 1 }]);
  });
});

test('inputs share the doubt as their variances do, and one that does not matter has none', async () => {
  const main = () => {
    observe(() => stream('small').draw(normal(0, 1, 50)) + stream('large').draw(normal(0, 2, 50)));
    observe(() => stream('idle').draw(normal(0, 9, 50)), 10, 'y');
  };
  const [{ inputs }] = (await study({ main, headline: ['x.mean'] }, { resamples: 200 })).scenarios;
  expect(inputs!.map(({ name }) => name)).toEqual(['large', 'small', 'idle']);
  expect(inputs!.map(({ share }) => share)).toEqual([0.8, 0.2, 0].map((share) => expect.closeTo(share, 1)));
});

test('equal distributions are one input, in every stream and scenario', async () => {
  const main = ({ shift }) => {
    const other = { observations: 25, sd: 5, mean: 0, family: 'normal' } as const;
    observe(() => shift + stream('first').draw(normal(0, 5, 25)) + stream('second').draw(other));
  };
  const result = await study({ main, parameters: { shift: 0 } }, { sweep: { shift: [0, 1] }, resamples: 100 });
  expect(result.scenarios[1].inputs).toEqual([{ name: 'first', share: 1 }]);
  expectNear(errorOf(result.scenarios[0].metrics['x.mean']), 2, 0.15);
  expect(result.differences[0].metrics['x.mean'].overall).toEqual({ low: expect.closeTo(1), high: expect.closeTo(1) });
});

test('a difference from a scenario with exact inputs has the doubt of the other', async () => {
  const model = { parameters: { input: normal(0, 5) }, main: ({ input }) => observe(() => stream('a').draw(input)) };
  const result = await study(model, { sweep: { input: [normal(0, 5), normal(1, 5, 25)] }, resamples: 100 });
  expect(result.scenarios[0].inputs).toBeUndefined();
  expectNear(errorOf(result.differences[0].metrics['x.mean']), 1, 0.15);
  expect(formatExperiment(result)).not.toMatch(/\*$/m);
});

describe('the further runs', () => {
  async function counted(observations, options = {}) {
    let runs = 0;
    const main = () => (runs++, observe(() => stream('a').draw(normal(0, 1, observations)), 5));
    return { ...(await study({ main }, options)), runs };
  }

  test.each([
    [undefined, {}, 10],
    [50, {}, 10 + 50],
    [50, { replications: 3 }, 3 + 50],
    [50, { replications: 30, maxRuns: 30 }, 30 + 150],
    [50, { replications: 200 }, 200 + 500],
    [50, { replications: 1 }, 1],
    [50, { resamples: 0 }, 10],
    [50, { resamples: 21 }, 10 + 21],
  ])('with %s observations and %j come to %s in all', async (observations, options, runs) => {
    expect((await counted(observations, options)).runs).toBe(runs);
  });

  test('change no other number, whether to a count or to a precision', async () => {
    const bare = (result) => JSON.stringify(result.scenarios, (key, x) => (/overall|inputs/.test(key) ? undefined : x));
    for (const options of [{}, { precision: { metric: 'x.mean', absolute: 0.2 } }])
      expect(bare(await counted(50, options))).toBe(JSON.stringify((await counted(undefined, options)).scenarios));
  });

  test('are counted in the progress', async () => {
    const seen: object[] = [];
    await counted(50, { onProgress: (progress) => seen.push(progress) });
    expect([seen.length, seen.at(-1)]).toEqual([60, { done: 60, total: 60 }]);
  });

  test('must be a count', () => expect(counted(50, { resamples: -1 })).rejects.toThrow(/resamples/));

  test('give no verdict if they are too few', async () => {
    const goal = { metric: 'x.mean', atMost: 99 };
    const result = await study(drawing(normal(0, 1, 50), { goal }), { resamples: 2 });
    expect([result.scenarios[0].goal, kinds(result)]).toEqual(['unclear', ['inputs']]);
  });

  test('do not end the study if the model fails in them, but leave its verdict in doubt', async () => {
    const main = () =>
      observe(() => {
        const x = stream('a').draw(normal(5, 1, 3));
        if (x < 0) throw new Error('negative');
        return x;
      });
    const result = await study({ main, goal: { metric: 'x.mean', atMost: 99 } });
    expect(result.scenarios[0].goal).toBe('unclear');
    expect(result.warnings[0]).toMatchObject({ kind: 'inputs', message: expect.stringMatching(/failed in.*negative/) });
  });

  test('say once that they repeat real work', async () => {
    const main = async ({ n }) => {
      await external(() => Promise.resolve());
      observe(() => stream('a').draw(normal(0, 1, 50)), n);
    };
    const { warnings } = await study({ main, parameters: { n: 1 } }, { sweep: { n: [1, 2] } });
    expect(warnings).toEqual([{ kind: 'inputs', message: expect.stringMatching(/100 further runs.*external/) }]);
  });

  test('notice inputs that are made up as the model runs', async () => {
    const main = () => observe(() => stream('a').draw(normal(stream('b').next(), 1, 50)), 50);
    const result = await study({ main, goal: { metric: 'x.mean', atMost: 99 } });
    expect(result.scenarios[0].goal).toBe('unclear');
    expect(result.warnings[0].message).toMatch(/different fitted inputs/);
  });
});

describe('a verdict', () => {
  const judged = (observations, atMost, options?) =>
    study(drawing(normal(10, 2, observations), { goal: { metric: 'x.mean', atMost } }), options);

  test('asks for the data that would settle it, and not for more runs', async () => {
    const result = await judged(25, 10.4, { replications: 30 });
    expect([result.scenarios[0].goal, kinds(result)]).toEqual(['unclear', ['inputs']]);
    const [, times] = /Collect about (\d+) times as much data on a .*will not settle/.exec(result.warnings[0].message)!;
    const text = formatExperiment(result);
    expect(text.split('\n')[2]).toMatch(/^In the real system, x.mean is between 9\.\d+ and 10\.\d+, with 95%/);
    expect(text).toContain('The data are too few to tell.');
    expect(text).not.toContain('Run it again');
    expect((await judged(25 * Number(times), 10.4, { replications: 30 })).scenarios[0].goal).toBe('met');
  });

  test('asks for runs if the data are plenty', async () => {
    const result = await judged(1e6, 10.03);
    expect([result.scenarios[0].goal, kinds(result)]).toEqual(['unclear', []]);
    expect(formatExperiment(result)).toContain('Run it again');
  });

  test.each([
    [12, 'met'],
    [8, 'missed'],
  ])('that is far from a goal of %s is %s, with no warning', async (atMost, verdict) => {
    const result = await judged(25, atMost);
    expect([result.scenarios[0].goal, kinds(result)]).toEqual([verdict, []]);
  });
});

test('M/M/1 at a load of 0.8, fitted from 200 rows, covers its true wait of 3.07', async () => {
  const count = sized(12, 60);
  const goal = { metric: 'desk.wait.mean', atMost: 2.5 };
  const seen = { model: 0, overall: 0, met: 0 };
  for (let seed = 1; seed <= count; seed++) {
    const [scenario] = (await study({ ...logs.fromLog(logs.systems[0], 200, seed), goal }, { seed })).scenarios;
    const covers = ({ low, high }) => Number(low <= 3.07 && 3.07 <= high);
    seen.model += covers(scenario.metrics[goal.metric]);
    seen.overall += covers(scenario.metrics[goal.metric].overall!);
    seen.met += Number(scenario.goal === 'met');
  }
  expect(seen.overall / count).toBeGreaterThan(0.8);
  expect(seen.model / count).toBeLessThan(0.7);
  expect(seen.met / count).toBeLessThan(0.1);
});

describe('optimize', () => {
  const staffed = (observations) =>
    defineModel({
      parameters: { staff: 1 },
      main: ({ staff }) => observe(() => stream('work').draw(normal(12, 4, observations)) / staff, 50),
    });
  const choose = (observations, atMost, more = {}) =>
    optimize(staffed(observations), {
      ...{ space: { staff: [1, 2, 3, 4] }, minimize: 'staff', repeatCheck: false },
      goals: [{ metric: 'x.mean', atMost, within: 0.05 }],
      ...more,
    });

  test('makes the choice that it would make on exact inputs, with the same runs', async () => {
    const [exact, fitted] = [await choose(undefined, 4.2), await choose(16, 4.2, { maxRuns: 200 })];
    expect(fitted).toMatchObject({ runs: exact.runs, guarantee: 'all', designs: exact.designs });
    expectNear(errorOf(fitted.best!.metrics['x.mean']), 1 / 3, 0.25);
  });

  test.each([
    [
      16,
      4.2,
      { goals: ['x.mean'], rivals: [] },
      /^The data are too few.* Choose staff=3 for now.*\n.*may miss the goal/,
    ],
    [16, 5.7, { goals: [], rivals: ['staff=2'] }, /Choose staff=3 for now.*\n.*staff=2 may prove better/],
    [16, 2.8, { goals: [], rivals: ['staff=4'] }, /^No design seems to do, but the data.*\n.*staff=4 may prove to do/],
    [5000, 4.2, undefined, /^Choose staff=3: .*\nIn the real system/],
  ])('with %s observations and a goal of %s doubts %j', async (observations, atMost, doubts, lines) => {
    const result = await choose(observations, atMost);
    expect(result.dataDoubts).toEqual(doubts);
    expect(kinds(result)).toEqual(doubts ? ['inputs'] : []);
    expect(formatOptimization(result)).toMatch(lines);
  });

  test('does so after a search too', async () => {
    const result = await choose(16, 0.1, {
      space: { staff: { from: 1, to: 5000 } },
      maxRuns: 4000,
      goals: [{ metric: 'x.mean', atMost: 0.1, within: 0.002 }],
    });
    expect([result.guarantee, result.dataDoubts!.goals]).toEqual(['searched', ['x.mean']]);
  });

  test.each([
    [16, ['supplier=1']],
    [5000, undefined],
  ])('with %s observations of each of two suppliers, the rivals are %j', async (observations, rivals) => {
    const main = ({ supplier }) => observe(() => stream('time').draw(normal(10 + supplier, 4, observations)), 50);
    const options = { space: { supplier: [0, 1] }, minimize: 'x.mean', within: 0.1, repeatCheck: false };
    const result = await optimize(defineModel({ parameters: { supplier: 0 }, main }), options);
    expect([result.best!.name, result.dataDoubts?.rivals]).toEqual(['supplier=0', rivals]);
  });
});
