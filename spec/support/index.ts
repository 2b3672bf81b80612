import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ProcessError, hold, now, simulate, spawn } from 'passivate';
import { NODE_FLAGS } from './node-flags';

export const root = join(__dirname, '../..');

/** Node's own `require`. What it loads is loaded once for each of Jest's workers, and not again for each file. */
export const { requireOutside } = globalThis as unknown as { requireOutside: NodeJS.Require };

/** The first under `npm test`, and the second under `npm run test:slow`. */
export const sized = <T>(quick: T, full: T) => (process.env.PASSIVATE_SLOW ? full : quick);

/** For fast-check. `PROPERTY_RUNS` and `PROPERTY_SEED` make a longer or another search. */
export const search = (numRuns: number) => ({
  numRuns: Number(process.env.PROPERTY_RUNS ?? numRuns),
  seed: Number(process.env.PROPERTY_SEED ?? 1),
});

export const readCase = (file: string) => readFileSync(join(root, 'spec/cases', file), 'utf8');

export const readScenarios = (file: string) =>
  readCase(file)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** Runs a model and gives what it logged, each entry as `text@time`. */
export async function logOf(main: (log: (text: unknown) => void) => unknown, options = {}) {
  const lines: string[] = [];
  await simulate(() => main((text) => void lines.push(`${String(text)}@${now()}`)), options);
  return lines;
}

/** Spawns a process that runs `body` after `delay`. */
export const after = (delay: number, body: () => unknown) =>
  spawn(async () => {
    await hold(delay);
    await body();
  });

export async function failureOf(main: () => unknown, options = {}) {
  const error = await simulate(main, options).catch((error: unknown) => error);
  expect(error).toBeInstanceOf(ProcessError);
  return error as ProcessError;
}

/** A folder that is removed after the tests of the calling file. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'passivate-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const withFlags = (command: string, args: string[]) =>
  command === process.execPath ? [...NODE_FLAGS, ...args] : args;

export function execute(command: string, args: string[], options = {}) {
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(
      command,
      withFlags(command, args),
      { cwd: root, maxBuffer: 2 ** 28, ...options },
      (error, stdout, stderr) => resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** Runs a script in a fresh Node, with the package as `p` and `heap()` for the live heap, and parses its result. */
export async function inNode(script: string) {
  const program = `const p = require('passivate');
    const heap = () => (gc(), gc(), process.memoryUsage().heapUsed);
    (async () => { ${script} })().then((result) => console.log(JSON.stringify(result)));`;
  const { code, stdout, stderr } = await execute(process.execPath, ['--expose-gc', '-e', program]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return JSON.parse(stdout);
}

/** A duration that gives these values one after another, and never ends after that. */
export const inTurn =
  (...values: number[]) =>
  () =>
    values.shift() ?? Infinity;
