// Runs each model beside its peers, in alternating fresh processes, and prints ratios.
//   npm run bench -- [--rounds N] [part of a row's name …]
const { execFileSync } = require('node:child_process');
const { cpus } = require('node:os');
const { join } = require('node:path');
const { parseArgs } = require('node:util');
const { againstSimPy, rows } = require('./rows');

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '5' } },
});
const quiet = { encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] };

function works(command, args) {
  try {
    execFileSync(command, args, { ...quiet, cwd: __dirname });
    return true;
  } catch {
    return false;
  }
}

const python = [process.env.PYTHON, 'python3', '/usr/bin/python3'].find(
  (each) => each && works(each, ['-c', 'import simpy']),
);
const missing = new Map();
if (!python) missing.set('simpy', 'apt-get install python3-simpy3, or set PYTHON to an interpreter that has it');
for (const peer of ['simjs', 'simscript']) {
  if (!works(process.execPath, ['-e', `require.resolve('${peer}')`])) {
    missing.set(peer, 'npm install --no-save simjs simscript');
  }
}

if (!works('chromium', ['--version'])) missing.set('page', 'apt-get install chromium');
if (!works('redis-server', ['--version'])) missing.set('redis', 'apt-get install redis-server');
if (!process.env.EARLIER) missing.set('earlier', 'set EARLIER to the folder of another checkout, after npm ci there');

/** A contestant prints `{ cost, work }`: nanoseconds or bytes per unit, and the units that it really did. */
function measure([program, model, ...sizes]) {
  const [command, ...args] =
    program === 'simpy'
      ? [python, join(__dirname, 'models/with_simpy.py')]
      : [process.execPath, '--expose-gc', '--max-old-space-size=16000', join(__dirname, 'models/main.js'), program];
  const { cost, work } = JSON.parse(execFileSync(command, [...args, model, ...sizes.map(String)], quiet));
  const asked = sizes.at(-1);
  if (!(Math.abs(work - asked) <= 0.02 * asked)) throw new Error(`${program} ${model} did ${work} of ${asked} units`);
  return cost;
}

const median = (xs) => [...xs].sort((a, b) => a - b)[xs.length >> 1];
const digits = (x) => String(Number(x.toPrecision(3)));

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, medians of ${values.rounds} rounds`);
for (const [peer, how] of missing) console.log(`Missing peer ${peer}: ${how}`);
const isChosen = ({ name, onRequest }) =>
  positionals.length === 0 ? !onRequest : positionals.some((part) => name.includes(part));
const roundsOf = (runs, count = Number(values.rounds)) => Array.from({ length: count }, () => runs.map(measure));
const rangeOf = (ratios) => `${digits(Math.min(...ratios))}–${digits(Math.max(...ratios))}`;
const verdictOf = (ratios, target) =>
  target ? `${digits(target)}×: ${median(ratios) >= target ? 'met' : 'missed'}` : '';

const WAYS = { plain: 'Plain', loose: 'Plain, strict: false', compiled: 'Compiled', page: 'Compiled, in Chromium' };
if (python && againstSimPy.some(isChosen)) {
  console.log(`\n| Model | SimPy | ${Object.values(WAYS).join(' | ')} |\n|---|---|---|---|---|---|`);
  for (const row of againstSimPy.filter(isChosen)) {
    const ways = Object.keys(WAYS).filter((way) => row[way] && !missing.has(way));
    const rounds = roundsOf([row.simpy, ...ways.map((way) => row[way].run)]);
    const cost = (i) => `${digits(median(rounds.map((round) => round[i])))} ${row.unit ?? 'ns'}`;
    const cells = Object.keys(WAYS).map((way) => {
      const i = ways.indexOf(way) + 1;
      if (i === 0) return '';
      const ratios = rounds.map((round) => round[0] / round[i]);
      const notes = [cost(i), rangeOf(ratios), verdictOf(ratios, row[way].target)].filter(Boolean);
      return `${digits(median(ratios))}× (${notes.join(', ')})`;
    });
    console.log(`| ${[row.name, cost(0), ...cells].join(' | ')} |`);
  }
}

if (rows.some(isChosen))
  console.log('\n| Model | Ours | Against | Theirs | Ratio | Range | Target |\n|---|---|---|---|---|---|---|');

for (const { name, ours, against = [], unit = 'ns', atMost, once, needs } of rows.filter(isChosen)) {
  if (missing.has(needs)) continue;
  const peers = against.filter((peer) => !missing.has(peer.needs ?? peer.run[0]));
  const rounds = roundsOf([ours, ...peers.map(({ run }) => run)], once ? 1 : undefined);
  const cost = (i) => median(rounds.map((round) => round[i]));
  const row = (...cells) => console.log(`| ${[name, `${digits(cost(0))} ${unit}`, ...cells].join(' | ')} |`);
  if (peers.length === 0) row('', '', '', '', atMost ? `≤ ${atMost}: ${cost(0) <= atMost ? 'met' : 'missed'}` : '');
  peers.forEach(({ label, target }, i) => {
    const ratios = rounds.map((round) => round[i + 1] / round[0]);
    row(
      label,
      `${digits(cost(i + 1))} ${unit}`,
      `${digits(median(ratios))}×`,
      rangeOf(ratios),
      verdictOf(ratios, target),
    );
  });
}
