// A wind farm's one boat sails only in the crew's hours, and only if the sea will stay calm for the whole trip.
// What would a boat that can take higher waves be worth? The figures are made up.
import { Resource, Tally, days, defineModel, hold, now, source, stream } from 'passivate';
import { Calendar } from 'passivate/calendar';
import { experiment, formatExperiment } from 'passivate/experiment';

const TRIP = 8;

/** The height of the waves in metres, every six hours. Each is much like the one before. */
function seaStates(): { at: number; waves: number }[] {
  let swell = 0;
  return Array.from({ length: 4 * 500 }, (_, i) => {
    swell = 0.9 * swell + stream('sea').normal({ mean: 0, sd: 0.2 });
    return { at: 6 * i, waves: 1.5 * Math.exp(swell) };
  });
}

const model = defineModel({
  name: 'Offshore repairs',
  parameters: { highestWaves: 1.5 },
  unit: 'hour',
  until: 365 * 24,
  headline: ['downtime.mean'],

  main({ highestWaves }) {
    const crew = new Calendar([{ days: 'mon-sat', from: '07:00', to: '19:00' }]);
    const calm = Calendar.from(seaStates(), ({ waves }) => waves < highestWaves);
    const sailing = crew.and(calm);
    const [boat, downtime] = [new Resource({ name: 'boat' }), new Tally({ name: 'downtime' })];

    source(stream('faults').arrivals({ rate: 1 / days(10) }), async function repair() {
      const stopped = now();
      using _trip = await boat.acquire();
      await sailing.opening({ for: TRIP });
      await hold(TRIP);
      downtime.add(now() - stopped);
    });
  },
});
export default model;

if (require.main === module) {
  void experiment(model, { sweep: { highestWaves: [1.5, 2, 2.5] }, replications: 20 }).then((result) =>
    console.log(formatExperiment(result)),
  );
}
