import { runStudy } from '../experiments/run-study';
import { type Model, defineModel } from '../../modelling/simulation/model';
import { Evaluator } from './evaluator';
import { type OptimizeOptions, questionOf } from './question';
import { type Rivals, resampleChoice } from './real-system';
import { type OptimizeResult, optimizeResultOf } from './result';
import { type Decision, smallSpace, throughLargeSpace, throughSmallSpace } from './stages';

/**
 * Finds the best design that meets the goals, and says how sure that is. Runs go only to designs that are still in
 * contention. A small space is gone through in full, and a large one is searched. If the model fails in a design, it
 * rejects with a `ReplicationError`.
 */
export async function optimize<P extends object>(
  model: Model<P>,
  options: OptimizeOptions<NoInfer<P>>,
): Promise<OptimizeResult<P>> {
  const question = questionOf(defineModel(model), options as OptimizeOptions<object>);
  const points = smallSpace(question);
  // A folder of stored runs is tied only to what does not vary, so that it also serves a wider space or other goals.
  const study = { model: question.model, settings: question.settings, scenarios: [{ optimize: question.space.fixed }] };
  let evaluator!: Evaluator;
  let decision!: Decision;
  let rivals!: Rivals;
  const doubts = await runStudy(study, { ...options, repeatCheck: question.repeatCheck }, async (pump) => {
    evaluator = new Evaluator(question, pump, options.onProgress);
    decision = await (points ? throughSmallSpace(evaluator, points) : throughLargeSpace(evaluator));
    evaluator.requireMetrics(!decision.isSettled);
    rivals = await resampleChoice(evaluator, decision);
    return evaluator.tried.map(({ series }) => series);
  });
  return optimizeResultOf(evaluator, decision, rivals, points?.length, doubts) as OptimizeResult<P>;
}
