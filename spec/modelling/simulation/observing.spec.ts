import { Resource, Simulation, SimulationTable, Store, Tally, hold, schedule, spawn, stream, trace } from 'passivate';
import { machineShop } from '../../../samples/machine-shop';

function carWash() {
  const sim = new Simulation();
  const parts = sim.enter(() => {
    const wash = new Resource({ name: 'wash' });
    const car = () => wash.use(4, { timeout: 3 });
    spawn(car);
    spawn(car);
    new Store({ name: 'soap' }).tryPut({ name: 'bar' });
    schedule(9, function close() {});
    return { random: stream('x'), tally: new Tally(), wash };
  });
  return { sim, ...parts };
}

test('a snapshot has the notices in order, and the named sets', async () => {
  const { sim } = carWash();
  await sim.run({ until: 1 });
  const { pending, sets, statistics } = sim.snapshot();
  expect(pending).toEqual([
    { time: 3, label: 'car#2 (timeout)' },
    { time: 4, label: 'car#1' },
    { time: 9, label: 'close' },
  ]);
  expect(sets).toMatchObject({ wash: ['car#2'], 'wash.holders': ['car#1'], soap: ['bar'] });
  expect(statistics.metrics['wash.utilization']).toBe(1);
});

test('a trace tells who did what, until it is stopped', async () => {
  const { sim } = carWash();
  const lines: string[] = [];
  const stop = trace(sim, { write: (line) => lines.push(line.trim().replace(/ +/g, ' ')) });
  await sim.run({ until: 3 });
  stop();
  await sim.run();
  expect(lines).toEqual([
    '0 car#1 acquires wash',
    '0 car#1 holds 4, until 4',
    '0 car#2 waits for wash',
    '3 car#2 gives up on wash',
    '3 car#2 ends',
  ]);
});

test('a table says when it was cut', async () => {
  const { sim, wash } = carWash();
  const table = new SimulationTable(sim, { line: () => wash.waiting }, { maxRows: 2 });
  await sim.run();
  expect(table.rows.map((row) => row.values.line)).toEqual([0, 1]);
  expect(table.toString()).toMatch(/stopped at 2 rows/);
});

test('a listener that reads everything changes no result', async () => {
  async function run(watched: boolean) {
    const sim = new Simulation();
    sim.enter(() => spawn(machineShop));
    if (watched) sim.observe(() => sim.snapshot());
    await sim.run({ until: 1000 });
    return sim.report();
  }
  expect(await run(true)).toEqual(await run(false));
});

test.each<(model: ReturnType<typeof carWash>) => unknown>([
  () => hold(1),
  ({ random }) => random.next(),
  ({ tally }) => tally.add(1),
  ({ wash }) => wash.setCapacity(9),
  ({ sim }) => sim.enter(() => 1),
  ({ sim }) => sim.resetStatistics(),
])('a listener that tries to change the model fails the run (%#)', async (meddle) => {
  const model = carWash();
  model.sim.observe(() => meddle(model));
  await expect(model.sim.run()).rejects.toThrow(
    /^A listener.* failed at time 0: .*may read the model but not change it/,
  );
});
