import { Simulation, days, hold, hours, minutes, now, schedule, seconds, simulate, spawn } from 'passivate';

/** A wall clock whose timers fire at once, `late` ms after they were due. */
function instantClock(late = 0) {
  const clock = {
    ms: 0,
    sleeps: 0,
    now: () => clock.ms,
    setTimer(ms: number, wake: () => void) {
      clock.ms += ms + late;
      clock.sleeps++;
      wake();
      return () => undefined;
    },
  };
  return clock;
}

test('units and dates', () => {
  const sim = new Simulation({ unit: 'minute', epoch: '2026-03-02T08:00' });
  expect(sim.enter(() => [seconds(30), minutes(2), hours(2), days(1)])).toEqual([0.5, 2, 120, 1440]);
  expect(sim.toDate(90).toISOString()).toBe('2026-03-02T09:30:00.000Z');
  expect(sim.toTime(new Date('2026-03-02T07:00Z'))).toBe(-60);
  expect(() => new Simulation({ epoch: '03/04/2026' })).toThrow(/epoch/);
  expect(() => new Simulation({ epoch: '2026-02-30' })).toThrow(/epoch/);
  expect(() => new Simulation({ unit: 'minutes' as never })).toThrow(/unit must be one of/);
});

test('there is no sprint after a change of speed', async () => {
  const clock = instantClock();
  const sim = new Simulation({ clock });
  sim.enter(() => schedule(10, () => (sim.speed = 2)));
  await sim.run({ speed: 1, until: 14 });
  expect(clock.ms).toBe(12_000);
});

test('late timers add up to no drift, and the run sleeps once for each event', async () => {
  const clock = instantClock(7);
  const lateness = new Set();
  const main = async () => {
    while (now() < 1000) await hold(1).then(() => lateness.add(Math.round(clock.ms - 100 * now())));
  };
  const { lag } = await simulate(main, { speed: 10, clock });
  expect([[...lateness], Math.round(lag!), clock.sleeps]).toEqual([[7], 7, 1000]);
});

test('a model that cannot keep up reports its lag and skips nothing', async () => {
  const clock = instantClock();
  const main = async () => {
    for (let i = 0; i < 5; i++) await hold(1).then(() => (clock.ms += 3000));
  };
  const { events, lag } = await simulate(main, { speed: 1, clock });
  expect([events, lag]).toEqual([6, 8000]);
});

describe('under fake timers', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  test('outside events, a stop and a new speed happen at the paced time', async () => {
    const sim = new Simulation();
    const seen: number[] = [];
    const running = sim.run({ speed: 2, until: 100 });
    await jest.advanceTimersByTimeAsync(1500);
    sim.enter(() => spawn(async () => (seen.push(now()), await hold(10), seen.push(now()))));
    await jest.advanceTimersByTimeAsync(1000);
    sim.stop();
    expect(await running).toMatchObject({ time: 5, reason: 'stopped' });

    await jest.advanceTimersByTimeAsync(60_000);
    const resumed = sim.run({ speed: 2, until: 100 });
    await jest.advanceTimersByTimeAsync(3999);
    expect(seen).toEqual([3]);
    await jest.advanceTimersByTimeAsync(2);
    expect(seen).toEqual([3, 13]);
    sim.speed = Infinity;
    expect(await resumed).toMatchObject({ time: 100, reason: 'until' });
    expect(jest.getTimerCount()).toBe(0);
  });

  test('a sleep beyond the 32-bit limit does not fire early', async () => {
    let woke = false;
    const running = simulate(() => hold(60).then(() => (woke = true)), { unit: 'day', speed: 1 });
    await jest.advanceTimersByTimeAsync(59 * 86_400_000);
    expect(woke).toBe(false);
    await jest.advanceTimersByTimeAsync(86_400_001);
    expect((await running).time).toBe(60);
  });
});

test('on the real clock no event is early, and an abort ends a sleep', async () => {
  const start = performance.now();
  const abort = new AbortController();
  const main = async () => {
    await hold(30);
    expect(performance.now() - start).toBeGreaterThanOrEqual(30);
    setTimeout(() => abort.abort());
    await hold(1e9);
  };
  expect((await simulate(main, { unit: 'millisecond', speed: 1, signal: abort.signal })).reason).toBe('aborted');
});
