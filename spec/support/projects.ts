// Small projects of several files, and the command line to run them with.
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execute, requireOutside, root, scratch } from '.';
import { BIN, command } from './programs';

const folder = scratch();

/** Puts a model's file in the compiler's cache, which saves the program that loads it half a second of loading Babel. */
export function precompile(path: string) {
  const { transformed } = requireOutside(join(root, 'dist/tools/loading/loader'));
  const { Dialects } = requireOutside(join(root, 'dist/tools/compile/dialect'));
  const file = realpathSync(path);
  transformed(readFileSync(file, 'utf8'), file, new Dialects().of(file), true);
}

/** `run` uses the resident command line, and `runAlone` a program of its own. */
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
  const run = (line: string) => command(['run', ...line.split(' ')], { cwd: home });
  const runAlone = (line: string) => node(BIN, 'run', ...line.split(' '));
  const result = async (line: string) => {
    const { code, stdout, stderr } = await run(`${line} --json -`);
    if (code !== 0) throw new Error(stderr);
    return { ...JSON.parse(stdout), stderr };
  };
  return { home, write, node, run, runAlone, result };
}

/** The values of the metric x, for each scenario. */
export const valuesOf = ({ scenarios }) => scenarios.map(({ metrics }) => metrics.x.values);
