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

// Vue's `reactive` wraps in this way.
const isObject = (value) => typeof value === 'object' && value !== null;
const wrapped = (object) =>
  new Proxy(object, {
    get(...args) {
      const value = Reflect.get(...args);
      return isObject(value) ? wrapped(value) : value;
    },
  });

test.each([resource, team, () => new Store(), () => new Container()])(
  'stats can be read through a proxy that wraps all that they hold (%#)',
  async (make) => {
    const { value } = await simulate(() => wrapped(make().stats).timeouts);
    expect(value).toBe(0);
  },
);

test('a program that lists the stats of a resource gets them in the order of version 1.0, with the newer ones last', async () => {
  const names = [
    'utilization',
    'busy',
    'waiting',
    'wait',
    'timeouts',
    'preemptions',
    'totalWait',
    'down',
    'balks',
    'blocked',
  ];
  const { value } = await simulate(() => Object.keys(resource().stats));
  expect(value).toEqual(names);
});
