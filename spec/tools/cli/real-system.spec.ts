import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { command } from '../../support/programs';
import { project } from '../../support/projects';

const modelWith = (work: string) => `
const { Resource, defineModel, source, stream } = require('passivate');
module.exports = defineModel({
  parameters: { servers: 2, work: ${work} },
  unit: 'minute',
  until: 60,
  labels: { desk: '<b>desk</b>' },
  goal: { metric: 'desk.wait.mean', atMost: 0.4 },
  main({ servers, work }) {
    const desk = new Resource({ name: 'desk', capacity: servers });
    source(stream('calls').arrivals({ rate: 1 }), () => desk.use(stream('<i>work</i>').draw(work)));
  },
});`;
const WORK = '{"family":"exponential","mean":1}';
const FITTED = '{"family":"exponential","mean":1,"observations":30}';

const { home, write, run, result } = project({ 'model.js': modelWith(FITTED) });
const read = (name: string) => readFileSync(join(home, name), 'utf8');
const lines = (name: string) => read(name).split('\n').length - 1;
const validate = (line: string) => command(['validate', 'model.js', ...line.split(' ')], { cwd: home });

test('threads and a folder, new or half full, give the bits that one thread gives', async () => {
  const study = 'model.js --sweep servers=2,3';
  const expected = await result(`${study} --workers 0`);
  expect(expected.differences[0].metrics['desk.wait.mean'].overall).toBeDefined();
  expect(await result(`${study} --workers 3`)).toEqual(expected);
  await result(`${study} --out kept --resamples 13`);
  expect(await result(`${study} --out kept`)).toEqual(expected);
  expect(await result(`${study} --out kept`)).toEqual(expected);
  expect(lines('kept/replications.jsonl')).toBe(2 * (10 + 50));
});

test('how much data an input rests on is no part of what a folder holds', async () => {
  const fitted = await result('model.js');
  await result(`model.js --set work=${WORK} --out plain`);
  expect(await result('model.js --out plain')).toEqual(fitted);
  expect(lines('plain/replications.jsonl')).toBe(10 + 50);
  const more = `model.js --set work=${FITTED.replace('30', '3000')}`;
  expect(await result(`${more} --out plain`)).toEqual(await result(more));
  expect(await result(`model.js --set work=${WORK} --out plain`)).toEqual(await result(`model.js --set work=${WORK}`));
});

test('runs that were stored without a note of their fitted inputs get the further runs too', async () => {
  const fitted = "require('passivate/fit').fit([0.1, 0.4, 0.7, 1.2, 2.6], { families: ['exponential'] }).best";
  write(
    'fits.js',
    modelWith('0').replace('draw(work)', 'draw(best)').replace('module.', `const best = ${fitted};\nmodule.`),
  );
  await result('fits.js --out old --resamples 0');
  const older = read('old/replications.jsonl')
    .trim()
    .split('\n')
    .map((line) => {
      const record = JSON.parse(line);
      delete record.outcome.isFitted;
      const checksum = createHash('sha256')
        .update(record.key + JSON.stringify(record.outcome))
        .digest('hex')
        .slice(0, 16);
      return `${JSON.stringify({ ...record, checksum })}\n`;
    });
  write('old/replications.jsonl', older.join(''));
  expect(await result('fits.js --out old')).toEqual(await result('fits.js'));
  expect(lines('old/replications.jsonl')).toBe(10 + 50);
});

test('the further runs stay out of the tables, and the page leads with the real system', async () => {
  await run('model.js --csv with.csv --visits with-visits.csv --html page.html --max-runs 10');
  await run('model.js --csv without.csv --visits without-visits.csv --resamples 0');
  expect([read('with.csv'), read('with-visits.csv')]).toEqual([read('without.csv'), read('without-visits.csv')]);
  expect(read('page.html')).toMatch(/The data are too few to tell[^]*In the real system[^]*needs more data/);
  expect(read('page.html')).not.toContain('<i>work');
});

describe('validate', () => {
  const days = (cell: (day: number) => string | number) =>
    Array.from({ length: 20 }, (_, day) => `2026-03-${10 + day};${cell(day)}\n`).join('');

  test('reads a record as people save one, and writes the verdicts and the plots', async () => {
    write(
      'record.csv',
      `March\ndate;desk.wait.mean;Desk.Utilization;notes\n;h:mm:ss;share;\n${days((day) => `0:0${5 + (day % 3)}:30;${day ? '50,5%' : ''};rain`)}`,
    );
    const { code, stdout } = await validate(
      '--against record.csv --within 5% --skip-lines 3 --json v.json --html v.html --csv v.csv',
    );
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^The model does not reproduce.*too low.*date, notes/)]);
    const { metrics, ...rest } = JSON.parse(read('v.json'));
    expect(rest).toMatchObject({ format: 'passivate-validation', version: 1, within: 0.05 });
    expect(metrics['desk.wait.mean']).toMatchObject({
      verdict: 'differs',
      observed: { n: 20, mean: expect.closeTo(6.45) },
    });
    expect(metrics['Desk.Utilization'].observed).toMatchObject({ n: 19, mean: expect.closeTo(0.505) });
    expect(read('v.html')).toMatch(/beside the record[^]*20 real periods[^]*100 runs[^]*--against record.csv/);
    expect(read('v.html')).not.toContain('<b>desk');
    expect(read('v.csv')).toMatch(/^scenario,/);
  });

  test.each([
    [
      `date;desk.wait.mean\n${days((day) => (day === 3 ? 'high' : day))}`,
      '',
      /line 5, column "desk.wait.mean": "high"/,
    ],
    [`date;desk.wait.maen\n${days(Number)}`, '', /Did you mean "desk.wait.mean"/],
    [`date;waiting time\n${days(Number)}`, '', /No column of the record is a metric/],
    ['desk.wait.mean\n2026-03-01\n2026-03-02\n', '', /has a date in the column "desk.wait.mean"/],
    ['desk.wait.mean\n1\n2\n', ' --csv bad.csv', /is read by this command/],
    ['', '', /is empty/],
  ])('refuses %j', async (text, flags, message) => {
    write('bad.csv', text);
    expect(await validate(`--against bad.csv${flags}`)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
    expect(read('bad.csv')).toBe(text);
  });
});
