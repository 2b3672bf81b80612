import {
  Preempted,
  RandomStream,
  Resource,
  Simulation,
  Team,
  acquireAll,
  current,
  hold,
  now,
  scheduleAt,
  spawn,
} from 'passivate';
import { after, search, sized } from '../../support';
import { type Call, type Scenario, reference } from './reference-model';

/** Times are binary fractions, so that sums are exact, and fine ones, so that only cause and effect coincide. */
function randomScenario(seed: number): Scenario {
  const random = new RandomStream(seed);
  const [n, yes] = [(most: number) => random.integer(0, most), (p: number) => random.bernoulli(p)];
  const some = <T>(count: number, make: () => T) => Array.from({ length: count }, make);
  const time = (most: number) => random.integer(1, most * 2 ** 28) / 2 ** 28;
  const capacities = some(1 + n(3), () => 1 + n(2));
  const resource = () => n(capacities.length - 1);
  const teams = some(n(3), () => random.shuffle([...capacities.keys()]).slice(0, 1 + resource()));
  const target = () => n(capacities.length + teams.length - 1);
  const call = (): Call => {
    const joint = yes(0.25);
    const needs = some(joint ? 1 + n(2) : 1, (): [number, number] => [target(), yes(0.25) ? 2 : 1]);
    const [timeout, maxWaiting] = [yes(0.3) ? time(4) : undefined, !joint && yes(0.15) ? n(2) : undefined];
    return {
      needs,
      joint,
      duration: time(4),
      priority: n(2),
      preempt: !joint && yes(0.4),
      restart: yes(0.3),
      work: !joint && yes(0.3),
      timeout,
      maxWaiting,
    };
  };
  const outage = (at: number) => ({
    at,
    until: at + time(4),
    resource: resource(),
    units: random.pick([1, 2, Infinity]),
    preempt: yes(0.7),
  });
  return {
    capacities,
    teams,
    customers: some(2 + n(10), () => ({ at: time(8), calls: some(1 + n(2), call) })),
    changes: some(n(3), () => ({ at: time(12), resource: resource(), capacity: n(3), preempt: yes(0.5) })),
    timetables: capacities.map(() => ({
      rows: [2, 4, 6, 8, 10].filter(() => yes(0.6)).map((at) => ({ at, capacity: n(2) })),
      preempt: yes(0.6),
    })),
    outages: some(n(3), () => outage(time(12))),
  };
}

async function run({ capacities, teams, customers, changes, timetables, outages }: Scenario) {
  const sim = new Simulation();
  const log: string[] = [];
  const had = new Map<string, string[]>();
  const lost = new Map<object, number>();
  const all = sim.enter(() => {
    const resources = capacities.map((capacity, i) => new Resource({ name: `r${i}`, capacity }));
    // A row that never comes into force lets a team ask any member for two units.
    timetables.forEach(({ rows, preempt }, r) => resources[r].follow([...rows, { at: 1e6, capacity: 3 }], { preempt }));
    const all = [...resources, ...teams.map((members) => new Team({ members: members.map((r) => resources[r]) }))];

    async function perform({ needs, joint, duration, priority, preempt, restart, work, timeout, maxWaiting }: Call) {
      const [[target, units]] = needs;
      if (work) {
        using grant = await all[target].acquire({ units, priority, preempt, timeout, maxWaiting });
        return await grant?.work(duration).then(
          () => 'done',
          () => 'lost',
        );
      }
      if (!joint)
        return all[target].use(duration, {
          units,
          priority,
          preempt,
          timeout,
          maxWaiting,
          onPreempt: restart ? 'restart' : 'resume',
        });
      using taken = await acquireAll(
        needs.map(([each, units]) => [all[each], units] as const),
        { priority, timeout },
      );
      for (const ends = now() + duration; taken && now() < ends;) {
        await hold(ends - now()).catch((error) => expect(error).toBeInstanceOf(Preempted));
      }
      return taken;
    }
    customers.forEach(({ at, calls }, i) => {
      after(at, async () => {
        for (const call of calls) {
          const asked = now();
          const isServed = await perform(call);
          log.push(`${now()} ${current().name} ${isServed === 'lost' ? 'lost' : isServed ? 'done' : 'gave up'}`);
          if (isServed) continue;
          expect([0, call.timeout]).toContain(now() - asked);
          for (const each of new Set(call.needs.map(([target]) => all[target])))
            lost.set(each, (lost.get(each) ?? 0) + now() - asked);
        }
      }).name = `p${i}`;
    });
    for (const { at, resource, capacity, preempt } of changes)
      scheduleAt(at, () => resources[resource].setCapacity(capacity, { preempt }));
    for (const { at, until, resource, units, preempt } of outages) {
      spawn(async () => {
        await hold(at);
        using _outage = resources[resource].takeDown({ units, preempt });
        await hold(until - at);
      });
    }
    return all;
  });
  sim.observe((step) => {
    if (step.type === 'acquire')
      had.set(step.process!, [...(had.get(step.process!) ?? []), `${step.units} of ${step.on}`]);
    if (step.type !== 'hold' || !had.has(step.process!)) return;
    log.push(`${step.time} ${step.process} has ${had.get(step.process!)!.join()}`);
    had.delete(step.process!);
  });
  await sim.run({ until: 1000 });

  for (const each of all) {
    const stillWaiting = each.line.reduce((sum, { since }) => sum + sim.now - since, 0);
    if (each.stats.wait.sum + (lost.get(each) ?? 0) + stillWaiting !== each.stats.waiting.area)
      log.push('the waits do not add up to the area');
    if (stillWaiting === 0 && each.stats.totalWait.sum !== each.stats.wait.sum)
      log.push('the total waits do not add up to the waits');
  }
  return { log: log.sort(), preemptions: all.slice(0, capacities.length).map((each) => each.stats.preemptions) };
}

test('resources, teams, acquireAll, timetables, outages and work agree with the reference model, and their waits add up', async () => {
  const { numRuns, seed } = search(sized(250, 1000));
  let preemptions = 0;
  for (let i = 0; i < numRuns; i++) {
    const scenario = randomScenario(seed * 1e7 + i);
    const [actual, expected] = [await run(scenario), reference(scenario)];
    if (JSON.stringify(actual) !== JSON.stringify(expected)) expect({ i, ...actual }).toEqual({ i, ...expected });
    preemptions += actual.preemptions.reduce((a, b) => a + b);
  }
  expect(preemptions).toBeGreaterThan(numRuns);
}, 3_600_000);
