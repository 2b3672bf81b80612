import type { ExperimentResult } from '../../studies/judge/result';
import { experimentOnBest, isOptimization } from '../../studies/optimization/reading';
import type { OptimizeResult } from '../../studies/optimization/result';
import { isValidation } from '../../studies/validation/summary';
import type { ValidationResult } from '../../studies/validation/validate';

/** What `experiment`, `optimize` or `validate` gives. */
export type StudyResult = ExperimentResult | OptimizeResult | ValidationResult;

/** The runs that can be watched again; `undefined` if no design was chosen. */
export function runsOf(result: StudyResult): ExperimentResult | undefined {
  if (isValidation(result)) return result.experiment;
  return isOptimization(result) ? experimentOnBest(result) : result;
}
