// node both-ways.js firstSeed count: runs random programs plain and compiled, and prints any that differ.
const { inspect } = require('node:util');
const library = require('passivate');
const babel = require('@babel/core');
const { toCompiled } = require('../../../dist/tools/compile/transform');
const { randomProgram } = require('./random-program');

/** Code that is never compiled, as in an installed package. */
const plain = {
  pause: async (time) => void (await library.hold(time)),
  through: async (body) => await body(),
  async late(turns, log) {
    for (let i = 0; i < turns; i++) log('late', await i);
  },
  task: (log) => globalThis.queueMicrotask(() => log('task')),
  tick: (log) => process.nextTick(() => log('tick')),
  hidden: (log) => void Promise.resolve().then(() => log('hidden')),
};

let lines;
process.on('unhandledRejection', (error) => lines.push(`unhandled ${show(error)}`));

function show(value) {
  // The engine words its own errors after the code that it runs.
  if (value instanceof Error) return value instanceof TypeError ? value.name : `${value.name}: ${value.message}`;
  if (typeof value === 'function') return `function ${value.name}/${value.length}`;
  if (typeof value !== 'object' || value === null) return inspect(value);
  return `{${Object.entries(value).map(([key, each]) => `${key}: ${show(each)}`)}}`.slice(0, 200);
}

async function traceOf(code, options) {
  const module = {};
  new Function('module', 'require', code)(module, require);
  const own = (lines = []);
  const sim = new library.Simulation(options);
  sim.observe((step) => void own.push(JSON.stringify(step)));
  const log = (what, value) => (own.push(`${what} ${show(value)} at ${sim.now}`), value);
  sim.enter(() => module.exports(library, plain, log));
  own.push(
    await sim
      .run({ until: () => own.length > 3000 })
      .then(JSON.stringify, (error) => (error.cause instanceof TypeError ? error.time : error.message)),
  );
  await new Promise(require('node:timers').setImmediate);
  return own;
}

async function main(first, count) {
  const dialect = { alwaysModule: false, typescript: null };
  const target = { require: 'passivate/runtime', forPage: false, inlineMap: false };
  const plugins = ['@babel/plugin-transform-explicit-resource-management'];
  const seeds = Array.from({ length: count }, (_, i) => first + i);
  const expected = [];
  // All plain runs come first, since loading the runtime changes how the library's own functions are run.
  for (const seed of seeds) {
    expected.push(
      await traceOf(babel.transformSync(randomProgram(seed), { plugins, sourceType: 'script', cwd: __dirname }).code),
    );
  }
  const summary = { programs: count, steps: 0, failedRuns: 0, machines: 0, different: [] };
  for (const [i, seed] of seeds.entries()) {
    const { code } = toCompiled(randomProgram(seed), 'random.js', dialect, target);
    const [a, b] = [expected[i], await traceOf(code)];
    summary.steps += a.length;
    summary.failedRuns += Number(!a.some((line) => String(line).includes('"reason"')));
    summary.machines += code.split('$passivate.frame(').length - 1;
    const at = [...a, ...b].findIndex((_, j) => a[j] !== b[j]);
    if (at >= 0)
      summary.different.push({ seed, at, plain: a.slice(Math.max(0, at - 2), at + 2), compiled: b.slice(at, at + 2) });
  }
  console.log(JSON.stringify(summary));
}

void main(...process.argv.slice(2).map(Number));
