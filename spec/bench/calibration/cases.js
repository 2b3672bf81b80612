// Each case is a study, and the true values of some of its metrics. The first of them is also given a goal that the
// truth misses by 1%, which is the hardest kind to judge.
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
  { name: 'Erlang C', model: erlangC, truths: waits(2.4, 3, 'mean', 'pooled.mean', 'pooled.p90') },
  { name: 'Erlang C', model: erlangC, truths: waits(2.4, 3, 'pooled.p99') },
  { name: 'Erlang C', model: erlangC, side: 'atLeast', truths: { 'prompt.pooled': truth.shareWithin(2.4, 3, 1) } },
  {
    name: 'Erlang C, to a precision of 10%',
    model: erlangC,
    options: { precision: { metric: 'desk.wait.pooled.mean', relative: 0.1 } },
    truths: waits(2.4, 3, 'pooled.mean'),
  },
  {
    name: 'Erlang C, what a fourth server saves',
    model: { ...erlangC, parameters: { servers: 3 }, main: ({ servers }) => queue({ rate: 2.4, servers })() },
    options: { sweep: { servers: [3, 4] } },
    isDifference: true,
    truths: { 'desk.wait.pooled.mean': truth.meanWait(2.4, 4) - truth.meanWait(2.4, 3) },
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
    name: 'Demand that varies by day, 30 days',
    model: { main: queue({ rate: [0.3, 0.85], within: 3 }), until: 1200, warmUp: 200 },
    options: { replications: 30 },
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
