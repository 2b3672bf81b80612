import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { optimize } from 'passivate/experiment';
import { ProgressBar } from '../../../lib/tools/cli/progress';
import { scratch } from '../../support';
import { command } from '../../support/programs';

const MODEL = 'spec/support/queue-model.js';
const model = jest.requireActual('../../support/queue-model.js');
const folder = scratch();
const cli = (args: string[], env = {}) => command(['optimize', MODEL, ...args], { env });
const QUESTION = ['--minimize', 'servers', '--goal', 'desk.wait.pooled.mean <= 0.25', '--goal-within', '0.02'];
const goals = [{ metric: 'desk.wait.pooled.mean', atMost: 0.25, within: 0.02 }];

test('threads and a resumed folder give the bits that one thread gives, and a wider space uses what is stored', async () => {
  // By Erlang C the mean wait is 4 with one server, and 0.19 with two.
  const result = await optimize(model, { space: { servers: [1, 2, 3] }, minimize: 'servers', goals });
  expect(result.best!.name).toBe('servers=2');
  const args = [...QUESTION, '--out', join(folder, 'out'), '--json', '-', '--no-repeat-check'];
  expect((await cli(['--vary', 'servers=1..3', ...args, '--workers', '3'])).stdout).toBe(`${JSON.stringify(result)}\n`);
  const resumed = await cli(['--vary', 'servers=1..5', '--where', '2*servers < 8', ...args], { ANNOUNCE: '1' });
  expect(resumed).toMatchObject({ code: 0, stderr: '' });
  expect(JSON.parse(resumed.stdout)).toMatchObject(
    JSON.parse(JSON.stringify({ best: result.best, runs: result.runs })),
  );
});

test('a search gives the same bits on threads', async () => {
  const result = await optimize(model, {
    space: { servers: { from: 1, to: 500 } },
    minimize: 'desk.wait.mean',
    maxRuns: 600,
    until: 20,
  });
  const flags = [
    '--vary',
    'servers=1..500',
    '--minimize',
    'desk.wait.mean',
    '--max-runs',
    '600',
    '--until',
    '20',
    '--json',
    '-',
  ];
  expect((await cli(flags)).stdout).toBe(`${JSON.stringify(result)}\n`);
});

test('the summary, the page and the table lead with the choice', async () => {
  const [html, csv, timeline] = ['a.html', 'a.csv', 'a.json'].map((name) => join(folder, name));
  const { stdout } = await cli([
    '--vary',
    'servers=1..3',
    ...QUESTION,
    '--html',
    html,
    '--csv',
    csv,
    '--timeline',
    timeline,
    '--workers',
    '0',
  ]);
  expect(stdout).toMatch(/^Choose servers=2: .*\nThe runner-up is servers=1, which is cheaper but misses the goal/);
  expect(readFileSync(html, 'utf8')).toMatch(
    /Choose servers=2: [^]*runner-up[^]*misses the goal[^]*passivate optimize/,
  );
  expect(readFileSync(csv, 'utf8')).toMatch(/^design,fate,.*,version\nservers=2,best,.*\nservers=1,missed,.*,1\n$/);
  expect(JSON.parse(readFileSync(timeline, 'utf8'))).toBeTruthy();
});

test.each([
  [
    ['--set', 'fail=true', ...QUESTION],
    1,
    /scenario "servers=1" failed[^]*passivate run .* --set fail=true --replication \d+/,
  ],
  [['--minimize', 'desk.wait'], 2, /Did you mean "desk.wait.mean"/],
  [['--minimize', 'servers', '--goal', 'x=1'], 2, /--goal takes/],
  [['--minimize', 'servers', '--where', 'servers * servers < 4'], 2, /--where compares/],
  [['--minimize', '2servers'], 2, /may also be a sum/],
  [[], 2, /--minimize or --maximize/],
])('%j ends with code %p', async (args, code, message) => {
  expect(await cli(['--vary', 'servers=1,2', '--workers', '0', ...args])).toMatchObject({
    code,
    stderr: expect.stringMatching(message),
  });
});

test('a range of fractions needs its step', async () => {
  expect(await cli(['--vary', 'servers=0.1..0.9', '--minimize', 'servers'])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/Steps of 1 do not reach/),
  });
});

test('a terminal is shown the stage and the runs so far', () => {
  let shown = '';
  new ProgressBar({ isTTY: true, columns: 80, write: (text) => (shown += text) }).update({
    done: 12,
    total: 500,
    stage: 'selecting',
    designs: 3,
  });
  expect(shown).toContain('selecting: 3 designs in this round; 12 runs of at most 500');
});
