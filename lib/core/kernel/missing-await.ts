// What is said when a process has not awaited what it should, or has awaited what it should not.
import { UsageError } from './errors';
import type { Executive } from './executive';
import { Phase, type Process } from './process';

/** Calls after a failure that are answered with silence. More than this is a loop with no await in it. */
const SILENT_CALLS = 1000;

class LateCalls {
  count = 0;
}

/** Told apart so that an experiment can replay the run, and find the line. */
export class MissingAwait extends UsageError {}

export function failUnawaited(executive: Executive, process: Process | null, then: string, hint = ''): Error {
  if (executive.failure !== null) return executive.failure;
  const { callSites, exact } = executive.driver;
  const site = callSites?.culprit();
  const mistake =
    process === null || process.phase >= Phase.Ended
      ? `${then} after the process had ended, so an async function that it called was not awaited.`
      : `${process.call} was not awaited: ${then} before it returned.`;
  const advice =
    ' Write await before every blocking call, and before every async function that makes one. To let such a function' +
    ' run alongside its caller, write spawn(customer) in place of customer(), also inside forEach.' +
    ' In place of Promise.all and Promise.race, use all([() => …]) and race([() => …]).';
  const doubt = exact ? '' : ' If the fault is not in this process, run with { strict: true } to find it.';
  const search =
    site !== undefined || callSites?.isThorough ? '' : ' To see the line, run in Node with { callSites: true }.';
  return executive.fail(process ?? 'A process', new MissingAwait(mistake + advice + hint + doubt + search), site);
}

/** A blocking call has come while an earlier one was still open. */
export function failLateCall(executive: Executive, call: string): void {
  if (executive.failure === null) executive.driver.callSites?.note();
  const hint = executive.driver.embedding?.refuse(call);
  const failure = failUnawaited(executive, executive.running, `the next call, ${call}, came`, hint);
  // Throwing inside a helper that nobody awaits would raise an unhandled rejection.
  if (++executive.local(LateCalls).count > SILENT_CALLS) throw failure;
}

/** No microtask is left, and the process has not awaited a blocking call. */
export function failStalled(process: Process): void {
  if (process.call !== null) return void failUnawaited(process.executive, process, 'something else was awaited');
  const message =
    'it awaited something that is not part of the simulation. For sleep, a limiter, a mutex or any promise that the model' +
    ' settles later, write await embed(() => promise). For real I/O or a real timer, write await external(() => promise).' +
    ' To wait for another process, use a Signal.';
  process.executive.fail(process, new UsageError(message));
}
