#!/usr/bin/env node
// The main thread. It runs none of the model's code, so it can always write, answer a signal and end the program.
import { join } from 'node:path';
import { Thread } from '../runners/thread';
import { INTERRUPTED, type Message, type Start, log, modelFrames } from './terminal';

/** How long the command has to wind up after a signal. */
const GRACE_MS = { run: 1000, worker: 3000 };
/** One Ctrl-C can arrive twice in this time: from the terminal, and from a program such as npx that passes it on. */
const ECHO_MS = 250;

const { stdout, stderr } = process;
const args = process.argv.slice(2);
let signalCode = 0;
let couldNotPrint = false;
let exiting = false;
let hintTimer: NodeJS.Timeout | undefined;

// A reader that has had enough, such as `head`, is no failure, and no reason to leave the files unwritten.
stderr.on('error', () => undefined);
stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE' || couldNotPrint) return;
  couldNotPrint = true;
  log(`passivate: cannot write the results: ${error.message}`);
});

/** Exits when all has been written, whatever timers or sockets a model has left open. */
function exit(code: number): void {
  if (exiting) return;
  exiting = true;
  if (code === INTERRUPTED) log('Interrupted. With --out, the same command goes on from here.');
  const end = (): never => process.exit(code === INTERRUPTED ? signalCode : code || (couldNotPrint ? 2 : 0));
  stdout.write('', () => stderr.write('', () => setImmediate(end)));
}

function changeFolder(folder: string, answer: Int32Array): void {
  try {
    process.chdir(folder);
    Atomics.store(answer, 0, 1);
  } catch {
    Atomics.store(answer, 0, 2);
  }
  Atomics.notify(answer, 0);
}

function hear(request: Message): void {
  if ('print' in request) {
    stdout.write(request.print);
  } else if ('hint' in request) {
    clearTimeout(hintTimer);
    if (request.hint !== null) hintTimer = setTimeout(log, request.ms, request.hint).unref();
  } else if ('chdir' in request) {
    changeFolder(request.chdir, request.answer);
  } else {
    exit(request.exitCode);
  }
}

const start: Start = { args, isTTY: stderr.isTTY, columns: stderr.columns };
const command = new Thread<'interrupt', Message>(join(__dirname, 'command.js'), start, hear, (ending) => {
  if (!exiting) log(`passivate: ${ending.message}${modelFrames(ending.stack)}`);
  exit(ending.byModel ? 1 : 3);
});

for (const [name, code] of [
  ['SIGINT', 130],
  ['SIGTERM', 143],
] as const) {
  process.on(name, function onSignal() {
    // After that, a second signal ends the program at once, in the usual way.
    setTimeout(() => process.off(name, onSignal), ECHO_MS);
    if (signalCode !== 0) return;
    signalCode = code;
    command.send('interrupt');
    const grace = args[0] === 'worker' ? GRACE_MS.worker : GRACE_MS.run;
    setTimeout(exit, grace, INTERRUPTED);
    // A reader that takes nothing more would keep `exit` waiting.
    setTimeout(() => process.exit(code), 2 * grace);
  });
}
