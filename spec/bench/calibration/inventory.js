// Koenig and Law's (s, S) inventory, as a model and solved exactly as a Markov chain.
const { Tally, defineModel, stream } = require('passivate');

const [PERIODS, DEMAND] = [30, 25];
const orderCost = (level, s, S) => (level < s ? 32 + 3 * (S - level) : 0);
const stockCost = (level) => (level < 0 ? -5 * level : level);

const model = defineModel({
  name: 'Inventory',
  parameters: { s: 40, S: 60 },
  main({ s, S }) {
    const [cost, short] = [new Tally({ name: 'cost' }), new Tally({ name: 'short' })];
    for (let period = 0, level = S; period < PERIODS; period++) {
      const ordering = orderCost(level, s, S);
      level = (level < s ? S : level) - stream('demand').poisson({ mean: DEMAND });
      cost.add(ordering + stockCost(level));
      short.add(Number(level < 0));
    }
  },
});

const chances = [Math.exp(-DEMAND)];
for (let k = 1; k <= 80; k++) chances[k] = (chances[k - 1] * DEMAND) / k;

/** The true mean cost of a period, and the share of periods that end short. */
function exact({ s, S }) {
  let [levels, cost, short] = [new Map([[S, 1]]), 0, 0];
  for (let period = 0; period < PERIODS; period++) {
    const [stocked, next] = [new Map(), new Map()];
    const add = (map, level, chance) => map.set(level, (map.get(level) ?? 0) + chance);
    for (const [level, chance] of levels) {
      cost += chance * orderCost(level, s, S);
      add(stocked, level < s ? S : level, chance);
    }
    for (const [level, chance] of stocked) chances.forEach((p, demand) => add(next, level - demand, chance * p));
    for (const [level, chance] of (levels = next)) {
      cost += chance * stockCost(level);
      if (level < 0) short += chance;
    }
  }
  return { cost: cost / PERIODS, short: short / PERIODS };
}

const space = { space: { s: { from: 20, to: 80 }, S: { from: 40, to: 100 } }, where: ({ s, S }) => s <= S };

module.exports = { model, exact, space };
