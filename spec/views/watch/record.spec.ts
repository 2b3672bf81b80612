import { statSync } from 'node:fs';
import { join } from 'node:path';
import { Resource, Store, all, arrivals, defineModel, hold, race, source, spawn, stream } from 'passivate';
import { writeAnimation } from 'passivate/node';
import { record } from 'passivate/watch';
import { scratch } from '../../support';

const workshop = jest.requireActual('../../support/workshop-model.js');
const folder = scratch();

function sizeOf(recording) {
  writeAnimation(join(folder, 'page.html'), recording);
  return statSync(join(folder, 'page.html')).size;
}

/** The arrows, and how many have passed each gate in the end. */
async function diagramOf(model) {
  const { places, flows, totals } = (await record(model)) as never;
  const nameOf = (place) => places[place]?.name ?? ['in', 'done', 'gave up', 'cut short'][-1 - place];
  return { arrows: flows.map(([from, to]) => `${nameOf(from)} > ${nameOf(to)}`).sort(), gates: totals.at(-1).slice(1) };
}

test('the arrows are the ways that processes went', async () => {
  const { arrows } = await diagramOf(workshop);
  const main = [
    'in > saw',
    'saw > drill',
    'saw > gave up',
    'drill > buffer',
    'buffer > crew',
    'buffer > booth',
    'paint > crew',
    'in > drill',
  ];
  expect(arrows).toEqual(expect.arrayContaining(main));
  expect(arrows.filter((arrow) => /> saw|> in|in > (buffer|crew)/.test(arrow))).toEqual(['in > saw']);
});

test.each([
  [
    'either of two',
    ({ a, b }) => race([() => a.acquire(), () => b.acquire()]).then(() => hold(9)),
    ['a > done', 'b > done', 'in > a', 'in > b'],
    [3, 3, 0, 0],
  ],
  [
    'both of two',
    ({ a, b }) => all([() => a.use(1), () => b.use(2)]),
    ['a > done', 'b > done', 'in > a', 'in > b'],
    [3, 3, 0, 0],
  ],
  ['against patience', ({ a }) => race([() => a.use(9), () => hold(0.5)]), ['a > cut short', 'in > a'], [3, 0, 0, 3]],
  ['rework', ({ a }) => a.use(1).then(() => a.use(1)), ['a > a', 'a > done', 'in > a'], [3, 3, 0, 0]],
  [
    'a cart',
    async ({ a, carts }) => void ((await carts.get({ timeout: 1.5 })) && (await a.use(3), await carts.put(1))),
    ['a > carts', 'a > done', 'carts > a', 'carts > gave up', 'in > carts'],
    [3, 2, 1, 0],
  ],
])('arrivals at 0, 1 and 2 who want %s', async (_, visit, arrows, gates) => {
  function main() {
    const [a, b] = ['a', 'b'].map((name) => new Resource({ name }));
    const carts = new Store({ name: 'carts' });
    carts.tryPut(1);
    source([0, 1, 2], () => visit({ a, b, carts }));
  }
  expect(await diagramOf(defineModel({ main }))).toEqual({ arrows, gates });
});

test('a long run is cut to a window after its warm-up, which can be moved', async () => {
  const model = defineModel({
    until: 1e9,
    warmUp: 500,
    main() {
      const desk = new Resource({ name: 'desk' });
      source(arrivals({ rate: 1 }), () => desk.use(stream('work').exponential({ mean: 0.8 })));
    },
  });
  const cut = await record(model);
  expect(cut).toMatchObject({ from: 500, isCut: true, isWhole: false });
  expect(sizeOf(cut)).toBeLessThan(2_000_000);
  expect(await record(model, { from: 2000, to: 2100 })).toMatchObject({ from: 2000, to: 2100, isCut: false });
});

test('a crowd with long names in another script fits too', async () => {
  const model = defineModel({
    main() {
      const desk = new Resource({ name: 'desk' });
      for (let i = 0; i < 12_000; i++) spawn(() => desk.use(1)).name = `${'<客>'.repeat(30)}${i}`;
    },
  });
  expect(sizeOf(await record(model))).toBeLessThan(2_000_000);
});

test.each([
  [{ from: 700 }, /not within the run/],
  [{ from: 5, to: 4 }, /not within the run/],
  [{ form: 1 }, /unknown option "form"/],
])('%j is refused', async (options, message) => {
  await expect(record(workshop, options as never)).rejects.toThrow(message);
});

test('a failure of the model is the failure of the recording', async () => {
  await expect(record(defineModel({ main: () => hold(-1) }))).rejects.toThrow(/"main" failed at time 0/);
});
