import { OwnSeeds } from '../random/own-seeds';
import { loopOf } from '../running/event-loop';
import type { RunOptions } from '../running/run';
import type { Model } from '../simulation/model';
import type { Report } from '../simulation/report';
import type { Simulation } from '../simulation/simulation';
import type { Span } from '../statistics/history';
import { Registry } from '../statistics/registry';
import type { Cell } from '../statistics/sketch';
import { watchForCheckpoint } from './checkpoint';
import { failureOf } from './failure';
import { type Job, type Outcome, type Success, prepare } from './job';
import { provenances } from './provenance';
import { repeat } from './repeat';

/** The most levels, and the most tallies, whose detail is kept. */
const MOST_DETAILED = 48;
/** The most names that are kept of one deadlock. */
const MOST_DEADLOCKED = 1000;

function detailOf(sim: Simulation, { since, time, levels, metrics }: Report): Success['detail'] {
  const tallies = [...sim.executive.local(Registry).entries].flatMap(([name, entry]): [string, Cell[]][] =>
    entry.kind === 'tally' && metrics[`${name}.count`] > 0 ? [[name, entry.tally.cells()]] : [],
  );
  const histories = Object.entries(levels).map(([name, level]): [string, Span[]] => [name, level.history]);
  return { since, time, levels: histories.slice(0, MOST_DETAILED), tallies: tallies.slice(0, MOST_DETAILED) };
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
    const report = sim.report();
    const [first] = report.deadlocks;
    const inputs = inputsRead?.();
    return {
      metrics: report.metrics,
      deadlock: first ? { ...first, processes: first.processes.slice(0, MOST_DEADLOCKED) } : null,
      warnings: report.warnings,
      ...(job.detail && { detail: detailOf(sim, report) }),
      checkpoint: checkpoint?.(),
      inputs: inputs?.length ? inputs : undefined,
      ownSeed: sim.executive.local(OwnSeeds).found,
    };
  } catch (error) {
    inputsRead?.();
    return { failure: await failureOf(error, sim, model, job) };
  }
}
