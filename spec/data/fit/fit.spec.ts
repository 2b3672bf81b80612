import { type Distribution, RandomStream } from 'passivate';
import { type Fit, type FittedDistribution, fit } from 'passivate/fit';
import { summarizeFit } from '../../../lib/data/fit/summary';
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

test.each<Case>(['fits.json', 'rounded-fits.json'].flatMap((name) => JSON.parse(readCase(name))))(
  '$distribution.family with $censored.length censored (%#) agrees with SciPy, and its code is what draw takes',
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
  [/^$/, 300, () => 30 * Math.round(random.draw(GAMMA))],
  [/pile up at a limit/, 300, () => Math.min(8, random.draw(GAMMA))],
  [/^$/, 300, () => random.draw({ ...GAMMA, zeros: 0.3 })],
  [/1 value is negative/, 300, (i) => (i ? random.draw(GAMMA) : -1)],
  [/two humps/, 300, () => random.lognormal({ mu: random.bernoulli(0.5) ? 0 : 3, sigma: 0.5 })],
])('warnings match %s', (pattern, n, make) => {
  let last = 0;
  const values = many(n, (i) => (last = make(i, last)));
  expect(fit(values, { families: ['gamma'] }).warnings.join()).toMatch(pattern);
});

test.each<[string, (i: number, last: number) => number]>([
  ['a trend', (i) => random.normal({ mean: 50 + i / 120_000, sd: 1 })],
  ['a correlation', (_, last) => 0.05 * last + random.normal({ mean: 50, sd: 1 })],
])('%s of 0.05 in 20,000 values is certain, but too small to matter', (_, make) => {
  let last = 52;
  const values = many(20_000, (i) => (last = make(i, last)));
  expect(fit(values, { families: ['normal'] }).warnings.join()).not.toMatch(/trend|correlated/);
});

describe('rounded values', () => {
  const LOGNORMAL = { family: 'lognormal', mu: Math.log(4.5), sigma: 0.6 } as const;
  const rounded = (n: number, round: (x: number) => number, from: Distribution = LOGNORMAL) =>
    many(n, () => round(random.draw(from)));

  test.each<[string, number, (x: number) => number]>([
    ['whole minutes', 200, Math.round],
    ['whole minutes, cut short at 7', 100, (x) => (x > 7 ? -7 : Math.round(x))],
  ])('in %s reject the right family one time in twenty', (_, n, round) => {
    const verdicts = Array.from({ length: 160 }, () => {
      const signed = rounded(n, round);
      return fit(signed.map(Math.abs), { censored: signed.map((x) => x < 0), families: ['lognormal'] }).candidates[0];
    });
    // 8 are expected, with a standard deviation of 2.8.
    expect(Math.abs(verdicts.filter(({ rejected }) => rejected).length - 8)).toBeLessThan(7);
  });

  test('still tell the families apart', () => {
    const { candidates } = fit(rounded(3000, Math.round), { counts: false });
    expect(candidates.map(({ rejected }) => rejected)).toEqual([false, ...Array(6).fill(true)]);
    expectNear(candidates[0].distribution, LOGNORMAL, 0.04);
  });

  test.each<[string, number, (x: number) => number]>([
    ['thirds', 1 / 3, (x) => Math.round(3 * x) / 3],
    ['the middles of classes', 2, (x) => 2 * Math.floor(x / 2) + 1],
    ['differences with errors in the last bit', 0.5, (x) => ((t) => t + Math.round(2 * x) / 2 - t)(random.next())],
    ['whole minutes as hours to two decimals', 1 / 60, (x) => Number((Math.round(x) / 60).toFixed(2))],
    ['mostly fives', 5, (x) => (random.bernoulli(0.7) ? 5 * Math.round(x) : Math.round(5 * x))],
  ])('that are %s have the step %d', (_, step, round) => {
    expect(fit(rounded(500, round), { families: ['lognormal'] }).step).toBeCloseTo(step, 9);
  });

  test('with a fine step keep the estimate for exact values, and pass however many they are', () => {
    const values = rounded(50_000, (x) => Math.round(10 * x) / 10);
    const mu = values.reduce((sum, x) => sum + Math.log(x), 0) / values.length;
    const { best, step } = fit(values, { families: ['lognormal'] });
    expect([best, step]).toEqual([expect.objectContaining({ mu: expect.closeTo(mu, 11) }), undefined]);
  });

  test('have no share of zeros if rounding explains them', () => {
    const values = rounded(2000, Math.round, { family: 'exponential', mean: 2 });
    const { best } = fit(values, { families: ['exponential'] });
    expect(best).toEqual({ family: 'exponential', mean: expect.closeTo(2, 0.8), observations: 2000 });
  });
});

test.each([1, 40])('%d zeros get their share, and the families describe the rest', (count) => {
  const others = many(200 - count, () => random.draw(GAMMA));
  const { candidates, skipped, best } = fit([...others, ...Array(count).fill(0)]);
  const zeros = count / 200;
  const ofZeros = count * Math.log(zeros) + (200 - count) * Math.log(1 - zeros);
  expect([skipped, best.zeros]).toEqual([[], zeros]);
  fit(others).candidates.forEach(({ distribution, aic, rejected }, i) => {
    expect(candidates[i]).toMatchObject({ distribution: { ...distribution, zeros, observations: 200 }, rejected });
    expect(candidates[i].aic).toBeCloseTo(aic + 2 - 2 * ofZeros, 8);
    expect(eval(`(${candidates[i].code})`).zeros).toBe(zeros);
  });
});

test('a zero has no share among negative values, nor one that was cut short', () => {
  expect(fit([-1.5, 0, 0.7, 2.1]).best.zeros).toBeUndefined();
  const censored = [true, true, false, false, false, true];
  expect(fit([0, 0, 0, 1.5, 2.7, 3.1], { censored }).best.zeros).toBe(1 / 4);
});

describe('an empirical best', () => {
  const meanOf = (distribution: Distribution) => {
    let i = 0;
    const even = new RandomStream(() => (i++ + 0.5) / 20_000);
    return many(20_000, () => even.draw(distribution)).reduce((a, b) => a + b) / 20_000;
  };
  const repairs = (n: number) => [...many(n, () => random.normal({ mean: 400, sd: 40 })), 60_000];

  test.each<[string, () => number[]]>([
    ['one huge value in 54', () => repairs(53)],
    ['one in 5,000', () => repairs(4999)],
    ['zeros too', () => [...repairs(53), ...Array(26).fill(0)]],
    ['zeros and only one other value', () => [0, 0, 0, 2.5]],
    ['counts', () => many(1000, (i) => (i % 7 ? 1 : i % 400))],
  ])('keeps the mean with %s, and so does the line to paste', (_, make) => {
    const values = make();
    const result = fit(values, { counts: values.every(Number.isInteger) });
    const pasted = eval(`(stream) => ${summarizeFit('x', '', result).line}`)(() => ({ draw: (given) => given }));
    for (const each of [result.best, pasted]) {
      expect(each).toMatchObject({ family: 'empirical', observations: values.length });
      expect((meanOf(each) * values.length) / values.reduce((a, b) => a + b)).toBeCloseTo(1, 2);
      expect(each.data.every(Number.isInteger)).toBe(result.counts);
    }
  });

  test('keeps a rare huge value under censoring', () => {
    const values = [1, ...repairs(4999)];
    const { best } = fit(values, { censored: values.map((x) => x === 1), families: ['normal'] });
    expect((meanOf(best) * 5000) / values.reduce((a, b) => a + b)).toBeCloseTo(1, 2);
  });

  test('that is written out at each draw gives its own values, among others like it', () => {
    const draw = (x: number, max?: number) => random.draw({ family: 'empirical', data: [x, 9], max, observations: 2 });
    for (const x of [1, 2, 1, 2]) expect([draw(x, 5), new Set(many(30, () => draw(x)))]).toEqual([x, new Set([x, 9])]);
  });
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
  const values = [1, 1, 1, 2, 2, 3, 4, 5, 7, 10];
  const { candidates } = fit(values, { censored: values.map((x) => x === 4), families: ['triangular'] });
  expect(candidates[0].distribution).toMatchObject({ min: 1, mode: 1 });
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
