import {
  type Interrupt,
  Process,
  Queue,
  Signal,
  Simulation,
  activate,
  cancel,
  current,
  hold,
  interrupt,
  join,
  kill,
  now,
  passivate,
  reactivate,
  schedule,
  scheduleAt,
  simulate,
  spawn,
  stop,
  switchTo,
  wait,
  waitUntil,
} from 'passivate';
import { after, failureOf, logOf } from '../../support';

describe('scheduling', () => {
  test('handlers and processes share one order of ties', async () => {
    const log = await logOf(async (log) => {
      schedule(1, () => log('first'));
      const dropped = schedule(1, () => log('dropped'));
      scheduleAt(1, () => log('prior'), { prior: true });
      dropped.cancel();
      dropped.cancel();
      log(dropped.time);
      await hold(1);
      log('main');
    });
    expect(log).toEqual(['1@0', 'prior@1', 'first@1', 'main@1']);
  });

  test('a handler activates in the order written, and goes on', async () => {
    const log = await logOf((log) => {
      const [a, b] = ['a', 'b'].map((name) => new Process(() => log(name)));
      schedule(1, () => (void activate(a), void activate(b), log('handler')));
      schedule(1, () => log('tie'));
    });
    expect(log).toEqual(['handler@1', 'a@1', 'b@1', 'tie@1']);
  });

  test('switchTo runs the other at once and leaves the caller passive', async () => {
    const log = await logOf(async (log) => {
      const main = current();
      const other = new Process(async () => (log(main.state), await hold(2), await switchTo(main)));
      await activate(other, { delay: 9 });
      await switchTo(other);
      log(other.state);
      expect(() => switchTo(main)).toThrow(/passive or scheduled/);
    });
    expect(log).toEqual(['passive@0', 'passive@2']);
  });

  test('states, event times and names', async () => {
    await simulate(async () => {
      const signal = new Signal();
      const bodies = [() => hold(5), passivate, () => signal.wait({ timeout: 7 }), () => hold(Infinity), now];
      const all = [current(), ...bodies.map((body) => spawn<unknown, []>(body))];
      await hold(1);
      expect(all.map((p) => p.state).join()).toBe('active,scheduled,passive,waiting,passive,terminated');
      expect(all.map((p) => p.eventTime)).toEqual([1, 5, undefined, undefined, undefined, undefined]);
      expect(all.slice(0, 3).map((p) => p.name)).toEqual(['main', 'process#1', 'passivate#1']);
      expect(() => cancel(all[3])).toThrow(/waiting on Signal#1. Use interrupt/);
      expect(() => reactivate(all[3])).toThrow(/interrupt/);
    });
  });

  test('a queue of passive processes loses one that is interrupted', async () => {
    const log = await logOf(async (log) => {
      const queue = new Queue();
      const [a] = ['a', 'b'].map((name) =>
        spawn(() =>
          wait(queue).then(
            () => log(name),
            () => log('left'),
          ),
        ),
      );
      await hold(1);
      interrupt(a);
      await activate(queue.shift()!, { delay: 1 });
      log(queue.length);
    });
    expect(log).toEqual(['0@1', 'left@1', 'b@2']);
  });

  test.each([
    [0.1, 0.1, 1],
    [0.3, 0.3, 3],
    [1 / 60, 1 / 60, 10 / 60],
    [5, 4, 50],
  ])('with resolution %p, ten holds of %p land on %p', async (resolution, step, end) => {
    const main = async () => {
      for (let i = 0; i < 10; i++) await hold(step);
    };
    expect((await simulate(main, { resolution })).time).toBe(end);
  });
});

describe('join, interrupt and kill', () => {
  test('a late joiner gets the result, and a joiner gets the error', async () => {
    const log = await logOf(async (log) => {
      const p = spawn(async () => (await hold(2), 7));
      await hold(5);
      log(await join(p));
      const bad = after(1, () => Promise.reject(new Error('bad')));
      await join(bad).catch(log);
      await join(bad).catch(log);
    });
    expect(log).toEqual(['7@5', 'Error: bad@6', 'Error: bad@6']);
  });

  test('an error is not lost when its joiner is killed at the same instant', async () => {
    const error = await failureOf(async () => {
      const bad = after(1, () => Promise.reject(new Error('bad')));
      const joiner = spawn(() => join(bad));
      await hold(0);
      await hold(1);
      kill(joiner);
    });
    expect(error.message).toMatch(/time 1: bad/);
  });

  test('two interrupts enter the handler twice, and nothing wakes at 10', async () => {
    const seen: unknown[] = [];
    const result = await simulate(async () => {
      const p = spawn(async () => {
        for (let d = 10; ; d = 1) {
          try {
            return await hold(d);
          } catch (error) {
            seen.push([now(), (error as Interrupt).cause, (error as Interrupt).remaining]);
          }
        }
      });
      await hold(3);
      spawn(() => seen.push('ordinary'));
      expect([interrupt(p, 'a'), interrupt(p, 'b')]).toEqual([true, true]);
      await join(p);
      return interrupt(p);
    });
    expect(seen).toEqual([[3, 'a', 7], [3, 'b', 1], 'ordinary']);
    expect(result).toMatchObject({ time: 4, value: false });
  });

  test('an interrupt is delivered at its instant even if the process is then cancelled', async () => {
    const log = await logOf(async (log) => {
      const p = spawn(() => hold(9).catch(() => log('caught')));
      await hold(1);
      interrupt(p);
      await cancel(p);
    });
    expect(log).toEqual(['caught@1']);
  });

  test('kill runs finally blocks, and abandons a process that blocks again', async () => {
    const log = await logOf(async (log) => {
      const p = spawn(async () => {
        try {
          await hold(9);
        } finally {
          log('finally');
          await hold(1);
          log('never');
        }
      });
      kill(spawn(() => log('never')));
      await hold(2);
      kill(p);
      log(p.state);
      log(await join(p));
      try {
        kill(current());
        log('never');
      } finally {
        log('self');
      }
    });
    expect(log).toEqual(['terminated@2', 'finally@2', 'undefined@2', 'self@2']);
  });
});

test('a condition still holds when its waiter resumes', async () => {
  const log = await logOf(async (log) => {
    let tokens = 0;
    for (const name of 'abc') {
      spawn(async () => log((await waitUntil(() => tokens > 0, { timeout: 5 })) ? `${name}${tokens--}` : 'gave up'));
    }
    schedule(1, () => tokens++);
    await hold(2);
    tokens++;
  });
  expect(log).toEqual(['a1@1', 'b1@2', 'gave up@5']);
});

describe('ending a run', () => {
  function ticking() {
    const sim = new Simulation();
    const ticker = sim.enter(() =>
      spawn(async function clock() {
        while (now() < 10) {
          await hold(1);
          if (now() === 7) stop();
        }
      }),
    );
    return { sim, clock: ticker };
  }

  test('by time, test, stop and process, each going on from the last', async () => {
    const { sim, clock } = ticking();
    expect(await sim.run({ until: 3 })).toEqual({ time: 3, events: 4, reason: 'until' });
    expect(sim.snapshot().pending).toEqual([{ time: 4, label: 'clock#1' }]);
    expect(await sim.run({ until: () => now() >= 5 })).toMatchObject({ time: 5, reason: 'until' });
    expect(await sim.run({ until: 20 })).toMatchObject({ time: 7, reason: 'stopped' });
    expect(await sim.run({ until: clock })).toMatchObject({ time: 10, reason: 'until' });
    expect(await sim.run()).toMatchObject({ time: 10, reason: 'exhausted' });
    expect(await sim.run({ until: 20 })).toMatchObject({ time: 20, reason: 'until' });
    expect(await sim.step()).toBe(false);
  });

  test('a second run at the same time is refused', async () => {
    const { sim } = ticking();
    const first = sim.run();
    await expect(sim.run()).rejects.toThrow(/already running/);
    expect((await first).reason).toBe('stopped');
  });

  test('the end of a run unwinds nothing', async () => {
    const main = (log) => hold(9).finally(() => log('unwound'));
    expect(await logOf(main, { until: 5 })).toEqual([]);
  });
});
