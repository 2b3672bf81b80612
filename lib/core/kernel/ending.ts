// How a process ends.
import { KILLED, messageOf } from './errors';
import { failUnawaited } from './missing-await';
import { Kill, Phase, type Process } from './process';

/** The body of `process` has returned or thrown. False if that no longer matters, or was a mistake. */
export function bodyEnded(process: Process, threw: boolean, outcome: unknown): boolean {
  const executive = process.executive;
  if (executive.failure !== null || process.phase >= Phase.Ended) return false;
  if (process.call !== null) {
    failUnawaited(executive, process, threw ? `the process threw "${messageOf(outcome)}"` : 'the process ended');
    return false;
  }
  const failed = threw && !(outcome === KILLED && process.kill !== Kill.None);
  finish(process, failed, failed || process.kill === Kill.None ? outcome : undefined);
  return true;
}

export function finish(process: Process, failed: boolean, outcome: unknown): void {
  const { executive, joiners } = process;
  if (process.phase !== Phase.New) executive.countEnd();
  process.phase = failed ? Phase.Failed : Phase.Ended;
  process.outcome = outcome;
  // An ended process has no turn, so any further blocking call is a mistake.
  process.call = 'ended';
  process.body = process.args = process.joiners = process.interrupts = process.continuation = null;
  if (failed && !joiners?.size) {
    executive.fail(process, outcome);
    return;
  }
  if (joiners !== null) for (const joiner of joiners) joiner.ended(process);
  process.holdings?.giveBack();
  if (executive.observed) executive.emit({ type: 'end' }, process);
}
