import { isAsGoodAs } from '../../../core/base/rounding';
import type { Recurring } from '../../../core/kernel/background';
import { Frame } from '../../../core/kernel/frame';
import { Phase, type Process } from '../../../core/kernel/process';
import { Place } from '../../../core/kernel/sequencing-set';
import type { Wait } from '../../../core/kernel/wait';

export const enum Stage {
  Start,
  Granted,
  /** After a pause. */
  Resumed,
  Done,
  Thrown,
}

/** A repair for which a job uses a crew. */
export interface Repairing extends Recurring {
  /** Says whether its process has a notice for the end of the repair. */
  setUnderWay(isUnderWay: boolean): void;
  /** Whether its end could let anybody go on. */
  isWanted(): boolean;
}

/** Time that is spent on units. It is a state machine, so that it does not put a compiled process back on promises. */
export abstract class Job extends Frame {
  abstract readonly process: Process;
  /** The length of the present stretch; `undefined` until a function has given it. */
  abstract remaining: number | undefined;
  declare readonly repair?: Repairing;

  /** Whether its time is up at this instant, so that it is not preempted but done. */
  get isOver(): boolean {
    const { phase, notice, executive } = this.process;
    const isHolding = this.at === Number(Stage.Done) && phase === Phase.Parked && notice !== null;
    return isHolding && isAsGoodAs(executive.now, notice.time) && notice.time - executive.now <= 1e-6 * this.remaining!;
  }

  /** How much of it is left, while its process is parked in it. */
  get left(): number | undefined {
    const { wait, notice, executive } = this.process;
    return wait === null ? executive.round((notice?.time ?? Infinity) - executive.now) : this.remaining;
  }

  finishNow(): void {
    const { process } = this;
    process.executive.unschedule(process);
    process.executive.schedule(process, process.executive.now, Place.Urgent);
  }

  /** Stops its time, and has its process wait, unless that is on its way out of the call. */
  pause(wait: Wait): void {
    const { process } = this;
    if (this.isOver) return this.finishNow();
    if (process.phase !== Phase.Parked) return;
    this.remaining = this.left;
    process.executive.unschedule(process);
    this.repair?.setUnderWay(false);
    this.at = Stage.Resumed;
    wait.begin('work', Infinity);
  }
}

/** A job that asks for its own units, and asks again after a preemption. */
export interface QueuedJob extends Job {
  /** When it first joined the line. */
  readonly began: number;
  /** Holds its old place in the line until its process has heard of a preemption. */
  keepPlace(): void;
}
