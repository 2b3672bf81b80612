// An ordinary client, with retries, a deadline and a concurrency limit, against a simulated server that stalls for ten
// seconds. With a loose limit, its retries keep the server swamped long after the stall. It needs async-mutex.
import { Semaphore } from 'async-mutex';
import { Counter, Resource, arrivals, embed, hold, resultOf, simulate, sleep, source, spawn, stream } from 'passivate';

const [TRIES, DEADLINE] = [4, 1];

/** The code under test. It knows nothing of simulation, and is given its way to send and its way to wait. */
function client(
  send: () => Promise<unknown>,
  wait: (seconds: number) => Promise<void>,
  limit: number,
): () => Promise<boolean> {
  const slots = new Semaphore(limit);
  const attempt = (): Promise<boolean> => Promise.race([send().then(() => true), wait(DEADLINE).then(() => false)]);
  return async () => {
    for (let tries = 0; tries < TRIES; tries++) if (await slots.runExclusive(attempt)) return true;
    return false;
  };
}

/** The server can do 40 requests a second, and is asked for 24. It finishes even those that the client has given up on. */
async function service(limit: number): Promise<void> {
  const workers = new Resource({ capacity: 4 });
  const [sent, answered] = ['sent', 'answered'].map((name) => new Counter({ name }));

  function send(): Promise<unknown> {
    sent.add();
    return resultOf(spawn(() => workers.use(stream('work').exponential({ mean: 0.1 }))));
  }

  const call = client(send, sleep, limit);
  source(arrivals({ rate: 24 }), async function user() {
    if (await embed(call)) answered.add();
  });

  await hold(30);
  using _stall = workers.takeDown();
  await hold(10);
}

async function main(): Promise<void> {
  for (const limit of [200, 20]) {
    const { metrics } = (await simulate(() => service(limit), { until: 150, slots: { width: 30 } })).report;
    console.log(`At most ${limit} requests at a time\n  from   sent/s  answered/s`);
    for (let from = 0; from < 150; from += 30) {
      const rates = ['sent', 'answered'].map((name) => (metrics[`${name}.count@${from}`] / 30).toFixed(1).padStart(9));
      console.log(
        `${String(from).padStart(4)} s${rates.join('   ')}${from === 30 ? '   the server stalls from 30 to 40' : ''}`,
      );
    }
  }
}

void main();
