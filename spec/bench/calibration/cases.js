// Each case is a study, and the true values of some of its metrics. The first of them is also given a goal that the
// truth misses by 1%, which is the hardest kind to judge. `others` are the true values in a second scenario.
const { Counter, Resource, Tally, hold, now, ratio, source, stream } = require('passivate');
const truth = require('./truths');

function queue({ rate, servers = 1, sd, patience, within = 1 }) {
  return () => {
    const desk = new Resource({ name: 'desk', capacity: servers });
    const [settled, prompt, lost] = [new Counter(), new Counter(), new Counter()];
    ratio(
      'prompt',
      () => prompt.count,
      () => settled.count,
    );
    ratio(
      'lost',
      () => lost.count,
      () => settled.count,
    );
    const today = Array.isArray(rate) ? stream('day').uniform(...rate) : rate;
    source(stream('arrivals').arrivals({ rate: today }), async (arrived) => {
      const work = sd ? stream('work').lognormal({ mean: 1, sd }) : stream('work').exponential({ mean: 1 });
      const grant = await desk.acquire(patience ? { timeout: stream('patience').exponential({ mean: patience }) } : {});
      settled.add();
      if (!grant) return lost.add();
      if (now() - arrived <= within) prompt.add();
      await hold(work);
      grant.release();
    });
  };
}

function observing(count, draw) {
  return () => {
    const x = new Tally({ name: 'x' });
    for (let i = 0; i < count; i++) x.add(draw(stream('x')));
  };
}

/** A day that starts empty, and goes on after its doors close until all are served. */
function day(servers, service, arrivals) {
  return {
    parameters: { servers, service },
    main({ servers, service }) {
      const desk = new Resource({ name: 'desk', capacity: servers });
      const [all, late] = [new Counter(), new Counter()];
      ratio(
        'late',
        () => late.count,
        () => all.count,
      );
      source(stream('arrivals').arrivals({ ...arrivals(), until: 480 }), async (arrived) => {
        const work = stream('work').exponential({ mean: service });
        const grant = await desk.acquire();
        all.add();
        if (now() - arrived > 10) late.add();
        await hold(work);
        grant.release();
      });
    },
  };
}

/** `rates` are the arrivals on each kind of day, each with how often it comes. */
function ofDays(servers, service, ...rates) {
  const days = rates.map(([rateAt, share]) => [truth.waitsOfDay(rateAt, 480, servers, service), share]);
  const { beyond, ...figures } = truth.pooledWaits(...days);
  const named = Object.entries(figures).map(([figure, value]) => [`desk.wait.pooled.${figure}`, value]);
  return { ...Object.fromEntries(named), 'late.pooled': beyond(10) };
}

const bank = day(2, 5, () => ({ rate: 1 / 3 }));
const ofBank = (servers, service) => ofDays(servers, service, [() => 1 / 3]);
const RUSH = [1, 2, 1].map((rate, i) => ({ at: [0, 180, 300][i], rate }));
const ofRush = (servers) => ofDays(servers, 2, [(time) => RUSH.findLast(({ at }) => at <= time).rate]);

/** Ten runs often miss the busy days altogether, and no interval can allow for what they have not seen. */
function busyDays(oneIn) {
  const of = (servers) => ofDays(servers, 5, [() => 1 / 4, oneIn - 1], [() => 1 / 2, 1]);
  return {
    name: `One day in ${oneIn} has twice the demand, with 2 servers against 3`,
    model: day(2, 5, () => ({ rate: stream('day').next() < 1 / oneIn ? 1 / 2 : 1 / 4 })),
    options: { sweep: { servers: [2, 3] } },
    counts: [30],
    hasRareDays: true,
    truths: of(2),
    others: of(3),
  };
}

const ofExponentials = (mean) => ({
  'x.pooled.mean': mean,
  ...Object.fromEntries([50, 90, 95, 99].map((p) => [`x.pooled.p${p}`, -mean * Math.log(1 - p / 100)])),
});

/** The lesser of two exponentials is one too, with the sum of their rates. */
const exponentials = (count) => ({
  name: `${count} exponentials in a run, against the lesser of each and another`,
  model: {
    parameters: { isLesser: false },
    main: ({ isLesser }) =>
      observing(count, (random) => {
        const [own, other] = [random.exponential({ mean: 1 }), random.exponential({ mean: 4 })];
        return isLesser ? Math.min(own, other) : own;
      })(),
  },
  options: { sweep: { isLesser: [false, true] } },
  truths: ofExponentials(1),
  others: ofExponentials(0.8),
});

const chance = (p) => (random) => Number(random.next() < p);
const erlangC = { main: queue({ rate: 2.4, servers: 3 }), until: 1100, warmUp: 100 };
const single = (rate, until) => ({ main: queue({ rate }), until, warmUp: until / 10 });
const waits = (rate, servers, ...figures) =>
  Object.fromEntries(
    figures.map((figure) => [
      `desk.wait.${figure}`,
      figure.endsWith('mean')
        ? truth.meanWait(rate, servers)
        : truth.waitQuantile(rate, servers, figure.slice(-2) / 100),
    ]),
  );

module.exports = [
  {
    name: 'The bank, with 2 tellers against 3',
    model: bank,
    options: { sweep: { servers: [2, 3] } },
    truths: ofBank(2, 5),
    others: ofBank(3, 5),
  },
  {
    name: 'The bank, against service that is 5% faster',
    model: bank,
    options: { sweep: { service: [5, 4.75] } },
    truths: { 'desk.wait.pooled.p99': undefined, ...ofBank(2, 5) },
    others: ofBank(2, 4.75),
  },
  {
    name: 'A rush of two hours, with 3 servers against 4',
    model: day(3, 2, () => ({ rates: RUSH })),
    options: { sweep: { servers: [3, 4] } },
    truths: ofRush(3),
    others: ofRush(4),
  },
  busyDays(5),
  // Thirty runs miss these one time in 24, which by itself uses up nearly all of the 5%. The manual gives it as a limit.
  { ...busyDays(10), isBeyondReach: true },
  exponentials(5),
  exponentials(45),
  {
    name: 'Erlang C, with 3 servers against 4',
    model: { ...erlangC, parameters: { servers: 3 }, main: ({ servers }) => queue({ rate: 2.4, servers })() },
    options: { sweep: { servers: [3, 4] } },
    truths: {
      ...waits(2.4, 3, 'mean', 'pooled.mean', 'pooled.p90', 'pooled.p99'),
      'prompt.pooled': truth.shareWithin(2.4, 3, 1),
    },
    others: {
      ...waits(2.4, 4, 'pooled.mean', 'pooled.p90', 'pooled.p99'),
      'prompt.pooled': truth.shareWithin(2.4, 4, 1),
    },
  },
  {
    name: 'Erlang C, to a precision of 10%',
    model: erlangC,
    options: { precision: { metric: 'desk.wait.pooled.mean', relative: 0.1 } },
    truths: waits(2.4, 3, 'pooled.mean'),
  },
  {
    name: 'Erlang A',
    model: { main: queue({ rate: 5, servers: 5, patience: 2 }), until: 220, warmUp: 20 },
    truths: { 'lost.pooled': truth.shareAbandoning(5, 5, 2), lost: truth.shareAbandoning(5, 5, 2) },
  },
  {
    name: 'M/G/1, lognormal with an sd of twice the mean',
    model: { main: queue({ rate: 0.6, sd: 2 }), until: 4400, warmUp: 400 },
    truths: {
      'desk.wait.mean': truth.meanWaitOfGeneral(0.6, 2),
      'desk.wait.pooled.mean': truth.meanWaitOfGeneral(0.6, 2),
    },
  },
  {
    name: 'M/M/1 at a load of 0.95',
    model: single(0.95, 4000),
    truths: waits(0.95, 1, 'mean', 'pooled.mean', 'pooled.p95'),
  },
  {
    name: 'Demand that varies by day',
    model: { main: queue({ rate: [0.3, 0.85], within: 3 }), until: 1200, warmUp: 200 },
    side: 'atLeast',
    truths: { 'prompt.pooled': truth.shareOverDays([0.3, 0.85], 3) },
  },
  {
    name: 'One chance of 5% in a run, to a precision of 2%',
    model: { main: observing(1, chance(0.95)) },
    options: { precision: { metric: 'x.mean', relative: 0.02 } },
    side: 'atLeast',
    truths: { 'x.mean': 0.95 },
  },
  {
    name: '200 chances of 0.1% in a run',
    model: { main: observing(200, chance(0.001)) },
    truths: { 'x.mean': 0.001, 'x.pooled.mean': 0.001 },
  },
  {
    name: 'Normal with a mean of 1002 and an sd of 0.3',
    model: { main: observing(2000, (random) => random.normal({ mean: 1002, sd: 0.3 })) },
    truths: { 'x.pooled.p95': 1002 + 0.3 * 1.644854, 'x.p95': 1002 + 0.3 * 1.644854 },
    margin: 1e-5,
  },
  {
    name: 'Infinite servers, by slot',
    model: { main: queue({ rate: 20, servers: Infinity }), until: 3, slots: { width: 1 } },
    truths: { 'desk.busy.mean@1': truth.meanPresent(20, 1, 2) },
  },
  {
    name: '`steadyState` at 0.7, until 8,000',
    isSteady: true,
    model: single(0.7, 8000),
    truths: waits(0.7, 1, 'mean', 'p90', 'p99'),
  },
  {
    name: '`steadyState` at 0.9, until 4,000',
    isSteady: true,
    model: single(0.9, 4000),
    truths: waits(0.9, 1, 'mean'),
  },
  {
    name: '`steadyState` at 0.8, to a precision of 20%',
    isSteady: true,
    model: single(0.8, 2000),
    options: { precision: { metric: 'desk.wait.mean', relative: 0.2 } },
    truths: waits(0.8, 1, 'mean'),
  },
];
