import {
  Interrupt,
  Preempted,
  Resource,
  Simulation,
  Team,
  acquireAll,
  arrivals,
  defineModel,
  hold,
  interrupt,
  kill,
  measure,
  now,
  race,
  schedule,
  simulate,
  source,
  spawn,
  stream,
  waitUntil,
} from 'passivate';
import { Calendar } from 'passivate/calendar';
import { experiment } from 'passivate/experiment';
import { after, failureOf, logOf } from '../../support';

const OFFICE = [{ days: 'mon-fri', from: '09:00', to: '17:00' }];
const HOURS = { unit: 'hour' } as const;
/** 2026-03-02 is a Monday. */
const MARCH = { unit: 'hour', epoch: '2026-03-02T00:00Z' } as const;
const [FRIDAY, MONDAY] = [4 * 24, 7 * 24];
const endOf = async (start: number, call: () => Promise<unknown>, options: object = HOURS) =>
  (await simulate(async () => (await hold(start), await call(), now()), options)).value;
const series = (...values: number[]) =>
  Calendar.from(
    values.map((value, at) => ({ at, value })),
    (row) => row.value,
  );

describe('office hours', () => {
  test('three hours from Friday at 16:00 end on Monday at 11:00, or on Tuesday after a holiday', async () => {
    expect(await endOf(FRIDAY + 16, () => new Calendar(OFFICE).work(3))).toBe(MONDAY + 11);
    const holiday = [...OFFICE, { date: '2026-03-09', value: 0 }];
    expect(await endOf(FRIDAY + 16, () => new Calendar(holiday).work(3), MARCH)).toBe(MONDAY + 24 + 11);
  });

  test('unbroken, they run on Monday from 09:00', async () =>
    expect(await endOf(FRIDAY + 16, () => new Calendar(OFFICE).opening({ for: 3 }))).toBe(MONDAY + 9));

  test('eighty hours from Monday at 09:00 end on the second Friday at 17:00', async () =>
    expect(await endOf(9, () => new Calendar(OFFICE).work(80))).toBe(MONDAY + FRIDAY + 17));

  test('ten years of work are one event, and a lookup may be thousands of years on', async () => {
    const { value, events } = await simulate(async () => {
      const office = new Calendar(OFFICE, { timeZone: 'Europe/London' });
      await office.work(520 * 40);
      return [now(), office.valueAt(400_000 * 168 + 12)];
    }, MARCH);
    expect([value, events]).toEqual([[519 * 168 + FRIDAY + 17, 1], 2]);
  });

  test.each([3, 6, 7, 10, 60])(
    'jobs of an hour over %d that fill a day end with it, and the next starts in the morning',
    async (parts) => {
      const log = await logOf(async (log) => {
        const office = new Calendar(OFFICE);
        for (let i = 0; i < 8 * parts; i++) (await office.opening({ for: 1 / parts }), await office.work(1 / parts));
        log(office.isOpen);
        log(await office.opening());
      }, HOURS);
      expect(log).toEqual(['false@17', 'true@33']);
    },
  );

  test.each([
    ['second', 3600],
    ['minute', 60],
    ['day', 1 / 24],
  ] as const)('are the same in %ss', async (unit, hour) => {
    expect(await endOf(0, () => new Calendar(OFFICE).work(9 * hour), { unit })).toBeCloseTo(34 * hour, 12);
  });

  test('open on the grid of a resolution, and not before', async () => {
    const { value } = await simulate(
      async () => {
        const office = new Calendar(OFFICE);
        await office.opening();
        return [now(), office.isOpen];
      },
      { ...HOURS, resolution: 4 },
    );
    expect(value).toEqual([12, true]);
  });
});

test('a calendar can be read by a measure and by a condition', async () => {
  const { value, report } = await simulate(
    async () => {
      const office = new Calendar(OFFICE);
      measure('open', () => office.openTime(0, now()));
      new Resource().follow(office);
      await waitUntil(() => office.isOpen);
      return now();
    },
    { ...HOURS, until: 24 },
  );
  expect([value, report.metrics.open]).toEqual([9, 8]);
});

test.each([
  [0.25, 0],
  [1, 1],
])('half hours under a resolution of %d have %d warnings', async (resolution, count) => {
  const main = () => new Calendar([{ days: 'mon', from: '8:30', to: '16:00' }]).work(2);
  const { report } = await simulate(main, { ...HOURS, resolution });
  expect(report.warnings).toEqual(
    Array(count).fill(expect.stringMatching(/changes at time 8.5, which the resolution/)),
  );
});

describe('local time', () => {
  const inLondon = (rows, read: (calendar: Calendar, at: (iso: string) => number) => unknown) => {
    const sim = new Simulation(MARCH);
    return sim.enter(() => read(new Calendar(rows, { timeZone: 'Europe/London' }), (iso) => sim.toTime(new Date(iso))));
  };
  const lengthOn = (rows, day: string) =>
    inLondon(rows, (calendar, at) => calendar.openTime(at(`${day}T12:00Z`), at(`${day}T12:00Z`) + 24));

  test('a night in London lasts 7 hours from 2026-03-28, and 9 from 2026-10-24', () =>
    expect(
      ['2026-03-28', '2026-10-24'].map((day) => lengthOn([{ days: 'daily', from: '22:00', to: '06:00' }], day)),
    ).toEqual([7, 9]));

  test('a time that is skipped never comes, and one that is repeated comes twice', () =>
    expect(
      ['2026-03-28', '2026-10-24'].map((day) => lengthOn([{ days: 'sun', from: '01:15', to: '01:45' }], day)),
    ).toEqual([0, 1]));

  test('is by default that of the epoch as it is written', async () => {
    const opens = (epoch) => endOf(0, () => new Calendar(OFFICE).opening(), { ...HOURS, epoch });
    expect([
      await opens('2026-03-02T00:00+10:00'),
      await opens('2026-03-02T06:00-03:30'),
      await opens(new Date('2026-03-02T00:00+10:00')),
    ]).toEqual([9, 3, 19]);
  });

  test.each<[object, RegExp[]]>([
    [{ epoch: '2026-03-02' }, [/no offset, so it is in UTC/]],
    [{ epoch: new Date(0) }, []],
    [{ slots: { width: 1, period: 24 }, until: 600 }, []],
    [{ slots: { width: 1, period: 24 }, until: 700 }, [/Slots keep the clock of the epoch, UTC. From time 649/]],
    [{ until: 700 }, []],
  ])('with %j warns of %p', async (options, warnings) => {
    const { report } = await simulate(() => void new Calendar(OFFICE, { timeZone: 'Europe/London' }), {
      ...MARCH,
      ...options,
    });
    expect(report.warnings).toEqual(warnings.map((each) => expect.stringMatching(each)));
  });
});

// With each hour calm by the chance p, k calm hours in a row have ended after (p⁻ᵏ − 1) / (1 − p) on average.
test('three calm hours in a row take 14 on average', async () => {
  const jobs = 4000;
  const { value } = await simulate(async () => {
    const hours = Array.from({ length: 17 * jobs }, (_, at) => ({ at, isCalm: stream('sea').bernoulli(0.5) }));
    const calm = Calendar.from(hours, (hour) => hour.isCalm);
    for (let i = 0; i < jobs; i++) (await calm.opening({ for: 3 }), await hold(3));
    return now() / jobs;
  }, HOURS);
  // The standard deviation of one wait is √142.
  expect(Math.abs(value! - 14)).toBeLessThan((3 * Math.sqrt(142)) / Math.sqrt(jobs));
});

describe('a wait on a calendar', () => {
  test('tells an interrupt or a preemption how much open time was left', async () => {
    const log = await logOf(async (log) => {
      const [office, desk] = [new Calendar(OFFICE), new Resource()];
      const worker = spawn(async () => {
        await desk.acquire();
        for (let left = 10, i = 0; i < 2; i++) {
          const error = await office.work(left).catch((error) => error);
          log([error instanceof Interrupt, error instanceof Preempted, (left = error.remaining)]);
        }
      });
      schedule(20, () => interrupt(worker));
      after(34, () => desk.use(1, { priority: -1, preempt: true }));
    }, HOURS);
    expect(log).toEqual(['true,false,2@20', 'true,true,1@34']);
  });

  test('wakes in order of arrival, wins a tie with its timeout, and leaves nothing behind', async () => {
    const log = await logOf((log) => {
      const office = new Calendar(OFFICE);
      for (const timeout of [undefined, 9, 8]) spawn(async () => log([timeout, await office.opening({ timeout })]));
      const killed = spawn(() => office.opening({ for: 8 }));
      schedule(1, () => kill(killed));
      after(18, async () => log((await race([() => office.opening(), () => office.work(1), () => hold(1)])).key));
    }, HOURS);
    expect(log).toEqual(['8,@8', ',true@9', '9,true@9', '2@19']);
    expect((await simulate(() => race([() => new Calendar(OFFICE).opening(), () => hold(1)]), HOURS)).time).toBe(1);
  });

  test('finds a window that only a date or a change of the clocks makes', async () => {
    const longDay = [...OFFICE, { date: '2031-05-05', from: '8:00', to: '20:00' }];
    expect(await endOf(0, () => new Calendar(longDay).opening({ for: 9 }), MARCH)).toBe(1890 * 24 + 8);
    const nights = () => new Calendar([{ days: 'daily', from: '22:00', to: '6:00' }], { timeZone: 'Europe/London' });
    expect(await endOf(0, () => nights().opening({ for: 9 }), MARCH)).toBe(236 * 24 + 21);
    const roundTheClock = () =>
      new Calendar([{ days: 'daily', from: '6:00', to: '6:00' }], { timeZone: 'Europe/London' });
    expect(await endOf(5, () => roundTheClock().opening({ for: 1e5 }), MARCH)).toBe(5);
  });

  test.each<[string, () => Promise<unknown>]>([
    ['a window that is too long', () => new Calendar(OFFICE).opening({ for: 9 })],
    ['the same in a zone', () => new Calendar(OFFICE, { timeZone: 'Australia/Sydney' }).opening({ for: 9 })],
    [
      'two that are never open together',
      () => new Calendar(OFFICE).and(new Calendar([{ days: 'sun' }], { timeZone: 'Europe/Paris' })).work(1),
    ],
    [
      'more work than its dates hold',
      () => new Calendar([{ date: '2026-04-01' }], { timeZone: 'Europe/Paris' }).work(25),
    ],
  ])('that cannot end is an error: %s', async (_, main) => {
    const error = await failureOf(main, MARCH);
    expect([error.time, error.message]).toEqual([0, expect.stringMatching(/will never open for so long/)]);
  });
});

describe('a series whose data end', () => {
  const warningsOf = async (main, until?) => (await simulate(main, { ...HOURS, until })).report.warnings;
  const BEYOND = [expect.stringMatching(/needed beyond the end of its data, at time 4,? /)];
  const sea = () => series(1, 0, 1, 0);

  test('is closed before its first row, and its last row lasts as long as the one before', () => {
    const calendar = () =>
      Calendar.from(
        [1, 2, 5].map((hour) => ({ at: new Date(Date.UTC(2026, 2, 2, hour)) })),
        () => true,
      );
    expect(new Simulation(MARCH).enter(() => [calendar().valueAt(0.5), calendar().openTime(0, 8)])).toEqual([0, 7]);
  });

  test.each<[string, () => unknown]>([
    ['a lookup', async () => (await hold(4), sea().isOpen, await hold(1), sea().isOpen)],
    ['a capacity', () => new Resource().follow(sea())],
    ['arrivals', () => source(arrivals({ rates: sea() }), () => 0)],
    ['a timeout', () => sea().opening({ for: 2, timeout: 9 })],
  ])('warns a run that goes beyond them with %s, and no other', async (_, main) =>
    expect([await warningsOf(main, 4), await warningsOf(main, 6)]).toEqual([[], BEYOND]),
  );

  test('warns one in which a job is left waiting, or a last window might have been long enough', async () => {
    const stranded = async () => {
      const boat = new Resource();
      boat.follow(sea(), { preempt: true });
      await boat.use(3);
    };
    expect(await warningsOf(() => source(arrivals({ rates: sea(), until: 100 }), () => 0))).toEqual(BEYOND);
    expect(await warningsOf(stranded)).toEqual(BEYOND);
    expect(await warningsOf(() => series(0, 0, 1, 1).opening({ for: 3 }), 3)).toEqual(BEYOND);
  });

  test.each([() => sea().work(3), () => sea().opening({ for: 2 })])(
    'fails a wait that outlasts them, if the run does',
    async (main) => {
      expect(await warningsOf(main, 4)).toEqual([]);
      expect((await failureOf(main, HOURS)).message).toMatch(
        /never open for so long \(\d\) before the end of its data, at time 4/,
      );
    },
  );
});

describe('as a capacity', () => {
  const shop = (follow: (member: Resource, from: number, to: number) => void) => () => {
    const members = [6, 14].map((from) => {
      const member = new Resource({ name: `from ${from}` });
      follow(member, from, from + 8);
      member.breakDown({ after: () => stream(`${from}`).exponential({ mean: 30 }), repair: () => 2 });
      return member;
    });
    const team = new Team({ name: 'team', members });
    source(arrivals({ rate: 0.3, until: 500 }), (_, i) =>
      team.use(stream('work').exponential({ mean: 1 }), { priority: i % 3 }),
    );
  };

  test('it gives the numbers of the same timetable, through hand-overs, failures and a warm-up, and lets the run end', async () => {
    const run = async (follow) => (await simulate(shop(follow), { ...HOURS, warmUp: 50 })).report;
    const rows = (from, to) =>
      [0, 1, 2, 3, 4].flatMap((day) => [from, to].map((at, i) => ({ at: 24 * day + at, capacity: 1 - i })));
    const expected = await run((member, from, to) => member.follow(rows(from, to), { period: 168, preempt: true }));
    expect(
      await run((member, from, to) => member.follow(new Calendar([{ days: 'mon-fri', from, to }]), { preempt: true })),
    ).toEqual(expected);
    expect(expected.metrics['team.preemptions']).toBeGreaterThan(10);
  });

  test('a joint request waits for a date that brings two together, and otherwise lets the run end', async () => {
    const run = (dates) =>
      simulate(async () => {
        const [a, b] = [new Resource(), new Resource()];
        a.follow(new Calendar(OFFICE, { timeZone: 'Europe/London' }));
        b.follow(new Calendar([{ days: 'sat,sun' }, ...dates]));
        await acquireAll([a, b]);
      }, MARCH);
    expect([(await run([{ date: '2027-03-01' }])).time, (await run([])).time]).toEqual([364 * 24 + 9, 0]);
  });

  test('a holder whom it will evict is in no deadlock, and one whom it will not is', async () => {
    const run = (preempt: boolean) =>
      simulate(
        async () => {
          const desk = new Resource();
          desk.follow(new Calendar(OFFICE), { preempt });
          await desk.acquire();
          await desk.acquire();
        },
        { ...HOURS, until: 12 },
      );
    expect([(await run(true)).deadlocks.length, (await run(false)).deadlocks.length]).toEqual([0, 1]);
  });

  test.each<[() => unknown, RegExp]>([
    [
      () => new Resource().follow(new Calendar([{ days: 'sun', value: 1.5 }])),
      /each value of the calendar must be a whole number.*1\.5/,
    ],
    [() => new Resource().follow(new Calendar(OFFICE), { period: 24 }), /unknown option "period"/],
    [() => new Resource().follow(new Simulation().enter(() => new Calendar(OFFICE))), /another simulation/],
  ])('%# is refused', async (main, message) => expect((await failureOf(main)).message).toMatch(message));
});

describe('as a rate', () => {
  const rows = [
    { days: 'mon-fri', from: '9:00', to: '12:00', value: 2 },
    { days: 'mon', from: '11:00', to: '13:00', value: 0.5 },
  ];
  const timesOf = (rates: () => object) =>
    new Simulation(MARCH).enter(() => [...stream('calls').arrivals({ until: 1000, ...rates() } as never)]);

  test('it gives the times of the same rows, and none on a holiday', () => {
    const week = [
      [9, 2],
      [11, 2.5],
      [12, 0.5],
      [13, 0],
      ...[1, 2, 3, 4].flatMap((day) => [
        [24 * day + 9, 2],
        [24 * day + 12, 0],
      ]),
    ];
    const expected = timesOf(() => ({ rates: week.map(([at, rate]) => ({ at, rate })), period: 168 }));
    expect(timesOf(() => ({ rates: new Calendar(rows) }))).toEqual(expected.map((time) => expect.closeTo(time, 9)));
    const days = timesOf(() => ({ rates: new Calendar([...rows, { date: '2026-03-03', value: 0 }]) })).map((time) =>
      Math.floor(time / 24),
    );
    expect([0, 1, 2].map((day) => days.includes(day))).toEqual([true, false, true]);
  });

  test('one whose dates are all before time 0 gives them to a run that starts earlier', () => {
    const rates = () => new Calendar([{ date: '2026-02-20', value: 5 }]);
    expect(
      new Simulation({ ...MARCH, start: -300 }).enter(() => [...arrivals({ rates: rates() })].length),
    ).toBeGreaterThan(50);
  });

  test('one that closes for good ends them, with a variation too', () => {
    const times = timesOf(() => ({
      rates: new Calendar([{ date: '2026-03-04', value: 5 }]),
      variation: 0.2,
      period: 24,
      until: Infinity,
    }));
    expect([times.length > 50, times[0] >= 48, times.at(-1)! < 72]).toEqual([true, true, true]);
  });

  // One week of 31 calls gives their rate to within 1 / √31, or 35% at 95%.
  test('with observed, an experiment allows for how few calls were seen', async () => {
    const main = () => {
      const desk = new Resource({ name: 'desk', capacity: 99 });
      source(arrivals({ rates: new Calendar(rows), observed: 168, until: 20 * 168 }), () => desk.use(1));
    };
    const model = defineModel({ ...HOURS, headline: ['desk.wait.count'], main });
    const { mean, overall } = (await experiment(model, { replications: 20 })).scenarios[0].metrics['desk.wait.count'];
    expect((overall!.high - overall!.low) / 2 / mean).toBeGreaterThan(0.28);
    expect((overall!.high - overall!.low) / 2 / mean).toBeLessThan(0.5);
  });
});
