/**
 * Replications, scenarios and output analysis. Runs in Node, browsers and workers.
 *
 * @module passivate/experiment
 */
export { type BatchInterval, type Interval, batchMeans, interval, mser5 } from './analysis';
export { ReplicationError } from './errors';
export { experiment } from './experiment';
export type { ExperimentOptions, Precision, StudyOptions } from './plan';
export type { Profile } from './profile';
export type { Difference, ExperimentResult, MetricResult, ScenarioResult } from './result';
export { type InThreadOptions, type Runner, inThread } from './runner';
export { type SteadyStateOptions, type SteadyStateResult, steadyState } from './steady-state';
export { formatExperiment } from './summary';
export type { Warning } from './warnings';
export { type WarmUpOptions, suggestWarmUp } from './warm-up';
