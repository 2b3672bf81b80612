// Waiting for a process to end.
import type { Answer } from '../../../core/kernel/answer';
import type { DeadlockSearch } from '../../../core/kernel/blocked';
import { atOnce, intercept, throwAtOnce } from '../../../core/kernel/blocking';
import { type Joiner, Phase, type Process, executiveOf } from '../../../core/kernel/process';
import { asPromise } from '../../../core/kernel/promises';
import { Wait } from '../../../core/kernel/wait';
import { DEADLOCK_SEARCH } from '../servers/deadlocks';

class JoinWait<T> extends Wait<T> implements Joiner {
  constructor(
    process: Process,
    readonly target: Process<T>,
  ) {
    super(process);
  }

  get on(): string {
    return this.target.name;
  }

  override awaitedProcesses(): { processes: Process[]; needsAll: boolean } {
    return { processes: [this.target], needsAll: true };
  }

  override get deadlockSearch(): DeadlockSearch {
    return DEADLOCK_SEARCH;
  }

  ended(): void {
    this.serve();
    // An interrupt must not swallow the error.
    if (this.target.phase === Phase.Failed) this.process.phase = Phase.Returning;
  }

  leave(): void {
    this.target.joiners?.delete(this);
  }

  override revoke(): void {
    if (this.target.phase === Phase.Failed) this.process.executive.fail(this.target, this.target.outcome);
  }

  commit(): T {
    if (this.target.phase === Phase.Failed) throw this.target.outcome;
    return this.target.outcome as T;
  }
}

/**
 * The result of `process`, at once if it has ended. It rethrows the process's error. A killed process has no
 * result, and gives `undefined`.
 */
export function join<T>(process: Process<T>): Promise<T> {
  return asPromise(beginJoin(process));
}

export function beginJoin<T>(process: Process<T>): Answer<T> {
  const executive = executiveOf('join', process);
  const caller = executive.running!;
  if (process === caller) throw new RangeError(`join: process "${caller.name}" cannot wait for its own end`);
  const intercepted = intercept(executive, 'join');
  if (intercepted !== null) return intercepted;
  if (process.phase === Phase.Ended) return atOnce(caller, 'join', process.outcome as T);
  if (process.phase === Phase.Failed) return throwAtOnce(caller, 'join', process.outcome);
  const wait = new JoinWait(caller, process);
  (process.joiners ??= new Set()).add(wait);
  return wait.begin('join', Infinity);
}
