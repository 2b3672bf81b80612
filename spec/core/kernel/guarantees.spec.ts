/* eslint-disable @typescript-eslint/no-floating-promises -- these models forget to await on purpose */
import {
  Interrupt,
  Process,
  Resource,
  Simulation,
  Store,
  UsageError,
  activate,
  external,
  hold,
  interrupt,
  join,
  now,
  schedule,
  scheduleAt,
  simulate,
  spawn,
} from 'passivate';
import { after, failureOf, inNode, logOf } from '../../support';

async function nested(depth: number, action: () => unknown) {
  await Promise.resolve();
  await (depth === 0 ? action() : nested(depth - 1, action));
}

async function spendCheckedTurns() {
  for (let i = 0; i < 400; i++) await hold(0);
}

describe('one at a time', () => {
  test.each([false, true])('the clock never runs ahead of a continuation (late: %s)', async (late) => {
    const log = await logOf(async (log) => {
      if (late) await join(spawn(async () => void (await spendCheckedTurns())));
      spawn(async () => {
        for (const d of [1, 1, 2]) {
          await nested(50, () => hold(d));
          log('A');
        }
      });
      after(3, () => log('B'));
    });
    expect(log).toEqual(['A@1', 'A@2', 'B@3', 'A@4']);
  });

  test('external keeps the turn and the clock while other simulations go on', async () => {
    const log = await logOf(async (log) => {
      spawn(() => log('other'));
      const inner = await external(() => simulate(() => hold(7)));
      await external(() => new Promise((resolve) => setTimeout(resolve, 5)));
      await external(() => Promise.reject(new Error('no file'))).catch((error) => log(error.message));
      await external(now).catch((error) => log(error.name));
      log(inner.time);
    });
    expect(log).toEqual(['no file@0', 'UsageError@0', '7@0', 'other@0']);
  });
});

describe('a missing await', () => {
  const helper = async () => void (await hold(4));
  const direct = {
    'before another call': async () => (hold(4), await hold(1)),
    'before the end': () => void hold(4),
    'before a settled promise': async () => (hold(4), await Promise.resolve(), await hold(1)),
    'on a helper': async () => (helper(), await hold(1)),
    'on a helper before the end': () => void helper(),
    'on two helpers': () => void (helper(), helper()),
    'on a call met at once': async () => (new Store().put(1), await hold(1)),
    'on a call met at once before the end': () => void new Resource().acquire(),
    'under using': () => {
      using _grant = new Resource().acquire() as never;
    },
    'on use': async () => (new Resource().use(3), await hold(1)),
    'on an activation': async () => (activate(new Process(helper), { delay: 1 }), await hold(1)),
    'on external': async () => (external(() => 1), await hold(1)),
    'in Promise.all': () => Promise.all([hold(1), hold(2)]),
    'in Promise.race': () => Promise.race([helper(), helper()]),
    'in an endless loop': () => {
      for (;;) hold(1);
    },
    'whose error is caught': async () => {
      for (;;) {
        try {
          hold(4);
          await hold(1);
        } catch {
          continue;
        }
      }
    },
  };
  const deep = {
    'deep in helpers': async () => (await nested(50, () => void hold(4)), await hold(1)),
    'deep in helpers before the end': () => nested(50, () => void hold(4)),
    'on a helper that did not wait': async () => ((async () => void (await new Store().put(1)))(), await hold(1)),
  };

  async function expectCaught(mistake: () => unknown, late: boolean, options = {}) {
    let ran = false;
    const error = await failureOf(() => {
      schedule(0.5, () => (ran = true));
      spawn(async function sloppy() {
        if (late) await spendCheckedTurns();
        return inTurn();
      });
    }, options);
    async function inTurn() {
      await mistake();
    }
    return { error, ran };
  }

  const verify = ({ error, ran }) => {
    expect(error.message).toMatch(/^Process "sloppy#1" failed at time 0: .*not awaited.*all\(.*race\(/);
    expect([error.process.name, error.time, ran]).toEqual(['sloppy#1', 0, false]);
    expect(error.cause).toBeInstanceOf(UsageError);
  };

  test.each(Object.entries({ ...direct, ...deep }))('%s fails by name', async (_, mistake) => {
    verify(await expectCaught(mistake, false, { strict: false }));
    verify(await expectCaught(mistake, true));
  });

  test.each(Object.entries(direct))('%s fails by name late in a run even without strict', async (_, mistake) => {
    let ran = false;
    const error = await failureOf(
      async () => {
        await join(spawn(Object.defineProperty(() => spendCheckedTurns(), 'name', { value: 'sloppy' })));
        schedule(0.5, () => (ran = true));
        spawn(Object.defineProperty(() => mistake(), 'name', { value: 'sloppy' })).name = 'sloppy#1';
      },
      { strict: false },
    );
    verify({ error, ran });
  });

  test.each(Object.entries(deep))('%s fails the run without strict if it recurs late', async (_, mistake) => {
    const error = await failureOf(
      async () => {
        await spendCheckedTurns();
        for (let i = 0; i < 600; i++) await mistake();
      },
      { strict: false },
    );
    expect(error.message).toMatch(/"main".*not awaited/);
  });
});

describe('other mistakes', () => {
  test('an error names its process and time, and nothing runs later', async () => {
    const boom = new Error('boom');
    let ran = false;
    const error = await failureOf(() => {
      spawn(async function pump() {
        await hold(3);
        throw boom;
      });
      after(5, () => (ran = true));
    });
    expect(error.message).toBe('Process "pump#1" failed at time 3: boom');
    expect([error.cause, error.time, ran]).toEqual([boom, 3, false]);
  });

  test('an error in a handler names it, and the simulation stays failed', async () => {
    const sim = new Simulation();
    sim.enter(() => schedule(2, () => hold(1), { label: 'tick' }));
    await expect(sim.run()).rejects.toThrow(/^Handler "tick" failed at time 2: hold blocks, so only a process/);
    await expect(sim.step()).rejects.toThrow(/tick/);
  });

  test('an async handler is refused', async () => {
    expect((await failureOf(() => schedule(1, async () => await hold(1)))).message).toMatch(/synchronous.*spawn/);
  });

  test('an uncaught interrupt fails the run', async () => {
    const error = await failureOf(() => {
      const victim = spawn(() => hold(9));
      after(2, () => interrupt(victim, 'alarm'));
    });
    expect(error.cause).toBeInstanceOf(Interrupt);
    expect(error.message).toMatch(/at time 2: interrupted \(alarm\), and nothing caught/);
  });

  test.each([
    ['a timer', () => new Promise((resolve) => setTimeout(resolve, 0))],
    ['an immediate', () => new Promise((resolve) => setImmediate(resolve))],
    ['a promise that never settles', () => new Promise(() => undefined)],
    ['a nested simulation', () => simulate(() => hold(1))],
  ])('awaiting %s points to external and Signal', async (_, foreign) => {
    for (const holds of [1, 1000]) {
      const error = await failureOf(async () => {
        for (let i = 0; i < holds; i++) await hold(1);
        await foreign();
        await hold(1);
      });
      expect(error.message).toMatch(new RegExp(`^Process "main" failed at time ${holds}: .*external.*Signal`));
    }
  });

  test('an external that can never settle does not let Node exit silently', async () => {
    const message = await inNode('return p.simulate(() => p.external(() => new Promise(() => {}))).catch(String)');
    expect(message).toMatch(/"main" failed at time 0: .*never settle/);
  });

  test('a zero-delay loop fails', async () => {
    const spin = async () => {
      for (;;) await hold(0);
    };
    const error = await failureOf(() => after(2, spin), { maxEventsPerInstant: 1000 });
    expect(error.message).toMatch(/"process#1" failed at time 2: .*1000 events.*zero-delay loop/);
  });

  test.each([NaN, undefined, '3', -1, null])('hold(%p) throws and leaves the clock', async (duration) => {
    const log = await logOf(async (log) => {
      await hold(2);
      expect(() => hold(duration as number)).toThrow(typeof duration === 'number' ? RangeError : TypeError);
      expect(() => hold(duration as number)).toThrow(/hold: duration/);
      log('same');
      await hold(1);
      log('on');
    });
    expect(log).toEqual(['same@2', 'on@3']);
  });

  test('bad arguments are refused by name and change nothing', async () => {
    const sim = new Simulation({ start: 5 });
    sim.enter(() => {
      const p = new Process(() => 1);
      expect(() => activate(p, { at: 4 })).toThrow(/activate: at must not be in the past/);
      expect(() => activate(p, { delay: undefined })).toThrow(/activate: delay/);
      expect(() => activate(p, { at: 6, delay: 1 })).toThrow(/only one of at and delay/);
      expect(() => activate(p, { dleay: 1 } as never)).toThrow(/unknown option "dleay"/);
      expect(() => scheduleAt(4, now)).toThrow(RangeError);
      expect(() => spawn(Promise.resolve() as never)).toThrow(/must be a function, but it is a promise/);
      expect(() => spawn(function* () {})).toThrow(/not a generator/);
    });
    expect(sim.peek()).toBe(Infinity);
    await expect(sim.run({ until: 4 })).rejects.toThrow(/until must be/);
    await expect(simulate(now, { untill: 4 } as never)).rejects.toThrow(/"untill".*until/);
  });

  test("calls outside a simulation, or on another's objects, throw UsageError", async () => {
    const running = simulate(spendCheckedTurns);
    for (let i = 0; i < 100; i++) {
      await Promise.resolve();
      expect(now).toThrow(UsageError);
    }
    await running;
    expect(() => hold(1)).toThrow(/hold was called outside a simulation/);
    const [process, resource] = new Simulation().enter(() => [spawn(now), new Resource()] as const);
    new Simulation().enter(() => {
      expect(() => interrupt(process)).toThrow(/another simulation/);
      expect(() => resource.tryAcquire()).toThrow(UsageError);
    });
  });
});

describe('the host', () => {
  const forever = async () => {
    for (;;) await hold(1);
  };
  const tick = () => void schedule(1, tick);

  test.each([forever, tick])('a timer can abort an endless run', async (main) => {
    expect((await simulate(main, { signal: AbortSignal.timeout(20) })).reason).toBe('aborted');
  });

  test('a timer fires between short simulations', async () => {
    let runs = 0;
    for (const signal = AbortSignal.timeout(20); !signal.aborted; runs++) await simulate(now);
    expect(runs).toBeGreaterThan(0);
  });

  test('a run ends under fake timers, even if they were there before the import', async () => {
    jest.useFakeTimers();
    try {
      expect((await simulate(forever, { until: 300_000 })).events).toBe(300_001);
      jest.resetModules();
      const fresh = jest.requireActual<typeof import('passivate')>('passivate');
      expect((await fresh.simulate(() => fresh.hold(3))).time).toBe(3);
      await expect(fresh.simulate(() => new Promise((resolve) => setTimeout(resolve)))).rejects.toThrow(/external/);
    } finally {
      jest.useRealTimers();
    }
  });
});
