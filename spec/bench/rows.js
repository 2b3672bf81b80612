// A contestant is [program, model, …sizes], and the last size is the units of work. A ratio above 1 is in our favour.
const peer = (label, run, target) => ({ label, run, target });

const HOLDS = [
  { processes: 10, events: 1e7, plain: 2, compiled: 8 },
  { processes: 1000, events: 6e6, plain: 1.8, compiled: 7 },
  { processes: 100_000, events: 2e6, plain: 1.2, compiled: 4.5 },
];

/** Each is measured plain, compiled, and compiled in Chromium, against one run of SimPy in each round. */
const MODELS = [
  ...HOLDS.map(({ processes, events, ...targets }) => ({
    name: `hold, P = ${processes}`,
    ours: ['hold', processes, events],
    simpy: ['hold', processes, 1e6],
    ...targets,
  })),
  { name: 'M/M/1 on a resource', ours: ['mm1', 2e6], simpy: ['mm1', 2e5], plain: 4.5, compiled: 13 },
  { name: 'M/M/1 with a new closure and use', ours: ['closures', 2e6], simpy: ['mm1', 2e5], compiled: 11 },
  { name: 'M/M/1 on a store', ours: ['store', 2e6], simpy: ['store', 2e5], plain: 3, compiled: 12 },
];

exports.againstSimPy = [
  ...MODELS.map(({ name, ours, simpy, plain, compiled }) => ({
    name,
    simpy: ['simpy', ...simpy],
    plain: { run: ['passivate', ...ours], target: plain },
    loose: { run: ['loose', ...ours] },
    compiled: { run: ['compiled', ...ours], target: compiled },
    page: { run: ['page', ...ours] },
  })),
  {
    name: 'call centre, from the command line',
    unit: 'µs',
    simpy: ['simpy', 'call_centre', 200],
    plain: { run: ['command', 'plain', 2000] },
    compiled: { run: ['command', 'compiled', 2000], target: 8 },
  },
];

const scale = (name, model, size, unit) => ({
  name: `scale: ${name}, ${size.toLocaleString('en')}`,
  ours: ['compiled', model, size],
  unit,
  once: true,
  onRequest: true,
});

exports.rows = [
  ...HOLDS.map(({ processes, events }) => ({
    name: `plain hold, P = ${processes}`,
    ours: ['passivate', 'hold', processes, events],
    against: [
      peer('bare loop', ['bare', 'hold', processes, events]),
      // Its event list is a linear scan, which would take hours with the largest P.
      ...(processes <= 1000 ? [peer('simscript', ['simscript', 'hold', processes, 1e5])] : []),
    ],
  })),
  {
    name: 'hand-over: hold(1), P = 1',
    ours: ['compiled', 'alone', 1e7],
    against: [peer('empty promise hand-over', ['bare', 'handOver', 5e6])],
  },
  ...HOLDS.map(({ processes, events }) => ({
    name: `handlers, P = ${processes}`,
    ours: ['passivate', 'handlers', processes, events],
    against: [peer('simjs', ['simjs', 'handlers', processes, events], 2.5)],
  })),
  ...['first', 'longestIdle'].flatMap((choose) =>
    [50, 98].map((load) => ({
      name: `200 members in 20 teams, ${choose}, load ${load}%`,
      ours: ['compiled', choose, load, 5e5],
      against: [peer('one resource of 200', ['compiled', 'pooled', load, 5e5], 1 / 3)],
    })),
  ),
  {
    name: 'a resource on a weekly calendar',
    ours: ['compiled', 'onCalendar', 5e5],
    against: [peer('follow with a period', ['compiled', 'onTimetable', 5e5], 1 / 1.1)],
  },
  {
    name: 'work by a calendar, for ten years',
    ours: ['compiled', 'calendarWork', 520, 1e5],
    against: [peer('for one week', ['compiled', 'calendarWork', 1, 1e5])],
  },
  {
    name: 'exponential sample',
    ours: ['passivate', 'exponential', 3e7],
    against: [peer('−log(random())', ['bare', 'exponential', 3e7], 1 / 1.5)],
  },
  {
    name: 'Tally.add',
    ours: ['passivate', 'tally', 3e7],
    against: [peer('−log(random())', ['bare', 'exponential', 3e7], 1 / 2)],
  },
  {
    name: 'unobserved hold, P = 10',
    ours: ['passivate', 'unsubscribed', 10, 5e6],
    against: [
      peer('never observed', ['passivate', 'hold', 10, 5e6]),
      peer('no observation code', ['stripped', 'hold', 10, 5e6]),
    ],
  },
  ...['mm1', 'closures', 'store'].flatMap((model) =>
    ['compiled', 'passivate'].flatMap((program) =>
      ['bytes', 'objects'].map((unit) => ({
        name: `allocation for a customer, ${model}, ${program === 'compiled' ? program : 'plain'}`,
        ours: [program, `${unit}:${model}`, unit === 'bytes' ? 5e5 : 2e4],
        unit,
        once: true,
      })),
    ),
  ),
  ...[
    ['holding', 'holding process'],
    ['queued', 'process in a line'],
  ].flatMap(([model, what]) => [
    { name: `memory per plain ${what}`, ours: ['passivate', model, 1e5], unit: 'B', once: true },
    { name: `memory per compiled ${what}`, ours: ['compiled', model, 1e5], unit: 'B', atMost: 600, once: true },
  ]),
  {
    name: 'replications on two workers',
    ours: ['command', 'workers', 2, 80],
    against: [peer('one worker', ['command', 'workers', 1, 80], 1.7)],
    unit: 'ms',
  },
  ...[
    ['--version', 'version', 1],
    ['10 replications with --workers 0', 'inThread', 10],
    ['10 replications with the default workers', 'byDefault', 10],
  ].map(([words, way, work]) => ({
    name: `start-up, ${words}`,
    ours: ['overhead', way, 0, work],
    against: [{ ...peer('the earlier checkout', ['overhead', way, 1, work], 1), needs: 'earlier' }],
    unit: 'ms',
  })),
  ...Object.entries({
    script: 'from a script',
    inThread: 'with --workers 0',
    stored: 'with --workers 0 and --out',
    threads: 'on two threads',
    redis: 'on two Redis workers',
  }).map(([way, words]) => ({
    name: `10,000 trivial replications, ${words}`,
    ours: ['overhead', way, 0, 1e4],
    against: [{ ...peer('the earlier checkout', ['overhead', way, 1, 1e4], 1), needs: 'earlier' }],
    needs: way,
    unit: 'ms',
  })),
  ...[1e5, 1e6].flatMap((size) =>
    [
      ['time', 'ns'],
      ['memory', 'B'],
    ].map(([what, unit]) => ({
      name: `readTable, ${size.toLocaleString('en')} rows, ${what}`,
      ours: ['table', what, 1, size],
      against: [peer('papaparse, untyped', ['table', what, 0, size])],
      unit,
      once: true,
    })),
  ),
  ...[1e5, 1e6].flatMap((size) =>
    [
      ['CPU time', 'time', 'ns'],
      ['memory', 'memory', 'B'],
    ].flatMap(([label, what, unit]) =>
      ['whole minutes', 'milliseconds'].map((stamps, isFine) => ({
        name: `fit by group, ${size.toLocaleString('en')} rows in ${stamps}, ${label}`,
        ours: ['fit', what, isFine, size],
        unit,
        once: true,
      })),
    ),
  ),
  ...[1, 10].flatMap((times) => [
    scale('live processes, time', 'crowd', 1e6 * times),
    scale('live processes, memory', 'holding', 1e6 * times, 'B'),
    scale('events, time', 'alone', 1e8 * times),
    scale('events, heap growth in all', 'growth', 1e8 * times, 'B'),
    scale('line with priorities and timeouts', 'line', 1e6 * times),
    scale('short simulations', 'short', 1e4 * times, 'µs'),
  ]),
];
