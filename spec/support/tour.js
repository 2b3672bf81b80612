// Real work with every part of the library that runs in a page. It prints all that comes of it.
const p = require('passivate');
const { Calendar } = require('passivate/calendar');
const studies = require('passivate/experiment');
const { fit, fitArrivals } = require('passivate/fit');
const { observeVisits, record } = require('passivate/watch');
const ferry = require('./ferry-model');
const workshop = require('./workshop-model');

/** It has a field for each letter, as a user's subclass may. */
class Clerk extends p.Process {
  constructor(body) {
    super(body);
    for (const letter of 'abcdefghijklmnopqrstuvwxyz') this[letter] = letter;
  }
}

/** What the workshop lacks. */
async function office() {
  const [bell, light, queue] = [new p.Signal({ name: 'bell' }), new p.State('red'), new p.Queue({ name: 'queue' })];
  const [lengths, calls] = [new p.Tally({ name: 'lengths' }), new p.Counter({ name: 'calls' })];
  const tray = new p.Store({ name: 'tray', capacity: 4, order: (a, b) => a - b });
  const [pen, ink] = [new p.Resource({ name: 'pen' }), new p.Resource({ name: 'ink' })];
  for (const [first, second] of [
    [pen, ink],
    [ink, pen],
  ]) {
    p.spawn(async function deadlocked() {
      await first.acquire();
      await p.hold(1);
      await second.acquire();
    });
  }
  // Enough at once for the calendar queue.
  for (let i = 0; i < 150; i++) {
    p.spawn(async function caller() {
      await p.hold(p.stream('calls').gamma({ shape: 2, scale: 40 }));
      calls.add();
      await tray.put(p.stream('calls').poisson({ mean: 9 }), { timeout: 5 });
    });
  }
  const clerk = new Clerk(async function filing() {
    await p.wait(queue);
    await p.all([() => bell.wait(), () => light.waitFor((colour) => colour === 'green')]);
    await p.hold(50).catch((error) => lengths.add(error.remaining));
    for (let i = 0; i < 20; i++) lengths.add((await tray.take(3))[0]);
    return p.embed(() => p.sleep(2).then(p.now));
  });
  await p.activate(clerk);
  await p.activate(queue.shift(), { delay: 1 });
  p.schedule(2, () => (bell.fire(), light.set('green')));
  await p.waitUntil(() => light.value === 'green');
  await p.hold(3);
  p.interrupt(clerk, 'lunch');
  return p.join(clerk);
}

async function watched(main) {
  const sim = new p.Simulation({ seed: 5, warmUp: 20, slots: { width: 100 } });
  const seen = [];
  sim.observe((step) => void seen.push(step));
  observeVisits(sim, (visit) => seen.push(visit));
  const process = sim.enter(() => p.spawn(main));
  const result = await sim.run({ until: 400 });
  return [seen, result, process.state, sim.snapshot(), sim.waiting(), p.formatReport(sim.report())];
}

async function tour() {
  const random = new p.RandomStream(1);
  const service = fit(Array.from({ length: 60 }, () => random.lognormal({ mean: 3, sd: 1 })));
  const demand = fitArrivals([...random.arrivals({ rate: 0.5, until: 400 })], { width: 50, period: 100 });
  const desk = p.defineModel({
    parameters: { clerks: 2 },
    until: 200,
    goal: { metric: 'desk.wait.mean', atMost: 2 },
    main({ clerks }) {
      const desk = new p.Resource({ name: 'desk', capacity: clerks });
      p.source(p.arrivals({ rate: 0.5 }), () => desk.use(p.stream('service').draw(service.best)));
    },
  });
  return {
    service,
    demand,
    workshop: await watched(workshop.main),
    office: await watched(office),
    mistake: await p.simulate(async () => void (p.hold(1), await p.hold(2))).catch(({ name, time }) => [name, time]),
    recording: await record(workshop),
    ferry: [await record(ferry, { to: 80 }), await studies.experiment(ferry, { replications: 2 })],
    open: await p.simulate(() => new Calendar([{ days: 'tue' }]).work(30), { unit: 'hour' }).then(({ time }) => time),
    experiment: await studies.experiment(workshop, { replications: 4 }),
    fitted: await studies.experiment(desk, { replications: 5, sweep: { clerks: [2, 3] } }),
    best: await studies.optimize(desk, { space: { clerks: { from: 2, to: 4 } }, minimize: ({ clerks }) => clerks }),
  };
}

tour().then((results) => console.log(JSON.stringify(results, null, 1)));
