import pDefer, { type DeferredPromise } from 'p-defer';
import { shortLived } from '../base/short-lived';
import { context } from '../kernel/context';
import type { Driver, Embedding, Watch } from '../kernel/driver';
import type { Executive, Handler } from '../kernel/executive';
import { ignore, microtasks, settled } from '../kernel/microtasks';
import { failStalled } from '../kernel/missing-await';
import { Phase, type Process } from '../kernel/process';
import { CallSiteLog } from './call-sites';
import { afterMicrotasks, claimThread, inNode, releaseThread, sliceLeft } from './host';

/** The build for browsers defines it. */
declare const FOR_BROWSERS: true | undefined;

/** Real asynchronous work in the middle of a turn. */
export interface ExternalWork {
  readonly process: Process;
  readonly work: () => unknown;
  readonly watch: Watch | undefined;
  started: boolean;
  /** Tells the run that is waiting, which need not be the one that started the work. */
  wake: () => void;
  /** Resumes the process; set once the work has settled. */
  finish: (() => void) | null;
}

/** Without `strict`, the first turns of each kind of process are exact, and then one in a prime number. */
const FIRST_EXACT_TURNS = 256;
const EXACT_EVERY = 251;
/** How many microtasks are watched after a sampled handler. */
const WOKEN_WITHIN = 16;
const MOST_EVENTS_PER_CLOCK_READ = 256;
/** Calls met at once between looks at the wall clock and at the zero-delay limit. */
const CALLS_PER_CLOCK_READ = 1024;
const LEAST_CALLS_PER_TURN = 10_000_000;

function isSampled(kind: { turns: number }): boolean {
  if (++kind.turns === FIRST_EXACT_TURNS + EXACT_EVERY) kind.turns = FIRST_EXACT_TURNS;
  return kind.turns <= FIRST_EXACT_TURNS;
}

/**
 * Runs events in bursts, and decides when each turn is over.
 *
 * A process that forgot an await is still running after it has blocked, and its next call must not be taken for
 * another's. So a turn is over only when no microtask is left. After compiled code that is usually known at once.
 * After plain code it means a wait for the host, or without `strict`, in most turns, a wait of two microtasks, in
 * which the process shows itself if it returns or calls again directly.
 */
export class EventLoop implements Driver {
  exact = true;
  pendingFrames = 0;
  callSites: CallSiteLog | null = null;
  embedding: Embedding | null = null;
  external: ExternalWork | null = null;
  stopRequested = false;
  /** Tested after each event; the burst ends when it is true. */
  isFinished: (() => boolean) | null = null;
  /** Whether the model has called `external`, whose work a second run would do again. */
  hasDoneRealWork = false;

  private strict: boolean;
  private readonly handlers = { turns: 0 };
  private limit = Infinity;
  private paused = true;
  /** The promise that the running process has blocked on, until somebody awaits it. */
  private unawaited: Promise<unknown> | null = null;
  private callsInTurn = 0;
  private untilClockRead = 1;
  private stride = 1;
  private lastSliceLeft = 0;
  private burstEnd: DeferredPromise<void> | null = null;

  constructor(private readonly executive: Executive) {
    this.strict = executive.settings.strict ?? inNode;
    if (executive.settings.callSites) this.logCallSites(0);
  }

  /** Takes the stack of every blocking call from the event `thoroughFrom` on, and of a few before it. */
  logCallSites(thoroughFrom: number): void {
    // It has to read the model's source, which a page cannot.
    if (typeof FOR_BROWSERS === 'undefined')
      (this.callSites ??= new CallSiteLog(this.executive)).beThoroughFrom(thoroughFrom);
  }

  /** Runs events up to the time `limit`, until there are none or something calls `pause`. */
  burst(limit: number): Promise<void> {
    this.limit = limit;
    this.paused = this.executive.failure !== null;
    this.stride = this.untilClockRead = 1;
    this.burstEnd = pDefer();
    claimThread(this.proceed);
    const stopWatching = this.callSites?.watchPromises();
    return stopWatching ? this.burstEnd.promise.then(stopWatching) : this.burstEnd.promise;
  }

  pause(): void {
    this.paused = true;
  }

  stop(): void {
    this.stopRequested = this.paused = true;
  }

  beginTurn({ kind }: Process): void {
    this.callsInTurn = 0;
    if (!this.strict) this.exact = isSampled(kind);
  }

  embed(embedding: Embedding): void {
    this.embedding = embedding;
    this.becomeStrict();
  }

  private becomeStrict(): void {
    this.strict = this.exact = true;
    microtasks.empty = false;
  }

  mustBreathe(process: Process): boolean {
    if (++this.callsInTurn % CALLS_PER_CLOCK_READ !== 0) return false;
    const executive = this.executive;
    const most = Math.max(executive.settings.maxEventsPerInstant, LEAST_CALLS_PER_TURN);
    if (this.callsInTurn > most) executive.failLoop(process, `${most} calls that did not wait`);
    return executive.failure !== null || sliceLeft() <= 0;
  }

  startExternal(process: Process, work: () => unknown, watch?: Watch): void {
    this.hasDoneRealWork ||= process.call === 'external';
    this.external = { process, work, watch, started: false, wake: ignore, finish: null };
    this.paused = true;
  }

  blocked(promise: Promise<unknown> | null): void {
    this.unawaited = promise;
    if (this.exact) return;
    microtasks.empty = false;
    void settled.then(this.afterOneMicrotask);
  }

  awaited(promise: Promise<unknown>): boolean {
    if (promise !== this.unawaited) return false;
    this.unawaited = null;
    return true;
  }

  ended(): void {
    if (!this.exact) this.advance();
  }

  private readonly afterOneMicrotask = shortLived((): void => void settled.then(this.afterTwoMicrotasks));

  /** In any doubt, the turn is left to end when the microtasks have drained. */
  private readonly afterTwoMicrotasks = shortLived((): void => {
    if (this.unawaited === null && this.pendingFrames === 0 && this.external === null && !this.strict) this.advance();
  });

  /** Runs events until one has to be waited for. */
  private advance(): void {
    const executive = this.executive;
    for (;;) {
      if (executive.failure !== null) return;
      if (executive.midEvent) this.endEvent();
      const notice = executive.set.first();
      if (notice === undefined || notice.time > this.limit) this.paused = true;
      if (notice === undefined || this.paused) return;
      const target = notice.target;
      executive.beginEvent(notice);
      const process = executive.running;
      if (process === null) {
        if ((target as Handler).mayWake && this.waitsAfterHandler()) return;
        continue;
      }
      // Without `strict` the queue may be taken for empty on less than proof, so the sampled turns still wait.
      if (!microtasks.empty || process.phase === Phase.Active || (this.exact && !this.strict)) return;
    }
  }

  /**
   * Code that a handler has woken, by settling a promise, must run before the clock moves. Without `strict` that is
   * tried after a sample of handlers, and once such code has shown itself every event is waited for.
   */
  private waitsAfterHandler(): boolean {
    if (this.strict) return !microtasks.empty;
    if (!isSampled(this.handlers)) return false;
    const activity = (): number => context.clockReads + this.executive.set.size;
    const before = activity();
    const look = (left: number): void =>
      void settled.then(() => (activity() !== before ? this.becomeStrict() : left > 0 && look(left - 1)));
    look(WOKEN_WITHIN);
    return true;
  }

  private endEvent(): void {
    this.executive.endEvent();
    if (this.isFinished !== null && this.isFinished()) this.paused = true;
    if (--this.untilClockRead === 0) this.readClock();
  }

  /** Reading the wall clock is dear next to a light event, so it is read less often while events are light. */
  private readClock(): void {
    const left = sliceLeft();
    const light = this.lastSliceLeft - left < 0.1;
    this.untilClockRead = this.stride = light ? Math.min(2 * this.stride, MOST_EVENTS_PER_CLOCK_READ) : 1;
    this.lastSliceLeft = left;
    if (left <= 0) this.paused = true;
  }

  private readonly awaitDrain = shortLived((): void => {
    afterMicrotasks(this.drained);
    this.embedding?.watch();
  });

  /** It runs as the only microtask. */
  private readonly proceed = shortLived((): void => {
    context.executive = this.executive;
    this.awaitDrain();
    microtasks.empty = microtasks.watcher !== null && microtasks.watcher.start(this.strict, this.executive.events);
    const external = this.external;
    if (external === null) {
      this.advance();
    } else if (!this.paused) {
      this.external = null;
      external.finish!();
    }
  });

  /** No microtask is left, so a process that is still active is waiting for something of the host's. */
  private readonly drained = shortLived((): void => {
    if (this.embedding?.hasMoreToRun()) return void settled.then(this.awaitDrain);
    const executive = this.executive;
    const process = executive.running;
    context.executive = null;
    microtasks.empty = false;
    if (this.unawaited !== null || (process?.phase === Phase.Active && this.external === null)) failStalled(process!);
    this.unawaited = null;
    if (executive.failure === null && this.external === null && (!this.paused || executive.midEvent)) {
      void settled.then(this.proceed);
      return;
    }
    if (this.external === null) executive.rest();
    this.embedding?.rest();
    microtasks.watcher?.stop(executive.events);
    this.burstEnd!.resolve();
    releaseThread();
  });
}

/** Every simulation is driven by one. */
export function loopOf(executive: Executive): EventLoop {
  return executive.driver as EventLoop;
}
