import * as check from '../../core/base/check';
import { Phase, Process, checkBody } from '../../core/kernel/process';
import { RUN_OPTIONS, Run, type RunOptions, type RunResult } from '../../core/execution/run';
import { Place } from '../../core/kernel/sequencing-set';
import { SIMULATION_OPTIONS, type SimulationOptions } from '../../core/kernel/settings';
import { type Blocked, type Deadlock, blocked } from '../../core/kernel/blocked';
import type { Executive } from '../../core/kernel/executive';
import { type Report, makeReport } from './report';
import { executiveFor } from './simulation';

/** The result of `simulate`. */
export interface SimulateResult<T> extends RunResult {
  /** What `main` returned, if it ended. */
  value: T | undefined;
  report: Report;
  waiting: Blocked[];
  deadlocks: Deadlock[];
}

/** Makes `main` the first process of a simulation. */
export function startMain<T>(executive: Executive, main: () => T | PromiseLike<T>): Process<T> {
  return executive.enter(() => {
    const process = new Process(main, { name: 'main' });
    executive.schedule(process, executive.now, Place.Last);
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
  // Nobody could see a `Simulation` here, so a page need not load one.
  const executive = executiveFor(settings);
  const process = startMain(executive, main);
  const result = await new Run(executive, { until, speed, signal, onProgress }, Infinity).go();
  const report = makeReport(executive);
  const value = process.phase === Phase.Ended ? (process.outcome as T) : undefined;
  return { value, ...result, report, waiting: blocked(executive), deadlocks: report.deadlocks };
}
