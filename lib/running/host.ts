// What the executive needs from the event loop. Everything is captured at load and fakes are passed over, so
// that a run ends under a test framework's fake timers.
import { settled } from '../kernel/microtasks';

type Task = () => void;
type Scheduler = (task: Task) => unknown;

interface Channel {
  port1: { onmessage: Task | null; close(): void };
  port2: { postMessage(message: null): void };
}

const host = globalThis as unknown as {
  process?: { versions?: { node?: string }; nextTick?: Scheduler; on?(event: 'beforeExit', task: Task): void };
  setImmediate?: Scheduler;
  setTimeout: Scheduler;
  MessageChannel?: new () => Channel;
  performance: { now(): number };
};

const SLICE_MS = 50;
export const inNode = host.process?.versions?.node !== undefined;
const stopwatch = host.performance;

function real(scheduler: Scheduler | undefined): Scheduler | undefined {
  return scheduler && !('clock' in scheduler) && !('_isMockFunction' in scheduler) ? scheduler : undefined;
}

function byMessage(Channel: new () => Channel): Scheduler {
  let channel: Channel | undefined;
  return (task) => {
    const { port1, port2 } = (channel ??= new Channel());
    port1.onmessage = () => {
      // In Node an open port keeps the program alive, and one that is reused starves timers.
      if (inNode) {
        port1.close();
        channel = undefined;
      }
      task();
    };
    port2.postMessage(null);
  };
}

const afterHostTurn: Scheduler =
  (inNode ? real(host.setImmediate) : undefined) ??
  (host.MessageChannel ? byMessage(host.MessageChannel) : host.setTimeout.bind(globalThis));

/**
 * Runs `task` when no microtask is left. Only the holder of the thread calls it, one task at a time, and from a
 * microtask: from anywhere else Node runs ticks first.
 */
export const afterMicrotasks: Scheduler = (inNode ? real(host.process?.nextTick) : undefined) ?? afterHostTurn;

let lastHostTurn = stopwatch.now();
const claims: Task[] = [];
let claimed = false;

/** Milliseconds until the event loop is due a turn. The slice is shared, so many short runs yield too. */
export function sliceLeft(): number {
  return lastHostTurn + SLICE_MS - stopwatch.now();
}

/** Notes that the event loop has just had a turn. */
export function beginSlice(): void {
  lastHostTurn = stopwatch.now();
}

/** Runs `task` in a microtask once no other simulation, and no microtask of the host's, is under way. */
export function claimThread(task: Task): void {
  claims.push(task);
  if (!claimed) releaseThread();
}

export function releaseThread(): void {
  claimed = claims.length > 0;
  if (claimed) void settled.then(awaitQuiet);
}

function awaitQuiet(): void {
  if (sliceLeft() > 0) {
    afterMicrotasks(startNext);
    return;
  }
  afterHostTurn(() => {
    beginSlice();
    startNext();
  });
}

function startNext(): void {
  void settled.then(claims.shift());
}

let stranded: Set<Task> | undefined;

/** Runs `task` if Node is about to exit for want of anything to wait for. It gives a function that calls that off. */
export function beforeSilentExit(task: Task): Task {
  if (stranded === undefined) {
    const tasks = (stranded = new Set());
    if (inNode) host.process?.on?.('beforeExit', () => tasks.forEach((each) => each()));
  }
  stranded.add(task);
  return () => stranded!.delete(task);
}
