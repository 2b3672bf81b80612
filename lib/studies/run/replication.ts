import { OwnSeeds } from '../../modelling/random/own-seeds';
import { loopOf } from '../../core/execution/event-loop';
import type { RunOptions } from '../../core/execution/run';
import { metricsOf } from '../../modelling/simulation/metrics';
import type { Model } from '../../modelling/simulation/model';
import { warningsIn } from '../../modelling/simulation/report';
import type { Simulation } from '../../modelling/simulation/simulation';
import type { Span } from '../../modelling/statistics/history';
import { Registry } from '../../modelling/statistics/registry';
import type { Cell } from '../../modelling/statistics/sketch';
import { watchForCheckpoint } from './checkpoint';
import { failureOf } from './failure';
import { type Job, type Outcome, type Success, prepare } from './job';
import { provenances } from './provenance';
import { rawOf } from './raw';
import { repeat } from './repeat';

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

/** @internal A model's failure is an outcome, not an error: it is the runner that has failed if this rejects. */
export async function replicate(
  model: Model<object>,
  job: Job,
  options: Pick<RunOptions, 'signal' | 'speed'> & { watch?: (sim: Simulation) => void } = {},
): Promise<Outcome> {
  if (job.repeats) {
    const warning = await repeat(model, job.repeats, options.signal);
    return { metrics: {}, deadlock: null, warnings: warning === undefined ? [] : [warning] };
  }
  const sim = prepare(model, job);
  loopOf(sim.executive).logCallSites(Infinity);
  options.watch?.(sim);
  // A watcher or a pace may change the run, which then could not be repeated without it.
  const checkpoint = options.watch || options.speed !== undefined ? undefined : watchForCheckpoint(sim);
  const inputsRead = provenances.get(model.main)?.follow(sim.executive);
  try {
    const { reason } = await sim.run({ until: job.until ?? undefined, signal: options.signal, speed: options.speed });
    if (reason === 'aborted') throw new Error('the replication was aborted');
    const metrics = metricsOf(sim.executive);
    const [first] = sim.deadlocks();
    const inputs = inputsRead?.();
    return {
      metrics,
      deadlock: first ? { ...first, processes: first.processes.slice(0, MOST_DEADLOCKED) } : null,
      warnings: warningsIn(sim.executive),
      detail: job.detail ? detailOf(sim) : undefined,
      raw: rawOf(sim.executive),
      checkpoint: checkpoint?.(),
      inputs: inputs?.length ? inputs : undefined,
      ownSeed: sim.executive.local(OwnSeeds).found,
    };
  } catch (error) {
    inputsRead?.();
    return { failure: await failureOf(error, sim, model, job) };
  }
}
