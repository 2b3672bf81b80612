// Twelve parts are cut and then polished, in a shift from 8 to 16. The cutter jams after every five hours of cutting,
// and takes an hour to clear. When is each part done?
import { Resource, now, simulate, spawn } from 'passivate';

const SHIFT = [
  { at: 8, capacity: 1 },
  { at: 16, capacity: 0 },
];

function line(): void {
  const cutter = new Resource({ name: 'cutter' });
  const polisher = new Resource({ name: 'polisher' });
  for (const machine of [cutter, polisher]) machine.follow(SHIFT, { period: 24, preempt: true });
  cutter.breakDown({ after: () => 5, repair: () => 1, clock: 'busy' });

  async function part(number: number): Promise<void> {
    await cutter.use(1);
    // Polishing cannot be left half done overnight.
    await polisher.use(0.75, { onPreempt: 'restart' });
    console.log(`Part ${number} is done on day ${1 + Math.floor(now() / 24)} at ${now() % 24}`);
  }

  for (let number = 1; number <= 12; number++) spawn(part, number);
}

void simulate(line, { unit: 'hour' }).then(({ report: { metrics } }) => {
  console.log(
    `The cutter worked for ${metrics['cutter.busy.area']} hours, and was down for ${metrics['cutter.down.area']}.`,
  );
});
