import { loopOf } from '../../core/execution/event-loop';
import type { AbortSignalLike, RunOptions } from '../../core/execution/run';
import { messageOf } from '../../core/kernel/errors';
import { FittedInputs } from '../../modelling/random/fitted';
import { OwnSeeds } from '../../modelling/random/own-seeds';
import { metricsOf } from '../../modelling/simulation/metrics';
import type { Model } from '../../modelling/simulation/model';
import { warningsIn } from '../../modelling/simulation/report';
import type { Simulation } from '../../modelling/simulation/simulation';
import type { Span } from '../../modelling/statistics/history';
import { Registry } from '../../modelling/statistics/registry';
import type { Cell } from '../../modelling/statistics/sketch';
import { failureOf } from './failure';
import { type Job, type Outcome, type Success, prepare } from './job';
import { readRun } from './naming';
import { provenances } from './provenance';
import { rawOf } from './raw';
import { differenceBetween, rerun, unrepeatable } from './rerun';
import { Resample } from './resample';

/** The most levels, and the most tallies, whose detail is kept. */
const MOST_DETAILED = 48;
/** The most names that are kept of one deadlock. */
const MOST_DEADLOCKED = 1000;

function detailOf({ executive }: Simulation): Success['detail'] {
  const registry = executive.local(Registry);
  const levels: [string, Span[]][] = [];
  const tallies: [string, Cell[]][] = [];
  for (const [name, entry] of registry.all()) {
    if (entry.kind === 'level' && levels.length < MOST_DETAILED) levels.push([name, entry.level.history()]);
    if (entry.kind === 'tally' && tallies.length < MOST_DETAILED && entry.tally.count > 0)
      tallies.push([name, entry.tally.cells()]);
  }
  return { since: registry.since, time: executive.now, levels, tallies };
}

/** What is different when a job is run a second time, if anything is. */
async function repeat(
  model: Model<object>,
  job: Job,
  signal: AbortSignalLike | undefined,
): Promise<string | undefined> {
  const { events, metrics } = job.repeat!;
  try {
    const again = await rerun(model, job, { signal, events });
    const difference = differenceBetween(metrics, metricsOf(again.sim.executive));
    return difference ?? (again.events === (events ?? again.events) ? undefined : 'its events were different');
  } catch (error) {
    return `it failed (${messageOf(error)})`;
  }
}

/** Nobody watches or paces such a run, and it brings back only what its figures need. */
async function resample(model: Model<object>, job: Job, signal: AbortSignalLike | undefined): Promise<Outcome> {
  const resampler = new Resample(job, job.resample!);
  const watch = ({ executive }: Simulation): void => void (executive.local(FittedInputs).resampler = resampler);
  try {
    const { sim } = await rerun(model, job, { watch, signal });
    const [first] = sim.deadlocks();
    const [metrics, readings] = readRun(model, sim.executive);
    return {
      metrics,
      deadlock: first ? { ...first, processes: [] } : null,
      warnings: [],
      raw: { ...rawOf(sim.executive, readings), cells: [], levels: [], backlogs: [], quarters: [] },
      resampled: { inputs: resampler.inputs, didRealWork: loopOf(sim.executive).hasDoneRealWork },
    };
  } catch (error) {
    return { failure: { message: messageOf(error), process: undefined, time: undefined, stack: undefined } };
  }
}

/** A model's failure is an outcome, not an error: it is the runner that has failed if this rejects. */
export async function replicate(
  model: Model<object>,
  job: Job,
  options: Pick<RunOptions, 'signal' | 'speed'> & { watch?: (sim: Simulation) => void } = {},
): Promise<Outcome> {
  if (job.repeat) {
    const found = await repeat(model, job, options.signal);
    return { metrics: {}, deadlock: null, warnings: found === undefined ? [] : [unrepeatable(job.replication, found)] };
  }
  if (job.resample !== undefined) return resample(model, job, options.signal);
  const began = performance.now();
  const sim = prepare(model, job);
  loopOf(sim.executive).logCallSites(Infinity);
  options.watch?.(sim);
  const inputsRead = provenances.get(model.main)?.follow(sim.executive);
  try {
    const { reason, events } = await sim.run({
      until: job.until ?? undefined,
      signal: options.signal,
      speed: options.speed,
    });
    if (reason === 'aborted') throw new Error('the replication was aborted');
    const [metrics, readings] = readRun(model, sim.executive);
    const [first] = sim.deadlocks();
    const inputs = inputsRead?.();
    // A watcher or a pace may change the run, which then could not be repeated without it.
    const mayRepeat = !options.watch && options.speed === undefined && !loopOf(sim.executive).hasDoneRealWork;
    return {
      metrics,
      deadlock: first ? { ...first, processes: first.processes.slice(0, MOST_DEADLOCKED) } : null,
      warnings: warningsIn(sim.executive),
      detail: job.detail ? detailOf(sim) : undefined,
      raw: rawOf(sim.executive, readings),
      cost: mayRepeat ? { events, ms: performance.now() - began } : undefined,
      inputs: inputs?.length ? inputs : undefined,
      ownSeed: sim.executive.local(OwnSeeds).found,
      isFitted: sim.executive.local(FittedInputs).isUsed,
    };
  } catch (error) {
    inputsRead?.();
    return { failure: await failureOf(error, sim, model, job) };
  }
}
