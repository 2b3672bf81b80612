import type { Answer } from './answer';
import type { DeadlockSearch } from './blocked';
import { park } from './blocking';
import type { Process } from './process';
import { Place } from './sequencing-set';

/**
 * The one way to wait for something other than time.
 *
 * Service has two phases. `serve` follows a reservation that can be undone, and the call takes effect only in
 * `commit`, as the process resumes. So a waiter that is served and then interrupted, killed or beaten in a race
 * at the same instant gives back what was set aside for it, and nothing is lost or doubled.
 */
export abstract class Wait<T = unknown> {
  served = false;
  since = 0;
  /** Its index among the executive's unserved waits. */
  slot = -1;

  constructor(readonly process: Process) {}

  /** What is waited on, for people. */
  abstract get on(): string;

  /** Whether the process counts as passive, so that an activation ends the wait. */
  get passive(): boolean {
    return false;
  }

  /** Whether `sim.waiting()` shows it. */
  get shown(): boolean {
    return true;
  }

  /** Whether a timeout will end the wait. */
  get timed(): boolean {
    return !this.served && this.process.notice !== null;
  }

  /** For a wait on processes: which, and whether it needs all of them to end or only one. */
  awaitedProcesses?(): { processes: Process[]; needsAll: boolean };

  /** Only if it can be part of a deadlock. */
  get deadlockSearch(): DeadlockSearch | undefined {
    return undefined;
  }

  /** Stops waiting without having been served. */
  abstract leave(timedOut: boolean): void;

  /** Undoes the reservation of a served wait. */
  revoke(): void {}

  /** Makes a served call take effect, and gives its result. What it throws, the call throws. */
  abstract commit(): T;

  /** Parks the process until it is served or `timeout` has passed. */
  begin(call: string, timeout: number): Answer<T> {
    const process = this.process;
    const executive = process.executive;
    this.since = executive.now;
    this.list();
    process.wait = this;
    if (executive.observed) executive.emit({ type: 'wait', on: this.on }, process);
    if (timeout !== Infinity) executive.schedule(process, executive.timeAfter(timeout), Place.Last);
    return park(process, call);
  }

  /** Wakes the process at this instant. */
  serve(place?: Place): void {
    const { process } = this;
    const { executive } = process;
    if (process.notice !== null) executive.unschedule(process);
    this.unlist();
    this.served = true;
    if (place === undefined) executive.wake(process);
    else executive.schedule(process, executive.now, place);
  }

  /** Ends the wait without effect, served or not. */
  withdraw(timedOut: boolean): void {
    this.process.wait = null;
    if (this.served) {
      this.revoke();
    } else {
      this.unlist();
      this.leave(timedOut);
    }
  }

  list(): void {
    this.slot = this.process.executive.waits.push(this) - 1;
  }

  unlist(): void {
    const waits = this.process.executive.waits;
    const last = waits.pop()!;
    if (last !== this) (waits[this.slot] = last).slot = this.slot;
  }
}
