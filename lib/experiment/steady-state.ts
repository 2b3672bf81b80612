// Studies of the long run: a run is cut into windows of equal time, each with statistics of its own.
import * as check from '../base/check';
import { type Model, defineModel } from '../simulation/model';
import { some } from '../simulation/text';
import { type BatchInterval, batchInterval, checkConfidence, interval, mser5 } from './analysis';
import { unknownMetric } from './errors';
import { prepare } from './job';
import { type StudyOptions, checkParameters, studySettings } from './plan';

/** Options of `steadyState`. */
export interface SteadyStateOptions<P> extends StudyOptions<P> {
  /** Replaces the model's `warmUp`. */
  warmUp?: number;
  /** Default 20. */
  batches?: number;
  /** Default 0.95. */
  confidence?: number;
}

/** The result of `steadyState`. */
export interface SteadyStateResult {
  /** The length of each batch, in the model's unit. A count is per batch. */
  batchLength: number;
  metrics: Record<string, BatchInterval>;
  warnings: string[];
}

/** Options of `suggestWarmUp`. */
export interface WarmUpOptions<P> extends StudyOptions<P> {
  /** The metric that has to settle, such as `'teller.waiting.mean'`. */
  metric: string;
  /** How many runs are averaged. Default 5. */
  replications?: number;
}

const WARM_UP_WINDOWS = 500;

async function inWindows<P>(
  model: Model<object>,
  options: StudyOptions<P> & { warmUp?: number },
  replication: number,
  count: number,
): Promise<{ length: number; windows: Map<string, number>[]; warnings: string[] }> {
  const settings = studySettings(model, options);
  const { until, warmUp } = settings;
  if (until === null) throw new TypeError('A study of the long run needs until, in the model or in the options.');
  const parameters = { ...model.parameters, ...checkParameters(model, 'parameters', options.parameters) };
  const sim = prepare(model, { ...settings, parameters, replication });
  const since = sim.now + warmUp;
  const length = check.positive('until, less the warm-up,', until - since) / count;
  const windows: Map<string, number>[] = [];
  for (let i = 1; i <= count; i++) {
    const { reason, time } = await sim.run({ until: i === count ? until : since + i * length });
    if (reason === 'stopped') throw new RangeError(`The model called stop() at ${time}, before until, ${until}.`);
    windows.push(new Map(Object.entries(sim.report().metrics)));
    sim.resetStatistics();
  }
  return { length, windows, warnings: sim.report().warnings };
}

/** Batch means: one long run, cut after its warm-up into batches of equal time, gives an interval for every metric. */
export async function steadyState<P extends object>(
  model: Model<P>,
  options: SteadyStateOptions<NoInfer<P>> = {},
): Promise<SteadyStateResult> {
  check.options('steadyState', options, ['parameters', 'seed', 'until', 'warmUp', 'batches', 'confidence']);
  const batches = check.whole('batches', options.batches ?? 20, 2);
  const confidence = checkConfidence(options.confidence);
  const { length, windows, warnings } = await inWindows(defineModel(model), options, 0, batches);
  const metrics = [...new Set(windows.flatMap((window) => [...window.keys()]))].map((name): [string, BatchInterval] => [
    name,
    batchInterval(
      windows.flatMap((window) => window.get(name) ?? []),
      confidence,
    ),
  ]);
  const correlated = metrics.filter(
    ([name, each]) => name.endsWith('.mean') && each.correlation > 2 / Math.sqrt(each.n),
  );
  if (correlated.length > 0) {
    const names = some(correlated.map(([name]) => name));
    warnings.push(`The batches of ${names} are correlated, so the intervals are too narrow. Run for longer.`);
  }
  return { batchLength: length, metrics: Object.fromEntries(metrics), warnings };
}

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
    const run = await inWindows(defineModel(model), { ...options, warmUp: 0 }, replication, WARM_UP_WINDOWS);
    length = run.length;
    run.windows.forEach((window, i) => {
      for (const name of window.keys()) known.add(name);
      if (window.has(metric)) values[i].push(window.get(metric)!);
    });
  }
  if (!known.has(metric)) throw unknownMetric(metric, known);
  const filled = [...values.keys()].filter((i) => values[i].length > 0);
  if (filled.length < 50)
    throw new RangeError(`${metric} has a value in only ${filled.length} windows. Run for longer.`);
  const { drop, settled } = mser5(filled.map((i) => interval(values[i]).mean));
  return { warmUp: drop === 0 ? 0 : filled[drop] * length, settled };
}
