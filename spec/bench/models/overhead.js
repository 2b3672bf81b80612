// What a study costs apart from its model, from start to exit, for this checkout or for the one that EARLIER names.
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } = require('node:fs');
const { createServer } = require('node:net');
const { tmpdir } = require('node:os');
const { join, resolve } = require('node:path');

const BIN = 'node_modules/passivate/dist/cli/bin.js';
const FILES = {
  'model.js': `const { defineModel, hold, measure, stream } = require('passivate');
    module.exports = defineModel({
      async main() {
        const delay = stream('delay').exponential({ mean: 1 });
        await hold(delay);
        measure('delay', () => delay);
      },
    });`,
  'script.js': `const { experiment, formatExperiment } = require('passivate/experiment');
    experiment(require('./model.js'), { replications: Number(process.argv.at(-1)) })
      .then((result) => console.log(formatExperiment(result)));`,
};

/** Starts a program, and waits until it has said that it is ready. */
function start(started, cwd, command, args) {
  const child = spawn(command, args, { cwd });
  started.push(child);
  return new Promise((ready, failed) => {
    child.on('exit', (code) => failed(new Error(`${command} ended with ${code}`)));
    for (const output of [child.stdout, child.stderr]) output.on('data', (text) => /Ready/.test(text) && ready());
  });
}

async function startRedis(started, cwd) {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  await start(started, cwd, 'redis-server', ['--port', `${port}`, '--bind', '127.0.0.1', '--save', '']);
  const flags = ['--redis', `redis://127.0.0.1:${port}`];
  await Promise.all([1, 2].map(() => start(started, cwd, process.execPath, [BIN, 'worker', 'model.js', ...flags])));
  return flags;
}

const command = (...flags) => [BIN, 'run', 'model.js', ...flags, '--replications'];
const WAYS = {
  version: () => [BIN, '--version'],
  byDefault: () => command(),
  script: () => ['script.js'],
  inThread: () => command('--workers', '0'),
  stored: () => command('--workers', '0', '--out', 'out'),
  threads: () => command('--workers', '2'),
  redis: async (started, cwd) => command(...(await startRedis(started, cwd))),
};

async function study(way, isEarlier, replications) {
  const cwd = mkdtempSync(join(tmpdir(), 'passivate-bench-'));
  const started = [];
  try {
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(
      resolve(isEarlier ? process.env.EARLIER : join(__dirname, '../../..')),
      join(cwd, 'node_modules/passivate'),
    );
    for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text);
    const args = await way(started, cwd);
    const run = (count) =>
      execFileSync(process.execPath, [...args, `${count}`], { cwd, encoding: 'utf8', stdio: 'pipe' });
    // This warms the cache of compiled files.
    run(2);
    rmSync(join(cwd, 'out'), { recursive: true, force: true });
    const began = performance.now();
    const work = Number(/^(?:delay .* (\d+)|\d+\.\d+\.\d+)$/m.exec(run(replications))[1] ?? 1);
    return { cost: performance.now() - began, work };
  } finally {
    await Promise.all(started.filter((child) => child.kill('SIGKILL')).map((child) => once(child, 'exit')));
    rmSync(cwd, { recursive: true, force: true });
  }
}

for (const [name, way] of Object.entries(WAYS)) exports[name] = (...sizes) => study(way, ...sizes);
