import { type Distribution, RandomStream } from 'passivate';
import { type Fit, type FittedDistribution, fit } from 'passivate/fit';
import { readCase } from '../../support';

let random: RandomStream;
beforeEach(() => (random = new RandomStream(1)));

const many = (n: number, make: (i: number) => number) => Array.from({ length: n }, (_, i) => make(i));
const GAMMA = { family: 'gamma', shape: 3, scale: 2 } as const;

/** Values that are cut short at an exponential time with the mean `limit`. */
function observe(n: number, distribution: Distribution, limit?: number) {
  const full = many(n, () => random.draw(distribution));
  const values = full.map((x) => (limit ? Math.min(x, random.exponential({ mean: limit })) : x));
  return { values, censored: values.map((x, i) => x < full[i]) };
}

function fits(count: number, sample: Parameters<typeof observe>, options = {}): Fit[] {
  const samples = Array.from({ length: count }, () => observe(...sample));
  return samples.map(({ values, censored }) => fit(values, { censored, ...options }));
}

function expectNear(actual: object, { family, ...parameters }: FittedDistribution, share: number) {
  expect(actual).toMatchObject({ family });
  for (const [key, x] of Object.entries<number>(parameters)) expect(Math.abs(actual[key] / x - 1)).toBeLessThan(share);
}

type Case = { values: number[]; censored: number[]; logLikelihood: number; distribution: FittedDistribution };

test.each<Case>(JSON.parse(readCase('fits.json')))(
  '$distribution.family with $censored.length censored agrees with SciPy, and its code is what draw takes',
  ({ values, censored, logLikelihood, distribution }) => {
    const options = { censored: values.map((_, i) => censored.includes(i)), families: [distribution.family] };
    const [candidate] = fit(values, options).candidates;
    expectNear(candidate.distribution, distribution, 1e-5);
    expect(candidate.logLikelihood).toBeCloseTo(logLikelihood, 5);
    expect(candidate.aic).toBeCloseTo(2 * (Object.keys(distribution).length - 1) - 2 * logLikelihood, 4);
    const pasted = eval(`(${candidate.code})`);
    expectNear(pasted, distribution, 1e-4);
    for (const each of [pasted, candidate.distribution])
      expect(each.observations).toBe(values.length - censored.length);
    expect(random.draw(pasted)).not.toBeNaN();
  },
);

test('the statistics are those of their definitions', () => {
  const values = [0.3, 1.1, 1.1, 2.5, 7];
  const u = values.map((x) => 1 - Math.exp(-x / 2.4));
  const [{ ks, ad }] = fit(values, { families: ['exponential'] }).candidates;
  expect(ks).toBeCloseTo(Math.max(...u.flatMap((p, i) => [p - i / 5, (i + 1) / 5 - p])), 12);
  expect(ad).toBeCloseTo(-5 - u.reduce((sum, p, i) => sum + (2 * i + 1) * Math.log(p * (1 - u[4 - i])), 0) / 5, 12);
});

test.each<[FittedDistribution, number?]>([
  [GAMMA, 8],
  [{ family: 'lognormal', mu: 2, sigma: 1 }, 8],
  [{ family: 'triangular', min: 1, mode: 3, max: 9 }, 12],
  [{ family: 'negativeBinomial', n: 2, p: 0.3 }],
])('a large sample of %j ranks its own family first', (distribution, limit = undefined) => {
  const [result] = fits(1, [6000, distribution, limit]);
  expectNear(result.candidates[0].distribution, distribution, 0.08);
  expect(result.candidates.slice(1).every(({ rejected }) => rejected)).toBe(true);
});

test.each<[FittedDistribution, number?]>([
  [{ family: 'exponential', mean: 2 }],
  [{ family: 'weibull', shape: 2, scale: 3 }, 6],
  [{ family: 'poisson', mean: 2 }],
])('the test of %j holds its 5%%', (distribution, limit = undefined) => {
  const results = fits(300, [20, distribution, limit], { families: [distribution.family] });
  const rejections = results.filter(({ candidates }) => candidates[0].rejected).length;
  // 15 are expected, with a standard deviation of 3.8. A table for known parameters gives about 1.
  expect(Math.abs(rejections - 15)).toBeLessThan(10);
});

test('when all are rejected the best is empirical, and allows for censoring', () => {
  const full = many(2000, (i) => random.normal({ mean: i % 2 ? 5 : 15, sd: 1 }));
  const values = full.map((x) => Math.min(x, random.uniform(0, 40)));
  const { best, warnings } = fit(values, { censored: values.map((x, i) => x < full[i]) });
  expect(best).toMatchObject({ family: 'empirical', interpolate: true });
  expect(many(1000, () => random.draw(best)).reduce((a, b) => a + b) / 1000).toBeCloseTo(10, 0);
  expect(warnings.join()).toMatch(/Every family is rejected/);
});

test.each<[RegExp, number, (i: number, last: number) => number]>([
  [/^$/, 300, () => random.draw(GAMMA)],
  [/too few/, 12, () => random.draw(GAMMA)],
  [/trend: they rise/, 300, (i) => random.draw(GAMMA) + i / 50],
  [/correlated/, 300, (_, last) => 0.4 * last + random.draw(GAMMA)],
  [/heavily rounded/, 300, () => 30 * Math.ceil(random.draw(GAMMA))],
  [/30 values are exactly zero/, 300, (i) => (i % 10 ? random.draw(GAMMA) : 0)],
  [/1 value is negative/, 300, (i) => (i ? random.draw(GAMMA) : -1)],
  [/two humps/, 300, () => random.lognormal({ mu: random.bernoulli(0.5) ? 0 : 3, sigma: 0.5 })],
])('warnings match %s', (pattern, n, make) => {
  let last = 0;
  const values = many(n, (i) => (last = make(i, last)));
  expect(fit(values, { families: ['gamma'] }).warnings.join()).toMatch(pattern);
});

test('a trend in the censoring alone is no trend', () => {
  const full = many(600, () => random.draw(GAMMA));
  const values = full.map((x, i) => Math.min(x, 2 + i / 40));
  const { warnings } = fit(values, { censored: values.map((x, i) => x < full[i]), families: ['gamma'] });
  expect(warnings.join()).not.toMatch(/trend|correlated/);
});

test('small whole numbers are counts, and a family that cannot hold them is named', () => {
  const values = [0, 1, 1, 2, 2, 2, 3, 4];
  expect(fit(values)).toMatchObject({
    counts: true,
    best: { family: 'poisson', mean: 1.875 },
    skipped: [{ family: 'geometric' }, { family: 'negativeBinomial' }],
  });
  expect(fit(values, { counts: false }).counts).toBe(false);
  expect(fit(values.map((x) => 60 * x)).counts).toBe(false);
});

test('a guess at whether whole numbers are counts is stated, and a choice is not', () => {
  const values = [1, 1, 2, 2, 3, 4, 9];
  const guess = (...args: Parameters<typeof fit>) => fit(...args).warnings.filter((text) => text.includes('guessed'));
  expect(guess(values)).toEqual([expect.stringMatching(/to be counts.*give { counts: false }/)]);
  expect(guess(values.map((x) => 60 * x))).toEqual([expect.stringMatching(/measurements.*give { counts: true }/)]);
  expect([guess(values, { counts: true }), guess(values, { families: ['gamma'] }), guess([1, 2.5])]).toEqual([
    [],
    [],
    [],
  ]);
});

test('a censored triangle that falls from its least value starts exactly there', () => {
  const values = [0, 0, 0, 1, 1, 2, 3, 4, 6, 9];
  const { candidates } = fit(values, { censored: values.map((x) => x === 3), families: ['triangular'] });
  expect(candidates[0].distribution).toMatchObject({ min: 0, mode: 0 });
});

test.each<[unknown, object, RegExp]>([
  [[], {}, /values must be an array that is not empty/],
  [[1, NaN], {}, /values\[1\] must be a finite number/],
  [[2, 2], {}, /at least two different values/],
  [[1, 2], { censored: [true] }, /2 values, but censored has 1/],
  [[1, 2], { censored: [0, 1] }, /censored\[0\] must be true or false/],
  [[1, 2], { censored: [true, true] }, /every value is censored/],
  [[1, 2.5], { counts: true }, /values\[1\] must be a whole number/],
  [[1, 2], { families: ['gamma', 'poisson'] }, /poisson cannot be ranked/],
  [[1, 2], { censor: [] }, /unknown option "censor"/],
])('%j with %j is refused', (values, options, message) => {
  expect(() => fit(values as number[], options)).toThrow(message);
});
