// Each case is a question for `optimize`, with a test of whether a result is right. `runs` is the published mean.
const { Resource, Tally, measure, source, stream } = require('passivate');
const inventory = require('./inventory');
const { random } = require('./logs');
const rotas = require('./rotas');
const truth = require('./truths');

const DELTA = 1 / Math.sqrt(10);
const range = (to) => ({ from: 1, to });

/** Each design has a stream of its own, so common random numbers are no help. */
const own = (parameters, name = 'x') => stream(`${name} ${JSON.stringify(parameters)}`);
const normal = (random, mean, sd = 1) => random.normal({ mean, sd });

function model(parameters, figures) {
  const main = (given) => Object.entries(figures(given)).forEach(([name, value]) => measure(name, () => value));
  return { name: 'case', parameters, main };
}

/** One design is ahead of all the others by exactly `within`, which is the hardest case. */
function slippage(name, k, draw, runs) {
  return {
    name,
    model: model({ i: 1 }, ({ i }) => ({ x: draw(own(i), i === k ? 0 : DELTA) })),
    options: { space: { i: range(k) }, minimize: 'x', within: DELTA },
    isRight: ({ i }) => i === k,
    runs,
  };
}

function queue({ servers, rate }) {
  const desk = new Resource({ name: 'desk', capacity: servers });
  source(stream('arrivals').arrivals({ rate }), () => desk.use(stream('work').exponential({ mean: 1 })));
}

const SIX = Object.fromEntries(['a', 'b', 'c', 'd', 'e', 'f'].map((name) => [name, 25]));
const sixSpace = Object.fromEntries(Object.keys(SIX).map((name) => [name, range(50)]));
const CENTRE = [7, 44, 19, 31, 12, 38];
const bowl = (parameters) => Object.values(parameters).reduce((sum, x, i) => sum + (x - CENTRE[i]) ** 2, 0) / 10;
const WORK = [4, 9, 16, 25, 36, 49];
const delay = (parameters) => Object.values(parameters).reduce((sum, x, i) => sum + WORK[i] / x, 0);
const total = (parameters) => Object.values(parameters).reduce((a, b) => a + b);

const stock = (name, goals, isRight) => ({
  name,
  model: inventory.model,
  options: { ...inventory.space, minimize: 'cost.mean', within: 0.25, goals, maxRuns: 30_000 },
  isRight: (parameters) => isRight(inventory.exact(parameters)),
  isLarge: true,
});

const staffing = (perMinute, most) => ({
  name: `A rota of ${perMinute.length} half-hours: at most ${most} agents`,
  model: rotas.centre(perMinute, 6),
  options: { space: { rota: { from: 2, to: 12 } }, minimize: 'rota', maxRuns: 30_000 },
  isRight: ({ rota }) => total(rota) <= most && rotas.sharesOf(perMinute, rota).every((share) => share >= 0.79),
  isLarge: true,
  seeds: 20,
});

function meanCost(means) {
  const r = random(1);
  let sum = 0;
  for (let i = 0; i < 200_000; i++) sum += rotas.projectCost(means, () => r.exponential(1));
  return sum / 200_000;
}

module.exports = [
  slippage('2 normal designs', 2, normal, 82),
  slippage('5 normal designs', 5, normal, 399),
  slippage('10 normal designs', 10, normal, 973),
  slippage('5 exponential designs', 5, (random, mean) => mean + random.exponential({ mean: 1 })),
  slippage('5 lognormal designs', 5, (random, mean) => mean + random.lognormal({ mean: 1, sd: 1 })),
  {
    name: 'The cheapest of 6, where 5 miss by `within`',
    model: model({ i: 1 }, ({ i }) => ({ y: normal(own(i), i === 6 ? -DELTA : DELTA) })),
    options: { space: { i: range(6) }, minimize: 'i', goals: [{ metric: 'y', atMost: 0, within: DELTA }] },
    isRight: ({ i }) => i === 6,
  },
  {
    name: 'The best of 7, where 3 are better and miss by `within`',
    model: model({ i: 1 }, ({ i }) => ({
      x: normal(own(i), Math.sign(i - 4) * DELTA),
      y: normal(own(i, 'y'), i < 4 ? DELTA : -DELTA),
    })),
    options: {
      space: { i: range(7) },
      minimize: 'x',
      within: DELTA,
      goals: [{ metric: 'y', atMost: 0, within: DELTA }],
    },
    isRight: ({ i }) => i === 4,
  },
  {
    name: 'One chance of 5% in a run, against a goal of 1%',
    model: {
      parameters: { i: 1 },
      main: ({ i }) => new Tally({ name: 'lost' }).add(Number(stream('x').next() < [0.2, 0.05, 0.001][i - 1])),
    },
    options: { space: { i: range(3) }, minimize: 'i', goals: [{ metric: 'lost.mean', atMost: 0.01, within: 0.005 }] },
    isRight: ({ i }) => i === 3,
  },
  {
    name: 'A cost of 100 in 1 run of 10, which a spare prevents',
    model: model({ spares: 1 }, ({ spares }) => ({
      cost: normal(stream('x'), spares) + (stream('failure').next() < 0.1 && spares < 2 ? 100 : 0),
    })),
    options: { space: { spares: range(4) }, minimize: 'cost', within: 0.5 },
    isRight: ({ spares }) => spares === 2,
  },
  {
    name: 'A lognormal with σ = 1.5, which misses by twice `within`',
    model: model({ i: 1 }, ({ i }) => ({ y: Math.exp(normal(stream('y'), 0, 1.5)) / i ** 2 })),
    options: { space: { i: range(2) }, minimize: 'i', goals: [{ metric: 'y', atMost: 2.5, within: 0.3 }] },
    isRight: ({ i }) => i === 2,
  },
  {
    name: 'Erlang C, where 3 servers miss by `within`',
    model: { parameters: { servers: 3, rate: 2.4 }, main: queue, until: 550, warmUp: 50 },
    options: {
      space: { servers: { from: 3, to: 6 } },
      minimize: 'servers',
      goals: [{ metric: 'desk.wait.pooled.mean', atMost: truth.meanWait(2.4, 3) - 0.2, within: 0.2 }],
    },
    isRight: ({ servers }) => servers === 4,
  },
  stock('Inventory: within 0.25 of the best', [], ({ cost }) => cost <= 106.4396 + 0.25),
  stock(
    'Inventory, short in at most 5% ± 0.25% of periods: within 0.5',
    [{ metric: 'short.mean', atMost: 0.05, within: 0.0025 }],
    ({ cost, short }) => cost <= 108.3269 + 0.5 && short <= 0.0525,
  ),
  {
    name: 'A bowl in 6 parameters of 50 values: within 0.5',
    model: model(SIX, (parameters) => ({ x: normal(own(parameters), bowl(parameters)) })),
    options: { space: sixSpace, minimize: 'x', within: 0.5, maxRuns: 30_000 },
    isRight: (parameters) => bowl(parameters) <= 0.5,
    isLarge: true,
  },
  {
    // The least total is (2 + 3 + 4 + 5 + 6 + 7)² / 6, where each is in proportion to the root of its work.
    name: 'The cheapest in 6 parameters of 50 values: within 3%',
    model: model(SIX, (parameters) => ({ y: delay(parameters) * normal(stream('y'), 1, 0.05) })),
    options: { space: sixSpace, minimize: total, goals: [{ metric: 'y', atMost: 6, within: 0.03 }], maxRuns: 30_000 },
    isRight: (parameters) => total(parameters) <= 1.03 * 121.5 && delay(parameters) <= 6.03,
    isLarge: true,
  },
  staffing(rotas.SHORT_DAY, 51),
  staffing(rotas.LONG_DAY, 139),
  {
    name: 'An activity network of 13 continuous parameters: within 0.4',
    model: rotas.network,
    options: { space: { means: { from: 0.1, to: 10, step: 'any' } }, minimize: 'cost', within: 0.2, maxRuns: 30_000 },
    isRight: ({ means }) => meanCost(means) <= 18.03 + 0.4,
    isLarge: true,
    seeds: 20,
  },
];
