import type { Process } from './process';

/** A call made where it has no meaning: outside a simulation, or on another simulation's object. */
export class UsageError extends Error {
  override name = 'UsageError';
}

/** What a run rejects with when the model fails. No event runs after it. */
export class ProcessError extends Error {
  override name = 'ProcessError';
  /** The process at fault; `undefined` when it was an event handler or a listener. */
  declare readonly process: Process | undefined;
  /** The simulation time of the fault. */
  readonly time: number;
  /** For a missing await, the file, line and column of the call, if they are known; see the option `callSites`. */
  declare readonly site: string | undefined;
  /** What was thrown, or a `UsageError` that describes the mistake. */
  declare readonly cause: unknown;

  /** @internal */
  constructor(origin: Process | string, time: number, cause: unknown, site?: string) {
    const named = typeof origin === 'string';
    const subject = named ? origin : `Process "${origin.name}"`;
    super(`${site === undefined ? '' : `${site}: `}${subject} failed at time ${time}: ${messageOf(cause)}`, { cause });
    this.time = time;
    if (site !== undefined) this.site = site;
    // Not enumerable, or printing the error would print the whole simulation.
    Object.defineProperty(this, 'process', { value: named ? undefined : origin });
  }
}

/** Thrown by the blocking call of a process that was interrupted. The call has had no effect. */
export class Interrupt extends Error {
  override name = 'Interrupt';
  /** The second argument of `interrupt`. */
  declare readonly cause: unknown;
  /** The time that an interrupted `hold` or `use` still had to go; `undefined` for other calls. */
  remaining: number | undefined = undefined;

  /** @internal */
  constructor(cause: unknown, summary = 'interrupted') {
    super(typeof cause === 'string' ? `${summary} (${cause})` : summary, { cause });
  }
}

/** Unwinds a killed process. It is no `Interrupt`, so handlers of interrupts pass it on. */
class Killed extends Error {
  override name = 'Killed';
}

/** @internal One error serves every kill, since races kill all the time and a stack trace is dear. */
export const KILLED: Error = new Killed('the process was killed');
KILLED.stack = String(KILLED);

/** The text of anything thrown. Errors of another realm fail `instanceof`, so it goes by shape. */
export function messageOf(error: unknown): string {
  if (error instanceof Interrupt) {
    return `${error.message}, and nothing caught the ${error.name}. Put try/catch around the blocking call.`;
  }
  if (typeof error !== 'object' || error === null) return String(error);
  if ('message' in error && typeof error.message === 'string') return error.message;
  try {
    return JSON.stringify(error);
  } catch {
    return 'an object was thrown';
  }
}
