import { moment } from '../base/text';
import type { Process } from './process';
import { libraryIn, usersFrames } from './stack';

/** A call made where it has no meaning: outside a simulation, or on another simulation's object. */
export class UsageError extends Error {
  override name = 'UsageError';
}

/** Gives `error` the user's own frames of `stack` in place of the library's. */
export function leadWithUsersLine(error: Error, stack: unknown): void {
  error.stack = [String(error), ...usersFrames(stack).map((line) => `    ${line.trim()}`)].join('\n');
}

/** Whether a message and a stack are all that there is to it. */
function isAllSaid(error: unknown): boolean {
  return (
    typeof error !== 'object' ||
    error === null ||
    ('stack' in error && !('cause' in error || 'errors' in error) && Object.keys(error).every((key) => key === 'name'))
  );
}

/** A second copy of the library knows nothing of the simulations of this one. */
function fromAnotherCopy(error: unknown): string | undefined {
  const { name, message, stack } = Object(error) as Partial<Error>;
  if (name !== 'UsageError' || error instanceof UsageError || !message?.includes(' outside a simulation'))
    return undefined;
  const places = [stack, new Error().stack].map(libraryIn).filter(Boolean).join(' and ');
  return (
    `two copies of passivate are loaded${places && `, from ${places}`}, and the model called one while the other ran it.` +
    ' Find them with npm ls passivate, and remove one. A library should list passivate as a peer dependency.'
  );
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
    const reason = fromAnotherCopy(cause) ?? messageOf(cause);
    super(`${site === undefined ? '' : `${site}: `}${subject} failed at time ${moment(time)}: ${reason}`, { cause });
    leadWithUsersLine(this, site ? `at ${site}` : (cause as Error | undefined)?.stack);
    // Node prints the value of a cause, and so would say it all again. It does not call a getter.
    if (isAllSaid(cause))
      Object.defineProperty(this, 'cause', {
        get: () => cause,
        set: (value) => Object.defineProperty(this, 'cause', { value, writable: true }),
      });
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

/** One error serves every kill, since races kill all the time and a stack trace is dear. */
export const KILLED: Error = new Killed('the process was killed');
KILLED.stack = String(KILLED);

/** The text of anything thrown. Errors of another realm fail `instanceof`, so it goes by shape. */
export function messageOf(error: unknown): string {
  if (error instanceof Interrupt) {
    return `${error.message}, and nothing caught the ${error.name}. Put try/catch around the blocking call${'grant' in error ? ', or call use, which resumes by itself' : ''}.`;
  }
  if (typeof error !== 'object' || error === null) return String(error);
  if ('message' in error && typeof error.message === 'string') return error.message;
  try {
    return JSON.stringify(error);
  } catch {
    return 'an object was thrown';
  }
}
