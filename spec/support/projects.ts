// Small projects of several files, and the command line to run them with.
import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execute, root, scratch } from '.';
import { BIN } from './programs';

const folder = scratch();

export function project(files: Record<string, string>, { linked = true } = {}) {
  const home = mkdtempSync(join(folder, 'project '));
  const write = (name: string, text: string) => {
    mkdirSync(dirname(join(home, name)), { recursive: true });
    writeFileSync(join(home, name), text);
  };
  for (const [name, text] of Object.entries({ 'package.json': '{}', ...files })) write(name, text);
  mkdirSync(join(home, 'node_modules'), { recursive: true });
  if (linked) symlinkSync(root, join(home, 'node_modules/passivate'));
  const node = (...args: string[]) => execute(process.execPath, args, { cwd: home });
  const run = (line: string) => node(BIN, 'run', ...line.split(' '));
  const result = async (line: string) => {
    const { code, stdout, stderr } = await run(`${line} --json -`);
    if (code !== 0) throw new Error(stderr);
    return { ...JSON.parse(stdout), stderr };
  };
  return { home, write, node, run, result };
}

/** The values of the metric x, for each scenario. */
export const valuesOf = ({ scenarios }) => scenarios.map(({ metrics }) => metrics.x.values);
