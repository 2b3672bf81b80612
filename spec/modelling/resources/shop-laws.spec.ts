// Laws of random shops with shifts, breakdowns and crews. Times are whole numbers, so that much happens at once.
import {
  Interrupt,
  RandomStream,
  Resource,
  Team,
  acquireAll,
  all,
  hold,
  interrupt,
  now,
  race,
  schedule,
  simulate,
  spawn,
  stream,
} from 'passivate';
import { after, search, sized } from '../../support';

/** `order` shuffles the calls of `follow` and `breakDown`, and changes nothing else. */
async function runShop(seed: number, order: number, until?: number) {
  const random = new RandomStream(seed);
  const [n, yes] = [(most: number) => random.integer(0, most), (p: number) => random.bernoulli(p)];
  const some = <T>(count: number, make: (i: number) => T) => Array.from({ length: count }, (_, i) => make(i));
  const log: string[] = [];
  let unfinished = 0;
  const main = () => {
    const resources = some(2 + n(2), (i) => new Resource({ name: `r${i}`, capacity: 1 + n(1) }));
    const choose = () => random.pick(['first', 'longestIdle', (free) => free.at(-1)] as const);
    const teams = some(
      n(2),
      (i) => new Team({ name: `t${i}`, members: random.shuffle([...resources]).slice(0, 2), choose: choose() }),
    );
    const crew = new Resource({ name: 'crew' });
    const plans = [...resources, crew].flatMap((each) => {
      const rows = [
        { at: 2 * n(1), capacity: 1 + n(1) },
        { at: 4 + 2 * n(1), capacity: n(1) },
      ];
      const [period, preempt] = [random.pick([8, 16]), yes(0.6)];
      const failures = {
        after: () => stream(`${each.name} fails`).integer(2, 12),
        repair: () => stream(`${each.name} repair`).integer(0, 3),
        clock: random.pick(['time', 'busy'] as const),
        units: random.pick([1, undefined]),
        preempt: yes(0.7),
        crew: each !== crew && yes(0.5) ? crew : undefined,
      };
      return [() => each.follow(rows, { period, preempt }), () => each.breakDown(failures)].filter(() => yes(0.6));
    });
    for (const plan of new RandomStream(order).shuffle(plans)) plan();

    /** It may take longer than its duration, but never less. */
    async function work(grant, duration: number) {
      const start = now();
      await grant.work(duration);
      expect(now() - start).toBeGreaterThanOrEqual(duration);
    }
    const calls = [
      async (servers, d, options) => servers.use(d, options),
      async (servers, d, options) => {
        using grant = await servers.acquire(options);
        await work(grant, d);
        await hold(d % 2);
        await work(grant, 1);
      },
      async (servers, d, { priority }) => {
        using taken = await acquireAll([servers, resources[d % 2]], { priority, timeout: d % 2 ? 30 : undefined });
        if (taken) await work(taken.grants[0], d);
      },
      async (servers, _, options) => (await race([() => servers.acquire(options), () => hold(2)])).value?.release(),
      async (servers, d, options) => all([() => servers.use(d, options), () => crew.use(d)]),
    ];
    some(3 + n(6), (i) => {
      const steps = some(1 + n(2), () => [
        n(4),
        random.pick([...resources, ...teams]),
        1 + n(4),
        { priority: n(2), preempt: yes(0.2) },
      ]);
      const process = after(n(12), async () => {
        unfinished++;
        for (const [kind, ...rest] of steps) {
          const error = await calls[kind](...rest).then(
            () => undefined,
            (error) => error,
          );
          if (error !== undefined && !(error instanceof Interrupt)) throw error;
          log.push(`${now()} ${i} ${error?.name ?? 'done'} ${stream('shared').next()}`);
        }
        unfinished--;
      });
      if (yes(0.3)) schedule(13 + n(10), () => interrupt(process));
    });
    // Between instants the books balance.
    spawn(async () => {
      for (await hold(0.5); now() < 30; await hold(1)) {
        for (const { inUse, holders, stats } of [...resources, ...teams]) {
          expect(holders.reduce((sum, grant) => sum + grant.units, 0)).toBe(inUse);
          expect([stats.blocked.min >= 0, stats.blocked.value <= inUse, stats.down.min >= 0]).toEqual([
            true,
            true,
            true,
          ]);
        }
      }
    });
  };
  const { report, time } = await simulate(main, { seed, until, slots: seed % 5 ? undefined : { width: 4, period: 8 } });
  return { log, time, report, unfinished };
}

const { numRuns, seed } = search(sized(150, 600));
const seeds = Array.from({ length: numRuns }, (_, i) => seed * 1e7 + i);

test('the order in which timetables and breakdowns are declared changes nothing', async () => {
  for (const seed of seeds) {
    const [a, b] = [await runShop(seed, 1), await runShop(seed, 2)];
    expect([seed, b.log, b.report.metrics]).toEqual([seed, a.log, a.report.metrics]);
  }
});

test('a run with no until ends just when nothing more could happen', async () => {
  let stuck = 0;
  for (const seed of seeds) {
    const [open, long] = [await runShop(seed, 1), await runShop(seed, 1, 1500)];
    expect([seed, open.log, open.time < 1500]).toEqual([seed, long.log, true]);
    stuck += Math.sign(open.unfinished);
  }
  expect(stuck).toBeGreaterThan(0);
  expect(stuck).toBeLessThan(numRuns / 2);
});
