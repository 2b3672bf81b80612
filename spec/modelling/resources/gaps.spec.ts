// What happens between a change in a resource's books and a process's hearing of it, and at the edges of rounding.
import {
  Container,
  Queue,
  Resource,
  Store,
  Team,
  acquireAll,
  all,
  formatReport,
  hold,
  interrupt,
  kill,
  minutes,
  now,
  passivate,
  race,
  schedule,
  simulate,
  spawn,
  stream,
} from 'passivate';
import { after, logOf } from '../../support';

describe('a request that is served, and loses its unit before it resumes', () => {
  const run = (low: (r: Resource) => Promise<unknown>) =>
    simulate(async () => {
      const r = new Resource({ name: 'r' });
      spawn(async () => (await r.use(10, { preempt: true }), await r.use(5, { preempt: true })));
      await hold(1);
      return [Boolean(await low(r)), now()];
    });

  test('has waited all along, and was not preempted', async () => {
    const { value, report } = await run((r) => r.use(2, { priority: 1 }));
    expect(value).toEqual([true, 17]);
    expect(report.metrics).toMatchObject({
      'r.wait.max': 14,
      'r.wait.count': 3,
      'r.preemptions': 0,
      'r.totalWait.max': 14,
    });
  });

  test('keeps its timeout, and hears nothing of it', async () => {
    expect((await run((r) => r.use(2, { priority: 1, timeout: 12 }))).value).toEqual([false, 13]);
    expect((await run((r) => r.acquire({ priority: 1 }))).value).toEqual([true, 15]);
  });

  test('so the waits of a queue that stops after each part add up to the area under its line', async () => {
    const main = async () => {
      const machine = new Resource({ name: 'm' });
      const part = async () => {
        await machine.use(stream('work').exponential({ mean: 0.5 }), { priority: 1 });
        await machine.use(0.2, { preempt: true });
      };
      for (let i = 0; i < 5000; i++) (await hold(stream('gaps').exponential({ mean: 1 })), spawn(part));
    };
    const { metrics } = (await simulate(main)).report;
    expect(metrics['m.wait.sum']).toBeCloseTo(metrics['m.waiting.area'], 6);
    expect([metrics['m.wait.count'], metrics['m.preemptions']]).toEqual([10_000, 0]);
  });
});

describe('a preempted job keeps its place', () => {
  const run = (meddle: (victim) => unknown) =>
    logOf((log) => {
      const r = new Resource({ capacity: 3 });
      const victim = spawn(async () =>
        log(
          await r.use(10, { units: 3, priority: 1 }).then(
            () => 'V',
            () => 'left',
          ),
        ),
      );
      after(1, async () => (await r.use(20, { units: 2, priority: 1 }), log('W')));
      after(2, async () => (await r.acquire({ preempt: true }), meddle(victim), await hold(1)));
    });

  test('from the moment that it is evicted', async () => expect(await run(() => undefined)).toEqual(['V@11', 'W@31']));
  test('until it is killed', async () => expect(await run(kill)).toEqual(['left@2', 'W@22']));
  test('or interrupted', async () => expect(await run(interrupt)).toEqual(['left@2', 'W@22']));
});

describe('items enter a store in the order of their puts', () => {
  const run = (late: (store: Store<string>, early) => unknown) =>
    logOf(async (log) => {
      const store = new Store<string>({ capacity: 2 });
      for (const item of 'ab') await store.put(item);
      const early = after(1, () => store.put('early').catch(() => undefined));
      await hold(5);
      await store.take(2);
      await late(store, early);
      for (let item; (item = await store.get({ timeout: 1 }));) log(item);
    });

  test('with put', async () => expect(await run((store) => store.put('late'))).toEqual(['early@5', 'late@5']));
  test('with tryPut', async () => expect(await run((store) => store.tryPut('late'))).toEqual(['early@5', 'late@5']));
  test('and the later is not lost if the earlier is withdrawn', async () => {
    expect(await run(async (store, early) => (await store.put('late'), interrupt(early)))).toEqual(['late@5']);
  });
});

test.each([3, 365, 1009, 99_991])('a container gives and takes %d equal parts, and no more', async (parts) => {
  const { value } = await simulate(async () => {
    const tank = new Container({ capacity: 1000, level: 1000 });
    const seen: unknown[] = [];
    for (const call of ['get', 'put'] as const) {
      for (let i = 0; i < parts; i++) await tank[call](1000 / parts);
      seen.push(tank.level, await tank[call](1e-6, { timeout: 1 }));
    }
    return seen;
  });
  expect(value).toEqual([0, undefined, 1000, undefined]);
});

describe.each([true, false])('jobs that fill a shift exactly (preempt: %s)', (preempt) => {
  test.each([20, 6, 12, 10, 30, 1])('of %d minutes end with it, and the next waits for the morning', async (length) => {
    const count = 480 / length;
    const ends: number[] = [];
    const main = () => {
      const r = new Resource({ name: 'r' });
      r.follow(
        [
          { at: 8, capacity: 1 },
          { at: 16, capacity: 0 },
        ],
        { period: 24, preempt },
      );
      for (let i = 0; i <= count; i++) spawn(async () => (await r.use(minutes(length)), ends.push(now())));
    };
    const { metrics } = (await simulate(main, { unit: 'hour' })).report;
    expect(ends.slice(-2)).toEqual([expect.closeTo(16, 9), expect.closeTo(32 + length / 60, 9)]);
    expect([metrics['r.preemptions'], metrics['r.wait.count']]).toEqual([0, count + 1]);
  });
});

test('an infinite capacity leaves out the figures that it would make wrong', async () => {
  const main = () => {
    const r = new Resource({ name: 'r' });
    r.follow([
      { at: 0, capacity: 1 },
      { at: 10, capacity: Infinity },
      { at: 20, capacity: 1 },
    ]);
    for (let i = 0; i < 10; i++) after(10, () => r.use(10));
  };
  const { report } = await simulate(main, { until: 30 });
  expect(Object.entries(report.metrics).filter(([name]) => /utilization|capacity/.test(name))).toEqual([
    ['r.capacity.value', 1],
    ['r.capacity.min', 1],
    ['r.capacity.p50', 1],
  ]);
  expect(JSON.parse(JSON.stringify(report))).toEqual(report);
  expect((await simulate(main, { until: 30, warmUp: 25 })).report.metrics['r.utilization']).toBe(0);
});

describe('when only a repeating timetable is left', () => {
  const run = (until) => {
    let r: Resource;
    const main = () =>
      (r = new Resource()).follow(
        [
          { at: 0, capacity: 1 },
          { at: 8, capacity: 2 },
        ],
        { period: 24 },
      );
    return simulate(main, { until: () => until(r) }).then(({ reason, time }) => [reason, time]);
  };

  test('a test that never comes true ends the run', async () =>
    expect(await run(() => false)).toEqual(['exhausted', 24]));
  test('a test of the capacity is met', async () => expect(await run((r) => r.capacity === 2)).toEqual(['until', 8]));
  test('so is one of the clock', async () => expect(await run(() => now() >= 1000)).toEqual(['until', 1008]));
});

describe('warnings', () => {
  const warningsOf = async (main: () => unknown) => (await simulate(main)).report.warnings;
  const rows = [{ at: 8, capacity: 2 }];

  test.each<[string, () => unknown, RegExp]>([
    [
      'a release scheduled by a process that ends',
      async () => {
        const grant = await new Resource({ name: 'bed' }).acquire();
        schedule(5, () => grant.release());
      },
      /bed was released late.*passTo/,
    ],
    [
      'a grant handed over without passTo',
      async () => {
        using grant = await new Resource({ name: 'bed' }).acquire();
        after(5, () => grant.release());
        await hold(1);
      },
      /bed was released late/,
    ],
    [
      'service before the first row of a timetable',
      () => {
        const desk = new Resource({ name: 'desk' });
        desk.follow(rows);
        after(7, () => desk.use(1));
      },
      /desk served somebody before the first row.*at 8/,
    ],
    [
      'a store whose order reads the clock',
      () => {
        const store = new Store<number>({ name: 'jobs', order: (a, b) => Math.abs(a - now()) - Math.abs(b - now()) });
        [1, 2].forEach((x) => store.tryPut(x));
      },
      /order of jobs looks at the clock/,
    ],
    [
      'a queue whose order does',
      () => {
        const queue = new Queue<number>({ order: (a, b) => a * now() - b });
        [1, 2].forEach((x) => queue.add(x));
      },
      /order of Queue#1/,
    ],
    [
      'a deadlock',
      async () => {
        const fork = new Resource({ name: 'fork' });
        for (;;) await fork.acquire();
      },
      /^Deadlock: 1 process waits for ever on fork: main/,
    ],
  ])('%s gets one', async (_, main, message) =>
    expect(await warningsOf(main)).toEqual([expect.stringMatching(message)]),
  );

  test('their sound counterparts get none', async () => {
    const main = async () => {
      const [bed, chosen, unused] = [new Resource(), new Resource({ capacity: 1 }), new Resource()];
      for (const each of [chosen, unused]) each.follow(rows);
      await chosen.use(1);
      after(8, () => unused.use(1));
      using grant = await bed.acquire();
      grant.passTo(after(5, () => (grant.release(), grant.release())));
    };
    expect(await warningsOf(main)).toEqual([]);
  });
});

test('processes that are left unfinished are counted', async () => {
  const main = () => {
    for (let i = 0; i < 1000; i++) spawn(passivate);
    spawn(() => hold(9));
    spawn(() => new Resource({ capacity: 0 }).acquire({ timeout: 9 }));
    kill(spawn(passivate));
  };
  const { report } = await simulate(main, { until: 1 });
  expect(report).toMatchObject({ unfinished: 1002, waiting: 1001 });
  expect(formatReport(report)).toMatch(/1001 processes are still waiting/);
});

describe('a branch does not evict the process that it acts for', () => {
  test.each<[string, (r: Resource) => Promise<unknown>]>([
    ['in a race', (r) => race([() => r.acquire({ preempt: true }), () => hold(3)])],
    ['in a race within an all', (r) => all([() => race([() => r.use(1, { preempt: true }), () => hold(3)])])],
    ['through a team', (r) => all([() => new Team({ members: [r] }).acquire({ preempt: true, timeout: 3 })])],
  ])('%s', async (_, ask) => {
    const { value } = await simulate(async () => {
      const r = new Resource();
      const grant = await r.acquire({ priority: 5 });
      await ask(r);
      return [now(), grant.held, r.stats.preemptions];
    });
    expect(value).toEqual([3, true, 0]);
  });

  test('but takes the next victim', async () => {
    const { value } = await simulate(async () => {
      const r = new Resource({ capacity: 2 });
      spawn(() => r.use(9, { priority: 4 }));
      const grant = await r.acquire({ priority: 5 });
      await hold(1);
      await race([() => r.acquire({ preempt: true })]);
      return [now(), grant.held, r.stats.preemptions];
    });
    expect(value).toEqual([1, true, 1]);
  });
});

describe('a number of units to give back', () => {
  const givers: [string, (r: Resource) => Promise<(units: unknown) => void>][] = [
    ['release', (r) => r.acquire({ units: 2 }).then((grant) => grant.release.bind(grant))],
    ['release', (r) => acquireAll([r, r]).then((grants) => grants.release.bind(grants))],
    ['end', async (r) => ((outage) => outage.end.bind(outage))(r.takeDown({ units: 2 }))],
  ];

  test.each(givers)('is refused by %s, and nothing goes back, unless it is all of them', async (call, take) => {
    await simulate(async () => {
      const r = new Resource({ capacity: 2 });
      const giveBack = await take(r);
      expect(() => giveBack(1)).toThrow(`${call} gives back all the units`);
      expect(r.tryAcquire()).toBeUndefined();
      giveBack(2);
      giveBack({ type: 'click' });
      expect(r.tryAcquire({ units: 2 })).toBeDefined();
    });
  });
});
