import { Tally, defineModel, stream } from 'passivate';
import { formatValidation, validate } from 'passivate/experiment';

const model = defineModel({
  parameters: { mean: 10, sd: 2, observations: 0 },
  goal: { metric: 'x.mean', atMost: 10 },
  main({ mean, sd, observations }) {
    const x = stream('x').draw({ family: 'normal', mean, sd, observations: observations || undefined });
    new Tally({ name: 'x' }).add(x);
  },
});

/** Values with exactly that mean, at even steps of up to `reach` on each side. */
const around = (mean, reach, count = 61) =>
  Array.from({ length: count }, (_, i) => mean + reach * ((2 * i) / (count - 1) - 1));
const against = (values, options = {}) => validate(model, { observed: { 'x.mean': values }, ...options });
const kinds = ({ warnings }) => warnings.map(({ kind }) => kind);

test.each([
  [10, 'agrees', /^The model reproduces the record, to within 10%, in x.mean/],
  [11, 'unclear', /^The model is off, though perhaps by less than 10%: .* too low. A longer record would help most/],
  [8, 'differs', /^The model does not reproduce the record: its x.mean is [\d.]+ too high/],
  [13.3, 'differs', /too low/],
])('against a record of %s, a model of 10 %s', async (mean, verdict, sentence) => {
  const result = await against(around(mean, 3.4));
  expect([result.metrics['x.mean'].verdict, kinds(result)]).toEqual([verdict, []]);
  expect(formatValidation(JSON.parse(JSON.stringify(result)))).toMatch(sentence);
});

test("the difference is the model less the record, and for symmetric values its interval is near Welch's", async () => {
  const { difference, simulated, observed } = (await against(around(98, 4), { parameters: { mean: 100 } })).metrics[
    'x.mean'
  ];
  const half = 1.99 * Math.sqrt(observed.sd ** 2 / 61 + simulated.sd ** 2 / 305);
  expect(difference.mean).toBeCloseTo(simulated.mean - 98, 9);
  expect(difference.high - difference.mean).toBeCloseTo(half, 1);
  expect(difference.mean - difference.low).toBeCloseTo(half, 1);
});

test('within sets the margin', async () => {
  const verdictAt = async (within) => (await against(around(12, 3.4), { within })).metrics['x.mean'].verdict;
  expect([await verdictAt(0), await verdictAt(0.3)]).toEqual(['differs', 'agrees']);
});

test('a few periods that are alike by luck do not confirm a model', async () => {
  const result = await against([10, 10, 10]);
  expect(result.metrics['x.mean'].verdict).toBe('unclear');
  expect(formatValidation(result)).toMatch(
    /^Nothing speaks against the model in x.mean, but the record cannot confirm/,
  );
});

test('a record of shares that are written as percentages is warned of', async () => {
  expect(kinds(await against(around(50, 8), { parameters: { mean: 0.5, sd: 0.05 } }))).toEqual(['record']);
});

test('a gap that the data behind the inputs could explain is no difference', async () => {
  const result = await against(around(8, 3.4), { parameters: { observations: 6 } });
  expect([result.metrics['x.mean'].verdict, kinds(result)]).toEqual(['unclear', []]);
  expect(formatValidation(result)).toContain('More data behind the inputs');
});

test.each([
  [9, /vary much more/],
  [0.5, /vary much less/],
])('periods that reach %s from their mean are warned of', async (reach, message) => {
  const { warnings } = await against(around(10, reach));
  expect(warnings).toEqual([{ kind: 'spread', message: expect.stringMatching(message) }]);
  expect(kinds(await against(around(10, 3.4), { antithetic: true }))).toEqual([]);
});

test('periods that vary more only because they are larger are not warned of', async () => {
  const result = await against(around(40, 13.6));
  expect([result.metrics['x.mean'].verdict, kinds(result)]).toEqual(['differs', []]);
});

test('rows may have gaps and other columns, and a pooled name means the figure of one period', async () => {
  const values = around(10, 3.4);
  const rows = [...values, null].map((x, day) => ({ day, note: 'dry', 'x.pooled.mean': x, 'x.maxx': x }));
  const result = await validate(model, { observed: rows, replications: 305 });
  expect(result.metrics).toEqual({ 'x.pooled.mean': (await against(values)).metrics['x.mean'] });
  expect(result.ignored).toEqual(['day', 'note', 'x.maxx']);
  expect(result.warnings).toEqual([{ kind: 'record', message: expect.stringContaining('"x.max"') }]);
});

test.each([
  [{}, /observed must be values by metric/],
  [{ observed: [] }, /observed must be values by metric/],
  [{ observed: [3, 4] }, /observed\[0\] must be a row/],
  [{ observed: { 'x.mean': 3 } }, /observed\['x.mean'\]/],
  [{ observed: { 'x.mean': [3] } }, /1 value of x.mean/],
  [{ observed: { 'x.mean': [3, NaN] } }, /observed\['x.mean'\]\[1\]/],
  [{ observed: [{ 'x.mean': 3 }, { 'x.mean': '4' }] }, /observed\[1\]\['x.mean'\]/],
  [{ observed: { 'x.meen': [3, 4] } }, /Did you mean "x.mean"/],
  [{ observed: { 'x.mean': [3, 4], queue: [1, 2] } }, /no metric "queue"/],
  [{ observed: [{ day: 1, waiting: 3 }] }, /No column of the record is a metric.*It has x.mean/],
  [{ observed: { 'x.mean': [3, 4] }, within: 10 }, /0.1 for 10%/],
  [{ observed: { 'x.mean': [3, 4] }, sweep: { mean: [1, 2] } }, /one scenario/],
  [{ observed: { 'x.mean': [3, 4] }, replications: 1 }, /two replications/],
  [{ observed: { 'x.mean': [3, 4] }, whithin: 0.1 }, /whithin/],
])('%j is refused', (options, message) => expect(validate(model, options as never)).rejects.toThrow(message));
