// Vehicles wait, passive, at a light. With --real-time it runs against the wall clock.
import { Queue, activate, defineModel, hold, now, simulate, source, spawn, wait } from 'passivate';

const CYCLE = { red: 30, green: 25, yellow: 5 };

function crossing(): void {
  const waiting = new Queue({ name: 'stop line' });
  let colour = 'red';

  source([5, 10, 57], async function vehicle(arrival) {
    if (colour !== 'green') await wait(waiting);
    console.log(`${now()}: the vehicle that came at ${arrival} crosses`);
    const next = waiting.shift();
    if (next) await activate(next, { delay: 2 });
  });

  spawn(async function light() {
    for (;;) {
      for (const [next, duration] of Object.entries(CYCLE)) {
        colour = next;
        console.log(`${now()}: ${colour}`);
        const first = colour === 'green' && waiting.shift();
        if (first) await activate(first);
        await hold(duration);
      }
    }
  });
}

export default defineModel({ name: 'Traffic light', unit: 'second', until: 90, main: crossing });

export async function trafficLight(speed = Infinity): Promise<void> {
  await simulate(crossing, { until: 90, speed });
}

if (require.main === module) void trafficLight(process.argv.includes('--real-time') ? 1 : Infinity);
