// What is told of a replication that has failed.
import { context } from '../../core/kernel/context';
import { ProcessError, messageOf } from '../../core/kernel/errors';
import { ignore } from '../../core/kernel/microtasks';
import { MissingAwait } from '../../core/kernel/missing-await';
import { loopOf } from '../../core/execution/event-loop';
import type { Model } from '../../modelling/simulation/model';
import type { Simulation } from '../../modelling/simulation/simulation';
import { type Failure, type Job, prepare } from './job';
import { provenances } from './provenance';
import { quietly, wear } from './stand-ins';

/** Runs the job again, taking the stack of every call in the event at which it failed. */
async function replay(model: Model<object>, job: Job, failed: Simulation): Promise<ProcessError | undefined> {
  const { events, failure } = failed.executive;
  const sim = prepare(model, job);
  loopOf(sim.executive).logCallSites(events);
  const run = (): Promise<unknown> => sim.run({ until: () => sim.executive.events > events }).catch(ignore);
  await quietly(sim.executive, run);
  const again = sim.executive.failure;
  const isSame = again?.time === failure!.time && again.process?.name === failure!.process?.name;
  return isSame && again.site !== undefined ? again : undefined;
}

/** A fresh copy comes first, since the run may have changed state that the model keeps outside `main`. */
async function locate(model: Model<object>, job: Job, failed: Simulation): Promise<ProcessError | undefined> {
  const takeOff = wear({ applies: () => context.executive === null });
  const loading = provenances.get(model.main)?.reload();
  const copy = loading && (await loading);
  takeOff();
  return (copy && (await replay({ ...model, main: copy.main }, job, failed))) ?? replay(model, job, failed);
}

/** @internal */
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
