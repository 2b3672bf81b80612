import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { arrivals, simulate } from 'passivate';
import { Calendar } from 'passivate/calendar';
import { scratch } from '../../support';
import { command } from '../../support/programs';

const folder = scratch();
const [timeZone, epoch] = ['Australia/Sydney', '2026-03-18T00:00+11:00'];
const TRUTH = [
  { days: 'mon', from: '08:00', to: '09:00', value: 300 },
  { days: 'sat', from: '23:00', to: '24:00', value: 150 },
  { days: 'sun', from: '00:00', to: '01:00', value: 150 },
];

async function fitted(cells: string[], flags: string) {
  writeFileSync(join(folder, 'log.csv'), ['at', ...cells].join('\n'));
  const { stdout, stderr } = await command(`fit log.csv --column at --unit hour --json - ${flags}`.trim().split(' '), {
    cwd: folder,
  });
  return { ...JSON.parse(stdout), line: stderr.trim().split('\n').at(-1) };
}

test('a log from a calendar, which starts on a Wednesday and spans a change of the clocks, gives it back', async () => {
  let times: number[] = [];
  const options = { unit: 'hour', epoch } as const;
  await simulate(() => (times = [...arrivals({ rates: new Calendar(TRUTH, { timeZone }), until: 6 * 168 })]), options);
  const log = times.map((time) => new Date(Date.parse(epoch) + time * 3_600_000).toISOString());
  const fit = await fitted(log, `--period 168 --time-zone ${timeZone}`);
  // 900 arrivals or more are behind each rate, so 10% is three standard errors.
  const near = (value: number) => expect.closeTo(value, -Math.log10(0.2 * value));
  expect(fit).toMatchObject({ timeZone, rows: TRUTH.map((row) => ({ ...row, value: near(row.value) })) });

  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the line is meant to be run as code
  const pasted = new Function('stream', 'Calendar', `return ${fit.line}`);
  const clock = new Intl.DateTimeFormat('en-GB', { timeZone, weekday: 'short', hour: '2-digit' });
  for (const make of [
    () => pasted(() => ({ arrivals: (given) => arrivals({ ...given, until: 700 }) }), Calendar),
    () => arrivals({ ...fit.arrivals, rates: new Calendar(fit.rows, { timeZone }), until: 700 }),
  ]) {
    await simulate(() => (times = [...make()]), options);
    const hours = times.map((time) => clock.format(Date.parse(epoch) + time * 3_600_000).replace(',', ''));
    expect([...new Set(hours)]).toEqual(['Sat 23', 'Sun 00', 'Mon 08']);
  }
});

test('stamps with offsets and no --time-zone give a calendar in UTC', async () => {
  const { line } = await fitted(['2026-03-03T08:10+10:00'], '--period 168');
  expect(line).toContain("[{ days: 'mon', from: '22:00', to: '23:00', value: 1 }], { timeZone: 'UTC' })");
});

test('times of day give rows for a day, and none for a week', async () => {
  const times = ['8:10 AM', '8:20 AM'];
  expect((await fitted(times, '')).rows).toEqual([{ days: 'daily', from: '08:00', to: '09:00', value: 2 }]);
  const { rows, warnings } = await fitted(times, '--period 168');
  expect([rows, warnings.join()]).toEqual([undefined, expect.stringContaining('weekday is not known')]);
});
