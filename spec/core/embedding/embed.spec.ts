import { randomBytes, webcrypto } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import fc from 'fast-check';
import {
  Interrupt,
  Resource,
  Simulation,
  Tally,
  all,
  embed,
  external,
  hold,
  interrupt,
  kill,
  now,
  race,
  resultOf,
  schedule,
  simulate,
  sleep,
  spawn,
  stream,
} from 'passivate';
import { after, failureOf, inNode, logOf, search } from '../../support';

test('any tree of sleeps, all and race ends at the time that sums, maxima and minima give', async () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.nat(9),
      fc.tuple(fc.constantFrom('then', 'all', 'race'), tie('tree'), tie('tree'), fc.nat(20)),
    ),
  }));
  const length = (t) =>
    typeof t === 'number'
      ? t
      : { then: (a, b) => a + b, all: Math.max, race: Math.min }[t[0]](length(t[1]), length(t[2]));
  async function run(t) {
    if (typeof t === 'number') return sleep(t);
    for (let i = 0; i < t[3]; i++) await Promise.resolve();
    return t[0] === 'then' ? run(t[1]).then(() => run(t[2])) : Promise[t[0]]([run(t[1]), run(t[2])]);
  }
  const property = fc.asyncProperty(fc.array(tree, { maxLength: 4 }), fc.boolean(), async (trees, strict) => {
    const timeOf = (t) => async () => (await embed(() => run(t)), now());
    // Two at once, which must not see each other.
    const runs = [0, 1].map(() => simulate(() => (trees.length > 0 ? all(trees.map(timeOf)) : []), { strict }));
    for (const { value } of await Promise.all(runs)) expect(value).toEqual(trees.map(length));
  });
  await fc.assert(property, search(150));
});

test('a sleep takes its place among ties as a hold does', async () => {
  const lines = await logOf((log) => {
    spawn(async () => (await hold(1), log('a')));
    spawn(async () => (await embed(() => sleep(1)), log('b')));
    spawn(async () => (await hold(1), log('c')));
  });
  expect(lines).toEqual(['a@1', 'b@1', 'c@1']);
});

test('embedded code may draw, collect and spawn, and ticks take no time', async () => {
  const { report, value } = await simulate(async () => {
    const seen = new Tally({ name: 'seen' });
    schedule(3, () => {});
    return await embed(async () => {
      await sleep(2);
      for (let i = 0; i < 3; i++) await new Promise((resolve) => process.nextTick(resolve));
      seen.add(now() + stream('x').uniform(1, 1 + 1e-12));
      return resultOf(spawn(async () => (await hold(4), now())));
    });
  });
  expect([value, report.warnings]).toEqual([6, []]);
  expect(report.metrics['seen.mean']).toBeCloseTo(3);
});

test('errors pass from a process through embedded code to the process that waits', async () => {
  const failing = () => after(2, () => Promise.reject(new Error('down')));
  const { value } = await simulate(async () => {
    const server = failing();
    const first = await embed(() => resultOf(server)).catch((error) => `${error.message}@${now()}`);
    return [first, await embed(() => resultOf(server).catch((error) => error.message))];
  });
  expect(value).toEqual(['down@2', 'down']);
  expect((await failureOf(() => embed(() => void resultOf(failing())))).message).toMatch(/at time 2: down/);
  expect((await failureOf(() => embed(() => JSON.parse('{')))).cause.name).toBe('SyntaxError');
});

test('an interrupt, a kill or a lost race ends the wait, and the code runs on', async () => {
  const lines = await logOf(async (log) => {
    const slow = (name) => embed(() => sleep(10).then(() => (log(name), Promise.reject(new Error('late')))));
    const interrupted = spawn(() => slow('a').catch((error) => log(error instanceof Interrupt)));
    const killed = spawn(() => slow('b'));
    after(1, () => (interrupt(interrupted), kill(killed)));
    await race([() => slow('c'), () => hold(2)]);
    log(await embed(() => resultOf(killed)));
  });
  expect(lines.sort()).toEqual(['a@10', 'b@10', 'c@10', 'true@1', 'undefined@2']);
});

test('a run can be stepped and stopped around embedded code', async () => {
  const sim = new Simulation();
  const times = [];
  sim.enter(() => spawn(() => embed(() => Promise.all([1, 5].map((d) => sleep(d).then(() => times.push(now())))))));
  await sim.run({ until: 3 });
  expect([times, sim.waiting()[0].on, sim.report().warnings]).toEqual([[1], 'embedded code', []]);
  await sim.step();
  expect(times).toEqual([1, 5]);
});

test.each([
  ['hold', () => hold(1)],
  ['use', () => new Resource().use(1)],
  ['embed', () => embed(() => 1)],
  ['external', () => external(() => 1)],
])('%s in embedded code fails the run, even if the code catches errors', async (call, block) => {
  const code = () =>
    sleep(3)
      .then(block)
      .catch(() => {});
  expect((await failureOf(() => embed(code))).message).toMatch(
    /"main" failed at time 3: \w+ blocks, so .* sleep.* resultOf/,
  );
});

test('a process that awaits sleep or a shared promise is pointed to embed', async () => {
  for (const main of [() => sleep(1), () => new Promise((resolve) => schedule(1, () => resolve(0)))])
    expect((await failureOf(main)).message).toMatch(/await embed\(/);
  expect(() => sleep(1)).toThrow(/outside a simulation.*embed/);
});

describe('real work never gives a wrong time', () => {
  const ticking = (code) => async () => {
    spawn(async () => {
      for (;;) await hold(1);
    });
    await embed(code);
  };

  test.each([
    [
      'a timer that loses a race',
      () => Promise.race([new Promise((resolve) => setTimeout(resolve, 1)), sleep(1)]),
      /set a real timer/,
    ],
    ['an immediate', () => new Promise((resolve) => setImmediate(resolve)), /set a real timer/],
    ['a file', () => readFile(__filename), /outside the simulation/],
    ['a file, and then a sleep', () => readFile(__filename).then(() => sleep(1)), /outside the simulation/],
  ])('%s', async (_, code, message) => {
    const failure = await failureOf(ticking(code));
    expect([failure.process.name, failure.message]).toEqual(['main', expect.stringMatching(message)]);
  });

  test('I/O is a failure if nothing else is left, and a warning if the run went on without it', async () => {
    expect((await failureOf(() => embed(() => readFile(__filename)))).message).toMatch(/"main".*waiting for real I\/O/);
    const { report } = await simulate(() => embed(() => Promise.race([readFile(__filename), sleep(1)])));
    expect(report.warnings).toEqual([expect.stringMatching(/"main" began real I\/O/)]);
  });

  test('work on another thread is a warning, and a random number is not', async () => {
    const warningsOf = async (code) =>
      (await simulate(() => embed(() => Promise.race([code(), sleep(1)])))).report.warnings;
    expect(await warningsOf(() => webcrypto.subtle.digest('SHA-256', new Uint8Array(1)))).toHaveLength(1);
    expect(await warningsOf(() => randomBytes(1))).toEqual([]);
  });

  test('code that never ends is a warning', async () => {
    const { report } = await simulate(() => embed(() => new Promise(() => {})));
    expect(report.warnings).toEqual([expect.stringMatching(/embedded code of "main" has not finished/)]);
  });
});

test('a loop of sleeps of 0 is found, and a long run keeps no memory', async () => {
  const spin = async () => {
    for (;;) await sleep(0);
  };
  expect((await failureOf(() => embed(spin), { maxEventsPerInstant: 100 })).message).toMatch(/zero-delay loop/);
  const growth = await inNode(`const sizes = [];
    await p.simulate(async () => {
      for (let i = 0; i <= 30000; i++) {
        await p.embed(() => Promise.all([p.sleep(1), p.resultOf(p.spawn(() => p.hold(1)))]));
        if (i >= 5000 && i % 5000 === 0) sizes.push(heap());
      }
    });
    return sizes.slice(1).map((size, i) => (size - sizes[i]) / 5000);`);
  // The median, in bytes for each turn of the loop, since the heap now and then jumps by 250 KB and falls back.
  expect(growth.sort((a, b) => a - b)[2]).toBeLessThan(20);
});
