import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { command } from '../../support/programs';
import { project } from '../../support/projects';
import { workbook } from '../../support/workbook';

const { home, write, run, result } = project({
  'model.js': `
const { Resource, defineModel, source, stream } = require('passivate');
module.exports = defineModel({
  parameters: { rota: [3, 3, 3, 3], meanTalk: 1, policy: 'fifo', open: true },
  ranges: { rota: { from: 1, to: 9 }, policy: ['fifo', '007'] },
  slots: { width: 10 },
  labels: { desk: '<b>desk</b>' },
  goal: { metric: 'desk.wait.pooled.mean@', atMost: 0.5 },
  main({ rota, meanTalk }) {
    const desk = new Resource({ name: 'desk' });
    desk.follow(rota.map((capacity, i) => ({ at: 10 * i, capacity })));
    const work = { family: 'exponential', mean: meanTalk, observations: 50 };
    source(stream('calls').arrivals({ rate: 1, until: 40 }), () => desk.use(stream('work').draw(work)));
  },
});`,
});
const read = (name: string) => readFileSync(join(home, name), 'utf8');
const scenariosIn = async (file: string) =>
  (await result(`model.js --scenarios ${file} --set rota.3=5 --replications 1`)).scenarios.map(
    ({ name, parameters }) => [name, parameters],
  );
const usual = { rota: [3, 3, 3, 5], meanTalk: 1, policy: 'fifo', open: true };
const EXPECTED = [
  ['2030', { ...usual, rota: [4, 3, 3, 5], meanTalk: 1.5 }],
  ['2025', usual],
  ['lean', { ...usual, rota: [1, 2, 2, 2], policy: '007', open: false }],
];

test('scenarios come from CSV, a workbook or JSON, in their order, and an empty cell keeps the default', async () => {
  write(
    'a.csv',
    'Plans\nScenario;rota.0;Mean talk;policy;open;rota\n2030;4;1,5;;;\n2025;;;;;\nlean;1;;007;no;[2,2,2,2]\n',
  );
  const rows = [
    ['scenario', 'rota.0', 'meanTalk', 'policy', 'open', 'rota'],
    [2030, 4, 1.5, null, null, null],
    [2025, null, null, null, null, null],
    ['lean', 1, null, '007', 'no', '[2,2,2,2]'],
  ];
  writeFileSync(join(home, 'a.xlsx'), workbook({ Plans: rows }));
  const lean = { rota: [2, 2, 2, 2], 'rota.0': 1, policy: '007', open: false };
  write(
    'a.json',
    JSON.stringify([
      { scenario: 2030, 'rota.0': 4, meanTalk: 1.5 },
      { scenario: '2025' },
      { scenario: 'lean', ...lean },
    ]),
  );
  for (const file of ['a.csv', 'a.xlsx', 'a.json']) expect(await scenariosIn(file)).toEqual(EXPECTED);
  write('b.json', JSON.stringify({ lean }));
  expect(await scenariosIn('b.json')).toEqual([EXPECTED[2]]);
});

test.each([
  ['bad.csv', 'scenario,rota.0\na,4\nb,many\n', /bad.csv, line 3, column "rota.0": "many"/],
  ['bad.csv', 'scenario,rota.0\na,4\n\nb,12\n', /bad.csv, row 4, scenario "b": parameter rota.0 is 12/],
  ['bad.csv', 'scenario,rota.9\na,4\n', /bad.csv, column "rota.9": Unknown parameter/],
  ['bad.csv', 'scenario,rota\na,3 4\n', /row 2, scenario "a": parameter rota must be JSON/],
  ['bad.csv', 'scenario,rota.0\na,4\na,5\n', /row 3, scenario "a": an earlier row/],
  ['bad.csv', 'rota.0,meanTalk\n4,1\n', /row 2: it needs a name, under "scenario"/],
  ['bad.csv', 'scenario,rota.0\n', /no scenarios/],
  [
    'bad.json',
    '[{"scenario":"a"},{"scenario":"b","talk":2}]',
    /bad.json, row 2, scenario "b": Unknown parameter "talk"/,
  ],
  ['bad.json', '[{"meanTalk":2}]', /row 1: it needs a name/],
  ['bad.json', '{"a":3}', /scenario "a" must be an object/],
  ['bad.json', '{"a"', /bad.json is not JSON/],
])('%s with %j is refused', async (file, text, message) => {
  write(file, text);
  expect(await run(`model.js --scenarios ${file}`)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});

test('a sweep of two parts makes a grid, and a goal for every slot a table and plots', async () => {
  await run('model.js --sweep rota.0=2,3 --sweep rota.1=2,4 --html sweep.html');
  expect(read('sweep.html')).toMatch(
    /The combinations[^]*rota\.1[^]*Slot by slot[^]*Worst slot[^]*against its goal[^]*30 to 40/,
  );
  expect(read('sweep.html')).not.toContain('<b>desk');
});

describe('optimize', () => {
  const optimize = (line: string) => command(['optimize', 'model.js', ...line.split(' ')], { cwd: home });

  test('searches the ranges of a rota to the same bits on threads, and from a folder', async () => {
    const question = '--vary rota --minimize rota --goal-within 0.2 --max-runs 1500 --json -';
    const alone = await optimize(`${question} --workers 0 --html rota.html --csv rota.csv`);
    const { space, best } = JSON.parse(alone.stdout);
    expect(space).toMatchObject({
      parameters: ['rota.0', 'rota.1', 'rota.2', 'rota.3'],
      size: 9 ** 4,
      isSearched: true,
    });
    expect(best.metrics['desk.wait.mean@0'].overall).toBeDefined();
    expect(await optimize(`${question} --workers 3 --out kept`)).toEqual(alone);
    const stored = read('kept/replications.jsonl');
    expect(await optimize(`${question} --out kept`)).toEqual(alone);
    expect(read('kept/replications.jsonl') === stored).toBe(true);
    expect(read('rota.html')).toMatch(/Slot by slot[^]*worst slot/);
    expect(read('rota.csv').split('\n')[1]).toContain(`,${best.parameters.rota.join()},`);
  });

  test.each([
    ['--vary meanTalk --minimize meanTalk', /needs values/],
    ['--vary rota=0..5 --minimize rota', /rota.0 is 0/],
    ['--vary meanTalk=2..1:any --minimize meanTalk', /must go up/],
  ])('%s is refused', async (line, message) =>
    expect(await optimize(line)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) }),
  );
});
