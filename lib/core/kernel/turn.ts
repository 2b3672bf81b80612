// How a turn begins: the process starts, or its blocking call returns or throws.
import { resume, resumeThrowing, start } from './continuation';
import { takeInterrupt, unwind } from './interruption';
import { Kill, Phase, type Process } from './process';

/** Gives `process` the turn. Its notice has just left the sequencing set. */
export function takeTurn(process: Process): void {
  const { phase, wait } = process;
  process.phase = Phase.Active;
  if (phase === Phase.New) {
    start(process);
  } else if (phase === Phase.Aborting) {
    resumeThrowing(process, process.kill === Kill.Pending ? unwind(process) : takeInterrupt(process, 0));
  } else if (wait === null) {
    resume(process, undefined);
  } else {
    endWait(process);
  }
}

function endWait(process: Process): void {
  const wait = process.wait!;
  let result: unknown;
  try {
    if (wait.served) {
      process.wait = null;
      result = wait.commit();
    } else {
      if (process.executive.observed) process.executive.emit({ type: 'timeout', on: wait.on }, process);
      wait.withdraw(true);
    }
  } catch (error) {
    return resumeThrowing(process, error);
  }
  resume(process, result);
}
