// Programs that use well-known promise libraries in simulation time. They are bundled, and run in Node and in a page.
import { once, EventEmitter } from 'node:events';
import { Mutex, Semaphore } from 'async-mutex';
import pLimit from 'p-limit';
import PQueue from 'p-queue';
import { Resource, embed, hold, now, resultOf, schedule, simulate, sleep, spawn } from 'passivate';

async function job(length) {
  await sleep(length);
  return now();
}

const programs = {
  all: () => embed(() => Promise.all([1, 2, 30].map(job))),
  race: () => embed(() => Promise.race([job(7), job(3)])),
  limit() {
    const limit = pLimit(2);
    return embed(() => Promise.all([5, 3, 4, 1].map((length) => limit(() => job(length)))));
  },
  queue: () =>
    embed(async () => {
      const queue = new PQueue({ concurrency: 1 });
      const ends = [0, 0, 1].map((priority, i) => queue.add(() => job(i + 1), { priority }));
      await queue.onIdle();
      return Promise.all(ends);
    }),
  async mutex() {
    const mutex = new Mutex();
    const users = [2, 3, 4].map((length) => spawn(() => embed(() => mutex.runExclusive(() => job(length)))));
    return await embed(() => Promise.all(users.map(resultOf)));
  },
  async semaphore() {
    const semaphore = new Semaphore(0);
    schedule(4, () => semaphore.release());
    schedule(9, () => {});
    return await embed(() => semaphore.runExclusive(() => job(1)));
  },
  // Far more turns come first than a page checks by default.
  async once() {
    const emitter = new EventEmitter();
    spawn(async () => {
      for (let i = 1; i <= 600; i++) {
        await hold(1);
        if (i === 555) emitter.emit('ready', 'yes');
      }
    });
    await hold(500);
    return await embed(async () => {
      const [answer] = await once(emitter, 'ready');
      for (let i = 0; i < 100; i++) await null;
      return [answer, await job(0.5)];
    });
  },
  server() {
    const server = new Resource();
    const call = () => resultOf(spawn(() => server.use(2))).then(now);
    return embed(() => Promise.all([call(), call(), call()]));
  },
  async handlers() {
    const [times, nap] = [[], (length) => new Promise((resolve) => schedule(length, () => resolve()))];
    for (const length of [1, 2, 30]) void nap(length).then(() => times.push(now()));
    void (async () => {
      for (let i = 0; i < 400; i++) await nap(1);
      times.push(now());
    })();
    await hold(1000);
    return times;
  },
  timer: () => embed(() => Promise.race([new Promise((resolve) => setTimeout(resolve, 50)), sleep(5)])),
  async outside() {
    let isOver = false;
    spawn(async () => {
      while (!isOver) await hold(1);
    });
    const { port1, port2 } = new MessageChannel();
    const message = new Promise((resolve) => (port1.onmessage = resolve));
    await embed(async () => {
      port2.postMessage(null);
      await message;
      port1.close();
      await job(1);
    });
    isOver = true;
  },
};

globalThis.runPrograms = async () => {
  const results = {};
  for (const [name, main] of Object.entries(programs)) {
    results[name] = await simulate(main).then(
      ({ value, report }) => report.warnings[0] ?? value,
      (error) => error.message,
    );
  }
  return results;
};
