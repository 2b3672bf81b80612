// Who is blocked.
import type { Executive } from './executive';
import type { Wait } from './wait';

/** A blocked process. */
export interface Blocked {
  process: string;
  /** The name of the resource, store, signal, queue, condition or process. */
  on: string;
  since: number;
}

/** The names of processes that wait for what only they hold, and of the resources that they wait for. */
export interface Deadlock {
  processes: string[];
  resources: string[];
}

/** Longest first. */
export function inOrder(waits: Iterable<Wait>): Wait[] {
  return [...waits].sort((a, b) => a.since - b.since || a.process.id - b.process.id);
}

export function blocked(executive: Executive): Blocked[] {
  const shown = executive.waits.filter((wait) => wait.shown);
  return inOrder(shown).map(({ process, on, since }) => ({ process: process.name, on, since }));
}

/** A wait that can be part of a deadlock brings this with it, so that a page without such waits need not load it. */
export interface DeadlockSearch {
  among(waits: readonly Wait[]): Deadlock[];
  warning(deadlock: Deadlock): string;
}

export function searchIn({ waits }: Executive): DeadlockSearch | undefined {
  return waits.find((wait) => wait.deadlockSearch)?.deadlockSearch;
}

export function deadlocks(executive: Executive): Deadlock[] {
  return searchIn(executive)?.among(executive.waits) ?? [];
}
