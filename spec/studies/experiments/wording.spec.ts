import { type Labels, Resource, Store, Tally, defineModel, hold, measure, spawn, stream } from 'passivate';
import { experiment, formatExperiment } from 'passivate/experiment';

/** Two jobs of `length` come at once, so the second waits that long and is late. */
const shop = (labels?: Labels) =>
  defineModel({
    parameters: { length: 600 },
    unit: 'minute',
    until: 21_600,
    goal: { metric: 'late.mean', atMost: 0.03 },
    labels,
    main({ length }) {
      const [desk, late] = [new Resource({ name: 'desk' }), new Tally({ name: 'late' })];
      const cost = stream('cost').uniform(10, 20);
      measure('cost', () => cost);
      [0, 1].forEach((each) => late.add(each));
      for (let job = 0; job < 2; job++) spawn(() => desk.use(length));
    },
  });

describe('labels', () => {
  const labels = { late: { label: 'late jobs', unit: '%' }, desk: 'the desk', cost: { unit: 'EUR' } };

  test('give names and units to the summary', async () => {
    const metrics = ['late.count', 'late.sum', 'desk.wait.max', 'desk.utilization', 'cost'];
    const text = formatExperiment(await experiment(shop(labels)), { metrics }).replace(/ {2,}/g, ' | ');
    for (const line of [
      'model: 10 replications, until 15 days, seed 0',
      'late jobs | 50% |',
      'late jobs (number observed) | 2 |',
      'late jobs (total) | 1 |',
      'wait for the desk (highest, hours) | 10 |',
      `utilization of the desk | ${((100 * 1200) / 21_600).toFixed(3)}% |`,
      'cost (EUR) |',
      'Goal: late jobs at most 3%.',
    ])
      expect(text).toContain(line);
  });

  test('change no number, and leave other metrics their exact names', async () => {
    const [bare, labelled] = await Promise.all([shop(), shop({ cost: 'outlay' })].map((model) => experiment(model)));
    expect({ ...labelled, model: bare.model }).toEqual(bare);
    expect(formatExperiment(labelled)).toMatch(/^late\.mean +0\.5 [^]*^outlay [^]*late\.mean at most 0\.03/m);
  });

  test('cannot move the cursor', async () => {
    const text = formatExperiment(await experiment(shop({ late: { label: 'a\x1b[2J\nb', unit: '\x07' } })));
    expect(text).toContain('Goal: a\\x1b[2J\\x0ab');
    expect(text.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  });

  test('that cover nothing give a warning', async () => {
    const { warnings } = await experiment(shop({ ...labels, length: 'job length', lat: 'typo' }));
    expect(warnings.filter(({ kind }) => kind === 'labels')).toEqual([
      { kind: 'labels', message: expect.stringMatching(/^labels has "lat", but/) },
    ]);
  });

  test.each([
    [['late'], /labels must be an object such as/],
    [{ late: 3 }, /labels\.late must be a string, or an object/],
    [{ late: '' }, /labels\.late must be a string that is not empty/],
    [{ late: { units: '%' } }, /labels\.late.*"units"/],
    [{ late: { unit: 100 } }, /labels\.late\.unit must be a string/],
  ])('%j is refused', (bad, message) => {
    expect(() => shop(bad as Labels)).toThrow(message);
  });
});

test.each([
  [90, '90 minutes'],
  [480, '8 hours'],
  [2160, '1.5 days'],
  [10_000, '10000 minutes (about 6.9 days)'],
])('%p minutes read as %s', async (until, words) => {
  expect(formatExperiment(await experiment(shop(), { until, replications: 1 }))).toContain(`until ${words},`);
});

describe('a goal that is too close to call', () => {
  const coin = (atMost: number) =>
    defineModel({
      goal: { metric: 'x', atMost },
      main() {
        const x = stream('x').normal({ mean: 0, sd: 1 });
        measure('x', () => x);
      },
    });

  test('says how many replications would settle it, and how often one run misses', async () => {
    const { mean, high, values } = (await experiment(coin(0))).scenarios[0].metrics.x;
    const bound = mean + (high - mean) / 2.99;
    const text = formatExperiment(await experiment(coin(bound)));
    const missed = values.filter((x) => x > bound).length;
    // A power of 80% takes (2.8 sd / gap)² runs, which is 138 for a gap of a third of Student's half-width.
    const advised = Number(/Too close to call.\nRun it again with about (\d+) replications/.exec(text)![1]);
    expect(Math.abs(advised / 138 - 1.15)).toBeLessThan(0.15);
    expect(text).toContain(`Of the 10 single runs, ${missed} (${10 * missed}%) missed the goal.`);
  });

  test('says so when no number of them is likely to', async () => {
    const { mean } = (await experiment(coin(0))).scenarios[0].metrics.x;
    expect(formatExperiment(await experiment(coin(mean + 1e-4)))).toContain(
      'More replications are unlikely to settle it',
    );
  });
});

test('a verdict that a warning has overturned is not called close', async () => {
  const model = defineModel({
    until: 100,
    goal: { metric: 'sold', atMost: 500 },
    async main() {
      const [shelf, sold] = [new Store({ name: 'shelf' }), stream('sold').uniform(50, 51)];
      measure('sold', () => sold);
      shelf.tryPut('loaf');
      shelf.tryGet();
      for (;;) await hold(1).then(() => shelf.put('loaf'));
    },
  });
  const text = formatExperiment(await experiment(model));
  expect(text).toMatch(/It is in doubt, because of a warning[^]*backlogs: \['shelf'\]/);
  expect(text).not.toMatch(/close to call/);
});
