import * as check from '../../core/base/check';
import { Phase, Process, checkBody } from '../../core/kernel/process';
import { RUN_OPTIONS, type RunOptions, type RunResult } from '../../core/execution/run';
import { Place } from '../../core/kernel/sequencing-set';
import { SIMULATION_OPTIONS, type SimulationOptions } from '../../core/kernel/settings';
import type { Blocked, Deadlock } from '../../core/kernel/blocked';
import type { Report } from './report';
import { Simulation } from './simulation';

/** The result of `simulate`. */
export interface SimulateResult<T> extends RunResult {
  /** What `main` returned, if it ended. */
  value: T | undefined;
  report: Report;
  waiting: Blocked[];
  deadlocks: Deadlock[];
}

/** Makes `main` the first process of `sim`. */
export function startMain<T>(sim: Simulation, main: () => T | PromiseLike<T>): Process<T> {
  return sim.enter(() => {
    const process = new Process(main, { name: 'main' });
    sim.executive.schedule(process, sim.now, Place.Last);
    return process;
  });
}

/** Runs a new simulation once, with `main` as its first process. The end of `main` does not end the run. */
export async function simulate<T>(
  main: () => T | PromiseLike<T>,
  options: SimulationOptions & RunOptions = {},
): Promise<SimulateResult<T>> {
  checkBody('simulate: main', main);
  check.options('simulate', options, [...SIMULATION_OPTIONS, ...RUN_OPTIONS]);
  const { until, speed, signal, onProgress, ...settings } = options;
  const sim = new Simulation(settings);
  const process = startMain(sim, main);
  const result = await sim.run({ until, speed, signal, onProgress });
  const report = sim.report();
  const value = process.phase === Phase.Ended ? (process.outcome as T) : undefined;
  return { value, ...result, report, waiting: sim.waiting(), deadlocks: report.deadlocks };
}
