// These run in a Node of their own, so they are kept apart from the kernel's tests, which are all run twice.
import { inNode } from '../../support';

test('a loop of calls that never wait fails the run, and the host lives through it', async () => {
  const [message, ticks] = await inNode(`
    let ticks = 0;
    setInterval(() => ticks++, 1).unref();
    const error = await p.simulate(async () => {
      const me = p.current();
      for (;;) await p.activate(me);
    }).catch((error) => error);
    return [error.message, ticks];`);
  expect(message).toMatch(/zero-delay loop/);
  expect(ticks).toBeGreaterThan(0);
});

test('ended processes, cancelled notices, race losers and dropped simulations are collected', async () => {
  const growth = await inNode(`
    const sim = new p.Simulation();
    let most = 0;
    sim.enter(() => p.spawn(async () => {
      const shutdown = new p.Signal();
      for (;;) {
        p.schedule(1e9, () => {}).cancel();
        new p.Process(() => {});
        await p.race([() => p.hold(1), () => shutdown.wait(), () => ((most = Math.max(most, shutdown.waiting)), p.hold(1e9))]);
      }
    }));
    const churn = async (until) => {
      await sim.run({ until });
      for (let i = 0; i < 300; i++) await p.simulate(async () => { const big = Array(1e4).fill(0.5); await p.hold(9); return big; }, { until: 1 });
      return heap();
    };
    const before = await churn(10000);
    return { bytes: (await churn(150000)) - before, most };`);
  expect(growth.bytes).toBeLessThan(1e6);
  expect(growth.most).toBe(1);
});
