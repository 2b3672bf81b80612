// Runs a replication again, for what a result does not keep.
import { type Timetable, timetableWatch } from '../../core/base/timetable';
import { type ExperimentResult, firstRunOf } from '../../studies/judge/result';
import { isRunning, quietly } from '../../studies/run/stand-ins';
import type { Step } from '../../core/kernel/observation';
import type { Model } from '../../modelling/simulation/model';
import type { Simulation } from '../../modelling/simulation/simulation';
import type { Scenario } from './focus';

/** A timetable that repeats. `shifts` are the times at which it sets a capacity; arrival rates have none. */
export interface Cycle {
  period: number;
  shifts: readonly number[];
}

export interface Replay {
  /** Counted from the experiment's first replication. */
  run?: number;
  mostEvents: number;
  listener?: (step: Step, sim: Simulation) => void;
}

const MOST_CYCLES = 1000;

/** Several pages may be written at once, each with a replay under way. */
const underWay = new Map<Simulation, Cycle[]>();

function noteCycle({ period, times }: Timetable, what: string): void {
  for (const [sim, cycles] of underWay) {
    if (period !== undefined && isRunning(sim.executive) && cycles.length < MOST_CYCLES)
      cycles.push({ period, shifts: what.startsWith('follow') ? times : [] });
  }
}

/** Gives the simulation as it ended, and the cycles that the model set up. The model prints nothing. */
export async function replay(
  model: Model<object>,
  result: ExperimentResult,
  scenario: Scenario,
  { run = 0, mostEvents, listener }: Replay,
): Promise<{ sim: Simulation; cycles: Cycle[] }> {
  const sim = firstRunOf(model, { ...result, firstReplication: result.firstReplication + run, scenarios: [scenario] });
  sim.observe((step) => {
    listener?.(step, sim);
    if (sim.executive.events > mostEvents) sim.stop();
  });
  const cycles: Cycle[] = [];
  timetableWatch.made = noteCycle;
  underWay.set(sim, cycles);
  await quietly(sim.executive, () => sim.run({ until: result.until ?? undefined })).finally(() => underWay.delete(sim));
  return { sim, cycles };
}
