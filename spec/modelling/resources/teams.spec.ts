import {
  Preempted,
  Resource,
  Simulation,
  Team,
  acquireAll,
  hold,
  interrupt,
  now,
  race,
  simulate,
  spawn,
  trace,
} from 'passivate';
import { after, failureOf, logOf } from '../../support';

const people = (...names: string[]) => names.map((name) => new Resource({ name }));

describe('a team', () => {
  test.each<[string, ConstructorParameters<typeof Team>[0]['choose'], string]>([
    ['first', undefined, 'a,b,a,a'],
    ['longest idle', 'longestIdle', 'a,b,c,b'],
    ['chosen', (free) => free.at(-1)!, 'c,b,c,c'],
  ])('gives the %s of its free members', async (_, choose, expected) => {
    const served: unknown[] = [];
    await simulate(() => {
      const team = new Team({ members: people('a', 'b', 'c'), choose });
      for (const [at, duration] of [
        [0, 3],
        [1, 1],
        [4, 1],
        [6, 1],
      ]) {
        after(at, async () => (served.push((await team.acquire()).resource.name), await hold(duration)));
      }
    });
    expect(served.join()).toBe(expected);
  });

  test('shares a member with others by priority and then arrival', async () => {
    const log = await logOf((log) => {
      const [ann] = people('ann');
      const [sales, support] = [new Team({ members: [ann] }), new Team({ members: [ann] })];
      [sales, support, ann, sales, support].forEach((asked, i) =>
        after(i / 10, async () => (await asked.use(1, { priority: i === 4 ? -1 : 0 }), log(i))),
      );
    });
    expect(log).toEqual(['0@1', '4@2', '1@3', '2@4', '3@5']);
  });

  test('moves a preempted job to another member, and has the statistics of a resource', async () => {
    const main = async () => {
      const [a, b] = people('a', 'b');
      const team = new Team({ name: 'team', members: [a, b] });
      spawn(() => b.use(6));
      after(4, () => a.takeDown());
      await team.use(8);
      return now();
    };
    const { value, report } = await simulate(main, { warmUp: 2 });
    expect(value).toBe(10);
    expect(report.metrics).toMatchObject({
      'team.utilization': (2 + 4 + 4) / 16,
      'team.preemptions': 1,
      'a.preemptions': 1,
      'team.totalWait.sum': 2,
      'team.down.mean': 6 / 8,
      'team.waiting.area': 2,
    });
    expect(report.objects.team).toEqual({ kind: 'team', state: { capacity: 2, inUse: 0, waiting: 0 } });
  });

  test.each<[() => unknown, RegExp]>([
    [() => new Team({ members: [] }), /members must be an array that is not empty/],
    [() => new Team({ members: [new Team({ members: people('a') }) as never] }), /must be a Resource/],
    [() => new Team({ members: Array(2).fill(new Resource()) }), /twice/],
    [() => new Team({ members: people('a', 'b') }).acquire({ units: 2 }), /one member.*acquireAll/],
    [() => new Team({ members: people('a'), choose: () => new Resource() }).acquire(), /one of the free members/],
    [() => acquireAll([new Resource(), 2 as never]), /a pair such as \[tugs, 2\]/],
    [() => new Resource().use(() => -1), /the result of duration/],
    [() => new Resource().use(1, { maxWaiting: -1 }), /maxWaiting/],
  ])('%# is refused', async (main, message) => expect((await failureOf(main)).message).toMatch(message));
});

describe('acquireAll', () => {
  test('holds nothing and nobody up while it waits', async () => {
    const log = await logOf((log) => {
      const [nurse, room] = people('nurse', 'room');
      spawn(() => room.use(10));
      after(1, async () => (await acquireAll([nurse, room]), log('A')));
      after(2, async () => (await nurse.acquire(), log('B'), await hold(3)));
    });
    expect(log).toEqual(['B@2', 'A@10']);
  });

  test('finds the members that overlapping teams can all be met from', async () => {
    const { value } = await simulate(async () => {
      const [a, b, c] = people('a', 'b', 'c');
      const { grants } = await acquireAll([[new Team({ members: [a, b, c] }), 2], new Team({ members: [a] })]);
      return grants.map((grant) => grant.resource.name);
    });
    expect(value).toEqual(['b', 'c', 'a']);
  });

  test.each(['release', 'using', 'end'])(
    'frees everything at once by %s, so the next in turn is not overtaken',
    async (how) => {
      const log = await logOf((log) => {
        const both = people('nurse', 'room');
        spawn(async () => {
          const taken = await acquireAll(both);
          using _ = how === 'using' ? taken : undefined;
          await hold(5);
          if (how === 'release') taken.release();
        });
        after(1, async () => (await acquireAll(both), log('both'), await hold(1)));
        for (const one of both) after(2, async () => (await one.acquire(), log('one')));
      });
      expect(log).toEqual(['both@5', 'one@6', 'one@6']);
    },
  );

  test('takes nothing if it times out, is interrupted or loses a race', async () => {
    await simulate(async () => {
      const both = people('nurse', 'room');
      const outage = both[1].takeDown();
      expect(await acquireAll(both, { timeout: 1 })).toBeUndefined();
      expect((await race([() => acquireAll(both), () => hold(1)])).key).toBe(1);
      const waiter = spawn(() => acquireAll(both).catch(() => undefined));
      await hold(1);
      outage.end();
      interrupt(waiter);
      expect(both.map(({ inUse, waiting, stats }) => [inUse, waiting, stats.timeouts, stats.wait.count])).toEqual(
        Array(2).fill([0, 0, 1, 0]),
      );
    });
  });

  test('is part of a deadlock through what it lacks, as a team is through all its members', async () => {
    const { deadlocks } = await simulate(() => {
      const [a, b, c, spare] = people('a', 'b', 'c', 'spare');
      const team = new Team({ name: 'team', members: [a, b] });
      spawn(async () => (await acquireAll([a, b]), await hold(1), await acquireAll([spare, c]))).name = 'p';
      spawn(async () => (await c.acquire(), await hold(2), await team.acquire())).name = 'q';
      spawn(async () => (await hold(3), await new Team({ members: [a, spare] }).acquire()));
    });
    expect(deadlocks).toEqual([{ processes: ['p', 'q'], resources: ['c', 'team'] }]);
  });
});

describe('outages', () => {
  const DAY = [
    [8, 1],
    [12, 0],
    [13, 1],
    [17, 0],
  ].map(([at, capacity]) => ({ at, capacity }));

  test.each([11, 14])('one of four hours from %d composes with a timetable', async (from) => {
    const log = await logOf(async (log) => {
      const machine = new Resource();
      machine.follow(DAY, { period: 24, preempt: true });
      after(from, async () => {
        using _ = machine.takeDown();
        await hold(4);
      });
      await machine.use(6);
      log('done');
    });
    expect(log).toEqual(['done@33']);
  });

  test.each([
    ['time', 'resume', 17],
    ['busy', 'resume', 16],
  ] as const)('a breakdown by %s, with %s, ends a job at %d and lets the run end', async (clock, onPreempt, end) => {
    const { time, reason } = await simulate(async () => {
      const machine = new Resource();
      machine.breakDown({ after: () => 4, repair: () => 1, clock });
      await hold(7);
      await machine.use(8, { onPreempt });
    });
    expect([time, reason]).toEqual([end, 'exhausted']);
  });

  test('a restart draws its duration again, and a resumption does not', async () => {
    for (const [onPreempt, end] of [
      ['restart', 8],
      ['resume', 7],
    ] as const) {
      const durations = [6, 3];
      const { time } = await simulate(() => {
        const machine = new Resource();
        machine.breakDown({ after: () => 4, repair: () => 1 });
        return machine.use(() => durations.shift()!, { onPreempt });
      });
      expect(time).toBe(end);
    }
  });

  test('a failure by busy time as a job ends preempts nobody', async () => {
    const { time, report } = await simulate(async () => {
      const machine = new Resource({ name: 'm' });
      machine.breakDown({ after: () => 1, repair: () => 5, clock: 'busy' });
      for (let i = 0; i < 31; i++) await machine.use(0.1);
    });
    expect([time, report.metrics['m.preemptions'], report.metrics['m.down.area']]).toEqual([
      expect.closeTo(18.1, 9),
      0,
      expect.closeTo(15, 9),
    ]);
  });

  test('a holder hears of one, and a run whose requests can never be met still ends', async () => {
    const { value, reason } = await simulate(async () => {
      const machine = new Resource();
      machine.breakDown({ after: () => 4, repair: () => 1 });
      await machine.acquire();
      const error = await hold(Infinity).catch((error) => error);
      spawn(() => machine.acquire({ units: 2 }));
      return error instanceof Preempted && now();
    });
    expect([value, reason]).toEqual([4, 'exhausted']);
  });
});

test('balks and outages are traced and reported, and only by those that have them', async () => {
  const sim = new Simulation();
  const lines: string[] = [];
  trace(sim, { write: (line) => lines.push(line) });
  sim.enter(() => {
    const [desk, plain] = people('desk', 'plain');
    for (let i = 0; i < 4; i++) spawn(() => desk.use(1, { maxWaiting: 1 }));
    spawn(() => plain.use(1));
    desk.takeDown({ preempt: false }).end();
  });
  await sim.run();
  const { metrics } = sim.report();
  expect(lines.join('\n')).toMatch(/leaves desk with 1 down and 0 in service[^]*balks at desk/);
  expect([metrics['desk.balks'], metrics['desk.wait.count']]).toEqual([2, 2]);
  expect(Object.keys(metrics).filter((name) => /^plain.*(balks|down|totalWait)/.test(name))).toEqual([]);
});
