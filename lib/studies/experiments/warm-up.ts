import * as check from '../../core/base/check';
import { type Model, defineModel } from '../../modelling/simulation/model';
import { batchMeans, interval, lagCorrelation, mser5 } from '../estimate/analysis';
import type { StudyOptions } from '../plan/plan';
import { UnknownMetric } from '../run/unknown-metric';
import { inWindows } from './windows';

/** Options of `suggestWarmUp`. */
export interface WarmUpOptions<P> extends StudyOptions<P> {
  /** The metric that has to settle, such as `'teller.waiting.mean'`. */
  metric: string;
  /** How many runs are averaged. Default 5. */
  replications?: number;
}

const WARM_UP_WINDOWS = 500;
/** The correlation between one twenty-fifth of a settled run and the next. A random walk has about 0.8. */
const MOST_MEMORY = 0.5;

/**
 * A warm-up by MSER-5, on the means of `metric` in 500 windows of a few runs with no warm-up. If `settled` is
 * false the runs are too short to tell, or the model has no steady state.
 */
export async function suggestWarmUp<P extends object>(
  model: Model<P>,
  options: WarmUpOptions<NoInfer<P>>,
): Promise<{ warmUp: number; settled: boolean }> {
  check.options('suggestWarmUp', options, ['metric', 'replications', 'parameters', 'seed', 'until']);
  const metric = check.text('metric', options.metric);
  const replications = check.whole('replications', options.replications ?? 5, 1);
  const values = Array.from({ length: WARM_UP_WINDOWS }, (): number[] => []);
  const known = new Set<string>();
  let length = 0;
  for (let replication = 0; replication < replications; replication++) {
    const run = await inWindows(defineModel(model), { ...options, warmUp: 0 }, replication, WARM_UP_WINDOWS, 1);
    length = run.length;
    run.windows.forEach(({ metrics }, i) => {
      const window = new Map(Object.entries(metrics));
      for (const name of window.keys()) known.add(name);
      if (window.has(metric)) values[i].push(window.get(metric)!);
    });
  }
  if (!known.has(metric)) throw new UnknownMetric(metric, known);
  const filled = [...values.keys()].filter((i) => values[i].length > 0);
  if (filled.length < 50)
    throw new RangeError(`${metric} has a value in only ${filled.length} windows. Run for longer.`);
  const means = filled.map((i) => interval(values[i]).mean);
  const { drop, settled } = mser5(means);
  // A queue at or above its capacity wanders, and any stretch of that can pass for level. It never forgets, though.
  const forgets = lagCorrelation(batchMeans(means.slice(drop), { batches: 25 }).values) < MOST_MEMORY;
  return { warmUp: drop === 0 ? 0 : filled[drop] * length, settled: settled && forgets };
}
