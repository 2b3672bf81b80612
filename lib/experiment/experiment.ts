import pDefer from 'p-defer';
import type { AbortSignalLike } from '../running/run';
import { type Model, defineModel } from '../simulation/model';
import { ReplicationError } from './errors';
import { type ExperimentOptions, planOf } from './plan';
import { repeatJob, repeatabilityWarnings } from './repeatability';
import { type ExperimentResult, resultOf } from './result';
import { type Session, inThread } from './runner';
import { Series } from './series';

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
          if (over) return;
          underWay--;
          series.record(run, outcome);
          if (series.finished) unfinished.delete(series);
          if (onProgress) report(series);
          if (unfinished.size === 0) end.resolve();
          else if (!over && !signal?.aborted) fill();
        })
        .catch(fail);
    }
  };
  const fail = (error: unknown): void => {
    over = true;
    end.reject(error);
  };
  try {
    await unlessAborted(signal, () => (fill(), end.promise));
  } finally {
    over = true;
  }
}

async function unlessAborted<T>(signal: AbortSignalLike | undefined, work: () => Promise<T>): Promise<T> {
  const aborted = pDefer<never>();
  const abort = (): void =>
    aborted.reject(Object.assign(new Error('The experiment was aborted.'), { name: 'AbortError' }));
  signal?.addEventListener('abort', abort);
  try {
    if (signal?.aborted) abort();
    return await (signal?.aborted ? aborted.promise : Promise.race([work(), aborted.promise]));
  } finally {
    signal?.removeEventListener('abort', abort);
  }
}

/** It comes after all the runs, so that whatever it does to a model's state cannot change their numbers. */
async function repeatRuns(session: Session, all: Series[]): Promise<string[]> {
  const job = session.watched ? undefined : repeatJob(all.map((series) => series.evidence));
  if (job === undefined) return [];
  const outcome = await session.run(job);
  if (!('failure' in outcome)) return outcome.warnings;
  throw new ReplicationError(
    all.find(({ scenario }) => scenario.parameters === job.parameters)!.scenario.name,
    job,
    outcome.failure,
  );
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
  const all = plan.scenarios.map((scenario) => new Series(scenario, plan, checked.goal));
  const scenarios = plan.scenarios.map((scenario) => scenario.parameters);
  const session = await (options.runner ?? inThread()).open({ model: checked, settings: plan.settings, scenarios });
  let fromRepeats: string[] = [];
  try {
    await drive(session, all, options);
    if (plan.repeatCheck) fromRepeats = await unlessAborted(options.signal, () => repeatRuns(session, all));
  } finally {
    await session.close();
  }
  const evidence = all.map((series) => series.evidence);
  const doubts = [...repeatabilityWarnings(evidence, fromRepeats), ...(session.warnings?.() ?? [])];
  return resultOf(checked, plan, all, doubts) as ExperimentResult<P>;
}
