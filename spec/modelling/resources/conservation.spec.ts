import fc from 'fast-check';
import {
  Container,
  type Grant,
  Interrupt,
  Resource,
  Signal,
  Simulation,
  State,
  Store,
  Team,
  acquireAll,
  activate,
  all,
  cancel,
  current,
  hold,
  interrupt,
  join,
  kill,
  race,
  spawn,
  waitUntil,
} from 'passivate';
import { search, sized } from '../../support';

const BLOCKING = [
  'team',
  'teamUse',
  'both',
  'hold',
  'acquire',
  'use',
  'put',
  'get',
  'where',
  'take',
  'fill',
  'draw',
  'wait',
  'waitFor',
  'until',
];
const OTHERS = ['race', 'race', 'nested', 'all', 'interrupt', 'interrupt', 'kill', 'capacity', 'fire', 'try', 'join'];
const MORE = ['down', 'up', 'release', 'pass', 'priority', 'move'];

const call = (ops: string[]) =>
  fc.record({
    op: fc.constantFrom(...ops),
    n: fc.nat(2),
    who: fc.nat(20),
    timeout: fc.option(fc.nat(2), { nil: undefined, freq: 2 }),
    priority: fc.nat(2),
    preempt: fc.boolean(),
  });
const step = fc.tuple(
  call([...BLOCKING, ...OTHERS, ...MORE]),
  fc.array(call(BLOCKING), { minLength: 3, maxLength: 3 }),
);
const scripts = fc.array(fc.array(step, { maxLength: 12, size: 'max' }), { minLength: 3, maxLength: 8 });

function build(scripts) {
  const resource = new Resource({ name: 'r', capacity: 3 });
  const spare = new Resource({ name: 'spare' });
  // Half of the cases have a resource that stands alone, since that is served by a shorter path.
  const team = new Team({ name: 't', members: scripts.length % 2 ? [spare, resource] : [spare] });
  const outages: { end(): void }[] = [];
  const store = new Store<number>({ name: 's', capacity: 3 });
  const tank = new Container({ name: 'c', capacity: 4, level: 2 });
  const signal = new Signal();
  const state = new State(0);
  const books = { put: [] as number[], got: [] as number[], level: 2, grants: [] as Grant[] };
  const wants = new Map<string, { op: string; n: number }>();
  let items = 0;

  // Each call gives its entry in the books, which is made only if the call, or the race that it is in, returns.
  async function block({ op, n, timeout, priority, preempt }): Promise<() => unknown> {
    const line = { timeout, priority };
    const item = items++;
    const entry =
      <T>(result: T | undefined, write: (result: T) => unknown) =>
      () =>
        result === undefined || write(result);
    wants.set(current().name, { op, n });
    if (op === 'acquire')
      return entry(await resource.acquire({ ...line, preempt, units: n + 1 }), (g) => books.grants.push(g));
    if (op === 'put') return entry(await store.put(item, line), () => books.put.push(item));
    if (op === 'get') return entry(await store.get(line), (x) => books.got.push(x));
    if (op === 'where') return entry(await store.get({ ...line, where: (x) => x % 3 === n }), (x) => books.got.push(x));
    if (op === 'take') return entry(await store.take(n + 1, line), (xs) => books.got.push(...xs));
    if (op === 'fill') return entry(await tank.put(n + 1, line), () => (books.level += n + 1));
    if (op === 'draw') return entry(await tank.get(n + 1, line), () => (books.level -= n + 1));
    if (op === 'team') return entry(await team.acquire({ ...line, preempt }), (g) => books.grants.push(g));
    if (op === 'both')
      return entry(await acquireAll([team, [team.members.at(-1)!, n + 1]], line), (g) =>
        books.grants.push(...g.grants),
      );
    if (op === 'teamUse') await team.use(n, { ...line, preempt, maxWaiting: 2, onPreempt: 'restart' });
    if (op === 'use') await resource.use(n, { ...line, preempt });
    if (op === 'wait') await signal.wait({ timeout });
    if (op === 'waitFor') await state.waitFor((x) => x === n, { timeout });
    if (op === 'until') await waitUntil(() => store.size === n, { timeout });
    if (op === 'hold') await hold(n);
    return () => undefined;
  }

  async function perform([call, others]) {
    const { op, n, who, preempt } = call;
    const other = processes[who % processes.length];
    const [a, b, c] = others.map((each) => () => block(each));
    const won = async (branches: (() => Promise<() => unknown>)[]) => (await race(branches)).value;
    if (op === 'race') (await won([a, b, c]))();
    else if (op === 'nested') (await won([() => won([a, b]), c]))();
    else if (op === 'all') await all([a, b].map((branch) => async () => (await branch())()));
    else if (op === 'interrupt') interrupt(other);
    else if (op === 'kill') kill(other);
    else if (op === 'capacity') resource.setCapacity(who % 5, { preempt });
    else if (op === 'down') outages.push([resource, spare][who % 2].takeDown({ units: n + 1, preempt }));
    else if (op === 'up') outages.shift()?.end();
    else if (op === 'fire') [signal.fire(), state.set(n)].at(0);
    else if (op === 'join') await (other === current() ? hold(0) : join(other));
    else if (op === 'release') books.grants[who % books.grants.length]?.release();
    else if (op === 'pass') books.grants.find((grant) => grant.held && other.state !== 'terminated')?.passTo(other);
    else if (op === 'priority') Object.assign(resource.line.at(-1) ?? {}, { priority: n });
    else if (op === 'move')
      await (other.state === 'scheduled' && !wants.has(other.name) ? cancel(other) : activate(other));
    else if (op === 'try') {
      if (preempt && store.tryPut(++items + 1000)) books.put.push(items + 1000);
      if (!preempt) books.got.push(...[store.tryGet()].filter((x) => x !== undefined));
      resource.tryAcquire({ preempt });
    } else (await block(call))();
  }

  const processes = scripts.map((steps) =>
    spawn(async () => {
      for (const each of steps) {
        try {
          await perform(each);
        } catch (error) {
          if (!(error instanceof Interrupt)) throw error;
        }
      }
    }),
  );
  return { resource, spare, team, store, tank, books, wants };
}

function assert(holds: boolean, law: string) {
  if (!holds) throw new Error(`broken: ${law}`);
}

/** Between instants nothing is in flight, so the books must balance and no head of a line can be served. */
function audit(sim: Simulation, { resource, spare, team, store, tank, books, wants }: ReturnType<typeof build>) {
  const sorted = (xs: number[]) => [...xs].sort((a, b) => a - b).join();
  assert(sorted(books.put) === sorted([...books.got, ...store.items]), 'items are conserved');
  assert(tank.level === books.level, 'amounts are conserved');
  assert(resource.inUse === resource.holders.reduce((sum, grant) => sum + grant.units, 0), 'units are conserved');
  assert(
    resource.holders.every((grant) => grant.process!.state !== 'terminated'),
    'the ended hold nothing',
  );
  assert(
    team.inUse === team.members.reduce((sum, member) => sum + member.inUse, 0),
    'a team is as busy as its members',
  );
  const free = (each: Resource) => each.capacity - each.stats.down.value - each.inUse;
  const headOf = (each: Resource | Team) => each.line.find(({ process }) => wants.get(process.name)!.op !== 'both');
  const isAhead = (a, b) => a && (a.priority < b.priority || (a.priority === b.priority && a.since <= b.since));
  for (const each of [resource, spare]) {
    const [head, teams] = [headOf(each), team.members.includes(each) ? headOf(team) : undefined];
    // A job that was preempted is ahead of its `since`, so only a request that cannot be one is held to the order.
    const mayBeHeldUp = (own, other) =>
      isAhead(other, own) || (other?.priority === own.priority && /use/i.test(wants.get(other.process.name)!.op));
    assert(!head || head.units > free(each) || mayBeHeldUp(head, teams), 'no unit idles beside the head of its line');
    assert(!teams || free(each) < 1 || mayBeHeldUp(teams, head), 'no unit idles beside the head of its team');
  }

  const { sets } = sim.snapshot();
  const [getters, draws, fills] = ['s.getters', 'c.getters', 'c.putters'].map((set) =>
    sets[set].map((name) => wants.get(name)!),
  );
  assert(sets['s.putters'].length === 0 || store.size === 3, 'putters wait only at a full store');
  for (const { op, n } of getters) {
    assert(
      op === 'where' ? store.items.every((x) => x % 3 !== n) : store.size < (op === 'take' ? n + 1 : 1),
      'getters',
    );
    if (op !== 'where') break;
  }
  assert(draws.length === 0 || draws[0].n + 1 > tank.level, 'the first draw waits for a reason');
  assert(fills.length === 0 || fills[0].n + 1 + tank.level > 4, 'the first fill waits for a reason');
}

test('any mixture of calls conserves items and units, leaves nobody waiting idly, and keeps time', async () => {
  let events = 0;
  const property = fc.asyncProperty(scripts, async (scripts) => {
    const sim = new Simulation();
    const model = sim.enter(() => build(scripts));
    let time = 0;
    sim.observe((step) => {
      assert(step.time >= time, 'time never goes back');
      assert(model.store.size <= 3 && model.tank.level >= 0 && model.tank.level <= 4, 'capacities hold');
      time = step.time;
    });
    while (sim.peek() < Infinity) {
      events += (await sim.run({ until: sim.peek() })).events;
      audit(sim, model);
    }
    const waiting = new Set(sim.waiting().map((each) => each.process));
    assert(
      sim.deadlocks().every(({ processes }) => processes.every((name) => waiting.has(name))),
      'deadlocks wait',
    );
  });
  await fc.assert(property, search(sized(200, 600)));
  expect(events).toBeGreaterThan(10_000);
}, 3_600_000);
