import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Resource, defineModel, hold, source, spawn } from 'passivate';
import { experiment, formatExperiment, optimize } from 'passivate/experiment';
import { root } from '../../support';
import { product, texts, written } from './support';

const answer = (html: string) => texts(html, '<div class="card answer">', 'div')[0];
const rowsOf = (html: string, table: string) =>
  texts(html.split(`<table class="${table}">`)[1].split('</table>')[0].split('</thead>')[1], '<tr', 'tr');
const legend = (html: string) => texts(html.split('<div class="legend">')[1].split('</ul>')[0], '<li>', 'li');

test('a sweep of two parameters has a grid, and plots the only scenario that meets the goal', async () => {
  const { html } = await written(await experiment(product, { sweep: { rows: [1, 2, 3], columns: [3, 1, 2] } }));
  expect(answer(html)).toMatch(/^Goal: output at least 8\. Met by rows=3, columns=3\. .* None of the 10 single runs/);
  const cell = (output: number) => `${output} ${output >= 8 ? '✓ meets' : '✗ misses'} goal`;
  expect(rowsOf(html, 'grid').map((row) => row.replace(/\d\.\d+/g, (x) => String(Math.round(Number(x)))))).toEqual(
    [1, 2, 3].map((row) => [row, ...[1, 2, 3].map((column) => cell(row * column))].join(' ')),
  );
  const [first, ...others] = legend(html);
  expect([first, others.sort(), html.split('class="legend"').length - 1]).toEqual([
    'rows=3, columns=3 (meets goal)',
    ['rows=2, columns=3 (misses goal)', 'rows=3, columns=2 (misses goal)'],
    1,
  ]);
});

test('a long sweep keeps the scenarios around the goal, however late they come', async () => {
  const rows = Array.from({ length: 50 }, (_, i) => i + 1);
  const model = { ...product, goal: { metric: 'output', atLeast: 47.5 } };
  const { html } = await written(await experiment(model, { sweep: { rows }, replications: 2, repeatCheck: false }));
  expect(legend(html)).toEqual(['rows=48 (meets goal)', 'rows=47 (misses goal)', 'rows=49 (meets goal)']);
  expect(
    rowsOf(html, 'compare')
      .slice(0, -1)
      .map((row) => Number(/\d+/.exec(row))),
  ).toEqual(rows.slice(10));
  expect(html).not.toContain('class="grid"');
});

test('a lone scenario has no name, and its interval has an axis', async () => {
  const { html } = await written(await experiment(product), { model: product });
  expect(texts(html, '<main>', 'main')[0]).not.toMatch(/\bbase\b/);
  expect(texts(html, '<tfoot>', 'tfoot')).toEqual(['2 4 6 8']);
});

describe('by time of day', () => {
  // Four jobs come together in each hour.
  const office = defineModel({
    parameters: { late: 1 },
    unit: 'minute',
    until: 3 * 1440,
    goal: { metric: 'clerks.wait.pooled.mean', atMost: 15 },
    main({ late }) {
      const clerks = new Resource({ name: 'clerks' });
      const rota = [4, late, 2].map((capacity, i) => ({ at: 360 + 480 * i, capacity }));
      clerks.follow(rota, { period: 1440 });
      const jobs = Array.from({ length: 4 * 72 }, (_, i) => ({ at: 60 * Math.floor(i / 4) + 0.5 }));
      source(jobs, () => clerks.use(14));
    },
  });
  // A job takes 14 minutes, so the mean wait is 14 × (0 + 1 + 2 + 3) / 4 with one clerk and 14 × 2 / 4 with two.
  const shifts = [
    '06:00 to 14:00 0 4 23.3% 0.00',
    '14:00 to 22:00 ✗ short of goal ▲ hardest 21 1 93.3% 1.40',
    '22:00 to 06:00 7 2 46.7% 0.47',
  ];

  test('the shifts come from the timetable, and the short one is named', async () => {
    const { html } = await written(await experiment(office, { replications: 2 }), { model: office });
    expect(rowsOf(html, 'shifts')).toEqual(shifts);
    expect(answer(html)).toContain('The hardest stretch is 14:00 to 22:00, at 21.0 minutes.');
  });

  test("a model's own slots give the same figures, and a view even without the model", async () => {
    const model = { ...office, slots: { width: 120, period: 1440 } };
    const result = JSON.parse(JSON.stringify(await experiment(model, { replications: 2 })));
    expect(rowsOf((await written(result, { model })).html, 'shifts')).toEqual(shifts);
    expect(rowsOf((await written(result)).html, 'shifts')[4]).toMatch(/^16:00 to 20:00 .*hardest 21/);
  });

  test('the clock follows the epoch', async () => {
    const model = { ...office, epoch: '2026-03-02T03:00+01:00' };
    const { html } = await written(await experiment(model, { replications: 1 }), { model });
    expect(answer(html)).toContain('is 17:00 to 01:00');
  });

  test('pages that are written at once each find their own cycle', async () => {
    const results = await Promise.all([experiment(office, { replications: 1 }), experiment(product)]);
    const pages = await Promise.all([office, product].map((model, i) => written(results[i], { model })));
    expect(pages.map(({ html }) => html.includes('By time of day'))).toEqual([true, false]);
  });
});

test('the timeline goes to where processes wait', async () => {
  const rush = defineModel({
    async main() {
      const desk = new Resource({ name: 'desk' });
      const caller = () => desk.use(1);
      for (let i = 1; i <= 200; i++) {
        spawn(caller);
        await hold(i >= 150 && i < 155 ? 0 : 10);
      }
    },
  });
  const { html } = await written(await experiment(rush, { replications: 1 }), { model: rush });
  const waiting = html.split('<div class="track">').filter((track, i) => i > 0 && track.includes('class="wait"'));
  expect(waiting.map((track) => texts(track, '<span>', 'span')[0])).toEqual(
    [151, 152, 153, 154, 155].map((i) => `caller#${i}`),
  );
});

describe('an optimization', () => {
  const space = { rows: { from: 1, to: 4 }, columns: { from: 1, to: 3 } };
  const minimize = ({ rows, columns }) => rows + 1.5 * columns;

  test('leads with the choice, and has a grid', async () => {
    const { html } = await written(
      await optimize(product, { space, minimize, goals: [{ metric: 'output', atLeast: 8.5 }] }),
    );
    expect(answer(html)).toMatch(/^Choose rows=3, columns=3: /);
    expect(rowsOf(html, 'grid')[2]).toMatch(/^3 .*misses goal cost 4.5 .*misses goal cost 6 .*★ the choice cost 7.5$/);
  });

  test('says how to repeat it when no design will do', async () => {
    const result = await optimize(product, { space, minimize, goals: [{ metric: 'output', atLeast: 20 }], seed: 77 });
    const { html } = await written(result, { model: product, command: 'passivate optimize it' });
    expect(answer(html)).toMatch(/^No design will do/);
    expect(texts(html, '<h2>How to repeat', 'dl')[0]).toMatch(/passivate optimize it .*Seed 77/);
  });
});

test('a result that an earlier release stored still opens', async () => {
  const stored = JSON.parse(readFileSync(join(root, 'spec/cases/result-v1.json'), 'utf8'));
  const { html } = await written(stored);
  expect(answer(html)).toMatch(/^Goal: wait for desk \(average\) at most 1 minute\. Met by servers=2, service=1\./);
  expect(rowsOf(html, 'grid')).toHaveLength(2);
  expect(html).not.toMatch(/NaN|undefined/);
  expect(formatExperiment(stored)).toContain('Goal: desk.wait.mean at most 1. Met by servers=2, service=1.');
});
