import { Tally, defineModel, hold } from 'passivate';
import { experiment } from 'passivate/experiment';

test('the names of slots follow a width that was changed between two studies', async () => {
  const main = async (): Promise<void> => {
    new Tally({ name: 'x' }).add(1, { at: 3 });
    await hold(4);
  };
  const model = { ...defineModel({ main }), slots: { width: 2 } };
  for (const width of [2, 3]) {
    model.slots.width = width;
    const { scenarios } = await experiment(model, { replications: 2, repeatCheck: false });
    expect(scenarios[0].metrics[`x.count@${width}`].mean).toBe(1);
  }
});
