// The program of the thread that carries out the command.
import { isInRerun } from '../../studies/run/rerun';
import { pendingWrites } from '../runners/pending-writes';
import { Parent } from '../runners/thread';
import { exitCodeOf } from './program';
import { type Message, type Start, type Terminal, log } from './terminal';

const interruption = new AbortController();
const parent = new Parent<Start, 'interrupt', Message>(() => interruption.abort(), isInRerun);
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

void exitCodeOf(args, terminal)
  .finally(pendingWrites)
  .then((exitCode) => parent.send({ exitCode }));
