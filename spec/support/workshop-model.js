// A model with one of everything that a visit or an animation has to show.
const p = require('passivate');

function workshop() {
  const saw = new p.Resource({ name: 'saw', capacity: 2 });
  const drill = new p.Resource({ name: 'drill' });
  const crew = new p.Team({ name: 'crew', members: ['Ann', 'Bo'].map((name) => new p.Resource({ name })) });
  const booth = new p.Resource({ name: 'booth' });
  const buffer = new p.Store({ name: 'buffer', capacity: 3 });
  const paint = new p.Container({ name: 'paint', capacity: 100, level: 60 });
  booth.follow(
    [
      { at: 0, capacity: 3 },
      { at: 100, capacity: 1 },
    ],
    { period: 200 },
  );
  saw.breakDown({ after: () => p.stream('failure').exponential({ mean: 50 }), repair: () => 15 });

  p.source(p.arrivals({ rate: 0.25 }), async function part() {
    const grant = await saw.acquire({ timeout: 20, maxWaiting: 6 });
    if (!grant) return;
    try {
      await p.hold(p.stream('sawing').exponential({ mean: 4 }));
      await drill.use(2.5);
    } catch (error) {
      if (!(error instanceof p.Preempted)) throw error;
    }
    grant.release();
    await p.hold(3);
    await buffer.put(1);
  });
  p.source(p.stream('rush').arrivals({ rate: 0.03 }), async function rush() {
    await drill.use(5, { priority: -1, preempt: true });
    await p.race([() => crew.use(4), () => p.hold(6)]);
  });
  async function painter() {
    for (;;) {
      await buffer.get();
      await paint.get(3);
      const both = await p.acquireAll([crew, booth]);
      await p.hold(p.stream('painting').exponential({ mean: 7 }));
      both.release();
    }
  }
  p.spawn(painter);
  p.spawn(painter);
  p.source([60, 120, 180, 240, 300, 360, 420, 480], function refill() {
    return paint.put(40);
  });
  return { saw, drill, crew, booth, buffer, paint };
}

module.exports = p.defineModel({ name: 'Workshop', unit: 'minute', until: 600, main: workshop });
