import { RandomStream } from 'passivate';
import { fitArrivals } from 'passivate/fit';
import { aboutUnseenVariation } from '../../../lib/data/fit/periods';

const RATES = [1, 4, 2, 0].map((rate, i) => ({ at: 10 * i, rate }));
const SLOTS = { width: 10, period: 40 };
const days = (seed: number, count: number, start = 0) => [
  ...new RandomStream(seed).arrivals({ rates: RATES, period: 40, start, until: start + 40 * count }),
];

test('a rate is the count over the time observed, in part periods and a short last slot too', () => {
  const { rates, slots } = fitArrivals([27, 6, 10, 24, 31, 99], { width: 10, period: 25, start: 5, end: 37 });
  expect(slots).toEqual([
    { at: 0, count: 3, observed: 15 },
    { at: 10, count: 1, observed: 12 },
    { at: 20, count: 1, observed: 5 },
  ]);
  expect(rates.map(({ rate }) => rate)).toEqual([3 / 15, 1 / 12, 1 / 5]);
});

test('without a period the rates end, and a time on an edge is in the later slot', () => {
  const { rates, poisson } = fitArrivals([0.25, 0.3, 0.35], { width: 0.1 });
  expect(rates.map(({ at, rate }) => `${at.toFixed(1)} ${rate.toFixed(0)}`)).toEqual(['0.2 10', '0.3 20', '0.4 0']);
  expect(poisson).toBeNull();
});

test('the arrivals say for how long they were observed, with the closed hours at either end', () => {
  const { arrivals, rates } = fitArrivals([12, 15, 52, 95], SLOTS);
  expect(arrivals).toEqual({ rates, period: 40, observed: 120 });
  expect(fitArrivals([12, 15, 52, 95], { ...SLOTS, start: 0, end: 200 }).arrivals.observed).toBe(200);
  expect(Object.keys(fitArrivals([12, 15], { width: 10 }).arrivals)).toEqual(['rates']);
});

test('it recovers the rates that arrivals was given', () => {
  const { rates, warnings } = fitArrivals(days(1, 200), SLOTS);
  rates.forEach(({ rate }, i) => expect(Math.abs(rate - RATES[i].rate)).toBeLessThan(0.1));
  expect(warnings).toEqual([]);
});

test.each([0, 0.5])('the check holds its 5%% with times rounded to %d', (step) => {
  let [rejected, uneven] = [0, 0];
  for (let seed = 0; seed < 300; seed++) {
    const times = days(seed, 3).map((time) => (step ? step * Math.floor(time / step) : time));
    const { poisson, warnings } = fitArrivals(times, SLOTS);
    rejected += Number(poisson!.rejected);
    uneven += Number(/differ more/.test(warnings.join()));
  }
  expect(Math.abs(rejected - 15)).toBeLessThan(10);
  expect(uneven).toBeLessThan(10);
});

test('pairs and appointments are not Poisson', () => {
  const pairs = days(1, 5).flatMap((time) => [time, time]);
  const booked = Array.from({ length: 200 }, (_, i) => i + new RandomStream(i).uniform(0, 0.2));
  for (const times of [pairs, booked]) expect(fitArrivals(times, SLOTS).warnings.join()).toMatch(/not look Poisson/);
});

test('days of different volume are named, and are still Poisson', () => {
  const { poisson, warnings } = fitArrivals([...days(1, 10), ...days(2, 3)], SLOTS);
  expect(warnings).toEqual([expect.stringMatching(/differ more than chance allows/)]);
  expect(poisson!.rejected).toBe(false);
});

test('days that differ get the variation that their totals show, and others get none', () => {
  const times = [60, 100, 140].flatMap((count, day) => Array.from({ length: count }, (_, i) => 40 * day + i / 20));
  // The totals have the mean m = 100 and the variance 1600, which is m + c²m².
  expect(fitArrivals(times, SLOTS).arrivals.variation).toBeCloseTo(Math.sqrt(0.15), 12);
  expect(fitArrivals(days(1, 30), SLOTS).arrivals).not.toHaveProperty('variation');
});

/** Days of 24 hours, with these numbers of arrivals from 08:00 to 09:00. */
const logOf = (counts: number[]) =>
  counts.flatMap((count, day) => Array.from({ length: count }, (_, i) => 24 * day + 8 + i / count));
const [DAILY, WEEKLY] = [{ width: 1, period: 24 }, { width: 1, period: 168, unit: 'hour' } as const];

test('closed days are named, and skipEmpty gives the figures of the open ones', () => {
  const times = logOf([60, 0, 100, 0, 140]);
  const { rates, warnings } = fitArrivals(times, DAILY);
  expect(rates[8].rate).toBe(60);
  expect(warnings.join()).toMatch(/in 2 of 5, which makes the rates 40.0% too low.*skipEmpty/);
  const open = fitArrivals(times, { ...DAILY, skipEmpty: true });
  expect(open.arrivals).toMatchObject({ observed: 72, variation: expect.closeTo(Math.sqrt(0.15), 12) });
  expect(open.rates[8].rate).toBe(100);
  expect(open.warnings.join()).not.toMatch(/skipEmpty|too high/);
});

test('a thin log tells closed days from those that are empty by chance', () => {
  const tuesdays = logOf(Array.from({ length: 29 }, (_, day) => (day % 7 ? 0 : 5)));
  expect(fitArrivals(tuesdays, DAILY).warnings.join()).toContain('skipEmpty');
  const thin = [...new RandomStream(1).arrivals({ rate: 1 / 24, until: 24 * 200 })];
  expect(fitArrivals(thin, DAILY).warnings.join()).not.toContain('skipEmpty');
  expect(fitArrivals(thin, { ...DAILY, skipEmpty: true }).warnings.join()).toContain('rates too high');
});

test('a weekly fit with a unit compares each day with its like, though the weeks are equal', () => {
  const times = logOf([80, 240, 0, 0, 0, 0, 0, 120, 160]);
  // Pearson's statistic is 8 + 16 on 2 degrees of freedom, and is expected to be 2 + c²(100 + 200).
  expect(fitArrivals(times, WEEKLY).arrivals.variation).toBeCloseTo(Math.sqrt(22 / 300), 12);
  expect(fitArrivals(logOf([80, 240, 0, 0, 0, 0, 0, 80, 240]), WEEKLY).arrivals).not.toHaveProperty('variation');
});

test('a weekly fit with a unit can leave out a holiday', () => {
  const times = logOf([80, 0, 50, 0, 0, 0, 0, 80, 240, 50]);
  const { rates, warnings } = fitArrivals(times, { ...WEEKLY, skipEmpty: true });
  expect([rates[8].rate, rates[32].rate]).toEqual([80, 240]);
  expect(warnings.join()).not.toMatch(/never observed|differ/);
});

test('what only a huge log can show is measured, with no warning', () => {
  const random = new RandomStream(1);
  const options = { rates: [{ at: 0, rate: 50 }], period: 40, until: 1600, variation: 0.05 };
  const times = [...random.arrivals(options)].flatMap((time, i) => (i % 300 ? time : [time, time]));
  const { arrivals, poisson, warnings } = fitArrivals(times, SLOTS);
  expect(Math.abs(arrivals.variation! - 0.05)).toBeLessThan(0.015);
  expect([poisson!.rejected, warnings]).toEqual([true, []]);
});

test.each<[unknown[], object, RegExp]>([
  [[new Date(0)], { width: 1 }, /times\[0\] must be a finite number/],
  [[1], {}, /width must be/],
  [[1], { width: 1, skipEmpty: true }, /skipEmpty needs a period/],
  [[1], { width: 5, period: 2 }, /width must not be above period/],
  [[1], { width: 1, start: 3, end: 3 }, /start must be before end/],
  [[1], { width: 1, start: 3, end: 4 }, /none of the times/],
  [[0, 1e12], { width: 1 }, /over 1,000,000 slots/],
])('%j with %j is refused', (times, options, message) => {
  expect(() => fitArrivals(times as number[], options as { width: number })).toThrow(message);
});

test('a few periods that look alike say what variation they could hide', () => {
  // The 99% point of chi-square with 4 degrees of freedom is 13.28, and (13.28 / 4 - 1) / 100 is 0.152 squared.
  expect(aboutUnseenVariation(500, 5)).toEqual([expect.stringContaining('15%')]);
  expect(aboutUnseenVariation(3000, 30)).toEqual([]);
  expect(aboutUnseenVariation(3000, 1)).toEqual([expect.stringContaining('One period')]);
});
