import pDefer from 'p-defer';
import { type Model, defineModel } from '../../modelling/simulation/model';
import { runStudy } from './run-study';
import { type ExperimentOptions, planOf } from '../plan/plan';
import { type ExperimentResult, resultOf } from '../judge/result';
import type { Session } from '../run/runner';
import { Series } from '../estimate/series';

/** Runs in turn from each unfinished scenario, so that all advance together. */
function* runsOf(all: Series[]): Generator<[Series, number], void> {
  for (let open = all; open.length > 0;) {
    const still: Series[] = [];
    for (const series of open) {
      const run = series.issue();
      if (run === undefined) continue;
      still.push(series);
      yield [series, run];
    }
    open = still;
  }
}

/** Keeps the session full until every series has finished. */
async function drive<P>(session: Session, all: Series[], { signal, onProgress }: ExperimentOptions<P>): Promise<void> {
  const end = pDefer<void>();
  const runs = runsOf(all);
  const shares = new Map(all.map((series) => [series, { done: 0, total: series.runsExpected }]));
  const progress = { done: 0, total: all.reduce((sum, series) => sum + series.runsExpected, 0) };
  const unfinished = new Set(all);
  let underWay = 0;
  let over = false;

  const report = (series: Series): void => {
    const [before, share] = [shares.get(series)!, { done: series.runsDone, total: series.runsExpected }];
    shares.set(series, share);
    progress.done += share.done - before.done;
    progress.total += share.total - before.total;
    onProgress!({ ...progress });
  };
  const fill = (): void => {
    while (underWay < session.capacity) {
      const next = runs.next();
      if (next.done) return;
      const [series, run] = next.value;
      underWay++;
      session
        .run(series.job(run))
        .then((outcome) => {
          if (over || signal?.aborted) return;
          underWay--;
          series.record(run, outcome);
          if (series.finished) unfinished.delete(series);
          if (onProgress) report(series);
          if (unfinished.size === 0) end.resolve();
          else if (!signal?.aborted) fill();
        })
        .catch(fail);
    }
  };
  const fail = (error: unknown): void => {
    over = true;
    end.reject(error);
  };
  fill();
  await end.promise;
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
  const checked: Model<object> = defineModel(model);
  const plan = planOf(checked, options);
  const all = plan.scenarios.map((scenario) => new Series(scenario, plan, checked.goal ? [checked.goal] : []));
  const scenarios = plan.scenarios.map((scenario) => scenario.parameters);
  const doubts = await runStudy(
    { model: checked, settings: plan.settings, scenarios },
    { ...options, repeatCheck: plan.repeatCheck },
    (session) => drive(session, all, options).then(() => all),
  );
  return resultOf(checked, plan, all, doubts) as ExperimentResult<P>;
}
