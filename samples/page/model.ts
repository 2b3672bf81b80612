import { Resource, arrivals, defineModel, hold, source, stream } from 'passivate';

export default defineModel({
  name: 'Bank',
  parameters: { tellers: 2, meanGap: 2, meanService: 3.6, patience: 8, walkIns: [] as number[] },
  unit: 'minute',
  until: 240,

  main({ tellers, meanGap, meanService, patience, walkIns }) {
    const desks = new Resource({ name: 'tellers', capacity: tellers });

    async function customer(): Promise<void> {
      const needs = stream('service').exponential({ mean: meanService });
      using teller = await desks.acquire({ timeout: patience });
      if (teller) await hold(needs);
    }

    source(arrivals({ rate: 1 / meanGap }), customer).name = 'next arrival';
    source(walkIns, function walkIn() {
      return desks.use(meanService);
    });
  },
});
