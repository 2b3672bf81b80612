import { defineModel, measure, stream } from 'passivate';
import { formatOptimization, optimize } from 'passivate/experiment';
import { random } from '../../bench/calibration/logs';
import rotas from '../../bench/calibration/rotas';
import { sized } from '../../support';

const total = (values: number[]) => values.reduce((a, b) => a + b);
const toy = (size: number, usual: number, figures: (x: number[]) => Record<string, number>) =>
  defineModel({
    parameters: { x: Array<number>(size).fill(usual) },
    main: ({ x }) => Object.entries(figures(x)).forEach(([name, value]) => measure(name, () => value)),
  });
const noise = (sd: number) => stream('noise').normal({ mean: 0, sd });

test('the exact queue has the known rota of 50 meet every goal, and none of its neighbours below', () => {
  const best = [3, 6, 8, 8, 7, 6, 7, 5];
  const least = (rota) => Math.min(...rotas.sharesOf(rotas.SHORT_DAY, rota));
  expect(least(best)).toBeGreaterThan(0.8);
  for (const i of sized([5], [...best.keys()]))
    expect(least(best.map((n, k) => n - Number(k === i)))).toBeLessThan(0.8);
});

test('a rota is found from a flat one, and is shown slot by slot', async () => {
  const model = rotas.centre(rotas.SHORT_DAY, 2);
  const goals = [{ ...model.goal, within: 0.04 }];
  const result = await optimize(model, {
    space: { rota: { from: 2, to: 12 } },
    minimize: 'rota',
    goals,
    maxRuns: 4000,
  });
  const { rota } = result.best!.parameters as { rota: number[] };
  expect(total(rota)).toBeLessThanOrEqual(52);
  expect(Math.min(...rotas.sharesOf(rotas.SHORT_DAY, rota))).toBeGreaterThan(0.76);
  const text = formatOptimization(result);
  expect(text).toMatch(new RegExp(`^slot +rota .*\\n0 to 30 +${rota[0]} +0\\.[789]`, 'm'));
  expect(text).toMatch(/^design +rota +free.pooled.mean, worst slot +runs/m);
});

test('the activity network ends within 0.4 of its least mean cost of 18.03', async () => {
  const space = { means: { from: 0.1, to: 10, step: 'any' as const } };
  const result = await optimize(rotas.network, { space, minimize: 'cost', within: 0.2, maxRuns: 30_000 });
  const r = random(1);
  const { means } = result.best!.parameters as { means: number[] };
  const costs = Array.from({ length: 50_000 }, () => rotas.projectCost(means, () => r.exponential(1)));
  expect(total(costs) / costs.length).toBeLessThan(18.43);
  expect(formatOptimization(result)).toMatch(/runs of \d+ designs/);
});

test('overlapping shifts cover a demand with the fewest people', async () => {
  // Shift i covers periods i to i + 2. Periods 1, 4 and 7 share none, so no fewer than 9 + 12 + 6 will do.
  const demand = [4, 9, 10, 11, 12, 8, 7, 6];
  const model = toy(6, 10, (x) =>
    Object.fromEntries(
      demand.map((_, t) => [`p${t}`, total(x.map((n, i) => (i <= t && t <= i + 2 ? n : 0))) + noise(0.1)]),
    ),
  );
  const goals = demand.map((need, t) => ({ metric: `p${t}`, atLeast: need - 0.5, within: 0.1 }));
  const { best, guarantee } = await optimize(model, { space: { x: { from: 0, to: 40 } }, minimize: 'x', goals });
  expect([total(best!.parameters.x), guarantee]).toEqual([27, 'searched']);
});

test('a continuous parameter is found between any steps, for a metric and against a goal', async () => {
  const space = { x: { from: 0, to: 1, step: 'any' as const } };
  const bowl = toy(1, 0, ([x]) => ({ y: 100 * (x - Math.SQRT1_2) ** 2 + noise(1) }));
  expect((await optimize(bowl, { space, minimize: 'y', within: 0.001 })).best!.parameters.x[0]).toBeCloseTo(
    Math.SQRT1_2,
    2,
  );
  // The least x + y with xy at least 0.09 is 0.6.
  const product = toy(2, 1, ([x, y]) => ({ area: x * y + noise(0.002) }));
  const { best } = await optimize(product, {
    space,
    minimize: 'x',
    goals: [{ metric: 'area', atLeast: 0.09, within: 0.001 }],
  });
  expect(total(best!.parameters.x)).toBeCloseTo(0.6, 1);
  expect(best!.parameters.x[0] * best!.parameters.x[1]).toBeGreaterThan(0.089);
});

test('a metric is made least along the edge of a goal', async () => {
  // The nearest point to (20, 20, 20, 20) whose sum is 40 has the squared distance 400.
  const model = toy(4, 1, (x) => ({ far: total(x.map((n) => (n - 20) ** 2)) + noise(1), sum: total(x) + noise(0.1) }));
  const goals = [{ metric: 'sum', atMost: 40.5, within: 0.1 }];
  const { best } = await optimize(model, { space: { x: { from: 0, to: 50 } }, minimize: 'far', within: 1, goals });
  expect(best!.parameters.x).toEqual([10, 10, 10, 10]);
});

test('parameters whose effects are far from adding up still come to the best', async () => {
  const model = toy(8, 3, (x) => ({ y: (total(x) - 123) ** 2 + (x[0] - x[1]) ** 2 + noise(1) }));
  const { x } = (await optimize(model, { space: { x: { from: 0, to: 40 } }, minimize: 'y', within: 0.1 })).best!
    .parameters;
  expect((total(x) - 123) ** 2 + (x[0] - x[1]) ** 2).toBeLessThanOrEqual(1);
});

test("it starts from the model's defaults too, which may be on a hill that nothing else shows", async () => {
  const model = toy(6, 30, (x) => ({
    y: Math.min(0, total(x.map((n) => (n - 31) ** 2)) - 20) + (x[0] < 5 ? -15 : 0) + noise(0.1),
  }));
  const { best } = await optimize(model, { space: { x: { from: 0, to: 99 } }, minimize: 'y', within: 0.1 });
  expect(best!.metrics.y.mean).toBeLessThan(-19);
});

test('a search that is cut short while it gains says so', async () => {
  const model = toy(30, 900, (x) => ({ y: total(x.map((n, i) => Math.abs(n - 7 * i))) }));
  const { warnings } = await optimize(model, {
    space: { x: { from: 0, to: 999 } },
    minimize: 'y',
    within: 0.5,
    maxRuns: 2500,
  });
  expect(warnings.map(({ kind }) => kind)).toContain('budget');
});
