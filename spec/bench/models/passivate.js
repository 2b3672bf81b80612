// Each model gives the units of work that it did, or { cost, work } if it measures something other than its time.
const { RandomStream, Resource, Simulation, Store, Tally, Team } = require('passivate');
const { hold, now, schedule, simulate, spawn, stream } = require('passivate');
const { Calendar } = require('passivate/calendar');

/** Options for the simulations that are timed. */
const settings = (exports.settings = {});

const heap = () => (gc(), gc(), process.memoryUsage().heapUsed);

// The kernel's models draw as their JavaScript peers do, so that only the kernels differ.
async function holds(sim, processes, events) {
  let done = 0;
  sim.enter(() => {
    async function loop() {
      for (;;) {
        await hold(-Math.log(Math.random()));
        done++;
      }
    }
    for (let i = 0; i < processes; i++) spawn(loop);
  });
  await sim.run({ until: events / processes });
  return done;
}

exports.hold = (processes, events) => holds(new Simulation(settings), processes, events);

exports.unsubscribed = (processes, events) => {
  const sim = new Simulation();
  sim.observe(() => {})();
  return holds(sim, processes, events);
};

exports.crowd = async (processes) =>
  (await holds(new Simulation({ maxEventsPerInstant: Infinity }), processes, 2 * processes)) / 2;

exports.alone = async (events) => {
  const main = async () => {
    for (let i = 0; i < events; i++) await hold(1);
  };
  return (await simulate(main)).time;
};

exports.handlers = async (processes, events) => {
  let done = 0;
  const main = () => {
    const tick = () => {
      done++;
      schedule(-Math.log(Math.random()), tick);
    };
    for (let i = 0; i < processes; i++) schedule(-Math.log(Math.random()), tick);
  };
  await simulate(main, { until: events / processes });
  return done;
};

async function mm1(customers) {
  const server = new Resource({ name: 'server' });
  const [gaps, service] = [stream('gaps'), stream('service')];
  async function customer() {
    const grant = await server.acquire();
    await hold(service.exponential({ mean: 0.9 }));
    grant.release();
  }
  for (let i = 0; i < customers; i++) {
    await hold(gaps.exponential({ mean: 1 }));
    spawn(customer);
  }
}

exports.mm1 = async (customers) => (await simulate(() => mm1(customers), settings)).report.metrics['server.wait.count'];

exports.closures = async (customers) => {
  const { report } = await simulate(async () => {
    const server = new Resource({ name: 'server' });
    const [gaps, service] = [stream('gaps'), stream('service')];
    for (let i = 0; i < customers; i++) {
      await hold(gaps.exponential({ mean: 1 }));
      spawn(async () => {
        await server.use(service.exponential({ mean: 0.9 }));
      });
    }
  }, settings);
  return report.metrics['server.wait.count'];
};

exports.store = async (customers) => {
  const { report } = await simulate(async () => {
    const line = new Store({ name: 'line' });
    const wait = new Tally({ name: 'wait' });
    const [gaps, service] = [stream('gaps'), stream('service')];
    spawn(async function server() {
      for (;;) {
        const arrived = await line.get();
        wait.add(now() - arrived);
        await hold(service.exponential({ mean: 0.9 }));
      }
    });
    for (let i = 0; i < customers; i++) {
      await hold(gaps.exponential({ mean: 1 }));
      await line.put(now());
    }
  }, settings);
  return report.metrics['wait.count'];
};

/** Calls of 20 kinds for 200 agents. `serversFor` gives what each kind asks for. */
async function skills(load, calls, serversFor) {
  let served = 0;
  await simulate(async () => {
    const servers = serversFor();
    const [gaps, talk, kinds] = [stream('gaps'), stream('talk'), stream('kinds')];
    async function caller(agents) {
      await agents.use(talk.exponential({ mean: 2 * load }));
      served++;
    }
    for (let i = 0; i < calls; i++) {
      await hold(gaps.exponential({ mean: 1 }));
      spawn(caller, kinds.pick(servers));
    }
  });
  return served;
}

exports.pooled = (load, calls) =>
  skills(load, calls, () => Array(20).fill(new Resource({ name: 'agents', capacity: 200 })));

// Each agent has five of the twenty skills.
for (const choose of ['first', 'longestIdle']) {
  exports[choose] = (load, calls) =>
    skills(load, calls, () => {
      const agents = Array.from({ length: 200 }, (_, i) => new Resource({ name: `agent ${i}` }));
      const knowing = (skill) => agents.filter((_, i) => [0, 1, 3, 7, 12].includes((i + skill) % 20));
      return Array.from({ length: 20 }, (_, i) => new Team({ name: `skill ${i}`, members: knowing(i), choose }));
    });
}

/** A desk that is open on weekdays from 9 to 17, with two jobs for each change of shift, so that those weigh heavily. */
async function office(jobs, follow) {
  const main = async () => {
    const desk = new Resource({ name: 'desk' });
    follow(desk);
    const [gaps, service] = [stream('gaps'), stream('service')];
    async function job() {
      await desk.use(service.exponential({ mean: 1.5 }));
    }
    for (let i = 0; i < jobs; i++) {
      await hold(gaps.exponential({ mean: 168 / 20 }));
      spawn(job);
    }
  };
  return (await simulate(main, { unit: 'hour' })).report.metrics['desk.wait.count'];
}

exports.onCalendar = (jobs) => {
  return office(jobs, (desk) => desk.follow(new Calendar([{ days: 'mon-fri', from: '9:00', to: '17:00' }])));
};

exports.onTimetable = (jobs) => {
  const rows = [0, 1, 2, 3, 4].flatMap((day) => [9, 17].map((hour, i) => ({ at: 24 * day + hour, capacity: 1 - i })));
  return office(jobs, (desk) => desk.follow(rows, { period: 168 }));
};

/** Calls of `work` that last for `weeks` each, on a calendar with a zone and ten years of holidays. */
exports.calendarWork = async (weeks, calls) => {
  const holidays = Array.from({ length: 100 }, (_, i) => ({ date: new Date(Date.UTC(2026, 0, 37 * i)), value: 0 }));
  let done = 0;
  const main = async () => {
    const rows = [{ days: 'mon-fri', from: '9:00', to: '17:00' }, ...holidays];
    const office = new Calendar(rows, { timeZone: 'Europe/London' });
    async function job() {
      await office.work(40 * weeks);
      done++;
    }
    for (let i = 0; i < calls; i++) {
      await hold(1e-3);
      spawn(job);
    }
  };
  await simulate(main, { unit: 'hour', epoch: '2026-01-05T00:00Z' });
  return done;
};

/** The mean is 1, so the sum counts the samples. */
exports.exponential = (samples) =>
  new Simulation().enter(() => {
    const random = stream('samples');
    let sum = 0;
    for (let i = 0; i < samples; i++) sum += random.exponential({ mean: 1 });
    return sum;
  });

exports.tally = (samples) => {
  const random = new RandomStream(1);
  const data = Float64Array.from({ length: 65536 }, () => random.exponential({ mean: 1 }));
  return new Simulation().enter(() => {
    const tally = new Tally({ name: 'samples' });
    for (let i = 0; i < samples; i++) tally.add(data[i & 65535]);
    return tally.count;
  });
};

async function footprint(processes, block) {
  const sim = new Simulation({ maxEventsPerInstant: Infinity });
  let work = 0;
  const before = heap();
  sim.enter(() => {
    const closed = new Resource({ capacity: 0 });
    async function waiter() {
      work++;
      await block(closed);
    }
    for (let i = 0; i < processes; i++) spawn(waiter);
  });
  await sim.run({ until: 0 });
  return { cost: (heap() - before) / processes, work: sim.now === 0 ? work : 0 };
}

exports.holding = (processes) => footprint(processes, () => hold(1));

exports.queued = (processes) => footprint(processes, (closed) => closed.acquire());

exports.growth = async (events) => {
  const sim = new Simulation();
  sim.enter(() => spawn(mm1, Infinity));
  // A customer takes 3.9 events at this load.
  await sim.run({ until: events / 390 });
  const before = heap();
  const result = await sim.run({ until: events / 3.9 });
  return { cost: heap() - before, work: sim.peek() < Infinity ? result.events : 0 };
};

exports.line = async (waiters) => {
  const main = async () => {
    const desk = new Resource({ name: 'desk', capacity: 0 });
    const random = stream('line');
    async function waiter(timeout) {
      await desk.acquire({ priority: random.integer(0, 99), timeout });
    }
    for (let i = 0; i < waiters; i++) spawn(waiter, i % 2 ? random.next() : undefined);
    await hold(2);
    desk.setCapacity(1);
  };
  const { metrics } = (await simulate(main, { maxEventsPerInstant: Infinity })).report;
  return metrics['desk.wait.count'] + metrics['desk.timeouts'];
};

exports.short = async (runs) => {
  const start = performance.now();
  let customers = 0;
  for (let replication = 0; replication < runs; replication++) {
    customers += (await simulate(() => mm1(20), { replication })).report.metrics['server.wait.count'];
  }
  return { cost: ((performance.now() - start) * 1e3) / runs, work: customers / 20 };
};

exports.customers = mm1;
