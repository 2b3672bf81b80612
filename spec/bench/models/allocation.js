// What a model allocates for each unit of its work, once V8 has optimized it.
const { Session } = require('node:inspector/promises');
const { GCProfiler, getHeapStatistics, setFlagsFromString } = require('node:v8');

const used = ({ heapStatistics }) => heapStatistics.usedHeapSize;

/** The growth of the heap, and all that was collected meanwhile. */
exports.bytes = async (run) => {
  await run();
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  const work = await run();
  const grown = getHeapStatistics().used_heap_size - before;
  const collected = profiler.stop().statistics.reduce((sum, each) => sum + used(each.beforeGC) - used(each.afterGC), 0);
  return { cost: (grown + collected) / work, work };
};

/** V8's sampling profiler takes every object if its interval is shorter than any, and none are allocated together. */
exports.objects = async (run) => {
  setFlagsFromString('--no-turbo-allocation-folding');
  for (let i = 0; i < 10; i++) await run();
  const session = new Session();
  session.connect();
  const collected = { includeObjectsCollectedByMajorGC: true, includeObjectsCollectedByMinorGC: true };
  await session.post('HeapProfiler.startSampling', { samplingInterval: 1, ...collected });
  const work = await run();
  const { profile } = await session.post('HeapProfiler.stopSampling');
  return { cost: profile.samples.length / work, work };
};
