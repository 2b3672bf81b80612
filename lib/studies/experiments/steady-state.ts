// Batch means: intervals for the long run, from one run.
import * as check from '../../core/base/check';
import { figure, some } from '../../core/base/text';
import type { Metric } from '../../modelling/simulation/catalogue';
import { type Model, defineModel, goalsOf } from '../../modelling/simulation/model';
import { type BatchInterval, batchMeans, interval, lagCorrelation } from '../estimate/analysis';
import { type MetricEstimate, Observations, fillOptional } from '../estimate/observations';
import { allowingForSkew, boundsOf } from '../estimate/skew';
import { aboutConfidence, aboutKeys } from '../judge/slips';
import { parametersOf } from '../plan/parameters';
import { type StudyOptions, checkConfidence } from '../plan/plan';
import { checkWidth, describeWidth, excessWidth } from '../plan/precision';
import { UnknownMetric } from '../run/unknown-metric';
import { type RunWindow, inWindows } from './windows';

/** Options of `steadyState`. */
export interface SteadyStateOptions<P> extends StudyOptions<P> {
  /** Replaces the model's `warmUp`. */
  warmUp?: number;
  /** Default 20. */
  batches?: number;
  /** Default 0.95. */
  confidence?: number;
  /**
   * Doubles the length of the run until the batches of `metric` are unrelated, and its interval is as narrow as
   * `relative` or `absolute` asks, if one is given. It stops at `maxUntil`, by default 64 times the first length.
   */
  precision?: { metric: string; relative?: number; absolute?: number; maxUntil?: number };
}

/** The result of `steadyState`. */
export interface SteadyStateResult {
  /** The length of each batch, in the model's unit. A count is per batch. */
  batchLength: number;
  /** When the run ended. With `precision` it may be later than was given. */
  until: number;
  /** A quantile is that of the whole run. */
  metrics: Record<string, BatchInterval>;
  /** Only with the option `precision`: false if `maxUntil` came first. */
  reached?: boolean;
  warnings: string[];
}

const OPTIONS = ['parameters', 'seed', 'until', 'warmUp', 'batches', 'confidence', 'precision'];

/** Each batch is also looked at in this many parts, whose number makes a far sharper test of correlation. */
const PARTS = 8;
/** Above this correlation between parts, a batch is under about ten times the system's memory. Set by the calibration. */
const MOST_CORRELATION = 0.47;
/** A run that is lengthened until it passes tends to pass when it has had no bad spell, so its test is harder. */
const MOST_CORRELATION_TO_STOP = 0.3;

/** The mean of a tally or a level in each part of each window. */
function partMeans({ collector: owner, isTypical, slot }: Metric, windows: RunWindow[]): number[] {
  if (!isTypical || slot !== undefined) return [];
  return windows.flatMap(({ steps }) =>
    steps.flatMap((step, i) => {
      const gain = (figure: string): number => step[`${owner}.${figure}`] - (steps[i - 1]?.[`${owner}.${figure}`] ?? 0);
      const mean = `${owner}.area` in step ? gain('area') : gain('sum') / gain('count');
      return Number.isFinite(mean) ? mean : [];
    }),
  );
}

function areRelated(metric: Metric, { n, correlation }: BatchInterval, windows: RunWindow[], most: number): boolean {
  if (correlation > 2.5 / Math.sqrt(n)) return true;
  const parts = partMeans(metric, windows);
  if (parts.length < 5 * PARTS || lagCorrelation(parts) <= most) return false;
  // The parts of a daily cycle are related too, but then whole batches vary less than their parts would suggest.
  const wholes = batchMeans(parts, { batches: Math.floor(parts.length / PARTS) });
  return PARTS * wholes.sd ** 2 > 1.3 * interval(parts).sd ** 2;
}

function longRun(name: string, observations: Observations, confidence: number): MetricEstimate | undefined {
  const own = observations.estimate(name, confidence, 0);
  if (own === undefined || own.pooled) return own;
  const metric = observations.catalogue.get(name);
  const pooled =
    metric.kind === 'tally' || metric.percentile
      ? observations.estimate(metric.with({ isPooled: true }), confidence, 0)
      : undefined;
  // The mean of the batches' quantiles is not a quantile of anything.
  if (pooled && metric.percentile) return pooled.measure ? own : pooled;
  // A batch with more observations has higher ones as a rule, so the mean of the batches' means is a little low.
  const { low, high } = pooled ?? allowingForSkew(own, confidence, boundsOf(own.values));
  return { ...own, low: low < own.low ? low : own.low, high: high > own.high ? high : own.high };
}

async function analyse<P>(
  model: Model<object>,
  options: SteadyStateOptions<P>,
  batches: number,
  confidence: number,
): Promise<SteadyStateResult & { doubted: string[] }> {
  const { length, windows, warnings } = await inWindows(model, options, 0, batches, PARTS);
  warnings.push(
    ...[...aboutConfidence(confidence), ...aboutKeys(model, [parametersOf(model, options)])].map(
      ({ message }) => message,
    ),
  );
  const observations = new Observations(batches);
  for (const window of windows) observations.add([window]);
  fillOptional([observations]);
  const watched = options.precision?.metric;
  const decisive = [...goalsOf(model).map(({ metric }) => metric), watched, ...(model.headline ?? [])];
  const alike: string[] = [];
  const estimates = observations.names().flatMap((name): [string, BatchInterval][] => {
    const estimate = longRun(name, observations, confidence);
    if (estimate === undefined) return [];
    const { n, mean, sd, low, high, values } = estimate;
    if (name === watched && observations.areAlike(name, estimate)) {
      warnings.push(
        `${name} was ${figure(mean)} in every batch, but the model is random, and a rare spell may differ. Run for longer.`,
      );
      alike.push(name);
    }
    return [[name, { n, mean, sd, low, high, values, correlation: lagCorrelation(values) }]];
  });

  const varying = estimates.filter(([, { sd }]) => sd > 0);
  const unreset = varying.flatMap(([name]) => (windows.every((window) => window.unreset.includes(name)) ? name : []));
  // Quantiles and the like are as related as the mean beside them, which is enough to name.
  const isMain = ({ isMain, figure }: Metric): boolean => isMain && figure !== 'count';
  const { catalogue } = observations;
  const related = varying.flatMap(([name, each]) =>
    (isMain(catalogue.get(name)) || decisive.includes(name)) &&
    !unreset.includes(name) &&
    areRelated(catalogue.get(name), each, windows, name === watched ? MOST_CORRELATION_TO_STOP : MOST_CORRELATION)
      ? name
      : [],
  );
  if (related.length > 0) {
    warnings.push(
      `The batches of ${some(related)} are correlated, so the run is too short and the intervals are too narrow. Run for longer, or give a precision.`,
    );
  }
  if (unreset.length > 0) {
    warnings.push(
      `${some(unreset)} did not start afresh with each batch. If that is from totals in the model's own variables, the interval is much too narrow. Count with a Counter or a Tally.`,
    );
  }
  const until = options.until ?? model.until!;
  return {
    batchLength: length,
    until,
    metrics: Object.fromEntries(estimates),
    warnings,
    doubted: [...related, ...unreset, ...alike],
  };
}

/** Batch means: one long run, cut after its warm-up into batches of equal time, gives an interval for every metric. */
export async function steadyState<P extends object>(
  model: Model<P>,
  options: SteadyStateOptions<NoInfer<P>> = {},
): Promise<SteadyStateResult> {
  check.options('steadyState', options, OPTIONS);
  if (model?.slots && model.slots.period === undefined)
    throw new TypeError('steadyState needs slots to have a period, since a slot that comes only once has no long run.');
  const batches = check.whole('batches', options.batches ?? 20, 2);
  const confidence = checkConfidence(options.confidence);
  const { precision } = options;
  if (precision !== undefined) check.options('precision', precision, ['metric', 'relative', 'absolute', 'maxUntil']);
  const width = precision && checkWidth(precision);
  let maxUntil = precision?.maxUntil === undefined ? undefined : check.finite('precision.maxUntil', precision.maxUntil);
  // The first length to pass is often one that missed a bad spell, so a lengthened run has to pass twice running.
  let hasPassed = true;
  for (let { until } = options; ;) {
    const { doubted, ...result } = await analyse(defineModel(model), { ...options, until }, batches, confidence);
    if (width === undefined) return result;
    if (!Object.hasOwn(result.metrics, width.metric))
      throw new UnknownMetric(width.metric, Object.keys(result.metrics));
    const { mean, low, high } = result.metrics[width.metric];
    const half = Math.max(high - mean, mean - low);
    const isNarrow = (width.relative ?? width.absolute) === undefined || excessWidth(mean, half, width) <= 1;
    const reached = isNarrow && !doubted.includes(width.metric);
    const length = batches * result.batchLength;
    maxUntil ??= result.until + 63 * length;
    if (!(reached && hasPassed) && result.until < maxUntil) {
      hasPassed = reached;
      until = Math.min(maxUntil, result.until + length);
      continue;
    }
    if (!isNarrow)
      result.warnings.push(
        `The run was ended at ${result.until}, where ${width.metric} ${describeWidth(mean, half, width)}. Raise maxUntil, or ask for less.`,
      );
    return { ...result, reached };
  }
}
