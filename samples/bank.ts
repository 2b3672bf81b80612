// A bank whose customers leave after ten minutes in the line.
import { Resource, defineModel, hold, spawn, stream } from 'passivate';
import { experiment, formatExperiment } from 'passivate/experiment';

const bank = defineModel({
  name: 'bank',
  parameters: { tellers: 2, meanGap: 3, meanService: 5, patience: 10 },
  unit: 'minute',
  until: 480,
  warmUp: 60,
  labels: { teller: 'the tellers', 'teller.timeouts': 'customers who leave the line' },
  async main({ tellers, meanGap, meanService, patience }) {
    const teller = new Resource({ name: 'teller', capacity: tellers });

    async function customer(needs: number): Promise<void> {
      using grant = await teller.acquire({ timeout: patience });
      if (grant) await hold(needs);
    }

    for (;;) {
      await hold(stream('arrivals').exponential({ mean: meanGap }));
      spawn(customer, stream('service').exponential({ mean: meanService }));
    }
  },
});
export default bank;

if (require.main === module) {
  void experiment(bank, { sweep: { tellers: [2, 3] }, replications: 30 }).then((result) => {
    console.log(formatExperiment(result));
  });
}
