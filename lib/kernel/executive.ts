import pDefer, { type DeferredPromise } from 'p-defer';
import { isThenable } from '../base/check';
import { context, readOnly } from './context';
import { ProcessError, UsageError } from './errors';
import { afterMicrotasks, claimThread, releaseThread, settled, sliceLeft } from '../running/host';
import { stalled, takeTurn } from './lifecycle';
import type { Step, StepDetail } from './observation';
import { ignore } from './parking';
import { Phase, type Process } from './process';
import { type Notice, type Place, SequencingSet } from './sequencing-set';
import type { Settings } from './settings';
import type { Wait } from './wait';

export interface Handler {
  readonly handler: () => unknown;
  readonly label: string;
}

export type Target = Process | Handler;

/** What processes made from functions of one name share. */
export interface Kind {
  readonly name: string;
  count: number;
  turns: number;
}

/** Real asynchronous work in the middle of a turn. */
export interface Errand {
  readonly process: Process;
  readonly work: () => unknown;
  started: boolean;
  /** Tells the run that is waiting, which need not be the one that started the work. */
  wake: () => void;
  /** Resumes the process; set once the work has settled. */
  finish: (() => void) | null;
}

/** The first turns of each kind of process are checked, and then one in a prime number; see `handOver`. */
const CHECKED_TURNS = 256;
const CHECK_EVERY = 251;
const MOST_EVENTS_PER_CLOCK_READ = 64;
const LEAST_CALLS_PER_TURN = 10_000_000;

/** Cheaper than `instanceof`, which walks the prototype chain. */
function isProcess(target: Target): target is Process {
  return (target as Partial<Handler>).handler === undefined;
}

export function labelOf(target: Target): string {
  if (!isProcess(target)) return target.label;
  return target.wait?.timed ? `${target.name} (timeout)` : target.name;
}

/** The clock, the sequencing set, and the loop that runs one event after another. */
export class Executive {
  now = 0.5;
  events = 0;
  readonly set = new SequencingSet<Target>();
  /** The process that has, or last had, the turn; `null` in a handler or in `enter`. */
  running: Process | null = null;
  inCallback = false;
  checked = true;
  observed = false;
  listeners: readonly ((step: Step) => void)[] = [];
  failure: ProcessError | null = null;
  stopRequested = false;
  errand: Errand | null = null;
  readonly waits: Wait[] = [];
  /** Tests conditional waits; `null` while there are none. */
  testConditions: (() => void) | null = null;
  /** Tested after each event; the burst ends when it is true. */
  isFinished: (() => boolean) | null = null;
  /** Called whenever a run pauses between bursts of events. */
  afterBurst: (() => void) | null = null;
  /** While it is set, killed processes unwind just ahead of this one. */
  unwindBefore: Process | null = null;
  /** While it is set, lines are put here rather than examined. */
  postponed: { examine(): void }[] | null = null;
  /** Runs as the clock reaches `time`, ahead of every event there, without being an event. */
  milestone: { time: number; pass(): void } | null = null;
  /** One test for each notice that repeats for ever: could it still let a process go on? */
  readonly background = new Set<() => boolean>();
  /** How many of the events were of such notices. */
  backgroundEvents = 0;
  processCount = 0;
  callsInTurn = 0;
  lateCalls = 0;
  readonly round: (time: number) => number;

  private event: Target | null = null;
  private eventsAtInstant = 0;
  private limit = Infinity;
  private paused = true;
  private untilClockRead = 1;
  private stride = 1;
  private lastSliceLeft = 0;
  private burstEnd: DeferredPromise<void> | null = null;
  private readonly kinds = new Map<string, Kind>();
  private readonly locals = new Map<unknown, unknown>();

  constructor(readonly settings: Settings) {
    this.round = settings.round;
    this.now = settings.start;
  }

  /** This simulation's one instance of `Service`: how the layers above keep state without the kernel knowing them. */
  local<T>(Service: new (executive: Executive) => T): T {
    if (!this.locals.has(Service)) this.locals.set(Service, new Service(this));
    return this.locals.get(Service) as T;
  }

  kindOf(body: { name: string }): Kind {
    const name = body.name || 'process';
    let kind = this.kinds.get(name);
    if (kind === undefined) {
      this.kinds.set(name, (kind = { name, count: 0, turns: -CHECKED_TURNS }));
    }
    return kind;
  }

  timeAfter(delay: number): number {
    return this.settings.resolution === undefined ? this.now + delay : Math.max(this.now, this.round(this.now + delay));
  }

  /** Gives a notice to a process that has none. */
  schedule(process: Process, time: number, place: Place): void {
    process.notice = this.set.add(process, time, place);
    if (this.observed) this.emit({ type: 'schedule', label: labelOf(process), at: time });
  }

  scheduleBeside(process: Process, other: Notice<Target>, side: 'before' | 'after'): void {
    process.notice = this.set.addBeside(process, other, side);
    if (this.observed) this.emit({ type: 'schedule', label: process.name, at: other.time });
  }

  unschedule(process: Process): void {
    if (process.notice === null) return;
    this.cancel(process.notice);
    process.notice = null;
  }

  cancel(notice: Notice<Target>): void {
    const label = this.observed ? labelOf(notice.target!) : undefined;
    this.set.cancel(notice);
    if (label !== undefined) this.emit({ type: 'cancel', label });
  }

  emit(detail: StepDetail, process: Process | null = this.running): void {
    for (const listener of this.listeners) {
      try {
        readOnly(this, listener, { time: this.now, process: process?.name, processId: process?.id, ...detail });
      } catch (error) {
        this.fail(`A listener, given a "${detail.type}" step,`, error);
      }
    }
  }

  /** Ends the simulation for good. The first failure is the one that is reported. */
  fail(origin: Process | string, cause: unknown): ProcessError {
    this.pause();
    return (this.failure ??= new ProcessError(origin, this.now, cause));
  }

  /** Ends the burst when the current event is over. */
  pause(): void {
    this.paused = true;
  }

  moveClock(time: number): void {
    if (this.milestone !== null && time >= this.milestone.time) {
      const milestone = this.milestone;
      this.milestone = null;
      this.now = milestone.time;
      milestone.pass();
    }
    this.now = time;
    this.eventsAtInstant = 0;
  }

  /** Runs synchronous code inside this simulation, as no process. */
  enter<T>(action: () => T): T {
    const outer = context.executive;
    const { running, inCallback } = this;
    context.executive = this;
    this.running = null;
    this.inCallback = true;
    try {
      return requireSynchronous(action(), 'The function given to sim.enter');
    } finally {
      this.running = running;
      this.inCallback = inCallback;
      if (this.event === null) this.testConditions?.();
      context.executive = outer;
    }
  }

  /** Whether an event is under way, so that the clock must not move. */
  get midEvent(): boolean {
    return this.event !== null;
  }

  /** Runs events up to the time `limit`, until there are none or something calls `pause`. */
  burst(limit: number): Promise<void> {
    this.limit = limit;
    this.paused = this.failure !== null;
    this.stride = this.untilClockRead = 1;
    this.burstEnd = pDefer();
    claimThread(this.proceed);
    return this.burstEnd.promise;
  }

  /**
   * Lets the next event run, now that the running process has blocked.
   *
   * A process that forgot an await is still running, and its next call must not be taken for another's. Two
   * microtasks let it show itself if it returns or calls again directly. Only waiting until no microtask is left
   * finds it at any depth, and that doubles the cost of an event. So a checked turn is left to `drained`: every
   * turn under `strict`, and otherwise the first turns of each kind of process and a sample of the rest.
   */
  handOver(): void {
    if (!this.checked) void settled.then(this.linger);
  }

  private readonly linger = (): void => void settled.then(this.advance);

  readonly advance = (): void => {
    const set = this.set;
    for (;;) {
      if (this.event !== null) this.endEvent();
      const notice = set.first();
      if (notice === undefined || notice.time > this.limit) this.paused = true;
      if (notice === undefined || this.paused) return;

      const target = notice.target!;
      if (notice.time !== this.now) this.moveClock(notice.time);
      if (++this.eventsAtInstant > this.settings.maxEventsPerInstant)
        return this.failLoop(target, `${this.settings.maxEventsPerInstant} events`);
      set.removeFirst(notice);
      this.events++;
      this.event = target;
      if (isProcess(target)) return this.runProcess(target);
      this.runHandler(target);
    }
  };

  /** Whether a turn made of calls that never had to wait has gone on so long that it must pause. */
  mustBreathe(process: Process): boolean {
    const most = Math.max(this.settings.maxEventsPerInstant, LEAST_CALLS_PER_TURN);
    if (this.callsInTurn > most) this.failLoop(process, `${most} calls that did not wait`);
    return this.failure !== null || sliceLeft() <= 0;
  }

  private runProcess(process: Process): void {
    const kind = process.kind;
    this.running = process;
    process.notice = null;
    this.callsInTurn = 0;
    // Counts up to 0 through the first turns, and then goes round.
    kind.turns = kind.turns === CHECK_EVERY - 1 ? 0 : kind.turns + 1;
    this.checked = kind.turns <= 0 || this.settings.strict;
    if (this.observed) this.emit({ type: 'event', label: process.name });
    if (this.failure === null) takeTurn(process);
  }

  private runHandler(target: Handler): void {
    const handler = target.handler;
    this.running = null;
    if (this.observed) this.emit({ type: 'event', label: target.label });
    if (this.failure !== null) return;
    this.inCallback = true;
    try {
      const result = handler();
      if (result !== undefined) requireSynchronous(result, 'A handler');
    } catch (error) {
      this.fail(`Handler "${target.label}"`, error);
    }
    this.inCallback = false;
  }

  private endEvent(): void {
    const event = this.event!;
    if (this.failure !== null) return;
    this.event = null;
    if (this.testConditions !== null) this.testConditions();
    if (this.observed) this.emit({ type: 'done', label: isProcess(event) ? event.name : event.label });
    if (this.isFinished !== null && this.isFinished()) this.paused = true;
    if (--this.untilClockRead === 0) this.readClock();
  }

  /** Reading the wall clock is dear next to a light event, so it is read less often while events are light. */
  private readClock(): void {
    const left = sliceLeft();
    const light = this.lastSliceLeft - left < 1;
    this.untilClockRead = this.stride = light ? Math.min(2 * this.stride, MOST_EVENTS_PER_CLOCK_READ) : 1;
    this.lastSliceLeft = left;
    if (left <= 0) this.paused = true;
  }

  private failLoop(target: Target, what: string): void {
    const message =
      `the clock has not moved in more than ${what}, which looks like a` +
      ' zero-delay loop. Hold for some time in the loop, or raise maxEventsPerInstant if this is meant.';
    this.fail(isProcess(target) ? target : `Handler "${target.label}"`, new UsageError(message));
  }

  private readonly proceed = (): void => {
    context.executive = this;
    afterMicrotasks(this.drained);
    const errand = this.errand;
    if (errand === null) {
      this.advance();
    } else if (!this.paused) {
      this.errand = null;
      errand.finish!();
    }
  };

  /** No microtask is left, so a process that is still active is waiting for something of the host's. */
  private readonly drained = (): void => {
    context.executive = null;
    const process = this.running;
    if (process?.phase === Phase.Active && this.errand === null) stalled(process);
    if (this.failure === null && this.errand === null && (!this.paused || this.event !== null)) {
      void settled.then(this.proceed);
      return;
    }
    if (this.errand === null) this.running = null;
    this.burstEnd!.resolve();
    releaseThread();
  };
}

function requireSynchronous<T>(result: T, subject: string): T {
  // `settled` is what activate and cancel return where nobody suspends.
  if (result === settled || !isThenable(result)) return result;
  result.then(undefined, ignore);
  throw new UsageError(`${subject} must be synchronous, but it returned a promise. Start async code with spawn(…).`);
}
