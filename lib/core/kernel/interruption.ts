// How a process is thrown out of a blocking call, by an interrupt or a kill.
import { finish } from './ending';
import { type Interrupt, KILLED } from './errors';
import { Kill, Phase, type Process } from './process';
import { Place } from './sequencing-set';

/** Takes `process` out of the sequencing set, and out of whatever it waits for. */
export function withdraw(process: Process): void {
  process.executive.unschedule(process);
  process.wait?.withdraw(false);
}

/** Cancels the call that `process` is parked in, and schedules it to throw. */
export function abort(process: Process, place: Place, duration?: number): void {
  const executive = process.executive;
  if (process.interrupts !== null) process.interrupts[0].remaining = duration ?? remainingHold(process);
  process.phase = Phase.Aborting;
  withdraw(process);
  if (process.kill === Kill.Pending && executive.settlement?.unwinds(process)) return;
  executive.schedule(process, executive.now, place);
}

function remainingHold({ call, notice, executive }: Process): number | undefined {
  if (call !== 'hold') return undefined;
  return notice !== null ? executive.round(notice.time - executive.now) : Infinity;
}

/** Removes an interrupt that has not been delivered. */
export function takeInterrupt(process: Process, index: number): Interrupt {
  const [interrupt] = process.interrupts!.splice(index, 1);
  if (process.interrupts!.length === 0) process.interrupts = null;
  return interrupt;
}

/** The error that unwinds `process`, to be thrown now. */
export function unwind(process: Process): Error {
  process.kill = Kill.Unwinding;
  process.interrupts = null;
  return KILLED;
}

export function sendInterrupt(process: Process, interrupt: Interrupt): boolean {
  if (process.state === 'terminated') return false;
  const executive = process.executive;
  if (executive.observed) executive.emit({ type: 'interrupt', target: process.name });
  (process.interrupts ??= []).push(interrupt);
  const deliver = (): void => {
    if (process.phase === Phase.Parked && process.interrupts !== null) abort(process, Place.Urgent);
  };
  if (!executive.settlement?.delays(process, deliver)) deliver();
  return true;
}

/** Kills without throwing: an active process meets its end at its next blocking call. */
export function sendKill(process: Process): boolean {
  if (process.state === 'terminated') return false;
  const executive = process.executive;
  if (executive.observed) executive.emit({ type: 'kill', target: process.name });
  process.kill = Kill.Pending;
  if (process.phase === Phase.New) {
    executive.unschedule(process);
    finish(process, false, undefined);
  } else if (process.phase === Phase.Parked || process.phase === Phase.Returning) {
    abort(process, Place.Urgent);
  }
  return true;
}
