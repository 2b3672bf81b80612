// What is told of a replication that has failed.
import { loopOf } from '../../core/execution/event-loop';
import { ProcessError, messageOf } from '../../core/kernel/errors';
import { MissingAwait } from '../../core/kernel/missing-await';
import type { Model } from '../../modelling/simulation/model';
import type { Simulation } from '../../modelling/simulation/simulation';
import type { Failure, Job } from './job';
import { rerun } from './rerun';

/** Runs the job again, taking the stack of every call in the event at which it failed. */
async function locate(model: Model<object>, job: Job, { executive }: Simulation): Promise<ProcessError | undefined> {
  const { events, failure } = executive;
  if (loopOf(executive).hasDoneRealWork) return undefined;
  const watch = (sim: Simulation): void => loopOf(sim.executive).logCallSites(events);
  const again = await rerun(model, job, { watch, events }).catch((error: unknown) => error);
  const isSame =
    again instanceof ProcessError && again.time === failure!.time && again.process?.name === failure!.process?.name;
  return isSame && again.site !== undefined ? again : undefined;
}

export async function failureOf(error: unknown, sim: Simulation, model: Model<object>, job: Job): Promise<Failure> {
  let inProcess = error instanceof ProcessError ? error : undefined;
  if (inProcess?.cause instanceof MissingAwait && inProcess.site === undefined) {
    inProcess = (await locate(model, job, sim)) ?? inProcess;
  }
  const { site, cause = error, process } = inProcess ?? {};
  const message = messageOf(inProcess ?? error).slice(site === undefined ? 0 : `${site}: `.length);
  // With a site, the stack would only point at the later call that showed the mistake.
  const stack = site === undefined ? (cause as { stack?: string } | null)?.stack : undefined;
  return { message, process: process?.name, time: sim.now, stack, site };
}
