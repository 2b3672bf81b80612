// What the executive needs from the event loop. Everything is captured at load and fakes are passed over, so
// that a run ends under a test framework's fake timers.
import { shortLived } from '../base/short-lived';
import { UsageError } from '../kernel/errors';
import { settled } from '../kernel/microtasks';

type Task = () => void;
type Scheduler = (task: Task) => unknown;

interface Channel {
  port1: { onmessage: Task | null; close(): void };
  port2: { postMessage(message: null): void };
}

interface Host {
  /** zone.js turns `nextTick` into a microtask, and keeps the real one under a name of its own. */
  process?: Partial<NodeJS.Process> & { __zone_symbol__nextTick?: Scheduler };
  setImmediate?: Scheduler;
  setTimeout: Scheduler;
  MessageChannel?: new () => Channel;
  performance: { now(): number };
}

const SLICE_MS = 50;
const ours = globalThis as unknown as Host;
export const inNode = ours.process?.versions?.node !== undefined;
/** Gives one of Node's modules without an import, which a bundler would try to follow. It came with Node 20.16. */
export const builtIn: NodeJS.Process['getBuiltinModule'] | undefined = ours.process?.getBuiltinModule?.bind(
  ours.process,
);
/** Jest runs tests among globals of their own, which it fakes, and of which jsdom removes some. */
const host = (builtIn?.('node:vm').runInThisContext('globalThis') as Host | undefined) ?? ours;
const stopwatch = builtIn?.('node:perf_hooks').performance ?? host.performance;

function real(scheduler: Scheduler | undefined): Scheduler | undefined {
  return scheduler && !('clock' in scheduler) && !('_isMockFunction' in scheduler) ? scheduler : undefined;
}

function byMessage(Channel: new () => Channel): Scheduler {
  let channel: Channel | undefined;
  return (task) => {
    const { port1, port2 } = (channel ??= new Channel());
    port1.onmessage = shortLived(() => {
      // In Node an open port keeps the program alive, and one that is reused starves timers.
      if (inNode) {
        port1.close();
        channel = undefined;
      }
      task();
    });
    port2.postMessage(null);
  };
}

/** A message comes first, since no framework fakes one, and a fake `setImmediate` cannot always be told from the real one. */
const afterHostTurn: Scheduler | undefined = host.MessageChannel
  ? byMessage(host.MessageChannel)
  : (real(host.setImmediate) ?? real(host.setTimeout));

/**
 * Runs `task` when no microtask is left. Only the holder of the thread calls it, one task at a time, and from a
 * microtask: from anywhere else Node runs ticks first.
 */
export const afterMicrotasks: Scheduler =
  (inNode ? real(host.process?.__zone_symbol__nextTick ?? host.process?.nextTick) : undefined) ?? afterHostTurn!;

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
  if (afterHostTurn === undefined)
    throw new UsageError(
      'No run can end here: there is no MessageChannel, and the timers are fake. Import passivate before faking them.',
    );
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
  afterHostTurn!(() => {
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
    if (inNode) ours.process?.on?.('beforeExit', () => tasks.forEach((each) => each()));
  }
  stranded.add(task);
  return () => stranded!.delete(task);
}
