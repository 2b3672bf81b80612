import { defineModel } from 'passivate';
import { experiment, interval, optimize } from 'passivate/experiment';
import { differenceBounds } from '../../../lib/studies/estimate/difference';
import cases from '../../bench/calibration/cases';
import { sized } from '../../support';

const caseOf = (name) => cases.find((each) => each.name.startsWith(name));
const bank = caseOf('The bank, with 2');
const FIGURES = ['mean', 'p90', 'p95', 'p99'].map((figure) => `desk.wait.pooled.${figure}`);

async function studies(count, { model }, options) {
  const all = [];
  for (let seed = 0; seed < count; seed++)
    all.push(await experiment(defineModel(model), { ...options, seed, repeatCheck: false }));
  return all;
}

const coverage = (intervals, truth) =>
  intervals.filter(({ low, high }) => low <= truth && truth <= high).length / intervals.length;
const widthOverIdeal = (intervals) =>
  interval(intervals.map(({ low, high }) => high - low)).mean / (3.92 * interval(intervals.map(({ mean }) => mean)).sd);

test("the bank's true figures are those that were worked out apart from this code", () => {
  expect(bank.truths[FIGURES[0]]).toBeCloseTo(9.177, 2);
  [-8.09, -21.18, -27.25, -40.94].forEach((difference, i) =>
    expect(Math.abs(bank.others[FIGURES[i]] - bank.truths[FIGURES[i]] - difference)).toBeLessThan(0.02),
  );
});

test('differences of pooled figures cover the truth with ten replications', async () => {
  const all = await studies(sized(120, 400), bank, bank.options);
  for (const name of FIGURES) {
    const intervals = all.map(({ differences }) => differences[0].metrics[name]);
    expect(coverage(intervals, bank.others[name] - bank.truths[name])).toBeGreaterThan(sized(0.89, 0.92));
  }
}, 120_000);

test.each([
  ['The bank, with 2', 30, 'desk.wait'],
  ['5 exponentials', 40, 'x'],
  ['45 exponentials', 40, 'x'],
])(
  'the pooled mean and p90 of "%s" cover, and are not much wider than the ideal',
  async (name, replications, tally) => {
    const all = await studies(sized(120, 400), caseOf(name), { replications });
    for (const metric of [`${tally}.pooled.mean`, `${tally}.pooled.p90`]) {
      const intervals = all.map(({ scenarios }) => scenarios[0].metrics[metric]);
      expect(coverage(intervals, caseOf(name).truths[metric])).toBeGreaterThan(sized(0.89, 0.92));
      expect(widthOverIdeal(intervals)).toBeLessThan(sized(1.6, 1.5));
    }
  },
  120_000,
);

test('the reach of a pooled mean falls smoothly with the number of runs', async () => {
  const reaches = [];
  for (const replications of [15, 20, 30, 40, 50, 70]) {
    const all = (await studies(20, bank, { replications })).map(({ scenarios }) => scenarios[0].metrics[FIGURES[0]]);
    reaches.push(interval(all.map(({ high, mean, sd, n }) => ((high - mean) * Math.sqrt(n)) / sd)).mean);
  }
  reaches.slice(1).forEach((reach, i) => {
    expect(reach).toBeLessThan(reaches[i]);
    expect(reach).toBeGreaterThan(0.8 * reaches[i]);
  });
}, 60_000);

test('the difference of two Student intervals is the paired one', () => {
  const [a, b] = [
    [3, 1, 4, 1, 5, 9, 2, 6],
    [2, 7, 1, 8, 2, 8, 1, 8],
  ];
  const { low, high } = differenceBounds(interval(a), interval(b));
  const paired = interval(a.map((x, i) => x - b[i]));
  expect(low / paired.low).toBeCloseTo(1, 2);
  expect(high / paired.high).toBeCloseTo(1, 2);
});

test('scenarios with the same runs differ by exactly nothing', async () => {
  const { differences } = await experiment(defineModel(bank.model), { scenarios: { a: {}, b: {} } });
  for (const name of FIGURES) expect(differences[0].metrics[name]).toMatchObject({ low: 0, mean: 0, high: 0 });
});

test('a difference is the mirror of that with the other baseline, and widens with more comparisons', async () => {
  const model = defineModel(bank.model);
  const of = async (servers) => (await experiment(model, { sweep: { servers } })).differences[0].metrics[FIGURES[1]];
  const [forth, back, amongMore] = [await of([2, 3]), await of([3, 2]), await of([2, 3, 4, 5])];
  expect(back.low / -forth.high).toBeCloseTo(1, 2);
  expect(back.high / -forth.low).toBeCloseTo(1, 2);
  expect(amongMore.low).toBeLessThan(forth.low);
  expect(amongMore.high).toBeGreaterThan(forth.high);
});

test('the gap that optimize gives in a pooled quantile covers the truth', async () => {
  const gaps = [];
  for (let seed = 0; seed < 40; seed++) {
    const options = { space: { servers: [2, 3] }, minimize: FIGURES[3], within: 20, seed, repeatCheck: false };
    gaps.push((await optimize(defineModel(bank.model), options)).runnerUp.gap);
  }
  expect(coverage(gaps, bank.truths[FIGURES[3]] - bank.others[FIGURES[3]])).toBeGreaterThanOrEqual(0.85);
}, 60_000);
