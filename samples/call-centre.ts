// How many agents answer 80% of calls within 20 seconds?
//   npx passivate optimize samples/call-centre.ts --vary agents=8..20 --minimize agents
//   npx passivate run samples/call-centre.ts --sweep agents=11..16 --replications 30 --html call-centre.html
import { Counter, Resource, defineModel, hold, hours, now, ratio, seconds, source, stream } from 'passivate';
import { formatOptimization, optimize } from 'passivate/experiment';

const model = defineModel({
  name: 'Call centre',
  parameters: {
    agents: 13,
    /** For each hour from opening time. */
    callsPerHour: [70, 130, 190, 210, 170, 140, 160, 180, 130, 80],
    meanTalk: 4,
    meanPatience: 3,
  },
  unit: 'minute',
  goal: { metric: 'share answered in 20 s.pooled', atLeast: 0.8 },
  headline: ['share who hang up.pooled', 'agents.wait.pooled.mean', 'agents.utilization'],
  labels: {
    'share answered in 20 s': { label: 'share of calls answered in 20 s', unit: '%' },
    'share who hang up': { label: 'share of callers who hang up', unit: '%' },
    agents: 'agents',
  },

  main({ agents: capacity, callsPerHour, meanTalk, meanPatience }) {
    const agents = new Resource({ name: 'agents', capacity });
    const calls = new Counter({ name: 'calls' });
    const prompt = new Counter();
    ratio(
      'share answered in 20 s',
      () => prompt.count,
      () => calls.count,
    );
    ratio(
      'share who hang up',
      () => agents.stats.timeouts,
      () => calls.count,
    );

    // The lines close after the last hour, and the run ends with the last call.
    const rates = [...callsPerHour, 0].map((calls, hour) => ({ at: hours(hour), rate: calls / hours(1) }));
    source(stream('calls').arrivals({ rates }), async function caller(dialled) {
      // Drawn on arrival, so that each caller is the same person in every scenario.
      const talk = stream('talk').lognormal({ mean: meanTalk, sd: 0.75 * meanTalk });
      const patience = stream('patience').exponential({ mean: meanPatience });
      calls.add();
      using agent = await agents.acquire({ timeout: patience });
      if (!agent) return;
      if (now() - dialled <= seconds(20)) prompt.add();
      await hold(talk);
    });
  },
});
export default model;

export async function callCentre(): Promise<void> {
  const result = await optimize(model, { space: { agents: { from: 8, to: 20 } }, minimize: ({ agents }) => agents });
  console.log(formatOptimization(result));
  console.log(`\nThe call centre needs ${result.best?.parameters.agents ?? 'more than 20'} agents.`);
}

if (require.main === module) void callCentre();
