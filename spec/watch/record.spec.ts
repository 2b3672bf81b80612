import { statSync } from 'node:fs';
import { join } from 'node:path';
import { Resource, arrivals, defineModel, hold, source, spawn, stream } from 'passivate';
import { writeAnimation } from 'passivate/node';
import { record } from 'passivate/watch';
import { scratch } from '../support';

const workshop = jest.requireActual('../support/workshop-model.js');
const folder = scratch();

function sizeOf(recording) {
  writeAnimation(join(folder, 'page.html'), recording);
  return statSync(join(folder, 'page.html')).size;
}

test('the arrows are the ways that processes went', async () => {
  const { places, flows } = (await record(workshop)) as never;
  const nameOf = (place) => places[place]?.name ?? ['in', 'done', 'gave up'][-1 - place];
  const arrows = flows.map(([from, to]) => `${nameOf(from)} > ${nameOf(to)}`);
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
  expect(arrows.filter((arrow) => /> saw|> in/.test(arrow))).toEqual(['in > saw']);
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
