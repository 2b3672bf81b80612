import { Container, Counter, Level, Resource, Signal, State, Store, Tally, hold, simulate, stream } from 'passivate';

const throughJson = (value) => JSON.parse(JSON.stringify(value));

test('collectors and stats become their figures in JSON, after the run too', async () => {
  const { value } = await simulate(async () => {
    const [tally, level, counter] = [new Tally({ name: 't' }), new Level({ value: 1 }), new Counter()];
    const desk = new Resource();
    for (const x of [1, 3, 5]) tally.add(x);
    counter.add(2);
    await desk.use(1);
    level.set(5);
    await hold(3);
    return { tally, level, counter, desk: desk.stats };
  });
  expect(throughJson(value)).toEqual({
    tally: { name: 't', count: 3, sum: 9, mean: 3, sd: 2, min: 1, max: 5 },
    level: { value: 5, area: 16, mean: 4, min: 1, max: 5 },
    counter: { count: 2, rate: 0.5 },
    desk: expect.objectContaining({ utilization: 0.25, busy: { value: 0, area: 1, mean: 0.25, min: 0, max: 1 } }),
  });
});

test('an entity that holds parts of a simulation can be logged as JSON', async () => {
  const { value } = await simulate(() => {
    const parts = [new Store({ name: 's' }), new Container(), new Signal(), new State(1), stream('a')];
    return throughJson({ id: 7, parts });
  });
  expect([value.id, value.parts.length]).toEqual([7, 5]);
});
