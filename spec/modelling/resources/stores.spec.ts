import {
  Container,
  Queue,
  Signal,
  Simulation,
  State,
  Store,
  hold,
  interrupt,
  kill,
  race,
  schedule,
  simulate,
  spawn,
} from 'passivate';
import { after, failureOf, logOf } from '../../support';

describe('Store', () => {
  test.each(['timeout', 'interrupt'])('a get abandoned by %s eats no item', async (how) => {
    const log = await logOf((log) => {
      const store = new Store<string>();
      const getter = spawn(() => store.get({ timeout: how === 'timeout' ? 3 : undefined }).catch(() => undefined));
      after(3, () => how === 'interrupt' && interrupt(getter));
      after(5, () => store.put('x'));
      after(7, async () => log(await store.get()));
    });
    expect(log).toEqual(['x@7']);
  });

  test.each([interrupt, kill])('an item set aside for a getter goes back to its place: %p', async (stop) => {
    await simulate(async () => {
      const store = new Store<string>({ capacity: 2 });
      const getter = spawn(() => store.get().catch(() => undefined));
      await hold(1);
      expect(['x', 'y', 'z'].map((item) => store.tryPut(item))).toEqual([true, true, false]);
      stop(getter);
      expect(store.items).toEqual(['x', 'y']);
    });
  });

  test('a put that loses a race has not happened', async () => {
    await simulate(async () => {
      const stores = [0, 1].map(() => new Store<string>({ capacity: 1 }));
      for (const store of stores) store.tryPut('old');
      schedule(1, () => stores.map((store) => store.tryGet()));
      await race(stores.map((store) => () => store.put('new')));
      expect(stores.map((store) => store.items)).toEqual([['new'], []]);
    });
  });

  test('a batch holds up the line, and an unmatched filter does not', async () => {
    const log = await logOf(async (log) => {
      const store = new Store<number>();
      spawn(async () => log(`big ${await store.get({ where: (x) => x > 3 })}`));
      spawn(async () => log(await store.take(2)));
      spawn(async () => log(await store.get()));
      for (const x of [1, 2, 3, 4]) await hold(1).then(() => store.put(x));
    });
    expect(log).toEqual(['1,2@2', '3@3', 'big 4@4']);
  });

  test("an error in a waiter's filter is that waiter's", async () => {
    const error = await failureOf(async () => {
      const store = new Store<{ size: { of: number } }>();
      spawn(() => store.get({ where: (item) => item.size.of > 1 })).name = 'picky';
      await hold(1);
      await store.put({} as never);
    });
    expect(error.process?.name).toBe('picky');
  });
});

describe('Container', () => {
  test.each([10, 3, 7, 49])('%p equal puts satisfy a get of 1, a thousand times over', async (parts) => {
    const { value } = await simulate(async () => {
      const tank = new Container({ capacity: 1 });
      for (let round = 0; round < 1000; round++) {
        for (let i = 0; i < parts; i++) await tank.put(1 / parts);
        await tank.get(1);
      }
      return tank.level;
    });
    expect(value).toBeCloseTo(0, 12);
  });

  test('a small shortfall of a large amount is still one', async () => {
    const { value } = await simulate(async () => [await new Container({ level: 1e9 - 0.5 }).get(1e9, { timeout: 1 })]);
    expect(value).toEqual([undefined]);
  });
});

test('what could never be met is refused at once', async () => {
  await simulate(() => {
    expect(() => new Container({ capacity: 5 }).get(6)).toThrow(/never be met/);
    expect(() => new Container().put(-1)).toThrow(/put: amount/);
    expect(() => new Store({ capacity: 2 }).take(3)).toThrow(/never be met/);
    expect(() => new Store().put(undefined)).toThrow(/put: item/);
    expect(() => new Store().get({ timeout: -1 })).toThrow(/get: timeout/);
  });
});

describe('Signal and State', () => {
  test('a timeout that lost leaves nothing pending', async () => {
    const result = await simulate(() => {
      const signal = new Signal();
      schedule(2, () => signal.fire());
      return signal.wait({ timeout: 100 });
    });
    expect(result).toMatchObject({ time: 2, value: true, waiting: [] });
  });

  test('a process does not hear its own signal', async () => {
    const log = await logOf(async (log) => {
      const signal = new Signal<string>();
      after(4, () => signal.fire('theirs'));
      signal.fire('mine');
      log(await signal.wait());
    });
    expect(log).toEqual(['theirs@4']);
  });

  test('the children of a race miss no signal of the same instant', async () => {
    const { value } = await simulate(() => {
      const signal = new Signal();
      spawn(() => signal.fire());
      return race({ heard: () => signal.wait(), late: () => hold(1) });
    });
    expect(value).toEqual({ key: 'heard', value: true });
  });

  test('a state is tested only on change', async () => {
    const isHot = jest.fn((x: number) => x > 5);
    const log = await logOf(async (log) => {
      const state = new State(0);
      [0, 3, 7].forEach((x, i) => schedule(i + 1, () => state.set(x)));
      log(await state.waitFor(isHot));
    });
    expect([log, isHot.mock.calls]).toEqual([['7@3'], [[0], [3], [7]]]);
  });
});

test.each([
  ['fifo', 'bb,a,a,cc'],
  ['lifo', 'cc,a,a,bb'],
  [(a: string, b: string) => a.length - b.length, 'a,a,bb,cc'],
] as const)('a queue in the order %p', (order, expected) => {
  new Simulation().enter(() => {
    const queue = new Queue<string>({ order });
    for (const entity of ['bb', 'x', 'a', 'a', 'cc']) queue.add(entity);
    expect([queue.remove('x'), queue.remove('x'), [...queue].join()]).toEqual([true, false, expected]);
    for (const entity of queue) expect([queue.first, queue.shift()]).toEqual([entity, entity]);
    expect([queue.length, queue.has('a')]).toEqual([0, false]);
  });
});
