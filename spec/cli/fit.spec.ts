import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { RandomStream } from 'passivate';
import { fit } from 'passivate/fit';
import { execute, scratch } from '../support';
import { BIN } from '../support/programs';
import { workbook } from '../support/workbook';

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

const cli = (...args: string[]) => execute(process.execPath, [BIN, 'fit', 'log.csv', ...args], { cwd: folder });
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
    rates: [0, 0.4, 0].map((rate, i) => ({ at: [0, 480, 540][i], rate })),
  });
  expect(read('at.html')).toContain('Arrival profile');
});

const fitFile = async (name: string, content: string | Buffer, line: string) => {
  writeFileSync(join(folder, name), content);
  const { stdout, stderr } = await execute(process.execPath, [BIN, 'fit', name, ...line.split(' '), '--json', '-'], {
    cwd: folder,
  });
  return stdout === '' ? stderr : JSON.parse(stdout);
};
const busyHours = ({ slots }) => slots.filter(({ count }) => count > 0).map(({ at }) => at);

test('arrivals are counted by local clocks on both sides of a change, or are said to be in UTC', async () => {
  const log = 'at\n2026-03-28T08:10:00+00:00\n2026-03-30T08:20:00+01:00\n';
  expect(busyHours(await fitFile('zone.csv', log, '--column at --unit hour --time-zone Europe/London'))).toEqual([8]);
  const inUtc = await fitFile('zone.csv', log, '--column at --unit hour');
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
  expect(busyHours(await fitFile('log.xlsx', book, '--column day --time-column time --unit hour'))).toEqual([9, 14]);
});

test('missing values and a total are left out, beside a column of censoring', async () => {
  const log = 'who,wait,cut\na,1.5,no\nb,NA,NA\nc,2.5,yes\nd,4.5,no\nTotal,8.5,\n';
  const flags = '--column wait --censored cut';
  expect(await fitFile('total.csv', log, flags)).toMatch(/--totals 'skip'/);
  const { candidates } = await fitFile('total.csv', log, `${flags} --totals skip`);
  // The time observed in all, over the number of endings seen.
  expect(candidates.map(({ distribution }) => distribution)).toContainEqual({
    family: 'exponential',
    mean: expect.closeTo(8.5 / 2, 6),
  });
});

test.each([
  ['--column talk', /talk/],
  ['--column short', /--short-duration 'm:ss'/],
  ['--column at --censored cut', /--censored does not apply/],
  ['--column at --json log.csv', /is the table itself/],
])('%s is refused', async (line, message) => {
  expect(await cli(...line.split(' '))).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});
