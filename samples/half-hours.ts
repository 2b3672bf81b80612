// How many agents does each half-hour need, if in every one of them 80% of calls are to be answered within 20 seconds?
//   npx passivate optimize samples/half-hours.ts --vary rota --minimize rota --goal-within 0.03 --html rota.html
import { Resource, Tally, defineModel, hold, hours, now, seconds, source, stream } from 'passivate';
import { formatOptimization, optimize } from 'passivate/experiment';

/** In minutes from midnight. */
const OPENING = 480;
const CALLS_AN_HOUR = [20, 35, 55, 70, 75, 65, 50, 40, 45, 55, 45, 25];

const model = defineModel({
  name: 'Help desk',
  parameters: { rota: CALLS_AN_HOUR.map(() => 6), meanTalk: 4 },
  ranges: { rota: { from: 1, to: 12 } },
  unit: 'minute',
  start: OPENING,
  slots: { width: 30, period: 1440 },
  goal: { metric: 'prompt.pooled.mean@', atLeast: 0.8 },
  headline: ['prompt.pooled.mean', 'agents.utilization'],
  labels: { prompt: { label: 'share answered in 20 s', unit: '%' } },

  main({ rota, meanTalk }) {
    const agents = new Resource({ name: 'agents' });
    agents.follow(rota.map((capacity, i) => ({ at: OPENING + 30 * i, capacity })));
    const prompt = new Tally({ name: 'prompt' });

    const rates = [...CALLS_AN_HOUR, 0].map((calls, i) => ({ at: OPENING + 30 * i, rate: calls / hours(1) }));
    source(stream('calls').arrivals({ rates }), async function caller(dialled) {
      const talk = stream('talk').lognormal({ mean: meanTalk, sd: 0.75 * meanTalk });
      using _agent = await agents.acquire();
      // A call counts in the half-hour in which it came, however late it is answered.
      prompt.add(now() - dialled <= seconds(20) ? 1 : 0, { at: dialled });
      await hold(talk);
    });
  },
});
export default model;

if (require.main === module) {
  const question = {
    space: { rota: { from: 1, to: 12 } },
    minimize: 'rota',
    goals: [{ ...model.goal!, within: 0.03 }],
  };
  void optimize(model, question).then((result) => console.log(formatOptimization(result)));
}
