// Lets those who watch a simulation hear of what the model makes in it, such as a resource or a timetable.
import type { Executive } from './executive';

class Listeners {
  readonly all = new Set<(made: object) => void>();
}

/** It is heard only while something also listens to the steps of `executive`, so that it costs nothing otherwise. */
export function onCreated(executive: Executive, listener: (made: object) => void): void {
  executive.local(Listeners).all.add(listener);
}

export function announce(executive: Executive | null, made: object): void {
  if (executive?.observed) for (const listener of executive.local(Listeners).all) listener(made);
}
