// Changes that come together: those of timetables and breakdowns at one instant, and what a process holds as it ends.
import {
  Resource,
  Simulation,
  Team,
  acquireAll,
  all,
  hold,
  kill,
  now,
  schedule,
  simulate,
  spawn,
  stream,
} from 'passivate';
import { after, logOf } from '../../support';

const shift = (from: number, to: number, capacity = 1) => [
  { at: from, capacity },
  { at: to, capacity: 0 },
];
const closed = (...names: string[]) => names.map((name) => new Resource({ name, capacity: 0 }));

describe.each([
  ['in order', (calls: (() => unknown)[]) => calls.forEach((call) => call())],
  ['backwards', (calls: (() => unknown)[]) => calls.reverse().forEach((call) => call())],
])('with the timetables given %s', (_, give) => {
  test.each([undefined, 24])('the late shift takes over the urgent job (period %s)', async (period) => {
    const main = async (log) => {
      const [early, late] = closed('early', 'late');
      const team = new Team({ name: 'team', members: [early, late] });
      give([
        () => early.follow(shift(6, 14), { period, preempt: true }),
        () => late.follow(shift(14, 22), { period, preempt: true }),
      ]);
      after(12, async () => (await team.use(4, { priority: 0 }), log('urgent')));
      after(13, async () => (await team.use(6, { priority: 1 }), log('routine')));
    };
    expect(await logOf(main)).toEqual(['urgent@16', 'routine@22']);
    const { metrics } = (await simulate(() => main(() => 0), { warmUp: 7, until: 21 })).report;
    expect([metrics['team.capacity.min'], metrics['team.capacity.max']]).toEqual([1, 1]);
  });

  test.each([0, 8])('choose sees all who come on shift together, by timetables given at %d', async (given) => {
    const log = await logOf((log) => {
      const members = closed('a', 'b');
      const choose = (free: Resource[]) => (log(free.map(({ name }) => name)), free.at(-1)!);
      const team = new Team({ members, choose });
      spawn(async () => log((await team.acquire()).resource.name));
      after(given, () => give(members.map((each) => () => each.follow(shift(8, 16)))));
    });
    expect(log).toEqual(['a,b@8', 'b@8']);
  });

  test.each([0, 8])('those who come on shift together at %d have idled equally long', async (from) => {
    const { value } = await simulate(async () => {
      const members = closed('a', 'b');
      const team = new Team({ members, choose: 'longestIdle' });
      give(members.map((each) => () => each.follow(shift(from, 16))));
      await hold(9);
      return (await team.acquire()).resource.name;
    });
    expect(value).toBe('a');
  });

  test('a joint request is not overtaken as both open, nor served as one closes and the other opens', async () => {
    const run = (second: number) =>
      logOf((log) => {
        const [a, b] = closed('a', 'b');
        give([() => a.follow(shift(8, 12)), () => b.follow(shift(second, 17))]);
        spawn(async () => (await acquireAll([a, b]), log('both'), await hold(1)));
        for (const one of [a, b]) spawn(async () => (await one.use(1), log(one.name)));
      });
    expect(await run(8)).toEqual(['both@8', 'a@10', 'b@10']);
    expect(await run(12)).toEqual(['a@9', 'b@13']);
  });

  test('a repair and a failure at one instant hand the job over too', async () => {
    const log = await logOf((log) => {
      const [a, b] = [new Resource(), new Resource()];
      const times =
        (...values: number[]) =>
        () =>
          values.shift() ?? Infinity;
      give([
        () => a.breakDown({ after: times(14), repair: times(100) }),
        () => b.breakDown({ after: times(1), repair: times(13) }),
      ]);
      const team = new Team({ members: [a, b] });
      after(12, async () => (await team.use(4), log('first')));
      after(13, async () => (await team.use(6), log('second')));
    });
    expect(log).toEqual(['first@16', 'second@22']);
  });

  test('resources that have nothing to do with one another serve in the order in which they were made', async () => {
    const log = await logOf((log) => {
      const both = closed('a', 'b');
      give(both.map((each) => () => each.follow(shift(8, 16))));
      for (const each of [...both].reverse()) spawn(() => each.use(() => (log(each.name), stream('work').next())));
    });
    expect(log).toEqual(['a@8', 'b@8']);
  });
});

test('a run does not stop between the changes of one instant, and each is an event', async () => {
  const sim = new Simulation();
  const all = sim.enter(() => closed(...Array.from({ length: 5000 }, (_, i) => `r${i}`)));
  sim.enter(() => all.forEach((each) => each.follow(shift(8, 16))));
  expect(await sim.run({ until: () => now() >= 8 })).toMatchObject({ time: 8, events: 5000 });
  expect(all.every(({ capacity }) => capacity === 1)).toBe(true);
});

describe('what a process still holds comes free together', () => {
  const run = (holder: (a: Resource, b: Resource) => unknown) =>
    logOf((log) => {
      const [a, b] = [new Resource(), new Resource()];
      holder(a, b);
      after(1, async () => (await acquireAll([a, b]), log('both'), await hold(1)));
      for (const one of [a, b]) after(2, async () => (await one.use(3), log('one')));
    });
  const together = ['both@5', 'one@9', 'one@9'];

  test('as it ends', async () =>
    expect(await run((a, b) => spawn(async () => (await a.acquire(), await b.acquire(), await hold(5))))).toEqual(
      together,
    ));

  test('as it is killed, in the middle of an all too', async () => {
    const branches = (a, b) => all([() => a.acquire(), () => b.acquire(), () => hold(9)]);
    for (const body of [branches, async (a, b) => (await a.acquire(), await b.acquire(), await hold(9))])
      expect(await run((a, b) => ((victim) => schedule(5, () => kill(victim)))(spawn(body, a, b)))).toEqual(together);
  });

  test('but releases by using are one by one', async () => {
    const holder = async (a: Resource, b: Resource) => {
      using _a = await a.acquire();
      using _b = await b.acquire();
      await hold(5);
    };
    expect(await run((a, b) => spawn(holder, a, b))).toEqual(['one@8', 'one@8', 'both@8']);
  });

  test('so a request that may preempt evicts nobody whom it need not', async () => {
    const { report } = await simulate(() => {
      const r = new Resource({ name: 'r', capacity: 3 });
      spawn(async () => (await r.acquire(), await r.acquire(), await hold(5)));
      spawn(() => r.use(9, { priority: 2 }));
      after(1, () => r.use(1, { units: 2, priority: 1, preempt: true }));
    });
    expect([report.metrics['r.preemptions'], report.metrics['r.wait.max']]).toEqual([0, 4]);
  });
});

describe('a joint request for things that are on different timetables', () => {
  const run = (first, second, ask = (a, b) => [a, b], breaks = false) =>
    simulate(async () => {
      const [a, b] = closed('a', 'b');
      a.follow(shift(first[0], first[1]), { period: first[2] ?? 24 });
      b.follow(shift(second[0], second[1]), { period: second[2] ?? 24 });
      if (breaks) a.breakDown({ after: () => stream('a').exponential({ mean: 9 }), repair: () => 1 });
      await acquireAll(ask(a, b));
      return now();
    });

  test.each<Parameters<typeof run>>([
    [
      [8, 12],
      [13, 17],
    ],
    [
      [8, 12],
      [12, 17],
    ],
    [
      [0.1, 0.1 + 0.2, 0.7],
      [0.3, 0.5, 0.7],
    ],
    [
      [8, 12],
      [13, 17, 168],
    ],
    [[8, 12], [13, 17], undefined, true],
    [[8, 12], [13, 17], (a, b) => [[new Team({ members: [a, b] }), 2]]],
    [[8, 12], [8, 12], (a) => [a, new Team({ members: [a] })]],
  ])('does not keep the run going if they are never there together: %j and %j', async (...given) => {
    const { reason, time, value, report } = await run(...given);
    expect([reason, time, value, report.warnings]).toEqual(['exhausted', 0, undefined, []]);
  });

  // The second opens at 13, 38, 63 and so on, an hour later each day, and first within 8 to 12 on the 20th day.
  test('waits for periods that differ to bring them together', async () => {
    expect((await run([8, 12], [13, 14, 25])).value).toBe(13 + 19 * 25);
    expect((await run([8, 12], [13, 14, 24 + Math.SQRT2])).value).toBe(14 * 24 + 8);
  });
});
