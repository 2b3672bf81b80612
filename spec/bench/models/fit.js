// passivate fit --from --to --by, on a log of ten activities whose stamps are in whole minutes or else in milliseconds.
const { appendFileSync, mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { RandomStream } = require('passivate');
const { fitColumn } = require('../../../dist/tools/cli/fit');

async function fitLog(isFine, size, meter) {
  const folder = mkdtempSync(join(tmpdir(), 'passivate-'));
  const path = join(folder, 'log.csv');
  const random = new RandomStream(1);
  const stamp = (minutes) => new Date(1.8e12 + 60_000 * (isFine ? minutes : Math.round(minutes))).toISOString();
  const row = (i) => `step ${i % 10},${stamp(i)},${stamp(i + random.gamma({ shape: 3, scale: 2 + (i % 10) }))}\n`;
  appendFileSync(path, 'activity,started,ended\n');
  for (let i = 0; i < size; i += 1000)
    appendFileSync(path, Array.from({ length: 1000 }, (_, j) => row(i + j)).join(''));
  const flags = { from: 'started', to: 'ended', by: 'activity', unit: 'minute', json: '-' };
  let json;
  const before = meter();
  await fitColumn(path, flags, { print: (text) => (json = text), log() {} });
  const cost = (meter() - before) / size;
  rmSync(folder, { recursive: true });
  return { cost, work: Object.values(JSON.parse(json).groups).reduce((sum, { best }) => sum + best.observations, 0) };
}

exports.time = (isFine, size) =>
  fitLog(isFine, size, () => (process.cpuUsage().user + process.cpuUsage().system) * 1000);

/** The growth of the peak resident size. */
exports.memory = (isFine, size) => fitLog(isFine, size, () => process.resourceUsage().maxRSS * 1024);
