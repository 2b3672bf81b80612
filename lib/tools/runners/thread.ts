// A worker thread for code that we do not control, seen from both ends. Output, messages and the way it ended all
// travel over one channel, so they arrive in order, even from a thread that never returns to its event loop.
import {
  MessageChannel,
  type MessagePort,
  SHARE_ENV,
  Worker,
  receiveMessageOnPort,
  workerData,
} from 'node:worker_threads';
import { messageOf } from '../../core/kernel/errors';

type OutputName = 'stdout' | 'stderr';

type Envelope<M> =
  | { message: M }
  | { output: OutputName; chunk: string | Uint8Array }
  | { exit: number | string; stack: string | undefined };

interface ThreadData<D> {
  data: D;
  port: MessagePort;
  /** Counts the chunks of output that the parent has still to write. */
  backlog: Int32Array;
}

/** A thread that is this many chunks ahead of its reader waits, so that a long trace does not fill the memory. */
const LONGEST_BACKLOG = 1000;

/** Why a thread ended without being told to. `byModel` is false if it ran out of memory or could not start. */
export interface Ending {
  message: string;
  stack: string | undefined;
  byModel: boolean;
}

function endingOf(error: unknown): Ending {
  const { code, stack } = (error ?? {}) as { code?: unknown; stack?: string };
  if (String(code).startsWith('ERR_WORKER_')) return { message: messageOf(error), stack, byModel: false };
  return { message: `A timer or a callback of the model threw: ${messageOf(error)}`, stack, byModel: true };
}

/** The parent's end. It sends messages of type `Down` and hears those of type `Up`. */
export class Thread<Down, Up> {
  private readonly worker: Worker;
  private readonly port: MessagePort;
  private readonly backlog = new Int32Array(new SharedArrayBuffer(4));
  private ending: Ending | undefined;
  private stopped = false;

  constructor(
    file: string,
    data: unknown,
    private readonly hear: (message: Up) => void,
    ended: (ending: Ending) => void,
  ) {
    const { port1, port2 } = new MessageChannel();
    const link: ThreadData<unknown> = { data, port: port2, backlog: this.backlog };
    this.port = port1.on('message', this.open);
    this.worker = new Worker(file, { workerData: link, transferList: [port2], env: SHARE_ENV });
    // Node itself calls process.exit after an uncaught error, so the error comes first whichever is heard first.
    this.worker.on('error', (error: unknown) => (this.ending = endingOf(error)));
    this.worker.on('exit', () => {
      this.drain();
      const message = 'The model is waiting for a promise that can never settle.';
      if (!this.stopped) ended(this.ending ?? { message, stack: undefined, byModel: true });
    });
  }

  send(message: Down): void {
    this.port.postMessage(message);
  }

  /** Ends the thread wherever it is, even in an endless loop. What it has printed is still written. */
  async stop(): Promise<void> {
    this.stopped = true;
    await this.worker.terminate();
  }

  private drain(): void {
    for (let next; (next = receiveMessageOnPort(this.port));) this.open(next.message as Envelope<Up>);
    this.port.close();
  }

  private readonly open = (envelope: Envelope<Up>): void => {
    if ('output' in envelope) {
      process[envelope.output].write(envelope.chunk);
      if (Atomics.sub(this.backlog, 0, 1) >= LONGEST_BACKLOG) Atomics.notify(this.backlog, 0);
    } else if ('exit' in envelope) {
      const message = `The model called process.exit(${envelope.exit}). To end a run, call stop().`;
      this.ending ??= { message, stack: envelope.stack, byModel: true };
    } else if (!this.stopped) {
      this.hear(envelope.message);
    }
  };
}

/** The thread's own end. Making it takes over the thread's standard output and error. */
export class Parent<Data, Down, Up> {
  private readonly link = workerData as ThreadData<Data>;
  readonly data = this.link.data;

  /** What is printed while `isMuted` is left out. */
  constructor(hear: (message: Down) => void, isMuted: () => boolean) {
    this.link.port.on('message', hear);
    this.keepAlive(false);
    for (const output of ['stdout', 'stderr'] as const) {
      process[output].write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
        const [encoding] = rest;
        const isEncoded = typeof chunk === 'string' && typeof encoding === 'string';
        if (!isMuted()) this.write(output, isEncoded ? Buffer.from(chunk, encoding as BufferEncoding) : chunk);
        if (typeof rest.at(-1) === 'function') process.nextTick(rest.at(-1) as () => void);
        return true;
      };
    }
    const exit = process.exit.bind(process);
    process.exit = (code) => {
      this.post({ exit: code ?? '', stack: new Error().stack });
      return exit(code);
    };
  }

  send(message: Up): void {
    this.post({ message });
  }

  /** While it is off, a thread with nothing else to wait for ends, as a program does, rather than hang. */
  keepAlive(on: boolean): void {
    if (on) this.link.port.ref();
    else this.link.port.unref();
  }

  private write(output: OutputName, chunk: string | Uint8Array): void {
    const { backlog } = this.link;
    while (Atomics.load(backlog, 0) >= LONGEST_BACKLOG) Atomics.wait(backlog, 0, LONGEST_BACKLOG, 100);
    Atomics.add(backlog, 0, 1);
    // A small buffer is a view of a large one, all of which would be copied.
    this.post({ output, chunk: typeof chunk === 'string' ? chunk : new Uint8Array(chunk) });
  }

  private post(envelope: Envelope<Up>): void {
    this.link.port.postMessage(envelope);
  }
}
