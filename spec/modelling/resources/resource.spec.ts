import {
  Preempted,
  Resource,
  Signal,
  Simulation,
  Store,
  all,
  hold,
  interrupt,
  join,
  kill,
  race,
  schedule,
  simulate,
  spawn,
  waitUntil,
} from 'passivate';
import { after, logOf } from '../../support';

test('no unit leaks after reneging', async () => {
  const log = await logOf((log) => {
    const beds = new Resource({ capacity: 2 });
    for (const _ of 'AB') spawn(() => beds.use(10));
    after(1, async () => log(await beds.acquire({ timeout: 3 })));
    for (const name of 'DE') after(11, async () => (await beds.acquire(), log(name), await hold(5)));
  });
  expect(log).toEqual(['undefined@4', 'D@11', 'E@11']);
});

test.each([
  [undefined, ['B@6', 'C@6']],
  [3, ['C@4']],
])('nobody overtakes the head (its timeout: %p)', async (timeout, expected) => {
  const log = await logOf((log) => {
    const r = new Resource({ capacity: 5 });
    spawn(() => r.use(6, { units: 4 }));
    after(1, async () => (await r.acquire({ units: 3, timeout })) && log('B'));
    after(2, async () => (expect(r.tryAcquire()).toBeUndefined(), await r.acquire(), log('C')));
  });
  expect(log).toEqual(expected);
});

describe('preemption', () => {
  test('evicts the latest of several units, who resume in their old places', async () => {
    const log = await logOf((log) => {
      const r = new Resource({ capacity: 6 });
      for (const name of 'abcd') spawn(async () => (await r.use(10, { priority: 1 }), log(name)));
      after(2, () => r.use(3, { units: 4, preempt: true }));
      after(3, async () => (await r.use(1, { priority: 1, units: 3 }), log('late')));
    });
    expect(log).toEqual(['a@10', 'b@10', 'late@11', 'c@13', 'd@13']);
  });

  test('evicts nobody unless that frees enough, and never an equal', async () => {
    const log = await logOf((log) => {
      const r = new Resource({ capacity: 2 });
      spawn(() => r.use(4, { priority: 0 }));
      spawn(async () => {
        await r.acquire({ priority: 5 });
        await hold(9).catch((error) => log(error instanceof Preempted && `${error.remaining} ${error.by?.name}`));
      });
      after(1, () => r.use(1, { units: 2, preempt: true })).name = 'urgent';
    });
    expect(log).toEqual(['5 urgent@4']);
  });

  test('at the instant that a job ends does not make it queue again', async () => {
    const log = await logOf(async (log) => {
      const r = new Resource();
      spawn(async () => (await r.use(2, { priority: 1 }), log('done')));
      await hold(2);
      await r.use(5, { preempt: true });
    });
    expect(log).toEqual(['done@2']);
  });
});

describe('capacity', () => {
  const shifts = [
    { at: 2, capacity: 1 },
    { at: 6, capacity: 0 },
    { at: 9, capacity: 1 },
  ];

  test.each([false, true])('a shift ends as a job does (preempt: %s)', async (preempt) => {
    const log = await logOf((log) => {
      const r = new Resource({ capacity: 0 });
      r.follow(shifts, { preempt });
      for (const name of 'abc') spawn(async () => (await r.use(4), log(name)));
    });
    expect(log).toEqual(['a@6', 'b@13', 'c@17']);
  });

  test('a repeating timetable wraps round, and lets the run end with its last job', async () => {
    const { time, reason } = await simulate(async () => {
      const r = new Resource();
      r.follow(shifts.slice(0, 2), { period: 10, preempt: true });
      await r.use(9);
    });
    expect([time, reason]).toEqual([23, 'exhausted']);
  });

  test('a conditional wait sees each shift, and does not keep the run alive', async () => {
    const log = await logOf(async (log) => {
      const r = new Resource();
      r.follow(shifts.slice(0, 2), { period: 10 });
      await waitUntil(() => r.capacity === 1);
      await waitUntil(() => r.capacity === 0);
      log('closed');
      await waitUntil(() => false);
    });
    expect(log).toEqual(['closed@6']);
  });

  test('utilization keeps what is in use through a warm-up', async () => {
    const main = () => {
      const r = new Resource({ name: 'r' });
      after(2, () => r.use(12));
    };
    const { report } = await simulate(main, { warmUp: 10, until: 20 });
    expect(report.metrics['r.utilization']).toBe(0.4);
  });

  test('utilization is over capacity time, and a request granted at once never waits', async () => {
    const main = () => {
      const r = new Resource({ name: 'r', capacity: 2 });
      schedule(6, () => r.setCapacity(1));
      return r.use(8);
    };
    const { report } = await simulate(main, { until: 10 });
    expect(report.metrics).toMatchObject({
      'r.utilization': 0.5,
      'r.waiting.max': 0,
      'r.wait.count': 1,
      'r.wait.mean': 0,
    });
  });
});

test("a waiter's priority can be changed, and a grant passed on", async () => {
  const log = await logOf(async (log) => {
    const r = new Resource();
    {
      using grant = await r.acquire();
      grant.passTo(spawn(() => hold(5)));
    }
    for (const name of 'ab') spawn(async () => (await r.use(1), log(name)));
    await hold(1);
    r.line[1].priority = -1;
  });
  expect(log).toEqual(['b@6', 'a@7']);
});

test('a line of 40,000 with priorities, half of which time out, serves the rest in order', async () => {
  const served: number[] = [];
  const { report } = await simulate(async () => {
    const r = new Resource({ name: 'r', capacity: 0 });
    const waiter = async (priority: number, timeout?: number) =>
      (await r.acquire({ priority, timeout })) && served.push(priority);
    for (let i = 0; i < 40_000; i++) spawn(waiter, (i * 7919) % 97, i % 2 ? (i % 89) / 100 : undefined);
    await hold(1);
    r.setCapacity(1);
  });
  expect(report.metrics['r.timeouts']).toBe(20_000);
  expect(served.join()).toBe([...served].sort((a, b) => a - b).join());
});

describe('races', () => {
  test("the winner's grant passes to the parent, and a loser that was served gives its own back", async () => {
    await simulate(async () => {
      const [a, b] = [new Resource({ capacity: 0 }), new Resource({ capacity: 0 })];
      schedule(1, () => (a.setCapacity(1), b.setCapacity(1)));
      const { key, value } = await race([() => a.acquire(), () => b.acquire()]);
      expect([key, value.process?.name, a.inUse, b.inUse, b.stats.wait.count]).toEqual([0, 'main', 1, 0, 0]);
    });
  });

  test.each(['error', 'interrupt'])('an %s in all kills the rest and releases what was granted', async (how) => {
    const log = await logOf(async (log) => {
      const r = new Resource();
      const parent = spawn(async () => {
        const fail = async () => (await hold(how === 'error' ? 1 : 9), Promise.reject(new Error('bad')));
        await all([() => r.acquire(), fail, () => hold(9).finally(() => log('killed'))]).catch((error) =>
          log(error.name),
        );
        log(r.inUse);
      });
      if (how === 'interrupt') schedule(1, () => interrupt(parent));
      await join(parent);
    });
    expect(log).toEqual(['killed@1', `${how === 'error' ? 'Error' : 'Interrupt'}@1`, '0@1']);
  });

  test('a loser does not preempt as the loser ahead of it leaves', async () => {
    const { value } = await simulate(async () => {
      const r = new Resource();
      spawn(() => r.use(9, { priority: 1 }));
      await hold(1);
      await race([() => race([() => r.acquire(), () => r.acquire({ preempt: true })]), () => hold(1)]);
      return r.stats.preemptions;
    });
    expect(value).toBe(0);
  });

  test('a parent has its result before anybody whom the losers made way for can run', async () => {
    const log = await logOf(async (log) => {
      const r = new Resource();
      spawn(async () => (await r.acquire({ priority: 1 }), await hold(9).catch(() => kill(parent))));
      const parent = after(1, async () => log((await race([() => r.acquire(), () => hold(2)])).key));
      after(2, () => r.acquire({ preempt: true }));
    });
    expect(log).toEqual(['1@3']);
  });

  test('the result of an inner race is not lost when its loser makes way for a preemption of the parent', async () => {
    const log = await logOf(async (log) => {
      const [r, store] = [new Resource(), new Store<string>()];
      await r.acquire({ priority: 1 });
      after(1, () => r.acquire({ preempt: true }));
      after(2, () => store.put('x'));
      const inner = async () => (await race([() => r.acquire(), () => store.get()])).value;
      log((await race([inner])).value);
      await hold(1).catch((error) => log(error.name));
    });
    expect(log).toEqual(['x@2', 'Preempted@2']);
  });

  test('all gives results by place or by name', async () => {
    const { value, time } = await simulate(async () => [
      await all([async () => (await hold(2), 'a'), () => 1]),
      await all({ x: () => 2 }),
      await all([]),
    ]);
    expect([value, time]).toEqual([[['a', 1], { x: 2 }, []], 2]);
  });
});

describe('deadlocks', () => {
  async function check(
    build: (take: (name: string, ...steps: (() => Promise<unknown>)[]) => void, a: Resource, b: Resource) => void,
  ) {
    const sim = new Simulation();
    sim.enter(() => {
      const take = (name: string, ...steps: (() => Promise<unknown>)[]) => {
        spawn(async () => {
          for (const step of steps) await step().then(() => hold(1));
        }).name = name;
      };
      take('bystander', () => hold(1e9));
      build(take, new Resource({ name: 'a' }), new Resource({ name: 'b' }));
    });
    await sim.run({ until: 10 });
    return sim;
  }

  test('a cycle is found while others go on', async () => {
    const sim = await check((take, a, b) => {
      take(
        'p',
        () => a.acquire(),
        () => b.acquire(),
      );
      take(
        'q',
        () => b.acquire(),
        () => a.acquire(),
      );
    });
    expect(sim.deadlocks()).toEqual([{ processes: ['p', 'q'], resources: ['b', 'a'] }]);
    expect(sim.waiting()).toEqual([
      { process: 'p', on: 'b', since: 1 },
      { process: 'q', on: 'a', since: 1 },
    ]);
  });

  test('so is one through a child', async () => {
    const sim = await check((take, a) =>
      take(
        'p',
        () => a.acquire(),
        () => all([() => a.acquire(), () => hold(99)]),
      ),
    );
    expect(sim.deadlocks()).toEqual([{ processes: ['p', 'p/0'], resources: ['a'] }]);
  });

  test.each<[string, (a: Resource) => Promise<unknown>]>([
    ['a timeout', (a) => a.acquire({ timeout: 99 })],
    ['a race that can be won', (a) => race([() => a.acquire(), () => hold(99)])],
    ['a shift to come', (a) => (a.follow([{ at: 99, capacity: 2 }]), a.acquire())],
    ['a shift that will preempt', (a) => (a.follow([{ at: 99, capacity: 0 }], { preempt: true }), a.acquire())],
    ['a holder that waits for a signal', () => new Signal().wait()],
    ['a closed resource', () => new Resource({ capacity: 0 }).acquire()],
    ['a long line', () => hold(99)],
  ])('%s makes none', async (_, second) => {
    const sim = await check((take, a, b) => {
      take(
        'p',
        () => a.acquire(),
        () => b.acquire(),
      );
      take(
        'q',
        () => b.acquire(),
        () => second(a),
      );
    });
    expect(sim.waiting().length).toBeGreaterThan(0);
    expect(sim.deadlocks()).toEqual([]);
  });
});

test('a killed holder releases', async () => {
  const log = await logOf(async (log) => {
    const r = new Resource();
    const holder = spawn(async () => (await r.acquire(), await hold(9)));
    schedule(2, () => kill(holder));
    await hold(1);
    await r.acquire();
    log('granted');
  });
  expect(log).toEqual(['granted@2']);
});
