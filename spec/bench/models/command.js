// Whole studies. The command line is timed from its start to its exit, with its cache warm.
const { execFileSync } = require('node:child_process');
const { join } = require('node:path');

const root = join(__dirname, '../../..');

function study(flags, replications) {
  const run = (count) => {
    const args = ['run', 'samples/call-centre.ts', '--workers', '0', '--replications', `${count}`, ...flags];
    return execFileSync(process.execPath, ['dist/cli/bin.js', ...args], { cwd: root, encoding: 'utf8', stdio: 'pipe' });
  };
  run(1);
  const start = performance.now();
  const work = Number(/([\d,]+) replications/.exec(run(replications))[1].replace(',', ''));
  return { cost: ((performance.now() - start) * 1e3) / replications, work };
}

exports.compiled = (replications) => study([], replications);

exports.plain = (replications) => study(['--no-compile'], replications);

exports.workers = async (workers, replications) => {
  const { experiment } = require('passivate/experiment');
  const { loadModel, threadRunner } = require('passivate/node');
  const start = performance.now();
  const model = await loadModel(join(__dirname, 'replication.js'));
  const { scenarios } = await experiment(model, { replications, runner: threadRunner({ workers }) });
  return { cost: (performance.now() - start) / replications, work: scenarios[0].metrics['server.wait.mean'].n };
};
