// The point up to which a run is repeated, to see whether it comes out the same.
import { shortLived } from '../../core/base/short-lived';
import { loopOf } from '../../core/execution/event-loop';
import { metricsOf } from '../../modelling/simulation/metrics';
import type { Simulation } from '../../modelling/simulation/simulation';
import { isRunning, wear } from './stand-ins';

/** @internal */
export interface Checkpoint {
  events: number;
  time: number;
  /** The wall-clock time that the run took to get there. */
  ms: number;
  /** Only for a checkpoint before the end of the run. At the end they are the run's own. */
  metrics?: Record<string, number>;
}

/** A longer run is repeated only as far as it got in this time. */
const CHECKPOINT_MS = 300;

/** @internal Real work must not be done twice, so a repeat stops short of the first `external`. */
export function isAtExternal({ executive }: Simulation): boolean {
  return loopOf(executive).external?.process.call === 'external';
}

/** @internal A `measure` may print, or may not be ready to be read before the end. */
export function metricsSoFar(sim: Simulation): Record<string, number> {
  const takeOff = wear({ applies: () => isRunning(sim.executive) });
  try {
    return metricsOf(sim.executive);
  } catch {
    return {};
  } finally {
    takeOff();
  }
}

/** @internal Watches a run that is about to start. The function that it gives is called when the run has ended. */
export function watchForCheckpoint(sim: Simulation): () => Checkpoint {
  const { executive } = sim;
  const start = performance.now();
  const here = (): Checkpoint => ({
    events: executive.events,
    time: sim.now,
    ms: Math.round(performance.now() - start),
  });
  let early: Checkpoint | undefined;
  loopOf(executive).afterBurst = shortLived(() => {
    const isLate = !executive.midEvent && sim.peek() < Infinity && performance.now() - start >= CHECKPOINT_MS;
    if (!isLate && !isAtExternal(sim)) return;
    early = { ...here(), metrics: metricsSoFar(sim) };
    loopOf(executive).afterBurst = null;
  });
  return () => early ?? here();
}
