// Rotas for Poisson calls with exponential talk, in half-hours, and SimOpt's stochastic activity network.
const { Resource, Tally, measure, source, stream } = require('passivate');

const [SLOT, TALK] = [30, 4];
const SHORT_DAY = [0.4, 0.8, 1.2, 1.3, 0.9, 0.7, 1, 0.5];
const WAVE = [0.32, 0.25, 0.32, 0.5, 0.75, 1, 1.18, 1.25, 1.18, 1, 0.75, 0.5];

/** When the number of agents falls, the calls beyond it go back into the line. */
function centre(perMinute, flat) {
  return {
    parameters: { rota: perMinute.map(() => flat) },
    ranges: { rota: { from: 2, to: 12 } },
    until: SLOT * perMinute.length,
    slots: { width: SLOT },
    goal: { metric: 'free.pooled.mean@', atLeast: 0.8 },
    main({ rota }) {
      const [agents, free] = [new Resource(), new Tally({ name: 'free' })];
      agents.follow(
        rota.map((capacity, i) => ({ at: SLOT * i, capacity })),
        { preempt: true },
      );
      const talk = stream('talk');
      source(stream('calls').arrivals({ rates: perMinute.map((rate, i) => ({ at: SLOT * i, rate })) }), () => {
        free.add(Number(agents.inUse < agents.capacity));
        return agents.use(talk.exponential({ mean: TALK }));
      });
    },
  };
}

/** The exact share of callers who find a free agent in each half-hour, from Kolmogorov's forward equations. */
function sharesOf(perMinute, rota) {
  const [most, steps] = [80, 3000];
  let chances = Float64Array.from({ length: most }, (_, n) => Number(n === 0));
  return perMinute.map((rate, i) => {
    const leaving = (n) => (n < most ? (Math.min(n, rota[i]) / TALK) * chances[n] : 0);
    let share = 0;
    for (let step = 0; step < steps; step++) {
      chances = chances.map(
        (p, n) => p + (SLOT / steps) * (rate * ((chances[n - 1] ?? 0) - p) + leaving(n + 1) - leaving(n)),
      );
      for (let n = 0; n < rota[i]; n++) share += chances[n] / steps;
    }
    return share;
  });
}

const ARCS = [
  [1, 2],
  [1, 3],
  [2, 3],
  [2, 4],
  [2, 6],
  [3, 6],
  [4, 5],
  [4, 7],
  [5, 6],
  [5, 8],
  [6, 9],
  [7, 8],
  [8, 9],
];

/** The longest path, and the cost of making the arcs short. `unit` gives an exponential with a mean of 1. */
function projectCost(means, unit) {
  const reached = Array(10).fill(0);
  ARCS.forEach(([from, to], i) => (reached[to] = Math.max(reached[to], reached[from] + means[i] * unit())));
  return reached[9] + means.reduce((sum, mean) => sum + 1 / mean, 0);
}

const network = {
  parameters: { means: ARCS.map(() => 8) },
  main({ means }) {
    const cost = projectCost(means, () => stream('arcs').exponential({ mean: 1 }));
    measure('cost', () => cost);
  },
};

module.exports = { SHORT_DAY, LONG_DAY: [...WAVE, ...WAVE], centre, sharesOf, network, projectCost };
