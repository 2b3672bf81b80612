import pDefer from 'p-defer';
import type { Job, Outcome } from '../experiment/job';
import { replicate } from '../experiment/replication';
import * as check from '../kernel/check';
import type { AbortSignalLike } from '../kernel/run';
import type { Model } from '../simulation/model';
import type { RedisOptions } from './redis';
import { type Edition, Link, mismatch } from './redis-link';
import { withStrayErrors } from './stray-errors';

/** A job whose worker has not been heard from for this long goes to another. */
const LOCK_MS = 8000;

/**
 * Runs the jobs of `redisRunner` for one model, from `loadModel`, one at a time until `signal` aborts. A job is
 * data only: a worker runs no code but this model, and refuses a job made for other source or another version.
 * While a job runs, an unhandled rejection in this program is taken for the model's, and fails that job.
 */
export async function redisWorker(
  model: Model<object>,
  options: RedisOptions & { signal?: AbortSignalLike },
): Promise<void> {
  check.options('redisWorker', options, ['url', 'log', 'signal']);
  const { url, log, signal } = options;
  const link = new Link(url, model);
  const refused = new Set<string>();
  await link.open('worker', (experiment) => {
    const reason = mismatch(link.edition, experiment);
    if (reason === undefined || refused.has(experiment.id)) return;
    refused.add(experiment.id);
    log?.(`Refused the jobs of an experiment: ${reason}.`);
  });

  const stopped = pDefer<void>();
  const halt = new AbortController();
  const runJob = async ({ data }: { data: Edition & { job: Job } }): Promise<Outcome> => {
    const reason = mismatch(link.edition, data);
    if (reason !== undefined) throw new Error(`refused, because ${reason}`);
    const outcome = await withStrayErrors(() => replicate(model, data.job, { signal: halt.signal }));
    // An aborted job is left unanswered, so that its lock runs out and another worker takes it.
    return halt.signal.aborted ? pDefer<never>().promise : outcome;
  };
  const settings = { connection: link.client, lockDuration: LOCK_MS, stalledInterval: 1000, maxStalledCount: 5 };
  const worker = new link.bullmq.Worker(link.queue, runJob, settings);
  // The link reports an outage once it has lasted.
  worker.on('error', () => undefined);
  log?.(`Ready for jobs of ${model.name}.`);

  const stop = (): void => stopped.resolve();
  signal?.addEventListener('abort', stop);
  try {
    if (!signal?.aborted) await Promise.race([stopped.promise, link.lost]);
  } finally {
    signal?.removeEventListener('abort', stop);
    halt.abort();
    await link.closeAfter(worker.close(true));
  }
}
