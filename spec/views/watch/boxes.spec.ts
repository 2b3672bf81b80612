import { Container, Queue, Resource, Store, Team, defineModel, hold, spawn } from 'passivate';
import { record } from 'passivate/watch';
import { placesToShow } from '../../../lib/views/player/layout';

test('named places and their arrows come before any number of busier ones with no name', async () => {
  const main = async () => {
    for (let i = 0; i < 130; i++) {
      const lock = new Resource();
      for (let j = 0; j < 3; j++) spawn(async () => void (await lock.use(1)));
    }
    const [desk, till] = ['desk', 'Till#1'].map((name) => new Resource({ name }));
    const crew = new Team({ members: [new Resource({ name: 'ann' }), new Resource()] });
    new Store({ name: 'shelf' });
    new Container({ name: 'tank' });
    new Queue({ name: 'list' });
    spawn(async () => {
      for (const each of [desk, till, crew]) await each.use(1);
    });
    await hold(5);
  };
  const recording = await record(defineModel({ main, until: 5 }));
  const nameOf = (place: number) => recording.places[place]?.name ?? 'gate';
  const { shown, isCut } = placesToShow(recording);
  expect([shown.length, isCut]).toEqual([60, true]);
  expect(shown.map(nameOf).filter((name) => !name.startsWith('Resource#'))).toEqual([
    'desk',
    'Till#1',
    'Team#1',
    'shelf',
    'tank',
    'list',
  ]);
  expect(recording.flows.map(([from, to]) => `${nameOf(from)} > ${nameOf(to)}`)).toEqual(
    expect.arrayContaining(['gate > desk', 'desk > Till#1', 'Till#1 > Team#1', 'Team#1 > gate']),
  );
});
