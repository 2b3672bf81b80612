// From a call log to fitted inputs to a staffing answer. The log is synthetic: this program first makes it from known
// inputs, so you can see that the fits recover them.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Distribution, Resource, Tally, defineModel, hold, now, simulate, source, stream } from 'passivate';
import { experiment, formatExperiment } from 'passivate/experiment';
import { type ArrivalFit, fit, fitArrivals } from 'passivate/fit';
import { readTable } from 'passivate/node';

const [DAY, DAYS] = [1440, 10];
const MONDAY = Date.UTC(2026, 2, 2);

type Inputs = { calls: ArrivalFit['arrivals']; talk: Distribution; patience: Distribution };
type Call = { at: number; wait: number; talk?: number };

const TRUTH: Inputs = {
  calls: { period: DAY, rates: [0.6, 1.2, 0.9, 0.5, 0].map((rate, i) => ({ at: 480 + 120 * i, rate })) },
  talk: { family: 'lognormal', mu: 1.2, sigma: 0.6 },
  patience: { family: 'weibull', shape: 2, scale: 3 },
};

function centre(inputs: Inputs, capacity: number, days: number, record: (call: Call) => void): void {
  const agents = new Resource({ capacity });
  source(stream('calls').arrivals({ ...inputs.calls, until: days * DAY }), async (at) => {
    const talk = stream('talk').draw(inputs.talk);
    using agent = await agents.acquire({ timeout: stream('patience').draw(inputs.patience) });
    record({ at, wait: now() - at, talk: agent && talk });
    if (agent) await hold(talk);
  });
}

/** Ten days with four agents, as a telephone system would export them. */
async function writeSyntheticLog(path: string): Promise<void> {
  const calls: Call[] = [];
  await simulate(() => centre(TRUTH, 4, DAYS, (call) => calls.push(call)));
  const stamp = (at: number): string => new Date(MONDAY + 60_000 * at).toISOString().slice(0, 19);
  const rows = calls
    .sort((a, b) => a.at - b.at)
    .map(({ at, wait, talk }) => [stamp(at), wait.toFixed(3), talk?.toFixed(3)].join());
  writeFileSync(path, ['at,wait,talk', ...rows].join('\n'));
}

function fitInputs(path: string): Inputs {
  const log = readTable(path, { at: 'date', wait: 'duration', talk: 'duration?' }, { unit: 'minute' });
  const times = log.map(({ at }) => (at.getTime() - MONDAY) / 60_000);
  const arrivals = fitArrivals(times, { width: 120, period: DAY, start: 0, end: DAYS * DAY });
  const talk = fit(log.flatMap((call) => call.talk ?? []));
  // A caller who was answered would have waited at least that long. One who did not wait tells us nothing.
  const queued = log.filter(({ wait }) => wait > 0);
  const waits = queued.map(({ wait }) => wait);
  const censored = queued.map((call) => call.talk !== undefined);
  // Patience has no fixed limit, so the families that have one are not tried.
  const patience = fit(waits, { censored, families: ['exponential', 'gamma', 'weibull', 'lognormal'] });

  const open = (rates: ArrivalFit['rates']): string =>
    rates.flatMap(({ rate }) => (rate ? rate.toFixed(2) : [])).join(' ');
  console.log(`A synthetic log of ${log.length} calls`);
  console.log(`Calls a minute ${open(arrivals.rates)}, made from ${open(TRUTH.calls.rates)}`);
  console.log(`Talk ${talk.candidates[0].code}, made from ${Object.values(TRUTH.talk).join(' ')}`);
  console.log(`Patience ${patience.candidates[0].code}, made from ${Object.values(TRUTH.patience).join(' ')}`);
  for (const [name, { warnings }] of Object.entries({ arrivals, talk, patience })) {
    for (const warning of warnings) console.log(`Warning on ${name}: ${warning}`);
  }
  return { calls: arrivals.arrivals, talk: talk.best, patience: patience.best };
}

async function agentsNeeded(inputs: Inputs): Promise<{ agents?: number; table: string }> {
  const model = defineModel({
    name: 'Call centre',
    parameters: { agents: 4 },
    unit: 'minute',
    goal: { metric: 'answered in 20 s.mean', atLeast: 0.8 },
    labels: { 'answered in 20 s': { label: 'share of calls answered in 20 s', unit: '%' } },
    main({ agents }) {
      const prompt = new Tally({ name: 'answered in 20 s' });
      centre(inputs, agents, 1, ({ wait, talk }) => prompt.add(talk !== undefined && wait <= 20 / 60 ? 1 : 0));
    },
  });
  const result = await experiment(model, { sweep: { agents: [4, 5, 6, 7] }, replications: 20 });
  const agents = result.scenarios.find(({ goal }) => goal === 'met')?.parameters.agents;
  return { agents, table: formatExperiment(result, { metrics: ['answered in 20 s.mean'] }) };
}

async function main(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'calls-'));
  await writeSyntheticLog(join(folder, 'calls.csv'));
  const inputs = fitInputs(join(folder, 'calls.csv'));
  rmSync(folder, { recursive: true });
  const [fitted, truth] = [await agentsNeeded(inputs), await agentsNeeded(TRUTH)];
  console.log(
    `\n${fitted.table}\n\nThe fitted inputs need ${fitted.agents} agents, and the true ones ${truth.agents}.`,
  );
}

void main();
