import type { Process } from './process';

/** A record of where the calls that give a promise were made. */
export interface CallSites {
  /** Whether every such call is being recorded. */
  readonly isThorough: boolean;
  /** Records the call that is being made. */
  note(): void;
  /** The file, line and column at which this turn left out an await, if that is known. */
  culprit(): string | undefined;
}

/** Ordinary promise code that runs in simulation time, and so may be woken by any event. */
export interface Embedding {
  /** Events are about to run. */
  watch(): void;
  /** The microtasks have drained. True if the event has set off something that comes after them, and is still part of it. */
  hasMoreToRun(): boolean;
  /** The run has paused. */
  rest(): void;
  /** A blocking call has come out of turn. It fails the run if embedded code made it, and gives advice in case it may have. */
  refuse(call: string): string;
  warnings(): string[];
}

/** Called as a run begins to wait for real work, with what wakes the run. It gives what to call when the wait is over. */
export type Watch = (wake: () => void) => () => void;

/** What the kernel needs from whoever runs its events one after another, and so has to deal with the host. */
export interface Driver {
  /** Whether the present turn lasts until no microtask is left, which finds a missing await at any depth. */
  readonly exact: boolean;
  /** Runs no further event when the present one is over. */
  pause(): void;
  /** Ends the run when the present event is over. */
  stop(): void;
  beginTurn(process: Process): void;
  /** Counts a blocking call that did not have to wait. True if the turn has been so long that the host is due one. */
  mustBreathe(process: Process): boolean;
  /** Does real asynchronous `work` with the clock standing still, and then resumes `process` with its result. */
  startExternal(process: Process, work: () => unknown, watch?: Watch): void;
  /** The running process has blocked, in code that may have microtasks still to run. `promise` has to be awaited. */
  blocked(promise: Promise<unknown> | null): void;
  /** False if `promise` is not the one that the running process has blocked on. */
  awaited(promise: Promise<unknown>): boolean;
  /** The running process has ended, in a microtask. */
  ended(): void;
  /** Counts the frames of compiled code that have a microtask on its way. */
  pendingFrames: number;
  readonly callSites: CallSites | null;
  readonly embedding: Embedding | null;
  /** From now on every event lasts until no microtask is left. */
  embed(embedding: Embedding): void;
}
