import { simulate } from 'passivate';
import { Calendar } from 'passivate/calendar';
import { type FitArrivalsOptions, fitArrivals } from 'passivate/fit';

const rowsOf = (times: number[], options: FitArrivalsOptions) =>
  fitArrivals(times, { unit: 'hour', start: 0, end: options.period, ...options }).rows?.map((row) =>
    Object.values(row).join(' '),
  );

test("time 0 is a Monday's midnight, and slots with no arrivals have no row", () => {
  expect(rowsOf([8, 9, 167], { width: 2, period: 168 })).toEqual(['mon 08:00 10:00 1', 'sun 22:00 24:00 0.5']);
  expect(rowsOf([8], { width: 2, period: 24 })).toEqual(['daily 08:00 10:00 0.5']);
});

test('an epoch gives the weekday and the hour by its own clock', () => {
  const options = { width: 4, period: 168, epoch: '2026-03-07T22:00+10:00' };
  expect(rowsOf([1], options)).toEqual(['sat 22:00 24:00 0.25', 'sun 00:00 02:00 0.25']);
  expect(rowsOf([1], { ...options, epoch: new Date('1969-12-31T00:00Z') })).toEqual(['wed 00:00 04:00 0.25']);
  expect(() => fitArrivals([1], options)).toThrow('epoch needs a unit');
});

test('a slot is cut at each midnight, and keeps its seconds', () => {
  expect(rowsOf([51], { width: 50, period: 168 })).toEqual([
    'wed 02:00 24:00 0.02',
    'thu 00:00 24:00 0.02',
    'fri 00:00 04:00 0.02',
  ]);
  expect(rowsOf([13], { unit: 'second', width: 12.5, period: 86_400 })).toEqual(['daily 00:00:12.500 00:00:25 0.08']);
});

test.each([{ period: 48 }, { period: 336 }, { period: undefined }, { period: 24, unit: undefined }])(
  'there are none with %j',
  (options) => expect(rowsOf([1], { width: 1, ...options })).toBeUndefined(),
);

test.each([
  [24, 24 / 7, undefined],
  [24, 5, '2026-03-04T21:10:30-03:30'],
  [168, 168 / 11, undefined],
  [168, 31, '2026-03-08T23:59+05:45'],
])('a calendar has the rates of a period of %d in slots of %d, from %s', async (period, width, epoch) => {
  const times = Array.from({ length: 500 }, (_, i) => period * (i / 500) ** 2);
  const { rates, rows } = fitArrivals(times, { width, period, unit: 'hour', epoch });
  const edges = rates.flatMap(({ at }, i) => [at + 1e-6, (rates[i + 1]?.at ?? period) - 1e-6]);
  let values: number[] = [];
  await simulate(
    () => {
      const calendar = new Calendar(rows!);
      values = edges.map((time) => calendar.valueAt(time + 3 * period));
    },
    { unit: 'hour', epoch },
  );
  expect(values).toEqual(rates.flatMap(({ rate }) => [rate, rate]));
});
