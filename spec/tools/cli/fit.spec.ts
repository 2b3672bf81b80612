import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { RandomStream } from 'passivate';
import { fit } from 'passivate/fit';
import { fitColumn } from '../../../lib/tools/cli/fit';
import type { FitFlags } from '../../../lib/tools/cli/fit-flags';
import { scratch } from '../../support';
import { command } from '../../support/programs';
import { workbook } from '../../support/workbook';

const folder = scratch();
const NAME = "<img src=x>'s wait";
const random = new RandomStream(1);
const rows = Array.from({ length: 48 }, (_, i) => ({
  at: `2026-03-0${3 + (i % 2)} 08:${10 + i}`,
  seconds: Math.ceil(random.exponential({ mean: 200 })),
  cut: i % 5 === 0,
}));
const lines = rows.map(({ at, seconds, cut }) => `${at},${seconds} s,${cut},3:20`);
writeFileSync(join(folder, 'log.csv'), [`at,${NAME},cut,short`, ...lines, ',,,3:20'].join('\n'));

const cli = (...args: string[]) => command(['fit', 'log.csv', ...args], { cwd: folder });
const read = (name: string) => readFileSync(join(folder, name), 'utf8');
const paste = (output: string, stream: (name: string) => unknown) =>
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the line is meant to be run as code
  new Function('stream', `return ${/^ {2}stream.*/m.exec(output)![0]}`)(stream);

test('durations give the ranking, a line that runs, and a page on which names stay text', async () => {
  const flags = '--censored cut --unit minute --json fit.json --html fit.html'.split(' ');
  const { code, stdout } = await cli('--column', NAME, ...flags);
  const minutes = rows.map(({ seconds }) => seconds / 60);
  const { best, candidates } = fit(minutes, { censored: rows.map(({ cut }) => cut) });
  expect(code).toBe(0);
  expect(JSON.parse(read('fit.json'))).toMatchObject({ best, candidates });
  expect(stdout).toMatch(/48 durations in minutes, 10 of them censored[^]*1 empty cell is left out/);
  expect(paste(stdout, (name) => ({ draw: ({ family }) => [name, family] }))).toEqual([NAME, best.family]);
  expect(read('fit.html')).toMatch(/Histogram[^]*Q-Q plot[^]*Run order/);
  expect(read('fit.html')).not.toMatch(/<img|<script|https?:|NaN/);
});

test('dates give the arrival profile', async () => {
  const { stdout } = await cli(...'--column at --unit minute --html at.html'.split(' '));
  expect(paste(stdout, () => ({ arrivals: (options: object) => options }))).toEqual({
    period: 1440,
    observed: 2880,
    rates: [0, 0.4, 0].map((rate, i) => ({ at: [0, 480, 540][i], rate })),
  });
  expect(read('at.html')).toContain('Arrival profile');
});

/** The command without a process of its own: its JSON, with what it says or its error as `text`. */
const fitFile = async (name: string, content: string | Buffer, flags: FitFlags) => {
  writeFileSync(join(folder, name), content);
  let [json, text] = ['{}', ''];
  const terminal = { print: (output: string) => (json = output), log: (output: string) => (text = output) };
  await fitColumn(join(folder, name), { ...flags, json: '-' }, terminal).catch(({ message }) => (text = message));
  return { ...JSON.parse(json), text };
};
const busyHours = ({ slots }) => slots.filter(({ count }) => count > 0).map(({ at }) => at);

test('arrivals are counted by local clocks on both sides of a change, or are said to be in UTC', async () => {
  const log = 'at\n2026-03-28T08:10:00+00:00\n2026-03-30T08:20:00+01:00\n';
  expect(busyHours(await fitFile('zone.csv', log, { column: 'at', unit: 'hour', timeZone: 'Europe/London' }))).toEqual([
    8,
  ]);
  const inUtc = await fitFile('zone.csv', log, { column: 'at', unit: 'hour' });
  expect([busyHours(inUtc), inUtc.warnings.at(-1)]).toEqual([[7, 8], expect.stringContaining('--time-zone')]);
});

test('a workbook is read, with its date and time in two columns', async () => {
  const book = workbook({
    March: [
      ['day', 'time'],
      ['2026-03-02', '09:15'],
      ['2026-03-03', '14:40'],
    ],
  });
  expect(
    busyHours(await fitFile('log.xlsx', book, { column: 'day', timeColumn: 'time', unit: 'hour', sheet: '1' })),
  ).toEqual([9, 14]);
});

test('a row of units and a failed formula are named, and can be skipped', async () => {
  const { text } = await fitFile('units.csv', 'x\nmin\n1.5\n#DIV/0!\n2.5\n', { column: 'x' });
  expect(text).toMatch(/line 2, column "x": "min" is not a number.*--skip-lines 2\.$/);
  const skipping = (lines: string) =>
    command(['fit', 'units.csv', '--column', 'x', '--skip-lines', lines], { cwd: folder });
  expect((await skipping('2')).stderr).toMatch(/"#DIV\/0!" is not a number.*--skip-lines 2,4\./);
  expect((await skipping('2,4')).stdout).toMatch(/^x: 2 measurements/);
});

test('digits alone are dates if their order is given', async () => {
  const log = 'x\n20260316080530\n20260316081500\n';
  expect(busyHours(await fitFile('digits.csv', log, { column: 'x', dateOrder: 'ymd', unit: 'hour' }))).toEqual([8]);
});

test('a sheet is sought by its name before its number', async () => {
  const book = workbook({ 2: [['x'], [1.5], [2.5]], 3: [['x'], [1.5], [2.5], [4.5]] });
  const from = async (sheet: string) => (await fitFile('named.xlsx', book, { column: 'x', sheet })).text;
  expect(await from('2')).toMatch(/^x: 2 measurements/);
  expect(await from('1')).toMatch(/^x: 2 measurements/);
  expect(await from('4')).toMatch(/has no sheet 4\./);
});

test('missing values and a total are left out, beside a column of censoring', async () => {
  const log = 'who,wait,cut\na,1.5,no\nb,NA,NA\nc,2.5,yes\nd,4.5,no\nTotal,8.5,\n';
  const flags = { column: 'wait', censored: 'cut' };
  expect((await fitFile('total.csv', log, flags)).text).toMatch(/--totals 'skip'/);
  const { candidates } = await fitFile('total.csv', log, { ...flags, totals: 'skip' });
  // The time observed in all, over the number of endings seen.
  expect(candidates.map(({ distribution }) => distribution)).toContainEqual({
    family: 'exponential',
    mean: expect.closeTo(8.5 / 2, 6),
    observations: 2,
  });
});

test('--observed is the opposite of --censored', async () => {
  const log = 'wait,abandoned\n1.5,1.0\n2.5,0.0\n4.5,1.0\n';
  const { candidates, text } = await fitFile('patience.csv', log, { column: 'wait', observed: 'abandoned' });
  expect(candidates.map(({ distribution }) => distribution)).toContainEqual({
    family: 'exponential',
    mean: expect.closeTo(8.5 / 2, 6),
    observations: 2,
  });
  expect(text).toContain('1 of them censored, where "abandoned" says no');
});

const WHOLE = 'x\n1\n2\n2\n5\n';
const CLOCK = 'x\n08:02:10\n09:15:00\n08:40:30\n';
const NIGHT = ['x', ...Array.from({ length: 10 }, (_, i) => `00:1${i}:00`)].join('\n');
const DATES = 'x\n2026-03-03 08:10\n2026-03-04 08:20\n2026-03-05 00:00\n';
const said = async (log: string, flags: Partial<FitFlags>) =>
  (await fitFile('x.csv', log, { column: 'x', ...flags })).text;

test.each<[string, Partial<FitFlags>, RegExp]>([
  [WHOLE, {}, /4 counts[^]*guessed to be counts.*give --no-counts/],
  [WHOLE, { unit: 'minute' }, /4 durations in minutes[^]*does not convert[^]*\/\/ in minutes$/],
  [WHOLE, { type: 'duration' }, /4 durations\n[^]*\/\/ in the column's own unit$/],
  ['x\n1 min\n3 min\n', {}, /\/\/ in seconds$/],
  [CLOCK, {}, /look like times of day.*--type time/],
  [NIGHT, {}, /look like times of day/],
  ['x\n08:02\n09:15\n', {}, /--short-duration.*--type time/],
  ['x\n1773662400\n1773662500\n', {}, /could be dates.*--date-numbers unix\./],
  [DATES, { width: 1800 }, /taken to be in seconds[^]*\/\/ in seconds from midnight on 2026-03-03$/m],
  [DATES, { start: '03/04/2026' }, /^--start must be a date/],
  [DATES, { start: '2026-03-05', end: '2026-03-04' }, /^--start must be before --end/],
  [DATES, { start: '2026-04-01' }, /^No arrival/],
  [DATES, { counts: false }, /^--no-counts does not apply/],
  [DATES, { censored: 'a', observed: 'b' }, /not both/],
  [DATES, { sheet: 'March' }, /^--sheet does not apply/],
  [DATES, { timeZone: 'London' }, /^--time-zone must be/],
  [DATES, { width: 2, period: 1 }, /^--width must not be above --period/],
  [WHOLE, { end: '2026-03-04' }, /^--end does not apply/],
  [WHOLE, { skipEmpty: true }, /^--skip-empty does not apply/],
  [WHOLE, { maxRows: 2 }, /raise --max-rows/],
  [WHOLE, { column: 'talk' }, /no column "talk"/],
  ['x\n1\n2.5\n', { counts: true }, /^with --counts, each value must be a whole number/],
  ['x\ty\n1.5\t1\n2.5\t1\n', { delimiter: '\\t' }, /2 measurements/],
])('%j with %j says %s', async (log, flags, pattern) => {
  expect(await said(log, flags)).toMatch(pattern);
});

test.each<[string, Partial<FitFlags>]>([
  [WHOLE, { counts: true }],
  [WHOLE, { type: 'duration', unit: 'minute' }],
  [CLOCK, { type: 'duration' }],
  ['x\n0:03:20\n1:10:00\n0:01:05\n', {}],
])('%j with %j leaves no doubt', async (log, flags) => {
  expect(await said(log, flags)).toMatch(/^x: \d(?![^]*(?:guessed|taken to be))/);
});

test.each<[string, Partial<FitFlags>, number, number]>([
  [DATES, { start: '2026-03-01', end: '2026-03-04' }, 2, 4],
  [DATES, { start: '2026-03-04T08:15', end: '2026-03-04T08:45' }, 1, 0.5],
  [DATES, { start: '2026-03-04T07:15Z', end: '2026-03-04T09:00', timeZone: 'Europe/Berlin' }, 1, 0.75],
  [CLOCK, { type: 'time', start: '08:30', end: '12:00' }, 1, 0.5],
])('%j with %j has %d arrivals in %d hours from 08:00', async (log, flags, count, observed) => {
  const { slots } = await fitFile('span.csv', log, { column: 'x', unit: 'hour', ...flags });
  expect(slots[8]).toEqual({ at: 8, count, observed });
});

test.each([
  [WHOLE, ['best', 'candidates', 'skipped', 'counts', 'warnings']],
  [DATES, ['arrivals', 'rates', 'slots', 'poisson', 'warnings', 'rows', 'period', 'unit', 'epoch']],
])('the JSON for %j has a format and a version before its fields', async (log, fields) => {
  const stored = await fitFile('marked.csv', log, { column: 'x' });
  expect(stored).toMatchObject({ format: 'passivate-fit', version: 1 });
  expect(Object.keys(stored)).toEqual(['format', 'version', ...fields, 'text']);
});

describe.each(['x', 'dateNumbers', '{ a: true }'])('a column named %s', (column) => {
  const saidOf = async (...cells: string[]) =>
    (await fitFile('named.csv', [column, ...cells].join('\n'), { column })).text;

  test('has its type guessed', async () => {
    expect(await saidOf('1 min', '3 min')).toMatch(/2 durations/);
    expect(await saidOf('2026-03-03 08:10', '2026-03-04 08:20')).toMatch(/2 arrivals/);
  });

  test('is not given another type to settle an ambiguous cell', async () => {
    expect(await saidOf('08:02', '09:15')).toMatch(/is ambiguous.*--short-duration.*--type time/);
    expect(await saidOf('03/04/2026', '04/04/2026')).toMatch(/is ambiguous.*--date-order/);
    expect(await saidOf('2026-03-03 08:00-09:00')).toMatch(/is ambiguous.*--slots/);
    expect(await saidOf('2026-03-03 08:10', '2026-03-03T08:20+01:00')).toMatch(/no offset.*--time-zone/);
  });
});

test('an hour that came twice is asked about', async () => {
  expect(await said('x\n2026-10-25 01:30\n', { timeZone: 'Europe/London' })).toMatch(/came twice.*--repeated-hour/);
});

test('closed weekends lead to a weekly period, which does not dilute the weekdays', async () => {
  const days = [3, 4, 5, 6, 9, 10];
  const log = ['x', ...days.flatMap((day) => Array.from({ length: 20 }, (_, i) => `2026-03-${day} 08:${10 + i}`))].join(
    '\n',
  );
  expect(await said(log, { unit: 'minute' })).toContain('give --unit minute --period 10080');
  expect(await said(log, { unit: 'minute' })).toMatch(
    /differ more than chance.*--skip-empty\. For a profile of the whole/,
  );
  const { rates, text } = await fitFile('week.csv', log, { column: 'x', unit: 'hour', period: 168 });
  expect(rates.filter(({ rate }) => rate > 0)).toEqual([0, 1, 2, 3, 4].map((day) => ({ at: 24 * day + 8, rate: 20 })));
  expect(text).toMatch(/\/\/ in hours from midnight on Monday 2026-03-02$/m);
});

test.each([
  ['--column short', /--short-duration 'm:ss'/],
  ['--column at --observed cut', /--observed does not apply/],
  ['--column at --json log.csv', /is the table itself/],
])('%s is refused', async (line, message) => {
  expect(await cli(...line.split(' '))).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});

const csv = (...lines: string[]) => lines.join('\n');
const exponentialOf = ({ candidates }) =>
  candidates.map(({ distribution }) => distribution).find(({ family }) => family === 'exponential');
const SPAN = { from: 'a', to: 'b', unit: 'minute' } as const;

test.each<[string, string[], Partial<FitFlags>, RegExp]>([
  ['dates', ['2026-03-02 23:58,2026-03-03 00:01', '2026-03-03 08:00,2026-03-03 08:07'], {}, /2 durations in minutes/],
  ['times of day', ['23:58,00:01', '08:00,08:07'], {}, /1 row is taken to end on the next day/],
  ['numbers', ['100.1,103.1', '0.3,7.3'], {}, /taken to be in minutes/],
  ['Unix times', ['1773662400,1773662580', '1773662400,1773662820'], { dateNumbers: 'unix' }, /2 durations/],
  [
    'a change of clocks',
    ['2026-03-29 00:58,2026-03-29 02:01', '2026-03-29 08:00,2026-03-29 08:07'],
    { timeZone: 'Europe/London' },
    /2 durations/,
  ],
  [
    'gaps and slips',
    ['08:00,08:03', '09:00,', '10:10,10:05', '08:00,08:07'],
    {},
    /1 row with an empty[^]*1 row is left out.*starts at 10:10/,
  ],
])('--from and --to give the time between %s', async (_, lines, flags, pattern) => {
  const result = await fitFile('span.csv', csv('a,b', ...lines), { ...SPAN, ...flags });
  expect(exponentialOf(result)).toEqual({ family: 'exponential', mean: 5, observations: 2 });
  expect(result.text).toMatch(pattern);
});

const EVENTS = csv(
  'id,at,x,kind,outcome,answered (1=yes)',
  '1,2026-03-02 10:30,1.5,__proto__,served,1',
  '1,2026-03-02 08:10,2.5,<b>,served,1',
  '2,2026-03-02 09:20,4.5,<b>,left,0',
  '2,2026-03-03 11:00,8.5,<b>,served,1',
  '3,2026-03-05 08:40,,,lost,0',
  '3,2026-03-05 12:40,16.5,<b>,Served,1',
);
const ofEvents = (flags: FitFlags) => fitFile('events.csv', EVENTS, flags);

test.each<[FitFlags, number, number]>([
  [{ where: ['outcome=served'] }, 12.5, 3],
  [{ where: ['outcome = served', 'outcome=Served', 'kind=<b>'] }, 27.5, 3],
  [{ where: ['outcome!=left', 'id!=1'] }, 25, 2],
  [{ where: ['answered (1=yes)=1'] }, 29, 4],
  [{ censored: 'outcome=left' }, 33.5, 4],
  [{ censored: ['outcome=left', 'outcome=Served'] }, 33.5, 3],
  [{ observed: 'outcome=served', where: ['kind=<b>'] }, 32, 2],
  [{ observed: 'answered (1=yes)' }, 33.5, 4],
])('%j leaves a time of %d and %d endings', async (flags, total, observations) => {
  const mean = expect.closeTo(total / observations, 9);
  expect(exponentialOf(await ofEvents({ column: 'x', ...flags }))).toEqual({
    family: 'exponential',
    mean,
    observations,
  });
});

test('--by gives each group its fit and its share of the rows that were kept, and names stay text', async () => {
  const { groups, text } = await ofEvents({
    column: 'x',
    by: 'kind',
    where: ['outcome!=left'],
    html: join(folder, 'by.html'),
  });
  expect(Object.entries(groups)).toMatchObject([
    ['<b>', { share: 0.6, best: { observations: 3 } }],
    ['__proto__', { share: 0.2, best: { family: 'empirical', data: [1.5] } }],
    ['', { share: 0.2, warnings: [expect.stringMatching(/has no fit.*no value/)] }],
  ]);
  expect(exponentialOf(groups['<b>']).mean).toBeCloseTo(27.5 / 3, 9);
  expect(text).toContain("stream('kind').pick(['<b>', '__proto__', ''], [0.6, 0.2, 0.2])");
  expect(read('by.html')).not.toMatch(/<b>|NaN/);
});

test('--where takes an accent however it is encoded, and names what is nearly its value', async () => {
  const log = csv('x,at', '1.5,caf\u00e9', '2.5,cafe\u0301', '3.5,Caf\u00e9.');
  expect(await said(log, { where: ['at=cafe\u0301'] })).toMatch(
    /^x, at=cafe\u0301: 2 measurements[^]*also has "Caf\u00e9."/,
  );
});

test('a group of arrivals was observed for as long as the whole log', async () => {
  const { groups } = await ofEvents({ column: 'at', by: 'kind', unit: 'hour' });
  expect(groups['']).toMatchObject({ epoch: '2026-03-02', slots: { 8: { count: 1, observed: 4 } } });
});

test('--case keeps the earliest event of each case', async () => {
  const flags = { column: 'at', case: 'id', unit: 'hour' } as const;
  const { slots } = await ofEvents(flags);
  expect([busyHours({ slots }), slots[8].count]).toEqual([[8, 9], 2]);
  expect(busyHours(await ofEvents({ ...flags, where: ['outcome=served'] }))).toEqual([8, 11]);
});

test.each<[FitFlags, RegExp]>([
  [{}, /^Give --column <name>, or else both/],
  [{ from: 'at' }, /^Give --column/],
  [{ column: 'x', to: 'at' }, /^Give --column/],
  [{ from: 'x', to: 'id' }, /Swap --from and --to/],
  [{ from: 'at', to: 'kind' }, /column "kind": "__proto__" is not a date/],
  [{ from: 'at', to: 'end' }, /no column "end"/],
  [{ from: 'id', to: 'x', case: 'id' }, /^--case does not apply, because --from and --to/],
  [{ column: 'x', by: 'sort' }, /no column "sort"/],
  [{ column: 'x', where: ['outcome'] }, /^--where must name a column and a value/],
  [{ column: 'x', where: ['outcome=sreved'] }, /no cell in the column "outcome" is "sreved". It has "served", "left"/],
  [{ column: 'x', where: ['outcome=served'] }, /also has "Served"/],
  [{ column: 'x', where: ['outcome=left', 'id=1'] }, /^No row meets/],
  [{ column: 'x', censored: 'result=left' }, /no column "result"/],
  [{ column: 'x', censored: 'outcome' }, /--censored "outcome=served"/],
  [{ column: 'x', by: 'outcome' }, /groups "served", "Served" are kept apart/],
  [{ column: 'at', by: 'kind', width: -1 }, /^--width must be/],
])('%j on a log of events says %s', async (flags, pattern) => {
  expect((await ofEvents(flags)).text).toMatch(pattern);
});

test.each(['', ' 00:00:00', 'T00:00+01:00'])(
  'dates that end in "%s" are not taken for arrivals at midnight',
  async (end) => {
    const log = csv('x,Time', `2026-03-02${end},08:10`, `2026-03-03${end},09:10`);
    expect(await said(log, {})).toMatch(/^The dates in "x" have no time of day.*--time-column/);
    expect(await said(log, { unit: 'day', width: 1, period: 7 })).toMatch(/^x: 2 arrivals/);
  },
);

test('the page of a weekly fit folds its long line, and draws no part of a week', async () => {
  const hours = [...random.arrivals({ rate: 2, until: 17 * 24 })];
  const log = csv('x', ...hours.map((hour) => new Date(Date.UTC(2026, 2, 2) + 3_600_000 * hour).toISOString()));
  await said(log, { unit: 'hour', period: 168, html: join(folder, 'week.html') });
  expect(read('week.html')).toMatch(
    /<details><summary>The line[^]*Arrivals in each week[^]*only a part of 1 more week/,
  );
  expect(/class="bars pale" d="(.*?)"/.exec(read('week.html'))![1].match(/M/g)).toHaveLength(2);
});

test('the line of days that differ has their variation', async () => {
  const days = [20, 50, 80].flatMap((count, day) => Array<string>(count).fill(`2026-03-0${day + 2} 08:10`));
  const options = paste(await said(csv('x', ...days), {}), () => ({ arrivals: (given: object) => given }));
  expect(options.variation).toBeCloseTo(Math.sqrt((900 - 50) / 50 ** 2), 3);
});

test('a kind of day is not diluted by the others in silence, nor at all with --skip-empty', async () => {
  const days = [2, 3, 9, 10].flatMap((day) =>
    Array<string>(day % 7 === 3 ? 30 : 10).fill(`2026-03-${day} 08:10,${day % 7 === 3 ? 'Tue' : 'Mon'}`),
  );
  const of = (flags: FitFlags) => fitFile('kinds.csv', csv('x,dow', ...days), { column: 'x', unit: 'hour', ...flags });
  const ofTuesdays = async (skipEmpty: boolean) => [
    await of({ where: ['dow=Tue'], skipEmpty }),
    (await of({ by: 'dow', skipEmpty })).groups.Tue,
  ];
  for (const { warnings } of await ofTuesdays(false)) expect(warnings.join()).toMatch(/too low.*give --skip-empty/);
  for (const { arrivals } of await ofTuesdays(true))
    expect([arrivals.rates[8].rate, arrivals.observed]).toEqual([30, 48]);
});

test('a weekly fit has the variation of its days', async () => {
  const days = Object.entries({ 2: 80, 3: 120, 9: 120, 10: 80 }).flatMap(([day, count]) =>
    Array<string>(count).fill(`2026-03-${day} 08:10`),
  );
  const { arrivals } = await fitFile('weeks.csv', csv('x', ...days), { column: 'x', unit: 'hour', period: 168 });
  expect(arrivals.variation).toBeCloseTo(Math.sqrt((16 - 2) / 200), 12);
});

test('each --where has a stream and a title of its own', async () => {
  const { text } = await ofEvents({ column: 'x', where: ['outcome=served'], html: join(folder, 'where.html') });
  expect(text).toContain("stream('x, outcome=served')");
  expect(read('where.html')).toContain('<title>x, outcome=served</title>');
});

test('several rows for each arrival lead to --case', async () => {
  const stamps = [...new RandomStream(2).arrivals({ rate: 1 / 60, until: 7200 })].map((time) =>
    new Date(1000 * Math.round(time)).toISOString(),
  );
  expect(await said(csv('x', ...stamps, ...stamps), {})).toMatch(/not look Poisson.*--case/);
});

describe('patience in whole minutes', () => {
  const draws = new RandomStream(3);
  const calls = Array.from({ length: 1500 }, () => {
    const [offered, patience] = [
      draws.bernoulli(0.4) ? 0 : draws.exponential({ mean: 4 }),
      draws.exponential({ mean: 3 }),
    ];
    return `${Math.round(Math.min(offered, patience))},${offered < patience}`;
  });
  const log = csv('x,answered', ...calls);

  test('is doubted if it is censored the wrong way round', async () => {
    const { warnings } = fit(
      calls.map((call) => parseInt(call)),
      { censored: calls.map((call) => call.endsWith('false')), families: ['exponential'] },
    );
    expect(warnings.join()).toContain('wrong way round');
  });

  test('has its step with a unit, its verdicts first on the page, and a Q-Q plot along the diagonal', async () => {
    const text = await said(log, { censored: 'answered', unit: 'minute', html: join(folder, 'patience.html') });
    expect(text).toMatch(/nearest 1 minute\.(?![^]*wrong way)/);
    const page = read('patience.html');
    expect(page).toMatch(/Family<\/th><th[^>]*>Test at 5%/);
    // The plot is 1000 units square, with y going down, and a minute is over 30 of them.
    const dots = [.../class="dots first" d="(.*?)"/.exec(page)![1].matchAll(/M(\d+) (\d+)/g)].slice(0, 200);
    expect(Math.max(...dots.map(([, x, y]) => Math.abs(Number(x) + Number(y) - 1000)))).toBeLessThan(10);
  });
});
