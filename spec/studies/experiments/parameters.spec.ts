import { Resource, Tally, defineModel, hold, measure, source, stream } from 'passivate';
import { experiment, formatExperiment, optimize, steadyState } from 'passivate/experiment';

const parameters = { rota: [4, 6, 8], staff: { day: 3, night: 2 }, 'staff.day': 50, policy: 'fifo', speed: 1.5 };
const ranges = {
  rota: { from: 2, to: 12, step: 2 },
  'rota.2': { from: 0, to: 20 },
  policy: ['fifo', 'priority'],
  speed: { from: 0.5, to: 3, step: 'any' as const },
};
const main = ({ rota, staff, speed }) => measure('x', () => rota[0] + 10 * rota[1] + 100 * staff.night + speed);
const model = defineModel({ parameters, ranges, labels: { 'rota.0': 'first' }, main });
const scenariosOf = async (options) => (await experiment(model, { replications: 1, ...options })).scenarios;

describe('a path', () => {
  test('sets a part, after any whole, and leaves the defaults alone', async () => {
    const [{ parameters: given }] = await scenariosOf({
      parameters: { 'rota.1': 7, rota: [2, 2, 2], 'staff.night': 9 },
    });
    expect(given).toEqual({ ...parameters, rota: [2, 7, 2], staff: { day: 3, night: 9 } });
    expect([model.parameters.rota, model.parameters.staff]).toEqual([[4, 6, 8], { day: 3, night: 2 }]);
  });

  test("loses to a parameter's own name", async () => {
    const [{ parameters: given }] = await scenariosOf({ parameters: { 'staff.day': 1 } });
    expect(given).toEqual({ ...parameters, 'staff.day': 1 });
  });

  test('is swept, within a scenario that sets the whole, and may have a label', async () => {
    const options = { scenarios: { low: { rota: [2, 2, 2] } }, sweep: { 'rota.0': [3, 5], 'rota.1': [4] } };
    const { scenarios, warnings } = await experiment(model, options);
    expect(scenarios.map(({ name, metrics }) => [name, metrics.x.mean])).toEqual([
      ['low, rota.0=3, rota.1=4', 244.5],
      ['low, rota.0=5, rota.1=4', 246.5],
    ]);
    expect(warnings).toEqual([]);
  });

  test.each([
    [{ parameters: { 'rota.3': 4 } }, /"rota.3".*the parts 0 to 2/],
    [{ parameters: { 'rota.length': 4 } }, /"rota.length"/],
    [{ parameters: { 'staff.nigth': 4 } }, /"staff.nigth".*day, night/],
    [{ parameters: { 'staff.__proto__': {} } }, /Unknown parameter/],
    [{ parameters: { 'speed.0': 4 } }, /speed has no parts/],
    [{ parameters: { 'rota.0': 'four' } }, /rota.0 must be of the type of its default/],
    [{ parameters: { rota: [4], 'rota.1': 4 } }, /rota.1 cannot be set/],
    [{ scenarios: { a: { 'rota.0': 4 } }, sweep: { rota: [[2, 2, 2]] } }, /both swept and set/],
  ])('%j is refused', (options, message) => expect(scenariosOf(options)).rejects.toThrow(message));
});

describe('ranges', () => {
  test('allow any number between the ends, and the more exact one holds', async () => {
    expect(await scenariosOf({ parameters: { rota: [3, 11.5, 20, 2], speed: 0.77 } })).toHaveLength(1);
  });

  test.each([
    [{ parameters: { 'rota.1': 13 } }, /rota.1 is 13.*2 to 12/],
    [{ parameters: { rota: [4, 4, 21] } }, /rota.2 is 21.*0 to 20/],
    [{ scenarios: { a: {}, b: { policy: 'lifo' } } }, /policy is "lifo".*"fifo", "priority"/],
    [{ sweep: { speed: [1, 4] } }, /speed is 4/],
  ])('refuse %j before any run', async (options, message) => {
    const onProgress = jest.fn();
    await expect(scenariosOf({ ...options, onProgress })).rejects.toThrow(message);
    expect(onProgress).not.toHaveBeenCalled();
  });

  test('hold for the other studies too', async () => {
    await expect(steadyState(model, { until: 9, parameters: { speed: 9 } })).rejects.toThrow(/speed is 9/);
    await expect(optimize(model, { space: { rota: { from: 1, to: 3 } }, minimize: 'rota' })).rejects.toThrow(
      /rota.0 is 1/,
    );
  });

  test.each([
    [{ rotas: [1] }, /"rotas", which is not a parameter/],
    [{ speed: { from: 2, to: 3 } }, /speed is 1.5/],
    [{ speed: { from: 3, to: 1 } }, /must go up/],
    [{ speed: { from: 1, to: 3, step: 'all' } }, /step/],
    [{ policy: { from: 1, to: 3 } }, /List them/],
    [[], /must be an object/],
  ])('%j are refused', (wrong, message) =>
    expect(() => defineModel({ parameters, main, ranges: wrong as never })).toThrow(message),
  );
});

describe('in a space', () => {
  test('a range is that of each element, but for those that are set or have their own', async () => {
    const { best, space } = await optimize(model, {
      space: { rota: { from: 2, to: 4 }, 'rota.2': [0, 1] },
      parameters: { 'rota.1': 5 },
      maximize: 'rota - 2*rota.2',
    });
    expect(space).toMatchObject({ parameters: ['rota.0', 'rota.2'], size: 6 });
    expect([best!.name, best!.parameters.rota]).toEqual(['rota=[4,5,0]', [4, 5, 0]]);
  });

  test('an array still lists whole values, and a path that is no parameter is a metric', async () => {
    const costs = defineModel({ parameters, main: ({ rota }) => measure('rota.cost', () => -rota[0]) });
    const { best, objective } = await optimize(costs, {
      space: {
        rota: [
          [2, 9],
          [3, 9],
        ],
      },
      minimize: 'rota.cost',
    });
    expect([best!.name, objective.isMetric]).toEqual(['rota=[3,9]', true]);
  });
});

describe('goals', () => {
  /** Each slot of 10 has observations around its level. One whose level is null has none. */
  const slotted = (goals) =>
    defineModel({
      parameters: { levels: [1, 2, null, 3] },
      slots: { width: 10 },
      goals,
      async main({ levels }) {
        const x = new Tally({ name: 'x' });
        for (const mean of levels) {
          for (let i = 0; mean !== null && i < 20; i++) x.add(stream('x').normal({ mean, sd: 0.1 }));
          await hold(10);
        }
      },
    });
  const verdicts = async (goals) => {
    const [{ goal, goals: each }] = (await experiment(slotted(goals))).scenarios;
    return [goal, each!.map(({ metric, verdict }) => `${metric} ${verdict}`)];
  };

  test('for every slot ask nothing of an empty one, and are missed if one is', async () => {
    expect(await verdicts([{ metric: 'x.mean@', atMost: 2.5 }])).toEqual([
      'missed',
      ['x.mean@0 met', 'x.mean@10 met', 'x.mean@30 missed'],
    ]);
    expect((await verdicts([{ metric: 'x.pooled.mean@', atMost: 4 }]))[0]).toBe('met');
  });

  test('are met only if all are, and one whose metric is lacking is not', async () => {
    const band = [
      { metric: 'x.mean', atLeast: 1 },
      { metric: 'x.mean', atMost: 3 },
    ];
    expect(await verdicts(band)).toEqual(['met', ['x.mean met', 'x.mean met']]);
    expect((await verdicts([...band, { metric: 'x.max', atMost: 2 }]))[0]).toBe('missed');
    expect((await verdicts([...band, { metric: 'y', atMost: 5 }]))[0]).toBe('unclear');
  });

  test('are summed up slot by slot, with the hardest named', async () => {
    const goals = [
      { metric: 'x.mean@', atMost: 2.5 },
      { metric: 'x.min', atLeast: 0.1 },
    ];
    const text = formatExperiment(
      await experiment(slotted(goals), { scenarios: { today: {}, better: { 'levels.3': 2.2 } } }),
    );
    expect(text).toMatch(/^today +2 +0 +1 +30 to 40 +(2\.9|3\.0)/m);
    expect(text).toMatch(/With better:\nslot .*\n0 to 10 .* met\n10 to 20 .* met\n30 to 40 +2\.[12].* met\n/);
    expect(text).toContain('Goals: x.mean at most 2.5 in each of 3 slots, and x.min at least 0.1. Met by better.');
    expect(text).toContain('The hardest goal with better is x.mean@30 at most 2.5');
  });

  test('for every slot say so if the model has no slots', async () => {
    const plain = { ...slotted([{ metric: 'x.mean@', atMost: 9 }]), slots: undefined };
    const { scenarios, warnings } = await experiment(plain);
    expect([scenarios[0].goal, warnings[0].message]).toEqual([undefined, expect.stringContaining('needs slots')]);
    await expect(optimize(plain, { space: { 'levels.0': [1, 2] }, minimize: 'levels.0' })).rejects.toThrow(
      /needs slots/,
    );
  });

  test('for every slot hold in an optimization, for slots that only some designs have', async () => {
    const model = slotted([{ metric: 'x.pooled.mean@', atMost: 2.5 }]);
    const space = { levels: [[1, 1], [1, 1, 1, 9], [1, null, 2], [9]] };
    const { best, goals } = await optimize(model, { space, maximize: ({ levels }) => levels.length });
    expect([best!.name, goals.map(({ metric }) => metric).sort()]).toEqual([
      'levels=[1,null,2]',
      [0, 10, 20, 30].map((at) => `x.pooled.mean@${at}`),
    ]);
  });

  test.each([undefined, 1])('for every slot are not met by serving nobody, with a timeout of %s', async (timeout) => {
    const model = defineModel({
      parameters: { rota: [3, 0] },
      slots: { width: 10 },
      goal: { metric: 'desk.wait.pooled.mean@', atMost: 0.5 },
      main({ rota }) {
        const desk = new Resource({ name: 'desk' });
        desk.follow(rota.map((capacity, i) => ({ at: 10 * i, capacity })));
        source([1, 2, 3, 11, 12, 13], () => desk.use(stream('work').uniform(0.1, 0.2), { timeout }));
      },
    });
    const result = await experiment(model, { replications: 100 });
    const [{ goal, goals }] = result.scenarios;
    expect(formatExperiment(result)).toMatch(/^10 to 20 .* unclear\n[^]*It is in doubt[^]*never served/m);
    expect([goal, goals![1]]).toEqual(['unclear', { metric: 'desk.wait.pooled.mean@10', verdict: 'unclear' }]);
    const { best, guarantee, warnings } = await optimize(model, {
      space: { rota: { from: 0, to: 2 } },
      minimize: 'rota',
    });
    expect([best!.name, guarantee, warnings]).toEqual(['rota=[1,1]', 'all', []]);
  });

  test('say so if a warm-up or a tolerance leaves them asking nothing', async () => {
    const { warnings } = await experiment(slotted([{ metric: 'x.mean@', atMost: 9 }]), { warmUp: 15 });
    expect(warnings).toEqual([{ kind: 'goal', message: expect.stringContaining('inside the warm-up') }]);
    const goals = [
      { metric: 'x.max', atMost: 9, within: 1 },
      { metric: 'x.min', atLeast: 0.2, within: 1 },
    ];
    const result = await optimize(slotted([]), { space: { 'levels.0': [1, 2] }, minimize: 'levels.0', goals });
    expect(result.warnings).toEqual([{ kind: 'goal', message: expect.stringContaining('all of it') }]);
  });

  test.each([
    [20, ['goal']],
    [40, []],
  ])('on a slot of a cycle that is in the warm-up, until %s, have the warnings %j', async (until, kinds) => {
    const main = () => {
      const desk = new Resource({ name: 'desk' });
      source([1, 2, 21], () => desk.use(stream('work').uniform(9, 9.5)));
    };
    const model = defineModel({
      main,
      until,
      warmUp: 10,
      slots: { width: 10, period: 20 },
      headline: ['desk.wait.mean@0'],
    });
    expect((await experiment(model)).warnings.map(({ kind }) => kind)).toEqual(kinds);
  });

  test('cannot be given beside a goal', () =>
    expect(() => defineModel({ main() {}, goals: [], goal: { metric: 'x', atMost: 1 } })).toThrow(/goal or goals/));
});
