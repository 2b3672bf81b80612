#!/usr/bin/env node
import { CommanderError } from 'commander';
import { ReplicationError } from '../experiment/errors';
import { ProcessError, messageOf } from '../kernel/errors';
import { RunnerError, StrayError } from '../runners/errors';
import { program } from './program';

const { stdout, stderr } = process;
const print = stdout.write.bind(stdout);
// Standard output is for results alone, so what a model prints goes to standard error.
stdout.write = stderr.write.bind(stderr);
// A reader that has had enough, such as `head`, is no failure.
for (const output of [stdout, stderr]) {
  output.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE' && output === stdout)
      stderr.write(`passivate: cannot write the results: ${error.message}\n`);
    process.off('exit', stranded);
    process.exit(error.code === 'EPIPE' ? 0 : 2);
  });
}

/** A mistyped command has its words quoted back, and one of them may be a URL with a password. */
function log(line: string): void {
  stderr.write(`${line.replace(/(rediss?:\/\/[^:/\s]*:)(?!password@)\S*@/g, '$1***@')}\n`);
}

const interruption = new AbortController();
let interruptedCode = 0;
for (const [name, code] of [
  ['SIGINT', 130],
  ['SIGTERM', 143],
] as const) {
  // Once only: a second signal ends the program at once, in the usual way.
  process.once(name, () => {
    interruptedCode = code;
    interruption.abort();
  });
}

function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (interruptedCode !== 0) {
    log('Interrupted. With --out, the same command goes on from here.');
    return interruptedCode;
  }
  log(`passivate: ${messageOf(error)}`);
  if (error instanceof ReplicationError || error instanceof ProcessError || error instanceof StrayError) return 1;
  return error instanceof RunnerError ? 3 : 2;
}

/** Exits when all has been written, whatever timers or sockets a model has left open. */
function exit(code: number): void {
  process.off('exit', stranded);
  print('', () => stderr.write('', () => process.exit(code)));
}

// A model file that exits, or awaits for ever as it loads, would otherwise end the program silently, as a success.
function stranded(): void {
  log('passivate: the model ended the program, or is waiting for a promise that can never settle.');
  process.exitCode = 1;
}
process.once('exit', stranded);

program({ print, log, signal: interruption.signal })
  .parseAsync()
  .then(() => 0, exitCodeOf)
  .then(exit, () => exit(2));
