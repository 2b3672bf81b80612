// What one process does to another, apart from scheduling it.
import { Interrupt } from '../kernel/errors';
import { sendInterrupt, sendKill, unwind } from '../kernel/interruption';
import { Kill, type Process, executiveOf } from '../kernel/process';

/**
 * Makes the blocking call of `process` throw an `Interrupt` at this instant, ahead of ordinary events. The caller
 * goes on. Several are delivered in order, one per blocking call. False if the process has ended.
 */
export function interrupt(process: Process, cause?: unknown): boolean {
  executiveOf('interrupt', process);
  return sendInterrupt(process, new Interrupt(cause));
}

/**
 * Ends `process` at this instant. Its `finally` blocks run; if it blocks again it is abandoned. False if it had
 * already ended.
 */
export function kill(process: Process): boolean {
  const caller = executiveOf('kill', process).running;
  const killed = sendKill(process);
  if (caller?.kill === Kill.Pending) throw unwind(caller);
  return killed;
}
