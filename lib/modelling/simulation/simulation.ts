import * as check from '../../core/base/check';
import { context, misplaced, readClock } from '../../core/kernel/context';
import { UsageError } from '../../core/kernel/errors';
import { Executive, labelOf } from '../../core/kernel/executive';
import type { Step } from '../../core/kernel/observation';
import { Settings, type SimulationOptions } from '../../core/kernel/settings';
import { type Blocked, type Deadlock, blocked, deadlocks } from '../../core/kernel/blocked';
import { EventLoop } from '../../core/execution/event-loop';
import { Run, type RunOptions, type RunResult, checkSpeed } from '../../core/execution/run';
import { dateToTime, timeToDate } from '../../core/scheduling/time';
import { type Supply, setsOf } from '../resources/servers/pool';
import { listOf } from '../../core/kernel/sequencing-set';
import { Registry } from '../statistics/registry';
import { type Report, makeReport } from './report';

/** A notice in the future event list. `label` is the name of a process or the label of a handler. */
export interface Pending {
  time: number;
  label: string;
}

/** The state of a simulation at one moment, as plain data. */
export interface Snapshot {
  time: number;
  events: number;
  /** The future event list, in the order in which it will run. */
  pending: Pending[];
  /** The members of each named queue, store and line, as text. */
  sets: Record<string, string[]>;
  statistics: Report;
}

/** The executive of a new simulation. */
export function executiveFor(options: SimulationOptions): Executive {
  const executive = new Executive(new Settings(options), EventLoop);
  const { start, warmUp } = executive.settings;
  if (warmUp > 0) executive.setMilestone(executive.round(start + warmUp), () => executive.local(Registry).reset());
  return executive;
}

/** A clock, a sequencing set and the model that runs on them. Any number can run at once, independently. */
export class Simulation {
  /** @internal */
  readonly executive: Executive;
  private underWay: Run | null = null;
  private chosenSpeed = Infinity;

  constructor(options: SimulationOptions = {}) {
    this.executive = executiveFor(options);
  }

  /** The clock, in the model's unit. */
  get now(): number {
    return readClock(this.executive);
  }

  /** The pace: 1 is real time, and `Infinity` is unpaced. Setting it applies at once, and to later runs. */
  get speed(): number {
    return this.underWay?.speed ?? this.chosenSpeed;
  }

  set speed(speed: number) {
    this.chosenSpeed = checkSpeed(speed);
    this.underWay?.setSpeed(speed);
  }

  /** How late the latest events of a paced run were, in wall-clock milliseconds. */
  get lag(): number {
    return this.underWay?.lag ?? 0;
  }

  /**
   * Runs the synchronous `action` inside this simulation and gives its result: build a model, or inject an event.
   * During a paced run it happens at the paced time.
   */
  enter<T>(action: () => T): T {
    check.callable('enter: action', action);
    this.requireWritable('enter');
    this.underWay?.catchUp();
    try {
      return this.executive.enter(action);
    } finally {
      this.underWay?.review();
    }
  }

  /** Runs until no event is left, or as `options` say. Call it again to go on. It rejects with a `ProcessError`. */
  async run(options: RunOptions = {}): Promise<RunResult> {
    this.requireWritable('run');
    if (this.underWay !== null) {
      throw new UsageError('This simulation is already running. Await that run, or stop it, before the next.');
    }
    const run = new Run(this.executive, options, this.chosenSpeed);
    this.underWay = run;
    try {
      return await run.go();
    } finally {
      this.underWay = null;
    }
  }

  /** Runs one event, unpaced. False if there was none. */
  async step(): Promise<boolean> {
    return (await this.run({ until: () => true, speed: Infinity })).reason !== 'exhausted';
  }

  /** Ends the run under way when its current event is over, with the reason `'stopped'`. */
  stop(): void {
    if (this.underWay === null) return;
    this.underWay.catchUp();
    this.executive.driver.stop();
    this.underWay.review();
  }

  /** The time of the next event; `Infinity` if there is none. */
  peek(): number {
    return this.executive.set.first()?.time ?? Infinity;
  }

  /** Who is blocked on what, longest first. */
  waiting(): Blocked[] {
    return blocked(this.executive);
  }

  /** Each group of processes that wait for what only the group holds. */
  deadlocks(): Deadlock[] {
    return deadlocks(this.executive);
  }

  /** The statistics of everything that has a name. Reading changes nothing. */
  report(): Report {
    return makeReport(this.executive);
  }

  /** Drops what has been observed, and keeps current levels. */
  resetStatistics(): void {
    this.requireWritable('resetStatistics');
    this.executive.local(Registry).reset();
  }

  /** The clock, the future event list, the named sets and the statistics. */
  snapshot(): Snapshot {
    const { now: time, events } = this.executive;
    const sets = this.executive
      .local(Registry)
      .all()
      .flatMap(([name, entry]) =>
        entry.kind === 'object'
          ? Object.entries(entry.object.sets?.() ?? setsOf(entry.object as Supply)).map(
              ([part, set]) => [name + part, set] as const,
            )
          : [],
      );
    return { time, events, pending: this.pending(), sets: Object.fromEntries(sets), statistics: this.report() };
  }

  /** @internal */
  pending(): Pending[] {
    return listOf(this.executive.set).map(({ time, target }) => ({ time, label: labelOf(target!) }));
  }

  /**
   * Calls `listener` at each scheduling and resource step, and returns a function that unsubscribes. It may read
   * the model but not change it, and if it throws the run fails.
   */
  observe(listener: (step: Step) => void): () => void {
    check.callable('observe: listener', listener);
    return this.executive.observe((step) => void check.verdict('observe: listener', listener(step)));
  }

  /** The physical date of a simulation time, by default now. */
  toDate(time: number = this.now): Date {
    return timeToDate(this.executive.settings, time);
  }

  /** The simulation time of a physical date. */
  toTime(date: Date): number {
    return dateToTime(this.executive.settings, date);
  }

  private requireWritable(call: string): void {
    if (context.reader === this.executive) throw misplaced(`sim.${call}`);
  }
}
