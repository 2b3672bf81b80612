import { Container, Resource, Store, Team, simulate, spawn } from 'passivate';

const WAIT = { timeout: 1 };
const resource = () => new Resource({ capacity: 0 });
const team = () => new Team({ members: [resource()] });

test.each<[string, () => { stats: { timeouts: number } }, (object) => Promise<unknown>, string[]]>([
  ['Resource', resource, (it) => it.acquire(WAIT), ['utilization', 'busy', 'waiting', 'wait', 'preemptions']],
  ['Team', team, (it) => it.acquire(WAIT), ['utilization', 'busy', 'totalWait', 'down', 'balks']],
  ['Store', () => new Store(), (it) => it.get(WAIT), ['size', 'waiting', 'wait', 'putWaiting', 'putWait']],
  ['Container', () => new Container(), (it) => it.get(1, WAIT), ['level', 'waiting', 'wait', 'putWaiting', 'putWait']],
])('the stats of a %s are its own, stay current, and can be copied', async (_, make, timeOut, names) => {
  const { value } = await simulate(() => {
    const [one, other] = [make(), make()];
    for (const object of [one, one, other]) spawn(() => timeOut(object));
    return { stats: [one.stats, other.stats], before: { ...one.stats } };
  });
  const { stats, before } = value!;
  expect([before.timeouts, ...stats.map((each) => ({ ...each }).timeouts)]).toEqual([0, 2, 1]);
  expect(Reflect.ownKeys(before)).toEqual(expect.arrayContaining(names));
  expect(Object.getOwnPropertySymbols(before)).toEqual([]);
});
