// Random calendars against a reference that asks Intl what the clocks show, and goes minute by minute.
import { RandomStream, Resource, hold, now, simulate, spawn } from 'passivate';
import { Calendar, type CalendarRow } from 'passivate/calendar';
import { search, sized } from '../../support';

const DAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'];
const MINUTES = 24 * 1440;
/** Each starts some days before its clocks change. São Paulo's changed at midnight, and Lord Howe's by half an hour. */
const PLACES = [
  ['Europe/London', '2026-03-21T05:07Z'],
  ['Europe/London', '2026-10-19T00:00+01:00'],
  ['America/New_York', '2026-10-27T00:00-04:00'],
  ['Australia/Sydney', '2026-03-30T00:00+11:00'],
  ['Australia/Lord_Howe', '2026-09-28T00:00+10:30'],
  ['America/Sao_Paulo', '2018-10-29T00:00-03:00'],
  ['America/Sao_Paulo', '2019-02-11T00:00-02:00'],
  ['Pacific/Apia', '2011-12-24T00:00-10:00'],
];

const readings = new Map<string, number[]>();

/** What the clocks show in each minute, as minutes since 1970. */
function clocksOf(timeZone: string, epoch: string): number[] {
  const format = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'short' });
  const read = (minute: number) =>
    Date.parse(`${format.format(Date.parse(epoch) + minute * 6e4).replace(' ', 'T')}Z`) / 6e4;
  if (!readings.has(timeZone + epoch))
    readings.set(
      timeZone + epoch,
      Array.from({ length: MINUTES }, (_, i) => read(i)),
    );
  return readings.get(timeZone + epoch)!;
}

const clock = (minute: number) => `${Math.floor(minute / 60)}:${String(minute % 60).padStart(2, '0')}`;

function randomRota(random: RandomStream, timeZone: string, epoch: string) {
  const clocks = clocksOf(timeZone, epoch);
  const time = () => random.pick([0, 30, 60, 90, 120, 150, 180, 1410, 1440, random.integer(0, 1439)]);
  const rows = Array.from({ length: random.integer(1, 7) }, () => {
    const [from, to] = random.bernoulli(0.8) ? [time() % 1440, time()] : [];
    const day = random.bernoulli(0.35) ? Math.floor(clocks[0] / 1440) + random.integer(-1, 10) : undefined;
    return { from, to, day, first: random.integer(0, 6), more: random.integer(0, 6), value: random.integer(0, 3) };
  });
  const dateOf = (day: number) => new Date(day * 864e5);
  const rowsOn = (day: number) => {
    const dated = rows.filter((row) => row.day === day);
    const weekday = dateOf(day).getUTCDay();
    return dated.length > 0
      ? dated
      : rows.filter((row) => row.day === undefined && (weekday - row.first + 7) % 7 <= row.more);
  };
  const known = new Map<number, typeof rows>();
  const values = clocks.map((shown) => {
    let sum = 0;
    for (const day of [Math.floor(shown / 1440) - 1, Math.floor(shown / 1440)]) {
      if (!known.has(day)) known.set(day, rowsOn(day));
      for (const { from = 0, to = 1440, value } of known.get(day)!)
        if (shown - 1440 * day >= from && shown - 1440 * day < (to > from ? to : to + 1440)) sum += value;
    }
    return sum;
  });
  const given = rows.map(({ from, to, day, first, more, value }): CalendarRow => ({
    ...(day === undefined
      ? { days: `${DAYS[first]}-${DAYS[(first + more) % 7]}` }
      : { date: dateOf(day).toJSON().slice(0, 10) }),
    ...(from !== undefined && { from: clock(from), to: clock(to!) }),
    value,
  }));
  return { make: () => new Calendar(given, { timeZone }), values };
}

function randomSeries(random: RandomStream) {
  const rows: { at: number; value: number }[] = [];
  for (let at = random.integer(-500, 500); at < 2 * MINUTES; at += random.integer(1, 900))
    rows.push({ at, value: random.integer(0, 2) });
  const values = Array<number>(MINUTES).fill(0);
  for (const { at, value } of rows) values.fill(value, Math.max(0, at));
  return { make: () => Calendar.from(rows, (row) => row.value), values };
}

test('lookups, open time, work, windows and capacities agree with it', async () => {
  const { numRuns, seed } = search(sized(60, 400));
  const seen = { work: 0, windows: 0 };
  for (let run = 0; run < numRuns; run++) {
    const random = new RandomStream(seed * 1e7 + run);
    const [timeZone, epoch] = PLACES[run % PLACES.length];
    const first = random.bernoulli(0.85) ? randomRota(random, timeZone, epoch) : randomSeries(random);
    const second = random.pick([
      () => undefined,
      () => undefined,
      () => randomSeries(random),
      () => randomRota(random, random.pick([timeZone, 'Asia/Kathmandu']), epoch),
    ])();
    const values = first.values.map((value, i) => (second?.values[i] === 0 ? 0 : value));
    const open = [0];
    for (const value of values) open.push(open.at(-1)! + Math.sign(value));
    const minute = () => random.integer(0, 12 * 1440);
    const wrong: unknown[] = [];
    const compare = (what: unknown[], actual: unknown, expected: unknown) =>
      actual === expected || wrong.push([...what, actual, expected]);

    const main = () => {
      const calendar = second ? first.make().and(second.make()) : first.make();
      const resource = new Resource({ name: 'r' });
      resource.follow(calendar);
      values.forEach((value, i) => compare(['value', i], calendar.valueAt(i), value));
      for (let i = 0; i < 20; i++) {
        const [from, to] = [minute(), minute()].sort((a, b) => a - b);
        compare(['openTime', from, to], calendar.openTime(from, to), open[to] - open[from]);
        const length = random.pick([1, 30, 60, open[to] - open[from] || 1, random.integer(1, 3000)]);
        const end = open.indexOf(open[from] + length);
        const window = open.findIndex((before, at) => at >= from && open[at + length] - before === length);
        spawn(async () => {
          await hold(from);
          compare(['capacity', from], resource.capacity, values[from]);
          if (end < 0) return;
          await calendar.work(length);
          compare(['work', from, length], now(), end);
          seen.work++;
        });
        spawn(async () => {
          await hold(from);
          const isFound = await calendar.opening({ for: length, timeout: Math.max(0, MINUTES - length - from) });
          if (from + length <= MINUTES) compare(['opening', from, length], isFound ? now() : -1, window);
          seen.windows += Number(window > from);
        });
      }
    };
    const { report } = await simulate(main, { unit: 'minute', epoch, until: MINUTES });
    compare(
      ['area'],
      report.metrics['r.capacity.area'],
      values.reduce((a, b) => a + b),
    );
    expect([run, wrong.slice(0, 3), report.unfinished]).toEqual([run, [], 0]);
  }
  expect(Math.min(seen.work, seen.windows)).toBeGreaterThan(2 * numRuns);
}, 600_000);
