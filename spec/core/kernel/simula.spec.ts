import { Process, Simulation, activate, cancel, hold, now, passivate, reactivate } from 'passivate';
import { readScenarios } from '../../support';

const scenarios = readScenarios('simula.jsonl');

async function play(scenario, drive: (sim: Simulation) => Promise<unknown>, turnsUsed = 0) {
  const sim = new Simulation();
  const trace: unknown[] = [];
  const perform = ({ op, x, d, before, after, ...rest }) => {
    if (op === 'hold') return hold(d);
    if (op === 'passivate') return passivate();
    if (op === 'cancel') return cancel(processes[x]);
    if (before !== undefined) rest.before = processes[before];
    if (after !== undefined) rest.after = processes[after];
    return (op === 'activate' ? activate : reactivate)(processes[x], rest);
  };
  const processes = sim.enter(() =>
    scenario.processes.map(
      (steps, p) =>
        new Process(async () => {
          for (let i = 0; p === 0 && i < turnsUsed; i++) await hold(0);
          for (const [i, step] of steps.entries()) {
            trace.push([now(), p, i]);
            await perform(step);
          }
          trace.push([now(), p, 'end']);
        }),
    ),
  );
  void sim.enter(() => activate(processes[0], { delay: 0 }));
  await drive(sim);
  return { id: scenario.id, trace, final: processes.map((process) => process.state) };
}

const expected = scenarios.map(({ id, trace, final }) => ({ id, trace, final }));

test.each([
  ['in one run', (sim) => sim.run(), 0],
  ['past the checked turns', (sim) => sim.run(), 300],
  [
    'step by step',
    async (sim) => {
      while (await sim.step());
    },
    0,
  ],
  [
    'in slices',
    async (sim) => {
      while (sim.peek() < Infinity) await sim.run({ until: sim.now + 0.5 });
    },
    0,
  ],
])('300 simulations at once give the traces of Simula %s', async (_, drive, turnsUsed) => {
  expect(scenarios).toHaveLength(300);
  expect(await Promise.all(scenarios.map((each) => play(each, drive, turnsUsed)))).toEqual(expected);
});
