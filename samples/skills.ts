// A call centre with skills. One agent knows billing, one knows repairs, and one knows both, and is asked last.
// A caller who finds nobody free gets the engaged tone. How many are lost?
import { Resource, Team, defineModel, measure, source, stream } from 'passivate';
import { experiment, formatExperiment } from 'passivate/experiment';

const model = defineModel({
  name: 'Call centre with skills',
  parameters: { billingPerHour: 12, repairsPerHour: 6, meanTalk: 5 },
  unit: 'minute',
  warmUp: 60,
  until: 10_000,
  headline: ['billing calls lost', 'repairs calls lost', 'allRounder.utilization'],
  labels: { 'billing calls lost': { unit: '%' }, 'repairs calls lost': { unit: '%' }, allRounder: 'the all-rounder' },

  main({ billingPerHour, repairsPerHour, meanTalk }) {
    const allRounder = new Resource({ name: 'allRounder' });

    for (const [skill, perHour] of Object.entries({ billing: billingPerHour, repairs: repairsPerHour })) {
      const agents = new Team({ name: skill, members: [new Resource({ name: `${skill}Agent` }), allRounder] });
      const { stats } = agents;
      measure(`${skill} calls lost`, () => stats.balks / (stats.balks + stats.wait.count));

      source(stream(`${skill} calls`).arrivals({ rate: perHour / 60 }), async function caller() {
        await agents.use(stream(`${skill} talk`).exponential({ mean: meanTalk }), { maxWaiting: 0 });
      });
    }
  },
});
export default model;

if (require.main === module) void experiment(model, { replications: 30 }).then(formatExperiment).then(console.log);
