// Every call of a calendar, over the night on which New York's clocks go forward.
const { Resource, arrivals, defineModel, measure, now, source, stream } = require('passivate');
const { Calendar } = require('passivate/calendar');

module.exports = defineModel({
  name: 'Ferry',
  unit: 'hour',
  epoch: '2026-03-06T00:00-05:00',
  until: 400,
  async main() {
    const zone = { timeZone: 'America/New_York' };
    const hours = new Calendar(
      [
        { days: 'Mon-Fri', from: '8am', to: '4pm', value: 2 },
        { date: '13 March 2026', value: 0 },
      ],
      zone,
    );
    const ramp = new Resource({ name: 'ramp' });
    ramp.follow(hours);
    const rates = new Calendar([{ days: 'daily', from: '22:00', to: '10:00', value: 0.5 }], zone);
    source(arrivals({ rates, observed: 1680 }), () => ramp.use(stream('loading').exponential({ mean: 1 })));

    await hours.work(10);
    const refitted = now();
    const calm = Calendar.from(
      [0, 100, 200, 400].map((at) => ({ at })),
      ({ at }) => at > 0,
    );
    await hours.and(calm).opening({ for: 6 });
    const sailed = now();
    measure('refitted', () => refitted);
    measure('sailed', () => sailed);
  },
});
