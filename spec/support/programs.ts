// Programs that some tests need, and what happens without them.
import { type ChildProcess, spawn } from 'node:child_process';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { requireOutside, root, withFlags } from '.';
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
afterAll(() => started.forEach((child) => child.kill('SIGKILL')));

/** Starts a program that is ended after the tests of the calling file. */
export function start(command: string, args: string[], env = {}) {
  const child = spawn(command, withFlags(command, args), { cwd: root, env: { ...process.env, ...env } });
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
