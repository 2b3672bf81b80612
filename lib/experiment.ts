/**
 * Replications, scenarios and output analysis. Runs in Node, browsers and workers.
 *
 * @module passivate/experiment
 */
export { type BatchInterval, type Interval, batchMeans, interval, mser5 } from './experiment/analysis';
export { ReplicationError } from './experiment/errors';
export { experiment } from './experiment/experiment';
export type { ExperimentOptions, Precision, StudyOptions } from './experiment/plan';
export type { Profile } from './experiment/profile';
export type { Difference, ExperimentResult, MetricResult, ScenarioResult } from './experiment/result';
export { type InThreadOptions, type Runner, inThread } from './experiment/runner';
export { type SteadyStateOptions, type SteadyStateResult, steadyState } from './experiment/steady-state';
export { formatExperiment } from './experiment/summary';
export type { Warning } from './experiment/warnings';
export { type WarmUpOptions, suggestWarmUp } from './experiment/warm-up';
export { optimize } from './optimization/optimize';
export type { OptimizeOptions, OptimizeProgress, TolerantGoal } from './optimization/question';
export type { DesignResult, DesignEstimate } from './optimization/records';
export type { OptimizeResult } from './optimization/result';
export type { ValueRange } from './optimization/space';
export { formatOptimization } from './optimization/summary';
