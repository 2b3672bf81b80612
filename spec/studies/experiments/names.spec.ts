// What a model calls its objects changes nothing but the names in what is said of them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  Counter,
  Level,
  Queue,
  Resource,
  Store,
  Tally,
  defineModel,
  hold,
  measure,
  ratio,
  spawn,
  stream,
} from 'passivate';
import { formatReport, simulate } from 'passivate';
import { experiment, formatExperiment, formatOptimization, optimize, steadyState } from 'passivate/experiment';
import { writeHtml } from 'passivate/node';
import { scratch, sized } from '../../support';

const folder = scratch();

/** A crowded gate with preemption and timeouts, beside one of each other kind of object. Every name ends in `suffix`. */
function modelOf(
  suffix: string,
  goal: (name: (stem: string) => string) => object,
  slots?: { width: number; period: number },
) {
  const name = (stem: string) => stem + suffix;
  return defineModel({
    parameters: { servers: 1 },
    unit: 'minute',
    until: 120,
    slots,
    goal: goal(name) as never,
    async main({ servers }) {
      const gate = new Resource({ name: name('Gate'), capacity: servers });
      const [shelf, pile] = [new Store({ name: name('Shelf') }), new Queue({ name: name('Pile') })];
      const [prompt, stock] = [new Tally({ name: name('Prompt') }), new Level({ name: name('Stock') })];
      const [sold, rare] = [new Counter({ name: name('Sold') }), new Tally({ name: name('Rare') })];
      const cost = stream('cost').uniform(10, 20);
      measure(name('Cost'), () => cost);
      ratio(
        name('Share'),
        () => prompt.sum,
        () => prompt.count,
      );
      if (stream('rare').next() < 0.5) rare.add(cost);
      for (let i = 1; ; i++) {
        await hold(stream('gap').exponential({ mean: 1 }));
        spawn(async () => {
          const options = i % 9 === 0 ? { priority: -1, preempt: true } : { timeout: 60 };
          prompt.add(Number(gate.stats.waiting.value < 3));
          await gate.use(stream('service').exponential({ mean: 1.4 }), options);
          (sold.add(), stock.set(i), pile.add(i), await shelf.put(i));
        });
      }
    },
  });
}

const GOALS = [
  (name) => ({ metric: `${name('Gate')}.wait.mean`, atMost: 12 }),
  (name) => ({ metric: `${name('Gate')}.wait.pooled.p90`, atMost: 90 }),
  (name) => ({ metric: `${name('Prompt')}.mean`, atLeast: 0.01 }),
  (name) => ({ metric: `${name('Share')}.pooled`, atLeast: 0.01 }),
  (name) => ({ metric: name('Cost'), atMost: 30 }),
  (name) => ({ metric: `${name('Rare')}.mean`, atMost: 30 }),
];

/** All that is said of the model, with the suffix taken off its names. */
async function allSaid(suffix: string) {
  const said: unknown[] = [];
  for (const [i, goal] of GOALS.entries()) {
    const model = modelOf(suffix, goal, i === 1 ? { width: 30, period: 60 } : undefined);
    const result = await experiment(model, { sweep: { servers: [1, 2] }, replications: 4, antithetic: i === 2 });
    said.push(formatExperiment(result), JSON.stringify(result));
    if (i > 1) continue;
    await writeHtml(join(folder, 'page.html'), result);
    said.push(readFileSync(join(folder, 'page.html'), 'utf8'));
  }
  const model = modelOf(suffix, GOALS[0]);
  said.push(
    formatOptimization(await optimize(model, { space: { servers: [1, 3] }, minimize: 'servers', maxRuns: 30 })),
  );
  said.push(JSON.stringify(await steadyState(model, { batches: 5 })));
  said.push(formatReport((await simulate(() => model.main({ servers: 1 }), { until: 60, unit: 'minute' })).report));
  const names = new RegExp(`(Gate|Shelf|Pile|Prompt|Stock|Sold|Rare|Cost|Share)${suffix.replaceAll('.', '\\.')}`, 'g');
  return said.join('\n').replace(names, '$1').replace(/ +/g, ' ').split('\n');
}

const plain = allSaid('_');
const SUFFIXES = ['@north', '@5', '.wait', '.pooled', '.p95', '.size'];
const MORE = ['@', '.mean', '.count', '.rate', '.sum', '.value', '.utilization', '.totalWait', '.waiting', '.putWait'];

test.each(sized(SUFFIXES, [...SUFFIXES, ...MORE]))('names that end in %s change nothing', async (suffix) => {
  const expected = await plain;
  for (const words of ['never settles', 'totalWait', 'Only some replications'])
    expect(expected.join()).toContain(words);
  expect(await allSaid(suffix)).toEqual(expected);
});

test("a model's own tally may have the name of a statistic that its resource has not needed", async () => {
  const model = defineModel({
    parameters: { fails: false },
    main({ fails }) {
      new Resource({ name: 'lathe' });
      if (fails) new Tally({ name: 'lathe.down' }).add(3);
    },
  });
  const { scenarios } = await experiment(model, { sweep: { fails: [false, true] } });
  expect(scenarios.map(({ metrics }) => metrics['lathe.down.mean']?.mean)).toEqual([undefined, 3]);
});
