// Models of many shapes. Each has a goal that its figures clear with room to spare. A sound one should meet it with no
// warning. In an overloaded one the figures mislead, and it should do neither.
const { Counter, Queue, Resource, Store, Tally, hold, measure, now, ratio, source, stream } = require('passivate');

const work = (mean, name = 'work') => stream(name).exponential({ mean });
const arrivals = (options) => stream('arrivals').arrivals(options);
const each = (count, body) => source(Array(count).fill(0), body);
const steps = (...pairs) => pairs.map(([at, rate]) => ({ at, rate }));
const waitsAtMost = (atMost) => ({ metric: 'desk.wait.pooled.mean', atMost });
const throughput = { metric: 'throughput', atLeast: 30 };

function serve(capacity, demand, mean, options) {
  const desk = new Resource({ name: 'desk', capacity });
  source(arrivals(demand), () => desk.use(work(mean), options?.()));
  return desk;
}

/** Reports what is counted as a figure for each hour, of which a study knows nothing more. */
function hourly() {
  let count = 0;
  measure('throughput', () => (60 * count) / now());
  return () => count++;
}

function pallets(means) {
  const stations = means.map((_, i) => new Resource({ name: `station ${i}` }));
  const done = hourly();
  each(30, async () => {
    for (; ; done()) for (const [i, station] of stations.entries()) await station.use(work(means[i]));
  });
}

function workers(count, demand, mean) {
  const [jobs, wait] = [new Store({ name: 'jobs' }), new Tally({ name: 'wait' })];
  source(arrivals(demand), (arrived) => jobs.put(arrived));
  each(count, async () => {
    for (;;) {
      const arrived = await jobs.get();
      wait.add(now() - arrived);
      await hold(work(mean));
    }
  });
}

const breakdowns = (after, repair) => ({ after: () => work(after, 'failures'), repair: () => work(repair, 'repairs') });

const sound = {
  'A bank whose doors close': { main: () => void serve(2, { rate: 1 / 3, until: 480 }, 5), goal: waitsAtMost(100) },
  'Demand that rises until the doors close': {
    main: () => void serve(3, { rates: steps([0, 1], [120, 1.4], [240, 1.6], [360, 1.8], [480, 0]) }, 2),
    goal: waitsAtMost(50),
  },
  'A day that is cut off after its peak': {
    main: () => void serve(3, { rates: steps([0, 1], [120, 1.8], [200, 0.8]) }, 2),
    until: 480,
    goal: waitsAtMost(30),
  },
  'M/M/1 at a load of 0.8': {
    main: () => void serve(1, { rate: 0.8 }, 1),
    until: 600,
    warmUp: 100,
    goal: waitsAtMost(20),
  },
  'More demand than capacity, with customers who give up': {
    main() {
      const { stats } = serve(5, { rate: 6 }, 1, () => ({ timeout: work(3, 'patience') }));
      ratio(
        'lost',
        () => stats.timeouts,
        () => stats.timeouts + stats.wait.count,
      );
    },
    until: 100,
    warmUp: 20,
    goal: { metric: 'lost.pooled', atMost: 0.4 },
  },
  'More demand than capacity, with room for 40': {
    main() {
      const desk = new Resource({ name: 'desk' });
      source(arrivals({ rate: 1.3 }), () => desk.waiting < 40 && desk.use(work(1)));
    },
    until: 600,
    warmUp: 300,
    goal: waitsAtMost(60),
  },
  'A closed line of 30 pallets, with a bottleneck': {
    main: () => pallets([0.5, 1, 0.5]),
    until: 240,
    goal: throughput,
  },
  'A closed line of 30 pallets, in balance': { main: () => pallets([1, 1]), until: 480, goal: throughput },
  'A closed loop of 30 pallets in stores': {
    main() {
      const stores = [0, 1].map((i) => new Store({ name: `buffer ${i}` }));
      const done = hourly();
      for (let i = 0; i < 30; i++) stores[0].tryPut(i);
      [0.6, 1].forEach((mean, i) =>
        each(1, async () => {
          for (; ; i === 1 && done()) {
            const pallet = await stores[i].get();
            await hold(work(mean));
            await stores[1 - i].put(pallet);
          }
        }),
      );
    },
    until: 480,
    goal: throughput,
  },
  'Twenty machines that share a mechanic': {
    main() {
      const desk = new Resource({ name: 'desk' });
      each(20, async () => {
        for (;;) {
          await hold(work(60, 'failures'));
          await desk.use(work(4));
        }
      });
    },
    until: 960,
    goal: waitsAtMost(60),
  },
  'A store of finished goods': {
    main() {
      const [machine, finished] = [new Resource({ name: 'machine' }), new Store({ name: 'finished' })];
      measure('throughput', () => (60 * finished.size) / now());
      source(arrivals({ rate: 1 }), async () => {
        await machine.use(work(0.7));
        await finished.put(now());
      });
    },
    until: 480,
    goal: throughput,
  },
  'A backlog of orders, which the model names': {
    main: () => workers(1, { rate: 2 }, 1),
    until: 240,
    backlogs: ['jobs'],
    goal: { metric: 'jobs.wait.count', atLeast: 150 },
  },
  'Workers who take jobs from a store': {
    main: () => workers(3, { rate: 2.2 }, 1),
    until: 200,
    goal: { metric: 'wait.pooled.p90', atMost: 10 },
  },
  'A queue for a machine that breaks down': {
    main: () => serve(1, { rate: 0.6 }, 1).breakDown(breakdowns(50, 5)),
    until: 800,
    goal: { metric: 'desk.totalWait.pooled.mean', atMost: 20 },
  },
  'Eight unnamed machines that break down': {
    main() {
      const done = hourly();
      each(8, async () => {
        const machine = new Resource();
        machine.breakDown(breakdowns(60, 60));
        for (; ; done()) await machine.use(work(5));
      });
    },
    until: 480,
    goal: throughput,
  },
  'Urgent jobs that preempt the others': {
    main() {
      const isUrgent = () => stream('class').bernoulli(0.3);
      serve(2, { rate: 1.5 }, 1, () => (isUrgent() ? { priority: -1, preempt: true } : {}));
    },
    until: 300,
    goal: { metric: 'desk.totalWait.pooled.mean', atMost: 8 },
  },
  'A kind of customer that does not come every day': {
    main() {
      const [desk, rare] = [new Resource({ name: 'desk' }), new Tally({ name: 'rare' })];
      source(arrivals({ rate: 0.5, until: 200 }), async (arrived) => {
        await desk.use(work(1));
        if (stream('class').bernoulli(0.02)) rare.add(now() - arrived);
      });
    },
    goal: { metric: 'rare.pooled.mean', atMost: 20 },
  },
};

const overloaded = {
  'M/M/1 at a load of 1.1': { main: () => void serve(1, { rate: 1.1 }, 1), until: 500, goal: waitsAtMost(100) },
  'M/M/1 at a load of 0.97, in short runs': {
    main: () => void serve(1, { rate: 0.97 }, 1),
    until: 1200,
    warmUp: 200,
    goal: waitsAtMost(28),
  },
  'A day that is cut off at its peak': {
    main: () => void serve(3, { rates: steps([0, 1], [420, 4]) }, 2),
    until: 480,
    goal: waitsAtMost(8),
  },
  'Too few workers for the jobs in a store': {
    main: () => workers(2, { rate: 2.4 }, 1),
    until: 200,
    goal: { metric: 'wait.pooled.mean', atMost: 40 },
  },
  'A `Queue` that is served too slowly': {
    main() {
      const [line, prompt, served] = [new Queue({ name: 'line' }), new Counter(), new Counter()];
      ratio(
        'prompt',
        () => prompt.count,
        () => served.count,
      );
      source(arrivals({ rate: 1.2 }), (arrived) => void line.add({ arrived }));
      each(1, async () => {
        for (;;) {
          await hold(work(1));
          if (line.length === 0) continue;
          served.add();
          if (now() - line.shift().arrived < 60) prompt.add();
        }
      });
    },
    until: 300,
    goal: { metric: 'prompt.pooled', atLeast: 0.5 },
  },
  'Routine jobs that urgent ones starve': {
    main() {
      const isUrgent = () => stream('class').bernoulli(0.75);
      serve(1, { rate: 1.3 }, 1, () => ({ priority: isUrgent() ? 0 : 1 }));
    },
    until: 300,
    goal: waitsAtMost(40),
  },
};

module.exports = [
  ...Object.entries(sound).map(([name, model]) => ({ name, model })),
  ...Object.entries(overloaded).map(([name, model]) => ({ name, model, isOverloaded: true })),
];
