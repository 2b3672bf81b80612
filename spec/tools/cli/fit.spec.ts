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
  new Function('stream', `return ${output.trim().split('\n').at(-1)}`)(stream);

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
  [DATES, { width: 1800 }, /taken to be in seconds[^]*\/\/ in seconds from midnight on 2026-03-03$/],
  [DATES, { start: '03/04/2026' }, /^--start must be a date/],
  [DATES, { start: '2026-03-05', end: '2026-03-04' }, /^--start must be before --end/],
  [DATES, { start: '2026-04-01' }, /^No arrival/],
  [DATES, { counts: false }, /^--no-counts does not apply/],
  [DATES, { censored: 'a', observed: 'b' }, /not both/],
  [DATES, { sheet: 'March' }, /^--sheet does not apply/],
  [DATES, { timeZone: 'London' }, /^--time-zone must be/],
  [DATES, { width: 2, period: 1 }, /^--width must not be above --period/],
  [WHOLE, { end: '2026-03-04' }, /^--end does not apply/],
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
  [DATES, ['arrivals', 'rates', 'slots', 'poisson', 'warnings', 'period', 'unit', 'epoch']],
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
    /differ more than chance.*by itself\. For a profile of the whole/,
  );
  const { rates, text } = await fitFile('week.csv', log, { column: 'x', unit: 'hour', period: 168 });
  expect(rates.filter(({ rate }) => rate > 0)).toEqual([0, 1, 2, 3, 4].map((day) => ({ at: 24 * day + 8, rate: 20 })));
  expect(text).toMatch(/\/\/ in hours from midnight on Monday 2026-03-02$/);
});

test.each([
  ['--column short', /--short-duration 'm:ss'/],
  ['--column at --observed cut', /--observed does not apply/],
  ['--column at --json log.csv', /is the table itself/],
])('%s is refused', async (line, message) => {
  expect(await cli(...line.split(' '))).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});
