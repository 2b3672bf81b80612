/**
 * Replications, scenarios and output analysis. Runs in Node, browsers and workers.
 *
 * @module passivate/experiment
 */
export { type BatchInterval, type Interval, batchMeans, interval, mser5 } from './studies/estimate/analysis';
export { ReplicationError } from './studies/run/errors';
export { experiment } from './studies/experiments/experiment';
export type { ExperimentOptions, StudyOptions, Sweep } from './studies/plan/plan';
export type { Precision } from './studies/plan/precision';
export type { MetricResult } from './studies/estimate/observations';
export type { Ends } from './studies/estimate/overall';
export type { Profile } from './studies/estimate/profile';
export type { GoalVerdict } from './studies/judge/goals';
export type { Verdict } from './studies/judge/verdict';
export type { Difference } from './studies/judge/differences';
export type { ExperimentResult, ScenarioResult } from './studies/judge/result';
export { type InThreadOptions, type Runner, inThread } from './studies/run/runner';
export { type SteadyStateOptions, type SteadyStateResult, steadyState } from './studies/experiments/steady-state';
export { formatExperiment } from './studies/word/text';
export type { Warning } from './studies/run/warning';
export { type WarmUpOptions, suggestWarmUp } from './studies/experiments/warm-up';
export { optimize } from './studies/optimization/optimize';
export type { OptimizeOptions, OptimizeProgress, TolerantGoal, Varied } from './studies/optimization/question';
export type { DesignResult, DesignEstimate } from './studies/optimization/records';
export type { DataDoubts } from './studies/optimization/real-system';
export type { OptimizeResult } from './studies/optimization/result';
export type { ValueRange } from './modelling/simulation/ranges';
export type { ByPath, Settings } from './studies/plan/parameters';
export { formatOptimization } from './studies/optimization/summary';
export { type ValidateOptions, type ValidationResult, validate } from './studies/validation/validate';
export type { Agreement } from './studies/validation/agreement';
export type { Observed } from './studies/validation/record';
export { formatValidation } from './studies/validation/summary';
