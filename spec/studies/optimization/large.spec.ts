import { experiment, formatOptimization, optimize } from 'passivate/experiment';
import { sized } from '../../support';
import { noise, toy, upTo } from './support';

const inventory = jest.requireActual('../../bench/calibration/inventory.js');
const SIX = { a: 1, b: 1, c: 1, d: 1, e: 1, f: 1 };
const space = Object.fromEntries(Object.keys(SIX).map((name) => [name, upTo(50)]));
const total = (parameters: object): number => Object.values(parameters).reduce((a, b) => a + b);

test("Koenig and Law's inventory comes within 0.25 of its best cost, with figures from fresh runs", async () => {
  expect(inventory.exact({ s: 20, S: 54 }).cost).toBeCloseTo(106.4396, 4);
  const result = await optimize<{ s: number; S: number }>(inventory.model, {
    ...inventory.space,
    minimize: 'cost.mean',
    maxRuns: 30_000,
  });
  const { best, guarantee, firstReplication, designs, runs } = result;
  expect(inventory.exact(best!.parameters).cost).toBeLessThan(106.4396 + 0.25);
  expect(guarantee).toBe('searched');
  expect(designs.reduce((sum, { replications }) => sum + replications, 0)).toBe(runs);
  expect(firstReplication).toBeGreaterThanOrEqual(designs[0].replications - best!.replications);
  const again = await experiment(inventory.model, {
    parameters: best!.parameters,
    firstReplication,
    replications: best!.replications,
  });
  expect(best!.metrics).toEqual(again.scenarios[0].metrics);
  expect(formatOptimization(result)).toMatch(/^Choose s=20, S=5\d.* that a search visited/);
});

test('six parameters of 50 values are never listed, and a rule that ties them together is kept', async () => {
  let asked = 0;
  const centre = [7, 44, 19, 31, 12, 38];
  const bowl = (parameters: object) => Object.values(parameters).reduce((sum, x, i) => sum + (x - centre[i]) ** 2, 0);
  const model = toy(SIX, (parameters) => {
    if (total(parameters) > 139) throw new Error('not allowed');
    return { x: bowl(parameters) + noise(parameters) };
  });
  const { best, guarantee } = await optimize(model, {
    space,
    where: (each) => (asked++, total(each) <= 139),
    minimize: 'x',
    within: 1,
  });
  // The centre is 12 over, so the best takes 2 from each.
  expect([bowl(best!.parameters), guarantee]).toEqual([24, 'searched']);
  expect(asked).toBeLessThan(100_000);
});

test('the cheapest design is found along the edge of a goal', async () => {
  // 4/a + 9/b + 16/c is at most 1 for no less than (2 + 3 + 4)² in all.
  const model = toy({ a: 1, b: 1, c: 1, policy: 'x' }, ({ a, b, c, policy }) => ({
    y: 4 / a + 9 / b + 16 / c + (policy === 'y' ? 0 : 0.1) + noise(1, 0.002),
  }));
  const { best } = await optimize(model, {
    space: { a: upTo(200), b: upTo(200), c: upTo(200), policy: ['x', 'y', 'z'] },
    minimize: 'a + b + c',
    goals: [{ metric: 'y', atMost: 1.005, within: 0.001 }],
  });
  const { policy, ...sizes } = best!.parameters;
  expect([policy, total(sizes)]).toEqual(['y', 81]);
});

test('among designs that are all the same, the figures of the winner are not flattered', async () => {
  const model = toy({ i: 1 }, ({ i }) => ({ x: noise(i) }));
  const studies = sized(6, 12);
  let sum = 0;
  for (let seed = 0; seed < studies; seed++) {
    const { mean, n } = (
      await optimize(model, { space: { i: upTo(1e6) }, minimize: 'x', within: 1, maxRuns: 1000, seed })
    ).best!.metrics.x;
    sum += mean * Math.sqrt(n);
  }
  expect(Math.abs(sum / Math.sqrt(studies))).toBeLessThan(2.6);
});

test.each([1, 7, 60, 500])('a search keeps to a budget of %p, and says that it ran out', async (maxRuns) => {
  const model = toy(SIX, (parameters) => ({ x: total(parameters) + noise(parameters, 5), y: noise('y') }));
  for (const minimize of ['x', total]) {
    const result = await optimize(model, {
      space,
      minimize,
      goals: [{ metric: 'y', atMost: 0.1 }],
      within: 0.01,
      maxRuns,
    });
    expect([result.runs <= maxRuns, result.guarantee, result.warnings[0].kind]).toEqual([true, 'none', 'budget']);
    expect(formatOptimization(result)).toMatch(/^The choice is not settled/);
  }
});

test('a search that finds nothing feasible says what it saw', async () => {
  const model = toy(SIX, (parameters) => ({ y: total(parameters) + noise('y') }));
  const result = await optimize(model, { space, minimize: total, goals: [{ metric: 'y', atLeast: 400 }] });
  expect(result).toMatchObject({ best: undefined, guarantee: 'searched' });
  expect(formatOptimization(result)).toMatch(
    /that a search visited meets the goal.*\nThe nearest is a=50, b=50, c=50, d=50, e=50, f=50/,
  );
});
