import { type Distribution, type ParameterValue, RandomStream } from 'passivate';
import { readCase } from '../../support';

const { uniforms, cases } = JSON.parse(readCase('quantiles.json')) as {
  uniforms: number[];
  cases: { distribution: Distribution; quantiles: number[] }[];
};
const WHOLE = ['integer', 'bernoulli', 'poisson', 'binomial', 'geometric', 'negativeBinomial'];
const LAST = 1 - 2 ** -53;

const at = (u: number, distribution: Distribution) => new RandomStream(() => u).draw(distribution);

function samples(sample: (random: RandomStream) => number, antithetic = false) {
  const random = new RandomStream(3, { antithetic });
  return Array.from({ length: 2000 }, () => sample(random));
}

function correlation(xs: number[], ys: number[]) {
  const mean = (values: number[]) => values.reduce((sum, x) => sum + x) / values.length;
  const covariance = (a: number[], b: number[]) => mean(a.map((x, i) => x * b[i])) - mean(a) * mean(b);
  return covariance(xs, ys) / Math.sqrt(covariance(xs, xs) * covariance(ys, ys));
}

describe.each(cases.map((each) => [JSON.stringify(each.distribution), each] as const))('%s', (_, each) => {
  const { distribution, quantiles } = each;

  test('has the quantiles of SciPy', () => {
    const drawn = uniforms.map((u) => at(u, distribution));
    if (WHOLE.includes(distribution.family)) return expect(drawn).toEqual(quantiles);
    // A normal is mean + sd · z, whose error near 0 is absolute.
    const floor = distribution.family === 'normal' ? 1e-14 : 0;
    drawn.forEach((x, i) =>
      expect(Math.abs(x - quantiles[i])).toBeLessThanOrEqual(1e-11 * Math.abs(quantiles[i]) + floor),
    );
  });

  test('takes one uniform, grows with it and keeps to its range', () => {
    const grid = [0, 2 ** -53, ...Array.from({ length: 199 }, (_, i) => (i + 1) / 200), LAST];
    let taken = 0;
    const random = new RandomStream(() => grid[taken++]);
    const drawn = grid.map(() => random.draw(distribution));
    expect(taken).toBe(grid.length);
    expect(drawn).toEqual(drawn.toSorted((a, b) => a - b));
    const { min = -Number.MAX_VALUE, max = Number.MAX_VALUE } = distribution;
    expect(drawn.filter((x) => !(x >= min && x <= max))).toEqual([]);
  });
});

describe('staying in step', () => {
  const method = (p: number) => samples((random) => random.binomial({ n: 80, p }));
  const drawn = (p: number, n = 80) => samples((random) => random.draw({ family: 'binomial', n, p }));

  test('the binomial method does so on either side of p = 0.5, but not across it', () => {
    expect(correlation(method(0.47), method(0.49))).toBeGreaterThan(0.99);
    expect(correlation(method(0.51), method(0.53))).toBeGreaterThan(0.99);
    expect(correlation(method(0.49), method(0.51))).toBeLessThan(-0.99);
  });

  test.each([80, 10_000])('draw does so across p = 0.5, at n = %d', (n) => {
    const [fewer, more] = [drawn(0.49, n), drawn(0.51, n)];
    expect(correlation(fewer, more)).toBeGreaterThan(0.99);
    expect(fewer.every((x, i) => x <= more[i])).toBe(true);
  });

  test('an antithetic stream draws at 1 − u', () => {
    const gamma: Distribution = { family: 'gamma', shape: 0.7, scale: 2, min: 0.1 };
    expect(samples((random) => random.draw(gamma), true)).toEqual(samples((random) => at(1 - random.next(), gamma)));
  });
});

test.each<[Distribution, number[]]>([
  [{ family: 'empirical', data: [7, 1, 3, 3] }, [1, 3, 3, 3, 7]],
  [{ family: 'empirical', data: [7, 1, 3, 9], min: 3, max: 7 }, [3, 3, 7, 7, 7]],
  [{ family: 'empirical', data: [{ talk: 4 }, { talk: 2 }], column: 'talk' }, [2, 2, 4, 4, 4]],
  // The linear rule of Hyndman and Fan's type 7: the rank is u (n − 1).
  [{ family: 'empirical', data: [10, 0, 2], interpolate: true }, [0, 1, 2, 3.6, 8.4]],
  [{ family: 'empirical', data: [10, 0, 2], interpolate: true, min: 1, max: 6 }, [1, 1.5, 2, 2.8, 5.2]],
  [{ family: 'empirical', data: [0, 2, 2, 4], interpolate: true, min: 2 }, [2, 2, 2, 2.4, 3.6]],
  [{ family: 'empirical', data: [0, 2, 2, 4], interpolate: true, max: 2 }, [0, 1, 2, 2, 2]],
  [{ family: 'pick', items: [5, 1, 0, 3], weights: [1, 1, 0, 2] }, [1, 3, 3, 3, 5]],
  [{ family: 'pick', items: [5, 1, 3], weights: [1, 1, 2], min: 2 }, [3, 3, 3, 3, 5]],
  [{ family: 'pick', items: [2, 1] }, [1, 1, 2, 2, 2]],
])('%j has the quantiles %j', (distribution, expected) => {
  expect([0, 0.25, 0.5, 0.6, 0.9].map((u) => at(u, distribution))).toEqual(expected.map((x) => expect.closeTo(x, 12)));
});

test('a range may hold less probability than the smallest double', () => {
  // An exponential has no memory, and this low a Weibull is a power law.
  expect(at(0.5, { family: 'exponential', mean: 1, min: 5000 })).toBeCloseTo(5000 + Math.LN2, 9);
  expect(at(0.5, { family: 'gamma', shape: 1, scale: 1, min: 5000 })).toBeCloseTo(5000 + Math.LN2, 9);
  expect(at(0.5, { family: 'weibull', shape: 1000, scale: 10, max: 1 })).toBeCloseTo(0.5 ** 0.001, 12);
  expect(at(0.8, { family: 'negativeBinomial', n: 1, p: 0.5, min: 5000 })).toBe(5002);
});

test.each<[Distribution, number]>([
  [{ family: 'uniform', min: 2, max: 2 }, 2],
  [{ family: 'pert', min: 2, mode: 2, max: 2 }, 2],
  [{ family: 'normal', mean: 2, sd: 0, min: 2 }, 2],
  [{ family: 'lognormal', mean: 3, sd: 0, max: 3 }, 3],
  [{ family: 'bernoulli', p: 0 }, 0],
  [{ family: 'bernoulli', p: 1 }, 1],
  [{ family: 'poisson', mean: 0 }, 0],
  [{ family: 'poisson', mean: 3, min: 7, max: 7 }, 7],
  [{ family: 'poisson', mean: 3, min: -0.5, max: 0.5 }, 0],
  [{ family: 'binomial', n: 0, p: 0.5 }, 0],
  [{ family: 'binomial', n: 9, p: 0 }, 0],
  [{ family: 'binomial', n: 9, p: 1 }, 9],
  [{ family: 'geometric', p: 1 }, 1],
  [{ family: 'negativeBinomial', n: 2, p: 1 }, 0],
  [{ family: 'empirical', data: [4], interpolate: true }, 4],
])('%j is always %d', (distribution, value) => {
  expect([0, 0.5, LAST].map((u) => at(u, distribution))).toEqual([value, value, value]);
});

test('a distribution that is changed is read afresh', () => {
  const random = new RandomStream(() => 0.5);
  const observed = { family: 'empirical' as const, data: [3, 1, 2] };
  const counts = { family: 'poisson' as const, mean: 4 };
  expect([random.draw(observed), random.draw(counts), observed.data]).toEqual([2, 4, [3, 1, 2]]);
  observed.data[1] = 9;
  counts.mean = 40;
  expect([random.draw(observed), random.draw(counts)]).toEqual([3, 40]);
  observed.data[0] = NaN;
  expect(() => random.draw(observed)).toThrow('data[0] must be a finite number');
});

test('a distribution can be a parameter of a model', () => {
  const parameter = (distribution: Distribution): ParameterValue => distribution;
  expect(parameter(cases[0].distribution)).toBe(cases[0].distribution);
});

test.each<[unknown, string]>([
  [undefined, 'draw: the distribution must be an object such as'],
  [{ mean: 1 }, 'draw: family must be one of "uniform"'],
  [{ family: 'toString' }, 'but it is "toString"'],
  [{ family: 'gamma', shape: 1 }, 'draw: gamma: scale must be a finite number above 0, but it is undefined'],
  [{ family: 'gamma', shape: 1, scael: 1 }, 'draw: gamma: unknown option "scael"'],
  [{ family: 'uniform', min: 1 }, 'max must be a finite number, but it is undefined'],
  [{ family: 'integer', min: 0.5, max: 2 }, 'min must be a whole number'],
  [{ family: 'exponential', mean: 1, rate: 1 }, 'give mean or rate, not both'],
  [{ family: 'lognormal', mean: 1, sigma: 1 }, 'not a mixture'],
  [{ family: 'triangular', min: 0, mode: 3, max: 2 }, 'mode must be a number from min to max'],
  [{ family: 'binomial', n: 3, p: 1.5 }, 'p must be a number from 0 to 1, but it is 1.5'],
  [{ family: 'geometric', p: 0 }, 'p must be a finite number above 0'],
  [{ family: 'poisson', mean: 1, max: '3' }, 'max must be a finite number, but it is "3"'],
  [{ family: 'poisson', mean: 1, min: 3, max: 2 }, 'min must not be above max'],
  [{ family: 'pick', items: ['a'] }, 'each of the items must be a finite number'],
  [{ family: 'pick', items: [1, 2], weights: [1] }, 'there are 2 items but 1 weights'],
  [{ family: 'empirical', data: [] }, 'data must be an array that is not empty'],
  [{ family: 'gamma', shape: 2, scale: 1, max: 0 }, 'the range from min -Infinity to max 0 holds no probability'],
  [{ family: 'normal', mean: 0, sd: 1, min: 1, max: 1 }, 'holds no probability'],
  [{ family: 'normal', mean: 0, sd: 0, min: 1 }, 'holds no probability'],
  [{ family: 'pareto', shape: 2, scale: 3, max: 2 }, 'holds no probability'],
  [{ family: 'beta', alpha: 2, beta: 3, min: 1 }, 'holds no probability'],
  [{ family: 'poisson', mean: 1, min: 1.2, max: 1.8 }, 'holds no probability'],
  [{ family: 'poisson', mean: 0, min: 1 }, 'holds no probability'],
  [{ family: 'binomial', n: 5, p: 0.5, min: 6 }, 'holds no probability'],
  [{ family: 'binomial', n: 5, p: 1, max: 4 }, 'holds no probability'],
  [{ family: 'empirical', data: [1, 4], min: 2, max: 3 }, 'holds no probability'],
  [{ family: 'empirical', data: [1, 4], interpolate: true, min: 4 }, 'holds no probability'],
])('%j is refused before it takes a uniform', (distribution, message) => {
  const source = jest.fn(() => 0.5);
  expect(() => new RandomStream(source).draw(distribution as Distribution)).toThrow(message);
  expect(source).not.toHaveBeenCalled();
});

test('empirical data that are changed between draws are drawn from as they are now', () => {
  const random = new RandomStream(1);
  const [data, rows] = [[1, 1], Object.freeze([{ x: 1 }])];
  const both = (more = {}) => [
    random.draw({ family: 'empirical', data, ...more }),
    random.draw({ family: 'empirical', data: rows, column: 'x' }),
  ];
  expect(both()).toEqual([1, 1]);
  data[0] = data[1] = rows[0].x = 2;
  expect(both()).toEqual([2, 2]);
  data.push(9);
  expect([both({ min: 5 })[0], both({ max: 5 })[0]]).toEqual([9, 2]);
});
