// The program of the thread that carries out the command.
import { CommanderError } from 'commander';
import { ReplicationError } from '../experiment/errors';
import { ProcessError, messageOf } from '../kernel/errors';
import { RunnerError, StrayError } from '../runners/errors';
import { Parent } from '../runners/thread';
import { program } from './program';
import { INTERRUPTED, type Request, type Start, type Terminal, log } from './terminal';

const interruption = new AbortController();
const parent = new Parent<Start, 'interrupt', Request>(() => interruption.abort());
const { args, ...screen } = parent.data;
let isHintSet = false;

// Standard output is for results alone, so what a model prints goes to standard error.
process.stdout.write = process.stderr.write.bind(process.stderr);
process.argv.push(...args);
process.setSourceMapsEnabled(true);

// Only the main thread can change the working folder.
process.chdir = (folder) => {
  const answer = new Int32Array(new SharedArrayBuffer(4));
  parent.send({ chdir: folder, answer });
  Atomics.wait(answer, 0, 0);
  if (answer[0] !== 1) throw new Error(`Cannot change to the folder ${folder}.`);
};

const terminal: Terminal = {
  print: (text) => parent.send({ print: text }),
  log,
  screen: { ...screen, write: (text) => process.stderr.write(text) },
  signal: interruption.signal,
  ifStuck(ms, hint) {
    isHintSet = true;
    parent.send({ hint, ms });
  },
  notStuck() {
    if (isHintSet) parent.send({ hint: null, ms: 0 });
    isHintSet = false;
  },
};

function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (interruption.signal.aborted) return INTERRUPTED;
  log(`passivate: ${messageOf(error)}`);
  if (error instanceof ReplicationError || error instanceof ProcessError || error instanceof StrayError) return 1;
  return error instanceof RunnerError ? 3 : 2;
}

void program(terminal)
  .parseAsync(args, { from: 'user' })
  .then(() => 0, exitCodeOf)
  .then((exitCode) => parent.send({ exitCode }));
