import { Resource, Simulation, Team, acquireAll, hold, now, simulate, spawn, stream } from 'passivate';
import { after, failureOf, inTurn, logOf, sized } from '../../support';

const DAY = [
  { at: 8, capacity: 1 },
  { at: 16, capacity: 0 },
];

test('repairs wait for the crew by priority, hold it, and count the wait as down', async () => {
  const { report } = await simulate(() => {
    const crew = new Resource({ name: 'crew' });
    spawn(() => crew.use(4));
    [0, -1].forEach((priority, i) => {
      const machine = new Resource({ name: `m${i}` });
      machine.breakDown({ after: inTurn(1 + i), repair: () => 3, crew, priority });
      spawn(() => machine.use(5));
    });
  });
  expect(report.time).toBe(14);
  expect(report.metrics).toMatchObject({
    'm0.down.area': 9,
    'm1.down.area': 5,
    'crew.busy.area': 10,
    'crew.wait.sum': 2 + 6,
  });
});

test("a repair stops with its crew's shift, and is handed over within a team", async () => {
  const run = (hasLateShift: boolean) =>
    logOf(async (log) => {
      const [early, late, machine] = [0, 0, 1].map((capacity) => new Resource({ capacity }));
      early.follow(DAY, { period: 24, preempt: true });
      if (hasLateShift) late.follow([{ at: 16, capacity: 1 }]);
      machine.breakDown({ after: inTurn(14), repair: () => 5, crew: new Team({ members: [early, late] }) });
      await (await machine.acquire()).work(15);
      log('done');
    });
  expect([await run(false), await run(true)]).toEqual([['done@36'], ['done@20']]);
});

test('without preemption the crew is called when the unit is free', async () => {
  const { report } = await simulate(() => {
    const [machine, crew] = ['m', 'crew'].map((name) => new Resource({ name }));
    machine.breakDown({ after: inTurn(2), repair: () => 3, crew, preempt: false });
    for (let i = 0; i < 2; i++) spawn(() => machine.use(10));
    after(9, () => crew.use(2));
  });
  expect([report.time, report.metrics['m.down.area'], report.metrics['crew.wait.sum']]).toEqual([24, 4, 1]);
});

// Palm's machine-repair model: from n machines down, the next state is (5 − n) λ / (min(n + 1, 2) μ) times as likely.
test('five machines and two fitters are down as often as the finite-source queue says', async () => {
  const weights = [1];
  for (let n = 0; n < 5; n++) weights.push((weights[n] * (5 - n) * 0.3) / Math.min(n + 1, 2));
  const expected = weights.reduce((sum, weight, n) => sum + n * weight, 0) / weights.reduce((a, b) => a + b);
  const main = () => {
    const crew = new Resource({ capacity: 2 });
    const members = Array.from({ length: 5 }, () => new Resource());
    const draw = (rate: number) => () => stream('times').exponential({ rate });
    for (const each of members) each.breakDown({ after: draw(0.3), repair: draw(1), crew });
    new Team({ name: 'all', members });
  };
  const { report } = await simulate(main, { until: sized(10_000, 50_000) });
  expect(Math.abs(report.metrics['all.down.mean'] / expected - 1)).toBeLessThan(0.04);
});

describe('a crew that never catches up', () => {
  const shop = (use: (machines: Resource[], crew: Resource) => unknown) => () => {
    const crew = new Resource({ name: 'crew' });
    crew.follow(DAY, { period: 24, preempt: true });
    const machines = [0, 1, 2].map((i) => new Resource({ name: `m${i}` }));
    machines.forEach((each, i) => each.breakDown({ after: () => 1 + i, repair: () => 6, crew }));
    return use(machines, crew);
  };

  test.each<[string, Parameters<typeof shop>[0], number]>([
    ['nobody needs a machine', () => hold(10), 10],
    // The third repair has the second day's last four hours, and the third day's first two.
    ['a job waits for the last in its line', ([, , last]) => last.use(4), 59],
    ['a job waits for the crew itself', async (_, crew) => (await hold(10), crew.use(1)), 59],
    ['a job can never be served', async ([first]) => (await hold(10), first.acquire({ units: 2 })), 10],
  ])('lets the run end when %s', async (_, use, end) => {
    const { time, reason, report } = await simulate(shop(use));
    expect([time, reason, report.warnings]).toEqual([end, 'exhausted', []]);
  });

  test('and when an until test never comes true', async () => {
    const { time, reason, report } = await simulate(
      shop(() => 0),
      { until: () => false },
    );
    expect([time < 400, reason, report.warnings]).toEqual([true, 'exhausted', []]);
  });
});

test('a crew that is itself under repair is waited for, and crews that wait for one another are a deadlock', async () => {
  const run = (isCircle: boolean) =>
    simulate(async () => {
      const [machine, crane, fitter] = ['machine', 'crane', 'fitter'].map((name) => new Resource({ name }));
      fitter.follow(DAY, { period: 24 });
      crane.breakDown({ after: inTurn(1), repair: () => 2, crew: fitter });
      machine.breakDown({ after: inTurn(2), repair: () => 3, crew: crane });
      if (isCircle) fitter.breakDown({ after: inTurn(3), repair: () => 1, crew: crane });
      await machine.use(3);
      return now();
    });
  expect(await run(false)).toMatchObject({ value: 14, deadlocks: [] });
  const { time, deadlocks } = await run(true);
  expect([time, deadlocks.map(({ resources }) => resources.sort())]).toEqual([3, [['crane', 'fitter', 'machine']]]);
});

test('an operator who is held by the job that waits for the repair is a deadlock', async () => {
  const { deadlocks, time } = await simulate(async () => {
    const [machine, operator] = ['machine', 'operator'].map((name) => new Resource({ name }));
    machine.follow(DAY, { period: 24 });
    machine.breakDown({ after: () => 10, repair: () => 1, crew: operator });
    await (await acquireAll([machine, operator])).grants[0].work(5);
  });
  expect([time, deadlocks]).toEqual([
    10,
    [{ processes: ['main', 'machine repair'], resources: ['machine', 'operator'] }],
  ]);
});

test.each([
  [() => ({ crew: 'fitter' }), /crew must be a Resource or a Team, but it is "fitter"/],
  [() => ({ priority: 1 }), /crew must be a Resource or a Team, but it is undefined/],
  [() => ({ crew: new Resource(), priority: NaN }), /priority must be a number/],
  [() => ({ crew: new Simulation().enter(() => new Resource()) }), /another simulation/],
])('%# is refused', async (options, message) => {
  const main = () => new Resource().breakDown({ after: () => 1, repair: () => 1, ...(options() as object) });
  expect((await failureOf(main)).message).toMatch(message);
});
