// A seed keeps its numbers in every release. These record what the library gives, not what is right: that is for
// the other tests. Never update them.
import { RandomStream, Simulation, simulate, stream } from 'passivate';
import { clinic } from '../../../samples/clinic';
import { machineShop } from '../../../samples/machine-shop';
import { readCase } from '../../support';

const CALLS = [
  ...JSON.parse(readCase('distributions.json')).distributions.map(({ method, args }) => [method, ...args]),
  ['next'],
  ['bernoulli', 0.5],
  ['integer', 0, 2 ** 40],
  ['normal', { mean: 0, sd: 1, min: 40 }],
  ['pick', [1, 2, 3]],
  ['pick', [1, 2, 3], [1, 2, 3]],
  ['shuffle', [1, 2, 3, 4]],
  ['empirical', [1, 2, 3, 4]],
];

test('the first draws of each method', () => {
  const draws = CALLS.map(([method, ...args]) => {
    const random = new Simulation({ seed: 1 }).enter(() => stream('pinned'));
    return `${method}${JSON.stringify(args)} ${JSON.stringify([1, 2, 3].map(() => random[method](...args)))}`;
  });
  const [a, b] = new RandomStream('alone').arrivals({ rate: 2 });
  expect([...draws, a, b, new RandomStream(1).next()]).toMatchSnapshot();
});

test.each([clinic, machineShop])('the metrics of a model, which are the same on every run', async (main) => {
  const run = async () => (await simulate(main, { until: 3000, unit: 'minute' })).report;
  const report = await run();
  expect(await run()).toEqual(report);
  expect(report.metrics).toMatchSnapshot();
});
