import { Resource, Store, Tally, defineModel, hold, measure, now, ratio, simulate, source, stream } from 'passivate';
import { experiment, formatOptimization, optimize, steadyState } from 'passivate/experiment';
import shapes from '../../bench/calibration/shapes';
import { sized } from '../../support';

const study = (model, options = {}) => experiment(defineModel(model), { repeatCheck: false, ...options });
const choose = (model, options) => optimize(defineModel(model), { repeatCheck: false, ...options });
const kinds = ({ warnings }) => warnings.map(({ kind }) => kind);
const outcome = (result) => [result.scenarios[0].goal, kinds(result)];
const shape = (name) => shapes.find((each) => each.name.startsWith(name)).model;

function serve(name, capacity, rate, options?) {
  const desk = new Resource({ name, capacity });
  source(stream(`${name} arrivals`).arrivals({ rate }), () => desk.use(stream(name).exponential({ mean: 1 }), options));
  return desk;
}

test.each(shapes.map((each) => [each.name, each]))('%s', async (_, { model, isOverloaded }) => {
  for (let seed = 1; seed <= sized(2, 4); seed++) {
    const result = await study(model, { seed });
    expect(outcome(result)).toEqual(
      isOverloaded ? ['unclear', expect.arrayContaining([expect.any(String)])] : ['met', []],
    );
  }
});

describe('a saturated resource', () => {
  function main() {
    const [desk, press] = [serve('desk', 1, 0.5), serve('press', 1, 1.3)];
    measure('throughput', () => (60 * press.stats.wait.count) / now());
    measure('cost', () => desk.stats.wait.sum + press.stats.wait.sum);
  }

  test.each([
    [{ metric: 'desk.wait.mean', atMost: 5 }, 'met'],
    [{ metric: 'desk.wait.pooled.p90', atMost: 10 }, 'met'],
    [{ metric: 'desk.waiting.mean', atMost: 5 }, 'met'],
    [{ metric: 'throughput', atLeast: 30 }, 'met'],
    [{ metric: 'throughput', atLeast: 52 }, 'unclear'],
    [{ metric: 'press.wait.mean', atMost: 60 }, 'unclear'],
    [{ metric: 'press.waiting.mean', atMost: 100 }, 'unclear'],
    [{ metric: 'cost', atMost: 1e6 }, 'unclear'],
  ])('has its warnings, and leaves %j %s', async (goal, verdict) => {
    expect(outcome(await study({ main, until: 300, goal }))).toEqual([verdict, ['unsettled', 'left-waiting']]);
  });

  test.each(['press', 'press.waiting'])('raises no doubt if backlogs has %s', async (name) => {
    const model = { main, until: 300, goal: { metric: 'cost', atMost: 1e6 } };
    expect(outcome(await study({ ...model, backlogs: [name] }))).toEqual(['met', []]);
    expect(outcome(await study({ ...model, backlogs: ['desk'] }))[0]).toBe('unclear');
  });

  test('is still doubted if backlogs misspells it, which is said', async () => {
    const { warnings } = await study({ main, until: 300, backlogs: ['pres'] });
    expect(kinds({ warnings })).toEqual(['unsettled', 'left-waiting', 'backlogs']);
    expect(warnings[0].message).toContain("backlogs: ['press']");
    expect(() => defineModel({ main, backlogs: 'press' as never })).toThrow(/backlogs.*a list of names/);
  });
});

test('a store that nobody takes from is a line if somebody does in another scenario', async () => {
  function main({ workers }) {
    const jobs = new Store({ name: 'jobs' });
    source(stream('arrivals').arrivals({ rate: 0.5 }), () => jobs.put(1));
    source(Array(workers).fill(0), async () => {
      for (;;) await hold(await jobs.get());
    });
  }
  const { warnings } = await study({ main, parameters: { workers: 1 }, until: 200 }, { sweep: { workers: [0, 1] } });
  expect(warnings.filter(({ kind }) => kind === 'unsettled').map(({ scenario }) => scenario)).toEqual(['workers=0']);
});

test('a store that is polled too seldom is a line', async () => {
  function main() {
    const jobs = new Store({ name: 'jobs' });
    source(stream('arrivals').arrivals({ rate: 2 }), () => jobs.put(1));
    source(stream('polls').arrivals({ rate: 1 }), () => void jobs.tryGet());
  }
  expect(kinds(await study({ main, until: 200 }))).toEqual(['unsettled']);
});

test('a line that grows with nothing random in it is not taken for a closed one', async () => {
  async function main() {
    const desk = new Resource({ name: 'desk' });
    source(
      Array.from({ length: 200 }, (_, i) => i),
      () => desk.use(1.5),
    );
  }
  expect(kinds(await study({ main, until: 199 }))).toEqual(['unsettled', 'left-waiting']);
});

test.each([undefined, 'oven'])(
  'jobs that a breakdown has paused are not left waiting for the resource %s',
  async (name) => {
    async function main() {
      const oven = new Resource({ name, capacity: 3 });
      source([0, 0, 0], async () => {
        for (;;) await oven.use(7);
      });
      await hold(stream('failure').uniform(50, 60));
      oven.takeDown();
      await hold(100);
    }
    expect((await study({ main, until: 100 })).warnings).toEqual([]);
  },
);

test('runs with no observation matter only to a mean of the runs', async () => {
  const model = shape('A kind of customer');
  const [ofRuns, unsaid] = [{ metric: 'rare.mean', atMost: 20 }, undefined].map((goal) => ({ ...model, goal }));
  const options = { replications: 30 };
  expect(kinds(await study(model, options))).toEqual([]);
  expect(kinds(await study(ofRuns, options))).toEqual(['missing']);
  expect(kinds(await study(unsaid, options))).toEqual(['missing']);
});

describe('an objective', () => {
  const waitingRoom = {
    parameters: { room: 1 },
    until: 100,
    main: ({ room }) => void serve('desk', 1, 3, { maxWaiting: room }),
  };
  const staffed = {
    parameters: { servers: 1 },
    until: 100,
    main({ servers }) {
      const desk = serve('desk', servers, 1.5);
      measure('cost', () => 50 * servers + desk.stats.wait.sum);
    },
  };

  test('on waits is in doubt if the best turns most away', async () => {
    const result = await choose(waitingRoom, { space: { room: [1, 5, 10] }, minimize: 'desk.wait.pooled.mean' });
    expect([result.best.name, result.guarantee, kinds(result)]).toEqual(['room=1', 'none', ['gave-up']]);
    expect(formatOptimization(result)).not.toMatch(/^Choose/m);
  });

  test('that is also a goal has its warning once', async () => {
    const metric = 'desk.wait.pooled.mean';
    const options = { space: { room: [1, 5] }, minimize: metric, goals: [{ metric, atMost: 9 }] };
    expect(kinds(await choose(waitingRoom, options))).toEqual(['gave-up']);
  });

  test('is in doubt if it is least because nobody is served', async () => {
    const result = await choose(staffed, { space: { servers: { from: 0, to: 4 } }, minimize: 'cost' });
    expect([result.best.name, result.guarantee]).toEqual(['servers=0', 'none']);
    expect(kinds(result)).toContain('left-waiting');
  });

  test('is not in doubt for the lines of the designs that lost', async () => {
    const result = await choose(staffed, { space: { servers: { from: 1, to: 4 } }, minimize: 'cost' });
    expect([result.best.name, result.guarantee, kinds(result)]).toEqual(['servers=3', 'all', []]);
  });
});

describe('a goal', () => {
  function main() {
    const desk = serve('desk', 1, 0.3, { timeout: 1 });
    const [late, small] = [new Tally({ name: 'late' }), new Tally({ name: 'small' })];
    for (let i = 0; i < 50; i++) {
      late.add(Number(stream('late').bernoulli(0.3)));
      small.add(stream('small').next());
    }
    const { stats } = desk;
    ratio(
      'lost',
      () => stats.timeouts,
      () => stats.timeouts + stats.wait.count,
    );
    ratio(
      'delay',
      () => stats.wait.sum,
      () => stats.wait.count,
    );
    measure('scrap', () => small.mean);
  }
  const model = { main, until: 200, labels: { scrap: { unit: '%' } } };

  test.each([
    [{ metric: 'late.mean', atMost: 5 }, /at most 5 cannot be missed, .* For 5%, give 0.05/],
    [{ metric: 'late.pooled.mean', atLeast: 90 }, /cannot be met/],
    [{ metric: 'desk.utilization', atMost: 80 }, /cannot be missed, .* For 80%, give 0.8/],
    [{ metric: 'lost.pooled', atMost: 5 }, /cannot be missed/],
    [{ metric: 'scrap', atMost: 2 }, /cannot be missed/],
    [{ metric: 'desk.wait.mean', atLeast: 0 }, /cannot be missed, because desk.wait.mean is never below 0/],
  ])('of %j has a warning', async (goal, message) => {
    expect((await study({ ...model, goal })).warnings).toEqual([
      { kind: 'goal', message: expect.stringMatching(message) },
    ]);
  });

  test.each(['small.mean', 'delay.pooled', 'desk.wait.mean', 'late.sum'])('on %s may be above 1', async (metric) => {
    expect(outcome(await study({ ...model, goal: { metric, atMost: 40 } }))).toEqual(['met', []]);
  });

  test('of optimize has it too', async () => {
    const sized = { parameters: { servers: 1 }, until: 50, main: ({ servers }) => void serve('desk', servers, 0.5) };
    const goals = [{ metric: 'desk.utilization', atMost: 80 }];
    expect(kinds(await choose(sized, { space: { servers: [1, 2] }, minimize: 'servers', goals }))).toEqual(['goal']);
  });
});

describe('a ratio with a warm-up', () => {
  const warningsOf = async (sides, warmUp = 100) => {
    function main() {
      const desk = new Resource({ name: 'desk' });
      const plain = { came: 0, lost: 0, cameLater: 0 };
      ratio('r', ...sides(desk.stats, plain));
      source(stream('arrivals').arrivals({ rate: 2 }), async (arrived) => {
        plain.came++;
        if (arrived > warmUp) plain.cameLater++;
        if (!(await desk.use(1, { timeout: 1 }))) plain.lost++;
      });
    }
    return (await simulate(main, { until: 200, warmUp })).report.warnings;
  };

  test.each([
    [
      (stats, plain) => [() => stats.timeouts, () => plain.came],
      /reset the numerator of the ratio "r" and not its denominator/,
    ],
    [(stats, plain) => [() => plain.lost, () => stats.wait.count], /reset the denominator/],
    [(stats) => [() => stats.wait.count, now], /reset the numerator/],
  ])('has a warning if only one side is reset: %s', async (sides, message) => {
    expect(await warningsOf(sides)).toEqual([expect.stringMatching(message)]);
    expect(await warningsOf(sides, 0)).toEqual([]);
  });

  test.each([
    (stats) => [() => stats.timeouts, () => stats.wait.count],
    (_, plain) => [() => plain.lost, () => plain.came],
    (stats, plain) => [() => stats.timeouts, () => plain.cameLater],
    (stats) => [() => stats.timeouts, () => 100],
    (stats) => [() => stats.timeouts, () => now() - 100],
    (stats) => [() => stats.timeouts, () => (now() < 200 ? undefined.length : 1)],
  ])('has none for %s', async (sides) => expect(await warningsOf(sides)).toEqual([]));
});

test('a confidence of 0.05 has a warning', async () => {
  const model = defineModel({ main: () => void serve('desk', 1, 0.2), until: 4000 });
  const message = expect.stringMatching(/confidence is 0.05, .* give 0.95/);
  expect((await study(model, { confidence: 0.05, until: 100 })).warnings).toEqual([{ kind: 'confidence', message }]);
  expect((await steadyState(model, { confidence: 0.05 })).warnings).toEqual([message]);
  expect((await study(model, { confidence: 0.8, until: 100 })).warnings).toEqual([]);
});

describe('parameters', () => {
  const parameters = {
    staff: { day: 3, night: 2 },
    wards: [{ beds: 4 }],
    mix: { ward1: 1, wardA: 1 },
    work: { family: 'exponential', mean: 1 },
    spare: 1,
    size: 1,
  };
  const model = { parameters, main: ({ size }) => new Tally({ name: 'x' }).add(size * stream('x').next()) };
  const messages = ({ warnings }) => warnings.map(({ message }) => message);

  test.each([
    [{ staff: { day: 3, nigth: 4 } }, 'staff has "nigth", and its default has "night"'],
    [{ staff: { day: 3, night: 2, Night: 4 } }, 'staff has "Night"'],
    [{ staff: { day: 3, evening: 4 } }, 'staff has "evening"'],
    [{ wards: [{ beds: 1 }, { bed: 2 }] }, 'wards.1 has "bed"'],
  ])('have a warning for the key in %j', async (given, message) => {
    expect(messages(await study(model, { parameters: given }))).toEqual([expect.stringContaining(message)]);
  });

  test.each([
    { work: { family: 'lognormal', mean: 1, sd: 2 } },
    { work: { family: 'uniform', min: 1, max: 2 } },
    { staff: { day: 3, night: 2, weekend: 1 } },
    { mix: { ward1: 1, wardA: 1, ward2: 1, wardB: 1 } },
  ])('have none for %j', async (given) => expect(messages(await study(model, { parameters: given }))).toEqual([]));

  test.each([
    { sweep: { spare: [1, 2] } },
    { sweep: { spare: [1, 2], size: [1, 2] } },
    { scenarios: { a: {}, b: { spare: 2 }, c: { size: 2 } } },
  ])('have a warning if one that changes nothing is varied, as in %j', async (options) => {
    expect(messages(await study(model, options))).toEqual([expect.stringMatching(/^Changing spare changed no figure/)]);
  });

  test('have none if it matters in some scenario', async () => {
    const main = ({ size, spare }) => new Tally({ name: 'x' }).add(Math.min(size, spare) * stream('x').next());
    expect(messages(await study({ parameters, main }, { sweep: { spare: [1, 2, 3], size: [1, 2] } }))).toEqual([]);
  });

  test('have that warning from optimize too', async () => {
    const options = { space: { spare: [1, 2], size: [1, 2] }, minimize: 'x.mean' };
    expect(messages(await choose(model, options))).toEqual([expect.stringMatching(/^Changing spare/)]);
  });
});
