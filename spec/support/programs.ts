// Programs that some tests need, and what happens without them.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { type execute, requireOutside, root, sized, withFlags } from '.';
import { BROWSERS, find, launchBrowser as launch } from './browser';

export const launchBrowser = (): Promise<Browser> => launch(requireOutside);

function describeWith(...names: string[]) {
  if (find(names)) return describe;
  if (process.env.PASSIVATE_NO_SKIP) throw new Error(`${names[0]} is not on PATH`);
  process.stderr.write(`SKIPPED: tests that need ${names[0]}, which is not on PATH.\n`);
  return describe.skip;
}

export const describeWithBrowser = (name: string, body: () => void) => describeWith(...BROWSERS)(name, body);

export const describeWithRedis = (name: string, body: () => void) => describeWith('redis-server')(name, body);

const started: ChildProcess[] = [];
afterAll(() => Promise.all(started.filter((child) => child.kill('SIGKILL')).map((child) => once(child, 'exit'))));

/** For a test that only `npm run test:slow` runs. */
export const slowly = sized<typeof test.concurrent>(test.skip, test.concurrent);

/**
 * A Node that stays for the tests of the calling file, and runs one script or command after another. That takes a
 * fraction of the time of a program for each. Tests of how a program starts or ends need one of their own.
 */
export function resident(flags: string[] = []) {
  let [child, crash] = [undefined as ChildProcess | undefined, ''];
  let last: Promise<unknown> = Promise.resolve();
  function begin() {
    const args = withFlags(process.execPath, [...flags, join(__dirname, 'resident.js')]);
    const made = spawn(process.execPath, args, { cwd: root, stdio: ['ignore', 'ignore', 'pipe', 'ipc'] });
    started.push(made);
    crash = '';
    made.stderr!.on('data', (text) => (crash += text));
    return made.on('close', () => (child = undefined));
  }
  const ask = (request: object) =>
    new Promise<Awaited<ReturnType<typeof execute>>>((resolve) => {
      const asked = (child ??= begin());
      const died = (code) => resolve({ code: `the resident ended with ${code}`, stdout: '', stderr: crash });
      asked.once('close', died).once('message', (answer: never) => (asked.off('close', died), resolve(answer)));
      asked.send(request);
    });
  const inTurn =
    (kind: string) =>
    (args: string[], { cwd = root, env = {} } = {}) => {
      const answer = last.then(() => ask({ kind, args, cwd, env }));
      last = answer;
      return answer;
    };
  return { script: inTurn('script'), command: inTurn('command') };
}

/** The command line, in a resident Node. */
export const { command } = resident();

/** Starts a program that is ended after the tests of the calling file. */
export function start(program: string, args: string[], env = {}) {
  const child = spawn(program, withFlags(program, args), { cwd: root, env: { ...process.env, ...env } });
  started.push(child);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const exited = new Promise((resolve) => child.on('close', (code, signal) => resolve(code ?? signal)));
  const says = async (pattern: RegExp) => {
    await eventually(() => pattern.test(output) || child.exitCode !== null);
    expect(output).toMatch(pattern);
    return pattern.exec(output)!;
  };
  return { child, exited, says, output: () => output };
}

export async function eventually(test: () => unknown) {
  for (let tries = 0; tries < 3000 && !test(); tries++) await new Promise((resolve) => setTimeout(resolve, 10));
}

export const BIN = join(root, 'dist/cli/bin.js');
