import { UsageError } from './errors';
import type { Executive } from './executive';

class Context {
  executive: Executive | null = null;
  /** Set in place of `executive` while user code runs that may look but not touch. */
  reader: Executive | null = null;
  /** Counts the looks at any clock, by which we tell whether a user's function depends on the time. */
  clockReads = 0;
}

/**
 * Which simulation the free functions act on. `host.ts` lets one simulation run at a time, so a module
 * variable is enough.
 */
export const context: Context = /* @__PURE__ */ new Context();

/** The time, for a user's code. */
export function readClock(executive: Executive): number {
  context.clockReads = (context.clockReads + 1) & 0xfffffff;
  return executive.now;
}

/** The running simulation, for a call that changes it. */
export function acting(call: string): Executive {
  const executive = context.executive;
  if (executive === null) throw misplaced(call);
  return executive;
}

/** The running simulation, for a call that only reads. */
export function reading(call: string): Executive {
  return context.reader ?? acting(call);
}

/** Requires that `owner` is the running simulation. */
export function within(owner: Executive, call: string): void {
  if (context.executive !== owner) throw misplaced(call);
}

/** Like `within`, but also allows a call from outside every simulation. */
export function notForeign(owner: Executive, call: string): void {
  if (context.executive !== owner && (context.executive ?? context.reader) !== null) throw misplaced(call);
}

export function misplaced(call: string): UsageError {
  if (context.executive !== null) {
    return new UsageError(
      `${call} was called on an object of another simulation. Create objects inside the simulation that uses them.`,
    );
  }
  if (context.reader !== null) {
    return new UsageError(
      `${call} was called from a listener, a condition or a measure. These may read the model but not change it.`,
    );
  }
  return new UsageError(
    `${call} was called outside a simulation. Move it into main, a process or a handler, or sim.enter(() => …).` +
      ' Options such as until take plain numbers.',
  );
}

/** Runs user code that may read `executive` and cannot change any simulation. */
export function readOnly<A, R>(executive: Executive, read: (argument: A) => R, argument: A): R {
  const { executive: outer, reader } = context;
  context.executive = null;
  context.reader = executive;
  try {
    return read(argument);
  } finally {
    context.executive = outer;
    context.reader = reader;
  }
}
