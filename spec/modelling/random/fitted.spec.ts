import { type Distribution, RandomStream, now, simulate, source } from 'passivate';

const mean = (xs) => xs.reduce((sum, x) => sum + x, 0) / xs.length;
const variance = (xs) => mean(xs.map((x) => x * x)) - mean(xs) ** 2;

function samples(sample: (random: RandomStream) => number, count = 50) {
  const random = new RandomStream(3);
  return Array.from({ length: count }, () => sample(random));
}

/** The mean of the samples of a distribution, over evenly spread uniforms. */
function averaged(distribution: Distribution, of = (x: number) => x) {
  const at = (u: number) => of(new RandomStream(() => u).draw(distribution));
  return mean(Array.from({ length: 4000 }, (_, i) => at((i + 0.5) / 4000)));
}

const METHODS = Object.entries({
  exponential: { rate: 2 },
  normal: { mean: 5, sd: 2, min: 1 },
  lognormal: { mu: 1, sigma: 0.5 },
  triangular: { min: 1, mode: 2, max: 5 },
  pert: { min: 1, mode: 2, max: 5 },
  erlang: { k: 2, mean: 3 },
  gamma: { shape: 0.7, scale: 2 },
  weibull: { shape: 2, scale: 2 },
  pareto: { shape: 3, scale: 2 },
  beta: { alpha: 2, beta: 3 },
  poisson: { mean: 2 },
  binomial: { n: 5, p: 0.3 },
  geometric: { p: 0.3 },
});

test.each(METHODS)('observations change no sample of %s', (family, fields) => {
  for (const sample of [(r, given) => r[family](given), (r, given) => r.draw({ family, ...given })]) {
    const plain = samples((random) => sample(random, fields));
    expect(samples((random) => sample(random, { ...fields, observations: 20, zeros: 0 }))).toEqual(plain);
    expect(() => sample(new RandomStream(1), { ...fields, observations: 0 })).toThrow(/observations must be/);
    expect(() => sample(new RandomStream(1), { ...fields, zeros: 20 })).toThrow(/zeros must be/);
    expect(() => sample(new RandomStream(1), { ...fields, observations: 5, zero: 0.2 })).toThrow(/option "zero"/);
  }
});

test.each(METHODS)('%s gives its share of zeros', (family, fields) => {
  const drawn = samples((random) => random[family]({ ...fields, zeros: 0.3 }), 2000);
  expect(Math.abs(mean(drawn.map((x) => Number(x === 0))) - 0.3)).toBeLessThan(3 * Math.sqrt(0.21 / 2000));
});

test.each<[Distribution, number]>([
  [{ family: 'gamma', shape: 2, scale: 3 }, 6],
  [{ family: 'uniform', min: 2, max: 4 }, 3],
  [{ family: 'poisson', mean: 1 }, 1 / (1 - Math.exp(-1))],
  [{ family: 'integer', min: -1, max: 2 }, 2 / 3],
  [{ family: 'pick', items: [0, 2, 4], weights: [5, 1, 3] }, 3.5],
  [{ family: 'empirical', data: [0, 0, 1, 3] }, 2],
  [{ family: 'empirical', data: [0, 0, 1, 3], interpolate: true }, 2],
])('with zeros, %j describes the other samples', (distribution, meanOfOthers) => {
  const withZeros = { ...distribution, zeros: 0.25 };
  expect(averaged(withZeros, (x) => Number(x === 0))).toBe(0.25);
  expect(averaged(withZeros)).toBeCloseTo(0.75 * meanOfOthers, 2);
  expect(averaged({ ...distribution, zeros: 1 })).toBe(0);
});

describe('arrivals', () => {
  const rates = [
    { at: 2, rate: 10 },
    { at: 6, rate: 2 },
  ];
  const times = (options, seed = 1) => [...new RandomStream(seed).arrivals(options)];

  test('observed changes no time', () => {
    const options = { rates, period: 10, until: 30 };
    expect(times({ ...options, observed: 50, variation: 0 })).toEqual(times(options));
    expect(() => times({ rates, until: 30, observed: 50 })).toThrow('with rates, observed needs a period');
    expect(() => times({ rate: 1, until: 3, observed: 0 })).toThrow('observed must be');
    expect(() => times({ rate: 1, until: 3, variation: -1 })).toThrow('variation must be');
  });

  test("a period's count has the mean m and the variance m + c²m², and periods are independent", () => {
    const counts = Array<number>(3000).fill(0);
    for (const time of times({ rates, period: 10, until: 30_000, variation: 0.3 })) counts[Math.floor(time / 10)]++;
    expect(mean(counts) / 52).toBeCloseTo(1, 1.5);
    expect(variance(counts) / (52 + 0.09 * 52 ** 2)).toBeCloseTo(1, 0.8);
    expect(variance(counts.slice(1).map((x, i) => x - counts[i])) / variance(counts)).toBeCloseTo(2, 0.6);
  });

  test('with no period, one factor holds for the whole process', () => {
    const count = (seed) => times({ rate: 1, start: -20, until: 30, variation: 0.5 }, seed).length;
    const counts = Array.from({ length: 3000 }, (_, seed) => count(seed));
    expect(mean(counts) / 50).toBeCloseTo(1, 1.3);
    expect(variance(counts) / (50 + 0.25 * 50 ** 2)).toBeCloseTo(1, 0.7);
  });

  test('the same days are busy at another rate, and the opposite days in an antithetic run', () => {
    const busyDays = (rate, antithetic = false) => {
      const counts = Array<number>(6).fill(0);
      const options = { rates: [{ at: 0, rate }], period: 1, until: 6, variation: 0.5 };
      for (const time of new RandomStream(4, { antithetic }).arrivals(options)) counts[Math.floor(time)]++;
      return [...counts.keys()].sort((i, j) => counts[i] - counts[j]);
    };
    expect(busyDays(30_000)).toEqual(busyDays(20_000));
    expect(busyDays(20_000, true).reverse()).toEqual(busyDays(20_000));
  });

  test('rates of 0 end it', () => expect(times({ rates: [{ at: 0, rate: 0 }], period: 1, variation: 1 })).toEqual([]));
});

test('source sorts rows when asked, and equal times keep their order', async () => {
  const rows = [3, 1, 2, 1].map((came, id) => ({ came, id }));
  const seen: number[][] = [];
  await simulate(() => source(rows, ({ id }, index) => seen.push([now(), id, index]), { at: 'came', sort: true }));
  expect(seen.join(' ')).toBe('1,1,0 1,3,1 2,2,2 3,0,3');
  expect(rows[0].id).toBe(0);
  await expect(simulate(() => source([2, 1], now))).rejects.toThrow('{ sort: true }');
  await expect(simulate(() => source([2, NaN], now, { sort: true }))).rejects.toThrow('time 2');
  await expect(simulate(() => source(new Set([2, 1]), now, { sort: true }))).rejects.toThrow('an array');
});
