import { RandomStream } from 'passivate';
import { readCase } from '../../support';

const { distributions } = JSON.parse(readCase('distributions.json'));
const N = 50_000;
/** By the Dvoretzky–Kiefer–Wolfowitz inequality, a right sampler strays further with probability below 1e-4. */
const LIMIT = Math.sqrt(Math.log(2 / 1e-4) / (2 * N));

function distance(sample: () => number, cdf: [number, number][]) {
  const counts = cdf.map(() => 0);
  for (let i = 0; i < N; i++) {
    const x = sample();
    if (x - x !== 0) return NaN;
    for (let j = 0; j < cdf.length; j++) if (x <= cdf[j][0]) counts[j]++;
  }
  return counts.reduce((most, count, j) => Math.max(most, Math.abs(count / N - cdf[j][1])), 0);
}

/** The same arguments with one of them a fifth off. */
function mistaken(args) {
  if (args.length === 2) return [args[0], args[1] + 1];
  const key = ['min', 'mean', 'rate', 'mu', 'scale', 'alpha', 'p'].find((each) => args[0][each]);
  return [{ ...args[0], [key!]: args[0][key!] * 0.8 }];
}

test.each<{ method: string; args: unknown[]; cdf: [number, number][] }>(distributions)(
  '$method (row $#) fits SciPy, and a wrong parameter does not',
  ({ method, args, cdf }) => {
    const random = new RandomStream(7);
    const wrong = mistaken(args);
    expect(distance(() => random[method](...args), cdf)).toBeLessThan(LIMIT);
    expect(distance(() => random[method](...wrong), cdf)).toBeGreaterThan(LIMIT);
  },
);

function cumulative(first: number, ratio: (k: number) => number, count: number) {
  let [p, total] = [first, 0];
  return Array.from({ length: count }, (_, k): [number, number] => ((total += p), (p *= ratio(k)), [k, total]));
}

test('rejection is exact just past the switch from inversion, and far out in a tail', () => {
  const random = new RandomStream(1);
  const poisson = cumulative(Math.exp(-51), (k) => 51 / (k + 1), 80);
  const binomial = cumulative(0.55 ** 120, (k) => ((120 - k) * 0.45) / ((k + 1) * 0.55), 80);
  expect(distance(() => random.poisson({ mean: 51 }), poisson)).toBeLessThan(LIMIT);
  expect(distance(() => random.binomial({ n: 120, p: 0.45 }), binomial)).toBeLessThan(LIMIT);
  // Far out, P(Z > a + t | Z > a) is exp(−at − t²/2) · a / (a + t), to better than 1e-5.
  const tail = [0.005, 0.02, 0.05].map((t): [number, number] => [
    40 + t,
    1 - (Math.exp(-40 * t - (t * t) / 2) * 40) / (40 + t),
  ]);
  expect(distance(() => random.normal({ mean: 0, sd: 1, min: 40 }), tail)).toBeLessThan(LIMIT);
  expect(distance(() => -random.normal({ mean: 0, sd: 1, max: -40 }), tail)).toBeLessThan(LIMIT);
});

test('pick, bernoulli, empirical and shuffle have their odds', () => {
  const random = new RandomStream(2);
  const fits = (sample: () => number, ...cdf: number[]) =>
    expect(
      distance(
        sample,
        cdf.map((p, x) => [x, p]),
      ),
    ).toBeLessThan(LIMIT);
  const [data, weights] = [
    [0, 1, 1, 2],
    [2, 0, 6, 0],
  ];
  fits(() => random.pick([0, 1, 2, 3], weights), 0.25, 0.25, 1);
  fits(() => +random.bernoulli(0.3), 0.7);
  fits(() => random.empirical(data), 0.25, 0.75);
  fits(
    () => ['012', '021', '102', '120', '201'].indexOf(random.shuffle([0, 1, 2]).join('')) + 1,
    1 / 6,
    2 / 6,
    3 / 6,
    4 / 6,
    5 / 6,
  );
});

const EXTREMES: [string, ...unknown[]][] = [
  ['exponential', { rate: 1e-320 }],
  ['normal', { mean: 0, sd: 1 }],
  ['normal', { mean: 0, sd: 1e-320, min: 5 }],
  ['normal', { mean: 0, sd: 1, min: 5, max: 5 }],
  ['lognormal', { mu: 700, sigma: 50 }],
  ['triangular', { min: 2, mode: 2, max: 2 }],
  ['pert', { min: 2, mode: 2, max: 2 }],
  ['gamma', { shape: 1e-300, scale: 1 }],
  ['gamma', { shape: 1e30, scale: 1 }],
  ['beta', { alpha: 1e-320, beta: 1e-320 }],
  ['erlang', { k: 1e12, mean: 1 }],
  ['weibull', { shape: 1e-3, scale: 1 }],
  ['pareto', { shape: 1e-3, scale: 1 }],
  ['poisson', { mean: 1e18 }],
  ['poisson', { mean: 50 }],
  ['binomial', { n: 1e15, p: 0.5 }],
  ['binomial', { n: 5, p: 1 }],
  ['geometric', { p: 1 }],
  ['geometric', { p: 1e-320 }],
  ['uniform', -1e308, 1e308],
  ['integer', 0, 2 ** 52],
];

test.each(EXTREMES)('%s(%j) is finite and takes few uniforms, even at the ends of u', (method, ...args) => {
  for (const antithetic of [false, true]) {
    const inner = new RandomStream(3);
    let draws = 0;
    const random = new RandomStream(() => [0, 1 - 2 ** -53][draws++ % 41] ?? inner.next(), { antithetic });
    expect(Array.from({ length: 500 }, () => random[method](...args)).filter((x) => !Number.isFinite(x))).toEqual([]);
    expect(draws / 500).toBeLessThan(9);
  }
});

test.each<[RegExp, string, ...unknown[]]>([
  [/exponential: mean must be/, 'exponential', { mean: -1 }],
  [/exponential: unknown option "lambda"/, 'exponential', { lambda: 1 }],
  [/exponential: the options must be an object/, 'exponential', 5],
  [/not both/, 'exponential', { mean: 1, rate: 1 }],
  [/normal: sd/, 'normal', { mean: 1, sd: NaN }],
  [/normal: min must not be above max/, 'normal', { mean: 1, sd: 1, min: 2, max: 1 }],
  [/not a mixture/, 'lognormal', { mean: 1, sigma: 1 }],
  [/triangular: mode/, 'triangular', { min: 1, mode: 5, max: 2 }],
  [/erlang: k/, 'erlang', { k: 1.5, mean: 1 }],
  [/gamma: scale/, 'gamma', { shape: 1 }],
  [/integer: max/, 'integer', 1, 2.5],
  [/geometric: p/, 'geometric', { p: 0 }],
  [/2 items but 1 weights/, 'pick', [1, 2], [1]],
  [/sum of the weights/, 'pick', [1], [0]],
  [/data\[1\]/, 'empirical', [1, NaN]],
])('%s is refused before anything is drawn', (message, method, ...args) => {
  const uniforms = jest.fn(() => 0.5);
  expect(() => new RandomStream(uniforms)[method](...args)).toThrow(message);
  expect(uniforms).not.toHaveBeenCalled();
});
