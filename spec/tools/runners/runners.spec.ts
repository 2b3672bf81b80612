import { appendFileSync, cpSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineModel } from 'passivate';
import { experiment } from 'passivate/experiment';
import { threadRunner } from 'passivate/node';
import { root, scratch } from '../../support';
import { BIN, command, eventually, start } from '../../support/programs';

const MODEL = 'spec/support/queue-model.js';
const STUDY = ['--sweep', 'servers=1,2', '--json', '-'];
const PRECISE = [...STUDY, '--precision', '20%', '--metric', 'desk.wait.mean'];
const folder = scratch();
const run = (args: string[], env = {}, model = MODEL) => command(['run', model, ...args], { env });
const started = (text: string) => text.split('replication started').length - 1;

let expected: string;
beforeAll(async () => {
  const precision = { metric: 'desk.wait.mean', relative: 0.2 };
  const result = await experiment(jest.requireActual<never>('../../support/queue-model.js'), {
    sweep: { servers: [1, 2] },
    precision,
  });
  expect(result.scenarios[0].replications).toBeGreaterThan(10);
  expected = `${JSON.stringify(result)}\n`;
});

function editedModel() {
  const path = join(folder, 'edited.js');
  writeFileSync(path, readFileSync(join(root, MODEL), 'utf8').replace('rate: 0.8', 'rate: 0.9'));
  return path;
}

test.each(['1', '3'])('%s threads give the in-thread result to the bit', async (workers) => {
  expect(await run([...PRECISE, '--workers', workers])).toEqual({ code: 0, stdout: expected, stderr: '' });
});

test('a model with no file is refused by the thread runner', async () => {
  await expect(experiment(defineModel({ main: () => 1 }), { runner: threadRunner() })).rejects.toThrow(/loadModel/);
});

describe('--out', () => {
  const records = (out: string) => {
    try {
      return readFileSync(join(out, 'replications.jsonl'), 'utf8').split('\n').length - 1;
    } catch {
      return 0;
    }
  };

  test.each([
    ['SIGINT', 130],
    ['SIGKILL', 'SIGKILL'],
  ] as const)('after %s and a torn record, only what is missing runs', async (signal, code) => {
    const out = join(folder, signal);
    const first = start(process.execPath, [BIN, 'run', MODEL, ...STUDY, '--out', out, '--workers', '1'], {
      STALL: '200',
    });
    await eventually(() => records(out) >= 3);
    first.child.kill(signal);
    expect(await first.exited).toBe(code);
    const log = join(out, 'replications.jsonl');
    truncateSync(log, readFileSync(log).length - 20);
    const kept = records(out);

    const second = await run([...STUDY, '--out', out], { ANNOUNCE: '1' });
    expect(started(second.stderr)).toBe(20 - kept);
    expect(second.stdout).toBe((await run([...STUDY, '--workers', '0'])).stdout);
    expect(await run([...STUDY, '--out', out], { ANNOUNCE: '1' })).toEqual({ ...second, stderr: '' });
  });

  test('another model, seed or setting is refused', async () => {
    const args = ['--out', join(folder, 'mixed'), '--workers', '0'];
    await run(args);
    expect(await run([...args, '--seed', '2'])).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/seed 0, and this run has 2/),
    });
    expect((await run([...args, '--until', '9'])).stderr).toMatch(/until 200/);
    expect((await run([...args, '--set', 'servers=2'])).stderr).toMatch(/other parameters/);
    expect((await run(args, {}, editedModel())).stderr).toMatch(/another model/);
  });

  test("a change to a model's import or table makes it another model", async () => {
    const [model, helper, table] = ['model.ts', 'helper.ts', 'table.csv'].map((name) => join(folder, name));
    writeFileSync(model, `import { rows } from './helper';\nexport default { main: () => rows.length };`);
    writeFileSync(
      helper,
      `import { readTable } from 'passivate/node';\nexport const rows = readTable(${JSON.stringify(table)}, { x: 'number' });`,
    );
    writeFileSync(table, 'x\n1\n');
    for (const changed of [helper, table]) {
      const args = ['--out', `${changed}.out`, '--workers', '0'];
      expect((await run(args, {}, model)).code).toBe(0);
      appendFileSync(changed, '\n2\n');
      expect((await run(args, {}, model)).stderr).toMatch(/another model/);
    }
  });

  test('a folder in format version 1 opens whole', async () => {
    const stored = join(folder, 'stored-v1');
    cpSync(join(root, 'spec/cases/stored-v1'), stored, { recursive: true });
    const args = ['--replications', '2', '--workers', '0', '--json', '-'];
    const resumed = await run([...args, '--out', stored], {}, join(stored, 'model.js'));
    expect([resumed.code, started(resumed.stderr)]).toEqual([0, 0]);
    const [{ metrics, profile }] = JSON.parse(resumed.stdout).scenarios;
    const lines = readFileSync(join(root, 'spec/cases/stored-v1/replications.jsonl'), 'utf8').trim().split('\n');
    lines.forEach((line, r) => {
      for (const [name, value] of Object.entries(JSON.parse(line).outcome.metrics))
        expect(metrics[name].values[r]).toBe(value);
    });
    expect([profile.levels['desk.busy'][0], profile.histograms['desk.wait'][0].count]).toEqual([1, 2]);
  });

  test.each([
    ['stored-v1', false],
    ['stored-v2', true],
  ])('%s goes on with more runs, and has pooled quantiles only if all its runs can give them', async (name, has) => {
    const stored = join(folder, `more-${name}`);
    cpSync(join(root, 'spec/cases', name), stored, { recursive: true });
    const args = ['--replications', '3', '--workers', '0', '--json', '-', '--no-repeat-check'];
    const resumed = await run([...args, '--out', stored], {}, join(stored, 'model.js'));
    expect([resumed.code, started(resumed.stderr)]).toEqual([0, 1]);
    const { metrics } = JSON.parse(resumed.stdout).scenarios[0];
    const fresh = JSON.parse((await run(args, {}, join(stored, 'model.js'))).stdout).scenarios[0].metrics;
    expect(fresh).toMatchObject(metrics);
    expect(metrics).toHaveProperty(['desk.wait.pooled.mean']);
    expect('desk.wait.pooled.p90' in metrics).toBe(has);
    expect(resumed.stderr.includes('Pooled quantiles are left out')).toBe(!has);
  });
});
