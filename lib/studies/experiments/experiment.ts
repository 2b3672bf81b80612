import { type Model, defineModel, goalsOf } from '../../modelling/simulation/model';
import { Series } from '../judge/series';
import { type ExperimentResult, resultOf } from '../judge/result';
import { type ExperimentOptions, type Plan, planOf } from '../plan/plan';
import type { Warning } from '../run/warning';
import { inTurn } from './pump';
import { resample } from './resampling';
import { runStudy } from './run-study';

/** A metric that has not shown itself in this many runs, among them some of each scenario, is probably misspelt. */
const FIRST_RUNS = 10;

/** It is told the names of the metrics so far, if there are more runs to come. It may throw. */
type AfterFirstRuns = (known: string[]) => void;

/** Gives the runs of each scenario, and the doubts about them all. */
export async function followPlan(
  model: Model<object>,
  plan: Plan,
  options: Pick<ExperimentOptions<object>, 'runner' | 'signal' | 'onProgress'>,
  afterFirstRuns?: AfterFirstRuns,
): Promise<[all: Series[], doubts: Warning[]]> {
  const all = plan.scenarios.map((scenario) => new Series(scenario, plan, goalsOf(model)));
  const expected = new Map(all.map((series) => [series, series.runsExpected]));
  const progress = { done: 0, total: all.reduce((sum, series) => sum + series.runsExpected, 0) };
  const afterEach = (series: Series): void => {
    progress.done++;
    progress.total += series.runsExpected - expected.get(series)!;
    expected.set(series, series.runsExpected);
    options.onProgress?.({ ...progress });
    if (progress.done === Math.max(FIRST_RUNS, all.length * series.runsEach) && progress.done < progress.total)
      afterFirstRuns?.(all.flatMap(({ observations }) => observations.names()));
  };
  const study = { model, settings: plan.settings, scenarios: plan.scenarios.map(({ parameters }) => parameters) };
  const doubts = await runStudy(study, { ...options, repeatCheck: plan.repeatCheck }, async (pump) => {
    await pump.feed(inTurn(all.map((series) => [series, 0, plan.max * series.runsEach])), afterEach);
    await resample(pump, all, plan.resamples, (left) =>
      options.onProgress?.({ done: ++progress.done, total: progress.done + left }),
    );
    return all;
  });
  return [all, doubts];
}

export async function runExperiment(
  model: Model<object>,
  options: ExperimentOptions<object>,
  afterFirstRuns?: AfterFirstRuns,
): Promise<ExperimentResult> {
  const plan = planOf(model, options);
  return resultOf(model, plan, ...(await followPlan(model, plan, options, afterFirstRuns)));
}

/**
 * Replicates each scenario of a model, and gives an interval for every metric and for its differences from the
 * baseline. Replication r of every scenario uses the same streams. If the model fails, it rejects with a
 * `ReplicationError`.
 */
export async function experiment<P extends object>(
  model: Model<P>,
  options: ExperimentOptions<NoInfer<P>> = {},
): Promise<ExperimentResult<P>> {
  return (await runExperiment(defineModel(model), options)) as ExperimentResult<P>;
}
