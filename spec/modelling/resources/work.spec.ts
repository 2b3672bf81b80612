import {
  Interrupt,
  Preempted,
  Resource,
  Simulation,
  Store,
  Team,
  acquireAll,
  all,
  hold,
  interrupt,
  kill,
  measure,
  now,
  race,
  schedule,
  simulate,
  spawn,
  stream,
} from 'passivate';
import { after, failureOf, inTurn, logOf } from '../../support';

const outage = (r: Resource, from: number, to: number, options = {}) =>
  schedule(from, () => ((down) => schedule(to - from, () => down.end()))(r.takeDown(options)));
const job = (r: Resource | Team, duration: number, done: () => void, at = 0, options = {}) =>
  after(at, async () => {
    using grant = await r.acquire(options);
    await grant.work(duration);
    done();
  });
const areas = ({ stats }: Resource | Team) => [stats.busy.area, stats.blocked.area, stats.down.area];

describe('work', () => {
  test('is paused by an outage, and goes on ahead of all who wait, which is no wait and no preemption', async () => {
    let r: Resource;
    const log = await logOf((log) => {
      r = new Resource();
      job(r, 10, () => log('first'));
      job(r, 1, () => log('urgent'), 3, { priority: -5, maxWaiting: 1 });
      outage(r, 2, 5);
    });
    expect(log).toEqual(['first@13', 'urgent@14']);
    expect([...areas(r!), r!.stats.preemptions, r!.stats.wait.count, r!.stats.waiting.area]).toEqual([
      11, 0, 3, 0, 2, 10,
    ]);
  });

  test('is paused by every closure that preempts, and by no other', async () => {
    const run = (preempt: boolean) =>
      logOf((log) => {
        const r = new Resource();
        r.follow(
          [
            { at: 8, capacity: 1 },
            { at: 16, capacity: 0 },
          ],
          { period: 24, preempt },
        );
        job(r, 20, () => log('done'));
      });
    expect([await run(true), await run(false)]).toEqual([['done@60'], ['done@28']]);
  });

  test.each<[string, (r: Resource) => unknown]>([
    ['an outage', (r) => outage(r, 2, 9, { units: 1 })],
    [
      'a closure',
      (r) =>
        r.follow(
          [
            { at: 2, capacity: 1 },
            { at: 9, capacity: 2 },
          ],
          { preempt: true },
        ),
    ],
  ])('waits for its own unit after %s, while the other serves on', async (_, stop) => {
    const log = await logOf((log) => {
      const r = new Resource({ capacity: 2 });
      job(r, 4, () => log('spared'));
      job(r, 10, () => log('paused'));
      job(r, 1, () => log('later'), 3);
      stop(r);
    });
    expect(log).toEqual(['spared@4', 'later@5', 'paused@17']);
  });

  test('keeps the rest of its units while one is out, and stays with its member of a team', async () => {
    const log = await logOf((log) => {
      const [r, spare] = [new Resource({ capacity: 2 }), new Resource({ capacity: 2 })];
      job(new Team({ members: [r, spare] }), 10, () => log('both'), 0, { units: 2 });
      job(r, 1, () => log('one'), 3);
      outage(r, 2, 5, { units: 1 });
    });
    expect(log).toEqual(['both@13', 'one@14']);
  });

  test('that is repaired after hours goes on in the morning', async () => {
    const log = await logOf((log) => {
      const r = new Resource();
      r.follow(
        [
          { at: 8, capacity: 1 },
          { at: 16, capacity: 0 },
        ],
        { period: 24, preempt: true },
      );
      job(r, 8, () => log('done'));
      outage(r, 14, 20);
    });
    expect(log).toEqual(['done@34']);
  });

  test('that ends as an outage begins is done, and the next waits for its end', async () => {
    const log = await logOf(async (log) => {
      const r = new Resource();
      r.breakDown({ after: inTurn(5), repair: () => 3, clock: 'busy' });
      using grant = await r.acquire();
      await grant.work(5);
      log(grant.held);
      await hold(1);
      await grant.work(2);
      log(areas(r));
    });
    expect(log).toEqual(['true@5', '7,0,3@10']);
  });

  test.each([
    [4, 4, 6],
    [2.5, 3, 8],
  ])('throws Preempted for a request at %d', async (asked, thrown, remaining) => {
    const { value } = await simulate(async () => {
      const r = new Resource();
      if (asked < 4) outage(r, 2, 3);
      after(asked, () => r.use(1, { priority: -1, preempt: true }));
      const grant = await r.acquire();
      const error = await grant.work(10).catch((error) => error);
      return [error instanceof Preempted, now(), error.remaining, grant.held];
    });
    expect(value).toEqual([true, thrown, remaining, false]);
  });

  test('in a branch tells its parent what was left', async () => {
    const { value } = await simulate(async () => {
      const r = new Resource();
      after(2, () => r.use(1, { priority: -1, preempt: true }));
      const grant = await r.acquire();
      return all([() => grant.work(5), () => hold(20)]).catch((error) => error.remaining);
    });
    expect(value).toBe(3);
  });

  test.each([
    [24, 0],
    [undefined, 1],
  ])('beside units that stay open, with the period %s, has %d warnings', async (period, count) => {
    const { report } = await simulate(() => {
      const r = new Resource({ name: 'r', capacity: 2 });
      r.follow(
        [
          { at: 0, capacity: 2 },
          { at: 8, capacity: 1 },
        ],
        { period, preempt: true },
      );
      for (const duration of [9, 10]) job(r, duration, () => 0);
    });
    expect(report.warnings).toEqual(Array(count).fill(expect.stringMatching(/Work on r waits for units that.*never/)));
  });

  test('can be interrupted in a pause, and taken up again', async () => {
    const log = await logOf((log) => {
      const r = new Resource();
      outage(r, 2, 6);
      const worker = spawn(async () => {
        using grant = await r.acquire();
        const error = await grant.work(10).catch((error) => error);
        log([error instanceof Interrupt, error.remaining, grant.held]);
        await grant.work(error.remaining);
        log('done');
      });
      schedule(3, () => interrupt(worker));
    });
    expect(log).toEqual(['true,8,true@3', 'done@14']);
  });

  test('that is killed in a pause, or loses a race, leaves the unit to the next', async () => {
    for (const isRace of [true, false]) {
      const log = await logOf((log) => {
        const r = new Resource();
        outage(r, 2, 6);
        const worker = spawn(async () => {
          const grant = await r.acquire();
          await (isRace ? race([() => grant.work(10), () => hold(4)]) : grant.work(10));
        });
        schedule(5, () => kill(worker));
        job(r, 1, () => log('next'), 1);
      });
      expect(log).toEqual(['next@7']);
    }
  });

  test('on the grants of acquireAll pauses each by itself', async () => {
    const { value } = await simulate(async () => {
      const both = [new Resource(), new Resource()];
      outage(both[0], 1, 4);
      using taken = await acquireAll(both);
      await all(taken.grants.map((grant) => () => grant.work(5)));
      return [now(), ...both.map(areas)];
    });
    expect(value).toEqual([8, [5, 0, 3], [8, 3, 0]]);
  });

  test('that is paused for good is shown as waiting, and lets the run end', async () => {
    const { reason, time, waiting, deadlocks } = await simulate(async () => {
      const r = new Resource({ name: 'r', capacity: 2 });
      r.follow(
        [
          { at: 0, capacity: 2 },
          { at: 12, capacity: 3 },
        ],
        { period: 24 },
      );
      (job(r, 5, () => 0), job(r, 5, () => 0));
      schedule(2, () => r.takeDown({ units: 1 }));
    });
    expect([reason, time, waiting.map(({ on, since }) => [on, since]), deadlocks]).toEqual([
      'exhausted',
      5,
      [['r', 2]],
      [],
    ]);
  });

  test.each<[(r: Resource) => Promise<unknown>, RegExp]>([
    [
      (r) => r.acquire().then((grant) => (schedule(1, () => grant.release()), grant.work(4))),
      /released before the work/,
    ],
    [async (r) => (await r.acquire()).work(-1), /work: duration must be/],
    [(r) => r.acquire().then((grant) => (grant.release(), grant.work(1))), /already been released/],
    [(r) => r.acquire().then((grant) => all([() => grant.work(1), () => grant.work(1)])), /already at work/],
    [(r) => r.acquire().then((grant) => (spawn(() => grant.work(1)), hold(2))), /another process holds.*passTo/],
  ])('%# is refused', async (main, message) =>
    expect((await failureOf(() => main(new Resource()))).message).toMatch(message),
  );
});

describe('time held outside work and use', () => {
  const line = (start) => async () => {
    const machine = new Resource({ name: 'm' });
    const team = new Team({ name: 'team', members: [machine] });
    const buffer = new Store({ capacity: 1 });
    machine.breakDown({ after: () => 5, repair: () => 1, clock: 'busy' });
    await hold(start);
    await machine.use(1);
    after(20 - start, () => buffer.get());
    for (const part of [1, 2]) {
      using grant = await team.acquire();
      await grant.work(1.5);
      await buffer.put(part);
    }
    await machine.use(2);
  };

  test('is blocked, over the whole run, and stops a busy clock', async () => {
    const { time, report } = await simulate(line(2));
    expect(time).toBe(24);
    expect(report.metrics).toMatchObject({
      'm.blocked.area': 15,
      'm.blocked.mean': 15 / 24,
      'team.blocked.area': 15,
      'm.busy.area': 21,
      'm.down.area': 1,
    });
    expect((await simulate(line(2), { warmUp: 10 })).report.metrics['m.blocked.area']).toBe(11);
  });

  test('is a deadlock that a busy clock will never end', async () => {
    const { deadlocks } = await simulate(() => {
      const both = [new Resource(), new Resource()];
      both[0].breakDown({ after: () => 100, repair: () => 1, clock: 'busy' });
      for (const i of [0, 1]) spawn(async () => (await (await both[i].acquire()).work(1), await both[1 - i].acquire()));
    });
    expect(deadlocks).toHaveLength(1);
  });

  test('is not reported by a resource that has had no work, and gives way to a measure of that name', async () => {
    const { report } = await simulate(async () => {
      await new Resource({ name: 'plain' }).acquire();
      measure('own.blocked', () => 7);
      await (await new Resource({ name: 'own' }).acquire()).work(1);
    });
    expect(Object.entries(report.metrics).filter(([name]) => name.includes('blocked'))).toEqual([['own.blocked', 7]]);
  });
});

describe('a failure', () => {
  test('that does not preempt is repaired once the unit is free', async () => {
    const { time, report } = await simulate(() => {
      const m = new Resource({ name: 'm' });
      m.breakDown({ after: inTurn(2), repair: () => 3, preempt: false });
      for (let i = 0; i < 2; i++) spawn(() => m.use(10));
    });
    expect([time, report.metrics['m.down.area'], report.metrics['m.busy.area']]).toEqual([23, 3, 20]);
  });

  test('so a unit is never busy and down at once, under takeDown either', async () => {
    const sim = new Simulation();
    const [r, team] = sim.enter(() => {
      const r = new Resource({ capacity: 3 });
      const random = stream('all');
      for (const [units, clock] of [
        [1, 'busy'],
        [2, 'time'],
        [undefined, 'time'],
      ] as const)
        r.breakDown({ after: () => 20 * random.next(), repair: () => 3 * random.next(), units, clock, preempt: false });
      for (let i = 0; i < 30; i++) outage(r, 10 * i, 10 * i + 2, { preempt: false });
      for (let i = 0; i < 300; i++) after(i, () => r.use(3 * random.next()));
      return [r, new Team({ members: [r] })];
    });
    while ((await sim.step()) && sim.now < 600)
      expect([r.inUse + r.stats.down.value <= 3, team.stats.down.value]).toEqual([true, r.stats.down.value]);
    expect(r.stats.wait.count).toBe(300);
  });

  test.each<[string, (r: Resource) => Promise<unknown>, number]>([
    ['use', (r) => r.use(10), 13],
    ['use that restarts', (r) => r.use(10, { onPreempt: 'restart' }), 15],
    ['work', async (r) => (await r.acquire()).work(10), 13],
    ['hold', async (r) => (await r.acquire(), hold(10).catch(() => 0)), 2],
  ])('by busy time falls on the unit that is in %s, not on the idle one', async (_, use, end) => {
    const log = await logOf(async (log) => {
      const r = new Resource({ capacity: 2 });
      r.breakDown({ after: inTurn(2), repair: () => 3, clock: 'busy', units: 1 });
      after(3, async () => (await r.use(1), log('other')));
      await use(r);
      log('job');
    });
    expect(log.sort()).toEqual([`job@${end}`, 'other@4']);
  });

  test('nor on one that is blocked, and without preemption it leaves the idle one in service', async () => {
    const run = (preempt: boolean) =>
      logOf((log) => {
        const r = new Resource({ capacity: 3 });
        r.breakDown({ after: inTurn(2), repair: () => 3, clock: 'busy', units: 1, preempt });
        job(r, 10, () => log('job'));
        spawn(async () => (await hold(1), await r.acquire(), await hold(19), log(r.stats.down.area)));
        job(r, 1, () => log('other'), 3);
      });
    expect(await run(true)).toEqual(['other@4', 'job@13', '3@20']);
    expect(await run(false)).toEqual(['other@4', 'job@10', '3@20']);
  });
});
