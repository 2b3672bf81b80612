// Systems whose inputs are fitted from a log. `log` draws a fresh one of some size, and fits it. The true waits come from
// the recursion of Kiefer and Wolfowitz, and like the logs they use none of the library's random numbers.
const { Resource, Tally, hold, now, source, stream } = require('passivate');
const { fit, fitArrivals } = require('passivate/fit');

/** Marsaglia's xorshift128, with the usual transforms. */
function random(seed) {
  let [x, y, z, w] = [seed, 362436069, 521288629, 88675123];
  function uniform() {
    const t = x ^ (x << 11);
    [x, y, z, w] = [y, z, w, w ^ (w >>> 19) ^ t ^ (t >>> 8)];
    return ((w >>> 0) + 0.5) / 2 ** 32;
  }
  for (let i = 0; i < 100; i++) uniform();
  const exponential = (mean) => -mean * Math.log(uniform());
  const normal = () => Math.sqrt(exponential(2)) * Math.cos(2 * Math.PI * uniform());
  return { uniform, exponential, normal };
}

const list = (size, draw) => Array.from({ length: size }, draw);
const best = (values, family, censored) => fit(values, { families: [family], censored }).best;

/** Poisson arrivals, by thinning. No rate is above `most`. */
function timesOf(r, until, most, rateAt = () => most) {
  const times = [];
  for (let at = r.exponential(1 / most); at < until; at += r.exponential(1 / most))
    if (r.uniform() * most <= rateAt(at)) times.push(at);
  return times;
}

/** The waits of one real day. */
function waitsOf({ servers, day, work }, r) {
  const free = list(servers, () => 0);
  return day(r).map((at) => {
    const first = free.indexOf(Math.min(...free));
    const start = Math.max(at, free[first]);
    free[first] = start + work(r);
    return start - at;
  });
}

const meanOf = (values) => values.reduce((a, b) => a + b, 0) / values.length;

/** The true figures, from so many days that their error does not count. `others` are those with one more server. */
function truthsOf(system, days = 40_000) {
  const figures = (servers) => {
    const r = random(1);
    const all = list(days, () => Float32Array.from(waitsOf({ ...system, servers }, r)));
    const pooled = new Float32Array(all.reduce((count, waits) => count + waits.length, 0));
    all.reduce((from, waits) => (pooled.set(waits, from), from + waits.length), 0);
    pooled.sort();
    return {
      'desk.wait.mean': meanOf(all.map(meanOf)),
      'desk.wait.pooled.p90': pooled[Math.floor(0.9 * pooled.length)],
      'prompt.pooled.mean': pooled.findIndex((wait) => wait > system.within) / pooled.length,
    };
  };
  return { truths: figures(system.servers), others: system.isCompared && figures(system.servers + 1) };
}

/** `arrivals` are options of `arrivals`, or else a distribution of the gaps. */
function modelOf({ servers, until, within }, { arrivals, work }) {
  return {
    parameters: { servers },
    main({ servers: capacity }) {
      const [desk, prompt] = [new Resource({ name: 'desk', capacity }), new Tally({ name: 'prompt' })];
      const [coming, working] = [stream('arrivals'), stream('work')];
      function* byGaps() {
        for (let at = coming.draw(arrivals); at < until; at += coming.draw(arrivals)) yield at;
      }
      source(arrivals.family ? byGaps() : coming.arrivals({ ...arrivals, until }), async (arrived) => {
        const time = working.draw(work);
        const grant = await desk.acquire();
        prompt.add(Number(now() - arrived <= within));
        await hold(time);
        grant.release();
      });
    },
  };
}

function steady(rate, until) {
  const arrivals = (r, size) => {
    const observed = list(size, () => r.exponential(1 / rate)).reduce((a, b) => a + b);
    return { rate: size / observed, observed };
  };
  return { until, day: (r) => timesOf(r, until, rate), arrivals };
}

const lognormal = (sigma) => (r) => Math.exp(sigma * r.normal() - sigma ** 2 / 2);

/** A rush in the first quarter of the day. Each day is scaled by a lognormal factor with that sigma. */
function rush(sigma) {
  const day = (r) => {
    const factor = lognormal(sigma)(r);
    return timesOf(r, 40, 3.4 * factor, (at) => (at < 10 ? 3.4 : 2.2) * factor);
  };
  const arrivals = (r, size) => {
    const days = Math.ceil(size / 100);
    const times = list(days, () => day(r)).flatMap((each, i) => each.map((at) => 40 * i + at));
    return fitArrivals(times, { width: 10, period: 40, start: 0, end: 40 * days }).arrivals;
  };
  return { until: 40, day, arrivals };
}

const systems = [
  {
    name: 'M/M/1 at 0.8, two exponential fits',
    ...{ ...steady(0.8, 500), servers: 1, within: 2, work: (r) => r.exponential(1) },
    arrivals: (r, size) =>
      best(
        list(size, () => r.exponential(1.25)),
        'exponential',
      ),
    fitted: (times) => best(times, 'exponential'),
  },
  {
    name: 'M/G/1 at 0.7, a rate and an empirical',
    ...{ ...steady(0.7, 300), servers: 1, within: 2, work: lognormal(0.8) },
    fitted: (data) => ({ family: 'empirical', data, observations: data.length }),
  },
  {
    name: 'M/G/3 at 0.75, a rate and a censored Weibull',
    ...{ ...steady(2.5, 80), servers: 3, within: 0.5, isCompared: true, work: (r) => r.exponential(1) ** (1 / 1.5) },
    fitted(times, r) {
      const limits = times.map(() => r.exponential(2.5));
      const seen = times.map((time, i) => Math.min(time, limits[i]));
      return best(
        seen,
        'weibull',
        times.map((time, i) => time > limits[i]),
      );
    },
  },
  {
    name: 'A day with a rush, rates and a lognormal',
    ...{ ...rush(0), servers: 3, within: 1, isCompared: true, work: lognormal(0.5) },
    fitted: (times) => best(times, 'lognormal'),
  },
  {
    name: 'Days that differ by 20%, and a gamma with zeros',
    ...{ ...rush(0.2), servers: 3, within: 1, sizes: [500, 2000] },
    // Five days hide this variation one time in three. The manual gives that as a limit.
    beyondReach: 500,
    work: (r) => (r.uniform() < 0.2 ? 0 : r.exponential(0.6) + r.exponential(0.6)),
    fitted: (times) => best(times, 'gamma'),
  },
];

/** The model of a system, as a fresh log of that size gives it. */
function fromLog(system, size, seed) {
  const r = random(size + 100_003 * seed);
  const work = system.fitted(
    list(size, () => system.work(r)),
    r,
  );
  return modelOf(system, { arrivals: system.arrivals(r, size), work });
}

/** A row for each of some real days. */
function recordOf(system, days, seed) {
  const r = random(7 + 200_003 * seed);
  const rowOf = (waits) => ({ 'desk.wait.count': waits.length, 'desk.wait.mean': meanOf(waits) });
  return list(days, () => rowOf(waitsOf(system, r)));
}

/** The day with a rush, and the model that has its true inputs. */
const validated = {
  system: systems[3],
  model: modelOf(systems[3], {
    arrivals: {
      rates: [
        { at: 0, rate: 3.4 },
        { at: 10, rate: 2.2 },
      ],
    },
    work: { family: 'lognormal', mu: -0.125, sigma: 0.5 },
  }),
};

module.exports = { random, systems, truthsOf, fromLog, recordOf, validated };
