// Small projects of several files, and the command line to run them with.
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execute, requireOutside, root, scratch } from '.';
import { BIN } from './programs';

const folder = scratch();

/** Puts a model's file in the compiler's cache, which saves the program that loads it half a second of loading Babel. */
export function precompile(path: string) {
  const { transformed } = requireOutside(join(root, 'dist/loading/loader'));
  const { Dialects } = requireOutside(join(root, 'dist/compile/dialect'));
  const file = realpathSync(path);
  try {
    transformed(readFileSync(file, 'utf8'), file, new Dialects().of(file), true);
  } catch {
    // It is for the program to say what is wrong with the file.
  }
}

/** Unless it is `cold`, the command line finds `files` compiled already, though not what is written later. */
export function project(files: Record<string, string>, { linked = true, cold = false } = {}) {
  const home = mkdtempSync(join(folder, 'project '));
  const write = (name: string, text: string) => {
    mkdirSync(dirname(join(home, name)), { recursive: true });
    writeFileSync(join(home, name), text);
  };
  for (const [name, text] of Object.entries({ 'package.json': '{}', ...files })) write(name, text);
  mkdirSync(join(home, 'node_modules'), { recursive: true });
  if (linked) symlinkSync(root, join(home, 'node_modules/passivate'));
  const node = (...args: string[]) => execute(process.execPath, args, { cwd: home });
  const scripts = cold ? [] : Object.keys(files).filter((name) => /^(?!node_modules).*\.[cm]?[jt]s$/.test(name));
  const warm = () => scripts.splice(0).forEach((name) => precompile(join(home, name)));
  const run = (line: string) => (warm(), node(BIN, 'run', ...line.split(' ')));
  const result = async (line: string) => {
    const { code, stdout, stderr } = await run(`${line} --json -`);
    if (code !== 0) throw new Error(stderr);
    return { ...JSON.parse(stdout), stderr };
  };
  return { home, write, node, warm, run, result };
}

/** The values of the metric x, for each scenario. */
export const valuesOf = ({ scenarios }) => scenarios.map(({ metrics }) => metrics.x.values);
