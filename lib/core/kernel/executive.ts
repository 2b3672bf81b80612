import { isThenable } from '../base/check';
import { context, readOnly } from './context';
import type { Driver } from './driver';
import { ProcessError, UsageError } from './errors';
import { ignore, settled } from './microtasks';
import type { Step, StepDetail } from './observation';
import { Kinds, Phase, type Process } from './process';
import { type Notice, Place, SequencingSet } from './sequencing-set';
import type { Settings } from './settings';
import type { Settlement } from './settlement';
import { takeTurn } from './turn';
import type { Wait } from './wait';

export interface Handler {
  readonly handler: () => unknown;
  readonly label: string;
  /** Whether it may settle a promise, as a user's handler may and a timetable does not. */
  readonly mayWake?: boolean;
}

export type Target = Process | Handler;

/** `subject` is what the step is about, where that is not its process: a notice's target, a grant, a request or an item. */
export type Listener = (step: Step, process: Process | null, subject: unknown) => void;

/** Cheaper than `instanceof`, which walks the prototype chain. */
function isProcess(target: Target): target is Process {
  return (target as Partial<Handler>).handler === undefined;
}

function prefetch(target: Target | null): number {
  const continuation = (target as Process | null)?.continuation;
  return typeof (typeof continuation === 'object' ? continuation?.step : continuation) === 'function' ? 1 : 0;
}

export function labelOf(target: Target): string {
  if (!isProcess(target)) return target.label;
  return target.wait?.timed ? `${target.name} (timeout)` : target.name;
}

/** The clock and the sequencing set, and how one event is run. Only its own methods write its fields. */
export class Executive {
  // Starts as a fraction so that V8 gives the field its final representation at once.
  now = 0.5;
  events = 0;
  /** How many processes have begun and not ended. */
  unfinished = 0;
  readonly set = new SequencingSet<Target>(prefetch);
  /** The process that has, or last had, the turn; `null` in a handler or in `enter`. */
  running: Process | null = null;
  inCallback = false;
  /** Whether an event is under way, so that the clock must not move. */
  midEvent = false;
  failure: ProcessError | null = null;
  /** Whether there are listeners. Test it before making a step for `emit`. */
  observed = false;
  /** Those that have not been served. */
  readonly waits: Wait[] = [];
  /** Set while the losers of a race are being killed. */
  settlement: Settlement | null = null;
  /** Tests conditional waits after each event; `null` while there are none. */
  testConditions: (() => void) | null = null;
  /** Runs as the clock reaches `time`, ahead of every event there, without being an event. */
  milestone: { time: number; pass(): void } | null = null;
  readonly kinds = new Kinds();
  readonly driver: Driver;

  /** The handler of the event that is under way. */
  private handler: Handler | null = null;
  private eventsAtInstant = 0;
  private processCount = 0;
  private listeners: readonly Listener[] = [];
  private readonly locals = new Map<unknown, unknown>();
  private readonly lastUsed: { Service: unknown; service: unknown } = { Service: null, service: null };

  constructor(
    readonly settings: Settings,
    Driver: new (executive: Executive) => Driver,
  ) {
    this.now = settings.start;
    this.driver = new Driver(this);
  }

  /** Runs the event of the first notice. A handler is over when this returns; a turn may go on in microtasks. */
  beginEvent(notice: Notice<Target>): void {
    const target = notice.target!;
    if (notice.time !== this.now) this.moveClock(notice.time);
    const most = this.settings.maxEventsPerInstant;
    if (++this.eventsAtInstant > most) return this.failLoop(target, `${most} events`);
    this.set.removeFirst(notice);
    this.events++;
    this.midEvent = true;
    if (isProcess(target)) this.runProcess(target);
    else this.runHandler(target);
  }

  endEvent(): void {
    this.midEvent = false;
    if (this.testConditions !== null) this.testConditions();
    if (this.observed) this.emit({ type: 'done', label: this.running?.name ?? this.handler!.label });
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

  /** Puts a time on the grid of the resolution, if there is one. */
  round(time: number): number {
    return this.settings.resolution === undefined ? time : this.settings.round(time);
  }

  timeAfter(delay: number): number {
    return this.settings.resolution === undefined ? this.now + delay : Math.max(this.now, this.round(this.now + delay));
  }

  /** Gives a notice to a process that has none. */
  schedule(process: Process, time: number, place: Place): void {
    process.notice = this.set.add(process, time, place);
    if (this.observed) this.emit({ type: 'schedule', label: labelOf(process), at: time }, undefined, process);
  }

  /** The same for the end of this instant. */
  wake(process: Process): void {
    if (this.observed || !this.midEvent) this.schedule(process, this.now, Place.Last);
    else process.notice = this.set.addNow(process);
  }

  unschedule(process: Process): void {
    if (process.notice === null) return;
    this.cancel(process.notice);
    process.notice = null;
  }

  cancel(notice: Notice<Target>): void {
    const target = notice.target!;
    const label = this.observed ? labelOf(target) : undefined;
    this.set.cancel(notice);
    if (label !== undefined) this.emit({ type: 'cancel', label }, undefined, target);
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
      if (!this.midEvent) this.testConditions?.();
      context.executive = outer;
    }
  }

  /** Notes that the run has paused between events, where no process is running. */
  rest(): void {
    this.running = null;
  }

  /** Ends the simulation for good. The first failure is the one that is reported. */
  fail(origin: Process | string, cause: unknown, site?: string): ProcessError {
    this.driver.pause();
    // The mark at the end of the line keeps Node from quoting it above an uncaught error, ahead of the user's own line.
    return (this.failure ??= new ProcessError(origin, this.now, cause, site)); // node-do-not-add-exception-line
  }

  failLoop(target: Target, what: string): void {
    const message =
      `the clock has not moved in more than ${what}, which looks like a` +
      ' zero-delay loop. Hold for some time in the loop, or raise maxEventsPerInstant if this is meant.';
    this.fail(isProcess(target) ? target : `Handler "${target.label}"`, new UsageError(message));
  }

  /** Adds a listener, and gives the function that removes it. */
  observe(listener: Listener): () => void {
    const use = (listeners: typeof this.listeners): void => {
      this.listeners = listeners;
      this.observed = listeners.length > 0;
    };
    use([...this.listeners, listener]);
    return () => use(this.listeners.filter((each) => each !== listener));
  }

  emit(detail: StepDetail, process: Process | null = this.running, subject?: unknown): void {
    for (const listener of this.listeners) {
      try {
        const step = { time: this.now, process: process?.name, processId: process?.id, ...detail };
        readOnly(this, () => listener(step, process, subject), undefined);
      } catch (error) {
        this.fail(`A listener, given a "${detail.type}" step,`, error);
      }
    }
  }

  setMilestone(time: number, pass: () => void): void {
    this.milestone = { time, pass };
  }

  setConditionTest(test: (() => void) | null): void {
    this.testConditions = test;
  }

  setSettlement(settlement: Settlement | null): void {
    this.settlement = settlement;
  }

  /** This simulation's one instance of `Service`: how the layers above keep state without the kernel knowing them. */
  local<T>(Service: new (executive: Executive) => T): T {
    if (Service === this.lastUsed.Service) return this.lastUsed.service as T;
    let service = this.locals.get(Service) as T | undefined;
    if (service === undefined) this.locals.set(Service, (service = new Service(this)));
    this.lastUsed.Service = Service;
    this.lastUsed.service = service;
    return service;
  }

  countEnd(): void {
    this.unfinished--;
  }

  nextProcessId(): number {
    return ++this.processCount;
  }

  private runProcess(process: Process): void {
    this.running = process;
    process.notice = null;
    if (process.phase === Phase.New) this.unfinished++;
    this.driver.beginTurn(process);
    if (this.observed) this.emit({ type: 'event', label: process.name });
    if (this.failure === null) takeTurn(process);
  }

  private runHandler(target: Handler): void {
    const handler = target.handler;
    this.handler = target;
    this.running = null;
    if (this.observed) this.emit({ type: 'event', label: target.label }, null, target);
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

  /** `JSON.stringify` of anything that belongs to a simulation leaves the simulation out, since it is full of cycles. */
  toJSON(): void {}
}

function requireSynchronous<T>(result: T, subject: string): T {
  // `settled` is what activate and cancel return where nobody suspends.
  if (result === settled || !isThenable(result)) return result;
  result.then(undefined, ignore);
  throw new UsageError(`${subject} must be synchronous, but it returned a promise. Start async code with spawn(…).`);
}
