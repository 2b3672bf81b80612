import { Resource, Tally, defineModel, ratio, source, spawn, stream } from 'passivate';
import { ReplicationError, experiment, formatOptimization, optimize } from 'passivate/experiment';
import { SequentialTest } from '../../../lib/studies/optimization/sequential';
import { sized } from '../../support';
import { fates, noise, toy, upTo } from './support';

const DELTA = 1 / Math.sqrt(10);

test("the boundary is Andradóttir and Kim's", () => {
  // At 20 first runs and an error of 0.025, η is 0.1854. 3% of the error is kept for an early end.
  const edge = (19 * 0.1854 * 4) / (0.5 * 25) - 0.25;
  const sideAt = (mean: number) =>
    new SequentialTest({ size: 20, variance: 4 }, 0.5, 0.025 / 0.97).look({
      ...{ column: [], size: 25, runs: 25, mean, variance: 4 },
      bounds: () => ({ low: -0.1, high: 0.1 }),
    });
  expect([-edge - 0.001, -edge + 0.001, edge - 0.001, edge + 0.001].map(sideAt)).toEqual([
    'below',
    undefined,
    undefined,
    'above',
  ]);
});

test("with one of two designs ahead by within, it is right and as quick as in Kim and Nelson's table", async () => {
  const model = toy({ i: 1 }, ({ i }) => ({ x: noise(i) - (i - 1) * DELTA }));
  let [right, runs] = [0, 0];
  for (let seed = 0; seed < 200; seed++) {
    const result = await optimize(model, {
      space: { i: [1, 2] },
      minimize: 'x',
      within: DELTA,
      seed,
      repeatCheck: false,
    });
    right += Number(result.best!.parameters.i === 2);
    runs += result.runs;
  }
  expect(right / 200).toBeGreaterThan(0.92);
  expect(runs / 200).toBeLessThan(82 * 1.1);
});

test('it assumes no order, spends its runs on those in contention, and counts them all', async () => {
  let calls = 0;
  const means = [9, 1.5, 30, 8, 1, 50];
  const model = toy({ i: 1 }, ({ i }) => (calls++, { x: -means[i - 1] + noise(i) }));
  const result = await optimize(model, { space: { i: upTo(6) }, maximize: 'x', within: 0.2, repeatCheck: false });
  expect(result).toMatchObject({ best: { name: 'i=5' }, runnerUp: { name: 'i=2' }, guarantee: 'all', runs: calls });
  expect(result.runnerUp!.gap!.low).toBeLessThan(-0.5);
  expect(result.runnerUp!.gap!.high).toBeGreaterThan(-0.5);
  expect(result.designs.slice(2).map(({ replications }) => replications)).toEqual([10, 10, 10, 10]);
  expect(result.designs.reduce((sum, { replications }) => sum + replications, 0)).toBe(calls);
  const alone = await experiment(model, { parameters: { i: 5 }, replications: result.best!.replications });
  expect(result.best!.metrics).toEqual(alone.scenarios[0].metrics);
});

test('noise that the designs share costs nothing', async () => {
  const model = toy({ i: 1 }, ({ i }) => ({ x: i + noise('shared', 1000) + noise(i, 0.1) }));
  expect(await optimize(model, { space: { i: upTo(5) }, minimize: 'x', within: 0.1 })).toMatchObject({
    runs: 50,
    best: { name: 'i=1' },
  });
});

test('with a formula it works up from the cheapest, and never runs a dearer design', async () => {
  const seen = new Set<number>();
  const model = toy(
    { n: 1, policy: 'a' },
    ({ n, policy }) => (seen.add(n), { y: (n === 4 && policy === 'b') || n > 6 ? noise(1) - 3 : noise(1) + 3 }),
  );
  const result = await optimize(model, {
    space: { n: upTo(9), policy: ['a', 'b'] },
    where: ({ n }) => n !== 2,
    minimize: ({ n }) => 10 * n,
    goals: [{ metric: 'y', atMost: 0 }],
  });
  expect(result).toMatchObject({
    best: { parameters: { n: 4, policy: 'b' }, goal: 'met' },
    guarantee: 'all',
    space: { size: 16 },
  });
  expect([...seen]).toEqual([1, 3, 4]);
  expect(formatOptimization(result)).toMatch(
    /^Choose n=4, policy=b: with 95% confidence, it is the cheapest of the 16 designs.*\nThe runner-up is[^]*10 dearer designs needed no runs/,
  );
});

test('a sum of parameters may be text, and a range may have a step', async () => {
  const model = toy({ a: 1, b: 1 }, ({ a, b }) => ({ y: a * b }));
  const space = { a: { from: -0.3, to: 1.5, step: 0.1 }, b: upTo(4) };
  const { best, designs } = await optimize(model, {
    space,
    minimize: '10*a + 3 * b - 1',
    goals: [{ metric: 'y', atLeast: 1.2 }],
  });
  expect(best!.parameters).toEqual({ a: 0.6, b: 2 });
  expect(designs[0].value).toBe(11);
  expect(designs.map(({ name }) => name)).toContain('a=0, b=1');
});

test('the choice agrees with a look at the true means, for random spaces with two goals', async () => {
  for (let seed = 0; seed < sized(12, 25); seed++) {
    // The truths are whole numbers and the goals lie halfway between, so nothing is within a tolerance.
    const truths = Array.from({ length: 12 }, (_, i) => [
      (i * 7 + seed) % 12,
      (i * 5 + seed * 3) % 4,
      (i + seed * seed) % 3,
    ]);
    const model = toy({ i: 0 }, ({ i }) => {
      const [x, y, z] = truths[i].map((mean, which) => mean + noise([i, which], which ? 1 : 2));
      return { x, y, z };
    });
    const goals = [
      { metric: 'y', atMost: 1.5, within: 0.25 },
      { metric: 'z', atLeast: 0.5, within: 0.25 },
    ];
    const { best, guarantee } = await optimize(model, {
      space: { i: { from: 0, to: 11 } },
      minimize: 'x',
      within: 0.5,
      goals,
      seed,
      confidence: 0.99,
    });
    const feasible = truths.filter(([, y, z]) => y < 1.5 && z > 0.5).sort((a, b) => a[0] - b[0]);
    expect([best && truths[best.parameters.i], guarantee]).toEqual([feasible[0], 'all']);
  }
});

describe('pooled figures', () => {
  // One day in four is busy: it has 100 callers, of whom `1 - 1/n` are served in time. On the others all 10 are.
  const days = defineModel({
    parameters: { n: 1 },
    goal: { metric: 'prompt.pooled', atLeast: 0.78 },
    main({ n }) {
      const [prompt, wait] = [new Tally({ name: 'each' }), new Tally({ name: 'wait' })];
      ratio(
        'prompt',
        () => prompt.sum,
        () => prompt.count,
      );
      const isBusy = stream('day').next() < 0.25;
      for (let i = 0; i < (isBusy ? 100 : 10); i++) {
        prompt.add(Number(!isBusy || stream('x').next() > 1 / n));
        wait.add(stream('w').exponential({ mean: 1 / n }));
      }
    },
  });
  const cheapest = async (goals?: { metric: string; atLeast: number }[] | { metric: string; atMost: number }[]) =>
    (await optimize(days, { space: { n: upTo(8) }, minimize: 'n', goals })).best!.parameters.n;

  // Over callers the share is 1 - 0.769 / n, and over days 1 - 0.25 / n. The p90 is 2.303 / n.
  test('can be goals', async () => {
    expect(await cheapest()).toBe(4);
    expect(await cheapest([{ metric: 'each.pooled.mean', atLeast: 0.78 }])).toBe(4);
    expect(await cheapest([{ metric: 'wait.pooled.p90', atMost: 0.5 }])).toBe(5);
  });

  test('and objectives', async () => {
    for (const minimize of ['wait.pooled.p90', 'wait.pooled.mean', 'wait.p50'])
      expect(await optimize(days, { space: { n: upTo(5) }, minimize, goals: [] })).toMatchObject({
        best: { name: 'n=5' },
        guarantee: 'all',
      });
  });

  test('a goal that holds for the average day only is in doubt', async () => {
    const { best, warnings } = await optimize(days, {
      space: { n: upTo(8) },
      minimize: 'n',
      goals: [{ metric: 'prompt', atLeast: 0.8, within: 0.005 }],
    });
    expect([best!.name, best!.goal, warnings.map(({ kind }) => kind)]).toEqual(['n=2', 'unclear', ['pooled']]);
  });
});

describe('it says plainly', () => {
  const line = toy({ i: 1 }, ({ i }) => ({ x: Math.max(i, 3) + noise('x'), y: i + noise(i) }));

  test('that designs tie', async () => {
    const result = await optimize(line, { space: { i: upTo(5) }, minimize: 'x' });
    expect(fates(result)).toEqual({ 'i=1': 'best', 'i=2': 'tied', 'i=3': 'tied', 'i=4': 'beaten', 'i=5': 'beaten' });
    // 59 is the least n for which 0.95 ** n is below 0.05.
    expect(result.runs).toBe(5 * 59);
    expect(formatOptimization(result)).toMatch(/gave the same x as i=1 in every run. In such a tie/);
  });

  test('what it takes as too small to matter', async () => {
    const result = await optimize(line, {
      space: { i: upTo(5) },
      minimize: 'x',
      goals: [{ metric: 'y', atLeast: 3.5 }],
    });
    for (const { within } of [result.objective, ...result.goals])
      expect(Math.abs(Math.log(within / 0.1))).toBeLessThan(0.8);
    expect(formatOptimization(result)).toContain(
      `a difference of ${result.objective.within} in x; a margin of ${result.goals[0].within}`,
    );
  });

  test.each(['x', 'i'])('that no design meets the goal, minimizing %s', async (minimize) => {
    const result = await optimize(line, { space: { i: upTo(5) }, minimize, goals: [{ metric: 'y', atLeast: 7 }] });
    expect(result).toMatchObject({ best: undefined, guarantee: 'all' });
    expect(formatOptimization(result)).toMatch(/^No design will do.*\nThe nearest is i=5, which misses the goal/);
  });

  test.each([1, 3, 25, 50, 51, 300])('that a budget of %p ran out', async (maxRuns) => {
    const model = toy({ i: 1 }, ({ i }) => ({ x: noise(i) }));
    for (const question of [{ minimize: 'x' }, { minimize: 'i', goals: [{ metric: 'x', atMost: 0, within: 0.001 }] }]) {
      const result = await optimize(model, { space: { i: upTo(5) }, within: 0.001, maxRuns, ...question });
      expect(result).toMatchObject({ guarantee: 'none', isSettled: false, runs: maxRuns });
      expect(result.warnings[0].kind).toBe('budget');
      expect(formatOptimization(result)).toMatch(/^The choice is not settled, because the budget/);
    }
  });

  test('that no design has the metric, without trying them all', async () => {
    let calls = 0;
    const model = toy({ i: 1 }, () => (calls++, { 'cost.total': 1 }));
    await expect(optimize(model, { space: { i: upTo(3) }, minimize: 'cost' })).rejects.toThrow(
      'no metric "cost". Did you mean "cost.total"?',
    );
    await expect(
      optimize(model, { space: { i: upTo(1000) }, minimize: 'i', goals: [{ metric: 'x', atMost: 1 }] }),
    ).rejects.toThrow('no metric "x"');
    expect(calls).toBeLessThan(300);
  });

  test('that some designs lack it', async () => {
    const model = toy({ i: 1 }, ({ i }) => ({
      y: i === 1 ? NaN : i === 2 && noise('luck') < 0.7 ? Infinity : noise(i),
    }));
    const result = await optimize(model, { space: { i: upTo(4) }, minimize: 'i', goals: [{ metric: 'y', atMost: 5 }] });
    expect(fates(result)).toEqual({ 'i=1': 'lacking', 'i=2': 'lacking', 'i=3': 'best' });
    expect(result.warnings).toMatchObject([
      { kind: 'missing', message: expect.stringMatching(/^2 designs could not be judged/) },
    ]);
  });

  test('in which design the model failed', async () => {
    const model = toy({ i: 1 }, ({ i }) => {
      if (i === 3) throw new Error('jammed');
      return { x: i };
    });
    const error = await optimize(model, { space: { i: upTo(4) }, minimize: 'x' }).catch((error: unknown) => error);
    expect(error).toBeInstanceOf(ReplicationError);
    expect(error).toMatchObject({ scenario: 'i=3', parameters: { i: 3 }, message: expect.stringMatching(/jammed/) });
  });

  test('that the winner looks good only because its line was never served', async () => {
    const model = defineModel({
      parameters: { servers: 3 },
      until: 480,
      goal: { metric: 'desk.wait.mean', atMost: 6 },
      main({ servers }) {
        const desk = new Resource({ name: 'desk', capacity: servers });
        const rates = [
          { at: 0, rate: 1 },
          { at: 420, rate: 4 },
        ];
        source(stream('arrivals').arrivals({ rates }), () => desk.use(stream('work').exponential({ mean: 2 })));
      },
    });
    const result = await optimize(model, { space: { servers: [3, 9] }, minimize: 'servers' });
    expect(result).toMatchObject({ guarantee: 'none', best: { goal: 'unclear' } });
    expect(result.warnings.map(({ kind }) => kind)).toContain('left-waiting');
    expect(formatOptimization(result)).toMatch(/^servers=3 looks best, but do not act on that/);
  });

  test('that the runs do not repeat', async () => {
    let count = 0;
    const result = await optimize(
      toy({ i: 1 }, ({ i }) => ({ x: 100 * i + count++ })),
      { space: { i: [1, 2] }, minimize: 'x' },
    );
    expect([result.guarantee, result.warnings[0].kind]).toEqual(['none', 'repeatability']);
  });
});

test('ten runs that are alike do not settle a goal, or a gap', async () => {
  const failures = toy({ i: 1 }, ({ i }) => {
    const hasFailed = stream('x').next() < 0.08 && i < 3;
    return { failed: Number(hasFailed), cost: i + noise('shared') + (hasFailed ? 100 : 0) };
  });
  const studies = sized(10, 20);
  // In 43% of studies the first ten runs have no failure.
  for (const question of [
    { minimize: 'cost', within: 1 },
    // Here the best is neither the first nor the last of those that look alike.
    { minimize: 'cost', within: 1, space: { i: [1, 3, 0] } },
    { minimize: 'i', goals: [{ metric: 'failed', atMost: 0.02, within: 0.01 }] },
  ]) {
    let wrong = 0;
    for (let seed = 0; seed < studies; seed++)
      wrong += Number((await optimize(failures, { space: { i: upTo(3) }, seed, ...question })).best!.name !== 'i=3');
    expect(wrong).toBeLessThanOrEqual(studies / 10);
  }
});

test('a long tail does not make a goal look met after a few runs', async () => {
  // The mean is e^1.125 = 3.08 for the first design, and its median is 1.
  const model = toy({ i: 1 }, ({ i }) => ({ x: Math.exp(noise('x', 1.5)) / i ** 2 }));
  const question = {
    space: { i: upTo(2) },
    minimize: 'i',
    goals: [{ metric: 'x', atMost: 2.5, within: 0.3 }],
    maxRuns: 40,
  };
  for (let seed = 0; seed < 20; seed++) {
    const { best, guarantee } = await optimize(model, { ...question, seed });
    expect(`${best?.name} ${guarantee}`).not.toBe('i=1 all');
  }
});

test('a design in which nobody balked has no balks', async () => {
  const model = defineModel({
    parameters: { room: 1 },
    main({ room }) {
      const desk = new Resource({ name: 'desk' });
      for (let i = 0; i < 4; i++) spawn(() => desk.use(1, room < 3 ? { maxWaiting: room } : {}));
    },
  });
  const { best } = await optimize(model, {
    space: { room: upTo(5) },
    minimize: 'room',
    goals: [{ metric: 'desk.balks', atMost: 0 }],
  });
  expect(best).toMatchObject({ name: 'room=3', goal: 'met' });
});

test('a signal ends it, and progress is told', async () => {
  const [model, stop, seen] = [toy({ i: 1 }, ({ i }) => ({ x: noise(i) })), new AbortController(), [] as number[]];
  const onProgress = ({ done }: { done: number }) => seen.push(done) === 25 && stop.abort();
  await expect(
    optimize(model, { space: { i: upTo(5) }, minimize: 'x', signal: stop.signal, onProgress }),
  ).rejects.toMatchObject({ name: 'AbortError' });
  expect(seen).toEqual(Array.from({ length: 25 }, (_, i) => i + 1));
});

test.each([
  [{ space: {} }, /space is empty/],
  [{ space: { j: [1] } }, /Unknown parameter "j"/],
  [{ space: { i: [] } }, /space.i/],
  [{ space: { i: [1, 1] } }, /value twice/],
  [{ space: { i: ['a'] } }, /type of its default/],
  [{ space: { i: { from: 3, to: 1 } } }, /must go up/],
  [{ space: { i: { from: 0.1, to: 0.9 } } }, /Give it a step/],
  [{ parameters: { i: 2 } }, /both varied and set/],
  [{ where: () => false }, /allows none/],
  [{ where: () => undefined }, /where gives for i=1 must be true or false/],
  [{ maximize: 'x' }, /either minimize or maximize/],
  [{ minimize: () => NaN }, /minimize gives for i=1/],
  [{ minimize: 'i + j' }, /"j"/],
  [{ within: 0 }, /within/],
  [{ goals: [{ metric: 'x' }] }, /goals\[0\]/],
  [{ confidence: 95 }, /confidence/],
  [{ replications: 5 }, /unknown option "replications"/],
])('%j is refused', async (options, message) => {
  const model = toy({ i: 1 }, () => ({ x: 1 }));
  await expect(optimize(model, { space: { i: [1, 2] }, minimize: 'x', ...options } as never)).rejects.toThrow(message);
});
