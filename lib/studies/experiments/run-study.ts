// What every study does around its runs: it opens a runner, heeds a signal, and checks that the runs repeat.
import pDefer from 'p-defer';
import type { AbortSignalLike } from '../../core/execution/run';
import { aboutRealWork } from '../judge/data-doubts';
import { repeatJob, repeatabilityWarnings } from '../judge/repeatability';
import type { Series } from '../judge/series';
import { ReplicationError, abortError } from '../run/errors';
import { type Runner, type Session, type Study, inThread } from '../run/runner';
import type { Warning } from '../run/warning';
import { Pump } from './pump';

async function unlessAborted<T>(signal: AbortSignalLike | undefined, work: () => Promise<T>): Promise<T> {
  const aborted = pDefer<never>();
  const abort = (): void => aborted.reject(abortError('The experiment'));
  signal?.addEventListener('abort', abort);
  try {
    if (signal?.aborted) abort();
    return await (signal?.aborted ? aborted.promise : Promise.race([work(), aborted.promise]));
  } finally {
    signal?.removeEventListener('abort', abort);
  }
}

/** It comes after all the runs, so that whatever it does to a model's state cannot change their numbers. */
async function repeatFirstRun(session: Session, all: Series[]): Promise<string[]> {
  const job = repeatJob(all.map((series) => series.evidence));
  if (job === undefined) return [];
  const outcome = await session.run(job);
  if (!('failure' in outcome)) return outcome.warnings;
  const { scenario } = all.find(({ evidence }) => evidence.repeat?.job === job)!;
  throw new ReplicationError(scenario.name, job, outcome.failure);
}

/** `work` makes the runs, and gives the series that they went into. This gives the doubts about them all. */
export async function runStudy(
  study: Study,
  { runner = inThread(), signal, repeatCheck }: { runner?: Runner; signal?: AbortSignalLike; repeatCheck: boolean },
  work: (pump: Pump) => Promise<Series[]>,
): Promise<Warning[]> {
  const session = await runner.open(study);
  let all: Series[];
  let fromRepeats: string[] = [];
  try {
    all = await unlessAborted(signal, () => work(new Pump(session, signal)));
    if (repeatCheck) fromRepeats = await unlessAborted(signal, () => repeatFirstRun(session, all));
  } finally {
    await session.close();
  }
  const evidence = all.map((series) => series.evidence);
  return [...repeatabilityWarnings(evidence, fromRepeats), ...aboutRealWork(all), ...(session.warnings?.() ?? [])];
}
