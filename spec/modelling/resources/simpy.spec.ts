import { Container, Interrupt, Preempted, Resource, Store, hold, interrupt, now, simulate, spawn } from 'passivate';
import { readScenarios } from '../../support';

const scenarios = readScenarios('simpy.jsonl');

function play({ family, capacity, level, processes: scripts }) {
  const resource = new Resource({ capacity });
  const container = new Container({ capacity, level });
  const store = new Store<number>({ capacity, order: family === 'ordered' ? (a, b) => a - b : 'fifo' });
  const logs = scripts.map(() => []);

  async function perform({ op, gap, timeout, priority, duration, x, item, amount, parity }, log) {
    await hold(gap);
    if (op === 'interrupt') {
      interrupt(processes[x]);
      return log('done');
    }
    if (op === 'serve') {
      using grant = await resource.acquire({ priority, timeout, preempt: family === 'preempt' });
      if (!grant) return log('timeout');
      log('granted');
      await hold(duration);
      return log('done');
    }
    const where = parity === undefined ? undefined : (each) => each % 2 === parity;
    const result = await (family === 'container'
      ? container[op](amount, { timeout })
      : op === 'put'
        ? store.put(item, { timeout })
        : store.get({ where, timeout }));
    if (result === undefined) return log('timeout');
    return result === true ? log('done') : log('done', result);
  }

  const processes = scripts.map((steps, p) =>
    spawn(async () => {
      for (const [i, step] of steps.entries()) {
        const log = (...outcome) => logs[p].push([Number(now().toFixed(6)), i, ...outcome]);
        try {
          await perform(step, log);
        } catch (error) {
          if (!(error instanceof Interrupt)) throw error;
          log(error instanceof Preempted ? 'preempted' : 'interrupted');
        }
      }
    }),
  );
  return logs;
}

test('180 scenarios give the logs of SimPy', async () => {
  expect(scenarios).toHaveLength(180);
  for (const scenario of scenarios) {
    const { value } = await simulate(() => play(scenario));
    expect({ id: scenario.id, logs: value }).toEqual({ id: scenario.id, logs: scenario.logs });
  }
});
