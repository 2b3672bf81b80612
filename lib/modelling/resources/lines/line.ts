import * as check from '../../../core/base/check';
import type { Entry } from '../../../core/base/linked-list';
import { OrderedList } from '../../../core/base/ordered-list';
import type { Answer } from '../../../core/kernel/answer';
import { atOnce, intercept } from '../../../core/kernel/blocking';
import { within } from '../../../core/kernel/context';
import type { Executive } from '../../../core/kernel/executive';
import type { Process } from '../../../core/kernel/process';
import { Wait } from '../../../core/kernel/wait';
import type { Timeout } from '../../../core/scheduling/conditions';
import type { Counter } from '../../statistics/counter';
import type { Level } from '../../statistics/level';
import type { Tally } from '../../statistics/tally';
import type { Registration } from './registration';

/** Options of a call that may wait in a line. */
export interface LineOptions extends Timeout {
  /** A lower number goes first, and ties go in order of arrival. Default 0. */
  priority?: number;
}

export const LINE_OPTIONS = ['timeout', 'priority'];

export function priorityOf(call: string, options: { priority?: number } | undefined): number {
  const priority = options?.priority;
  if (priority === undefined) return 0;
  if (typeof priority === 'number' && !Number.isNaN(priority)) return priority;
  throw check.badNumber(`${call}: priority`, 'a number', priority);
}

export function byPriority(a: { priority: number }, b: { priority: number }): number {
  return a.priority < b.priority ? -1 : a.priority > b.priority ? 1 : 0;
}

export interface LineStatistics {
  readonly waiting: Level;
  readonly wait: Tally;
  readonly timeouts: Counter;
}

export function isAhead(a: Request, b: Request): boolean {
  return (byPriority(a, b) || a.arrival - b.arrival) < 0;
}

/**
 * A call that waits in a line. Each resource, store and signal is a few subclasses that say how to
 * `reserve` what the call needs, how to `revoke` that, and how to `commit` the call.
 */
export abstract class Request<T = unknown> extends Wait<T> {
  entry: Entry<Request> | null = null;
  /** Its place among equal priorities, in any line; a request that queues again keeps it. */
  arrival = -1;
  /** Whether it could be met although nothing is free. */
  declare readonly preempt?: boolean;

  constructor(
    process: Process,
    readonly line: Line,
    public priority: number,
  ) {
    super(process);
  }

  get on(): string {
    return this.line.registration.label;
  }

  /** Whether those behind must wait for as long as this does. */
  get holdsUp(): boolean {
    return true;
  }

  /** Whether it counts as waiting while it is in the line. */
  get isPresent(): boolean {
    return true;
  }

  /** Whether it simply waits its turn, and runs no code of the model's to be served. */
  get isUsual(): boolean {
    return this.holdsUp && this.isPresent && this.preempt !== true;
  }

  /** When it was made, at the moment that it takes effect. */
  get began(): number {
    return this.served ? this.since : this.line.registration.executive.now;
  }

  /** How long it has waited, at the moment that it takes effect. */
  get waited(): number {
    return this.served ? this.process.executive.now - this.since : 0;
  }

  /** Sets aside what the call needs, if it is there. */
  abstract reserve(): boolean;

  /** Moves it in its lines, where it keeps its arrival. */
  reprioritize(priority: number): void {
    this.priority = priority;
    if (this.entry === null) return;
    this.entry = this.line.move(this.entry);
    this.line.examine();
  }

  joinLines(): void {
    this.entry = this.line.add(this);
  }

  quitLines(): void {
    this.line.remove(this.entry!);
    this.entry = null;
  }

  /** Tallies its wait, as it takes effect. */
  tally(): void {
    this.line.statistics!.wait.addWait(this.waited, this.began);
  }

  leave(timedOut: boolean): void {
    this.quitLines();
    if (timedOut) this.line.statistics?.timeouts.add(1, { at: this.since });
    if (this.holdsUp) this.line.examine();
  }
}

/** What all the lines of a simulation share. */
export class Lines {
  /** Tickets let requests in different lines be compared. */
  tickets = 0;
  preempting = 0;
  /** When a timetable last changed. All who came on shift then share a ticket, since none has idled longer than another. */
  shiftTime = NaN;
  shiftTicket = 0;
  /** While it is above 0, lines that compete for the same units stand still. The `dispatcher` moves them, if there are any. */
  paused = 0;
  dispatcher: { serve(): void; awaitTurnEnd(pool: unknown): void } | null = null;

  /** Lets no line that competes with others move until `action` is over, so that what it frees is free at once. */
  together(action: () => void): void {
    this.paused++;
    try {
      action();
    } finally {
      this.paused--;
    }
    this.dispatcher?.serve();
  }
}

/** Requests in order of priority and arrival. Nobody overtakes a request that holds the line up. */
export class Line {
  readonly waiters = new OrderedList<Request>(byPriority);
  /** How many of the requests count as waiting, and how many may preempt. */
  length = 0;
  preempting = 0;
  /** Examines the line in its place, once it competes with others; see `Dispatcher`. */
  dispatcher: (() => void) | null = null;
  readonly executive: Executive;
  readonly all: Lines;
  /** How many of the requests hold the line up. */
  private obstacles = 0;
  /** How many reasons there are not to serve it straight from its head: unusual requests, a dispatcher, a walk. */
  unusual = 0;
  private isWalking = false;
  private stale = false;

  constructor(
    readonly registration: Registration,
    readonly statistics: LineStatistics | null,
    /** A quick test that nobody can be served, which saves a walk past those who hold nobody up. */
    private readonly isDry: (() => boolean) | null = null,
  ) {
    this.executive = registration.executive;
    this.all = this.executive.local(Lines);
  }

  /** The running process, or `null` in a handler. It refuses a call from outside the line's simulation. */
  caller(call: string): Process {
    within(this.executive, call);
    return this.executive.running!;
  }

  ticket(): number {
    return ++this.all.tickets;
  }

  /** Those who are waiting, head first. */
  present(): Request[] {
    return this.waiters.values().filter((request) => request.isPresent);
  }

  /** The first request that holds the line up, if it is ahead of `request`. */
  obstacleBefore(request: Request): Request | null {
    let entry = this.obstacles === 0 ? null : this.waiters.first;
    for (; entry !== null && isAhead(entry.value, request); entry = entry.next)
      if (entry.value.holdsUp) return entry.value;
    return null;
  }

  /** Reserves for a request that is not in the line, if that overtakes nobody. */
  admit(request: Request): boolean {
    if (request.arrival < 0) request.arrival = this.ticket();
    if (this.obstacles > 0 && (this.isDry?.() || this.obstacleBefore(request) !== null)) return false;
    return request.reserve();
  }

  /** Meets the call at once, or waits in the line. */
  submit<T>(request: Request<T>, call: string, timeout: number): Answer<T> {
    const intercepted = intercept(this.executive, call);
    if (intercepted !== null) return intercepted;
    const last = this.unusual === 0 && request.arrival < 0 ? this.waiters.last : null;
    if (last === null || !request.isUsual || request.priority < last.value.priority)
      return this.meet(request, call) ?? this.wait(request, call, timeout);
    request.entry = this.waiters.append(request, (request.arrival = this.ticket()));
    this.obstacles++;
    this.statistics!.waiting.record(++this.length);
    return request.begin(call, timeout);
  }

  meet<T>(request: Request<T>, call: string): Answer<T> | null {
    return this.admit(request) ? atOnce(request.process, call, request.commit()) : null;
  }

  wait<T>(request: Request<T>, call: string, timeout: number): Answer<T> {
    request.joinLines();
    return request.begin(call, timeout);
  }

  add(request: Request): Entry<Request> {
    this.count(request, 1);
    return this.waiters.add(request, request.arrival);
  }

  /** Puts a request whose priority has changed in its new place. */
  move(entry: Entry<Request>): Entry<Request> {
    this.waiters.remove(entry);
    return this.waiters.add(entry.value, entry.arrival);
  }

  remove(entry: Entry<Request>): void {
    this.waiters.remove(entry);
    this.count(entry.value, -1);
  }

  /** Serves all who can be served. Call it after anything that might let somebody go on. */
  examine(): void {
    if (this.unusual !== 0 || this.executive.settlement !== null) return this.examineNow();
    for (let head = this.waiters.first; head?.value.reserve(); head = this.waiters.first) {
      const request = head.value;
      this.waiters.remove(head);
      request.entry = null;
      this.obstacles--;
      this.statistics!.waiting.record(--this.length);
      request.serve();
    }
  }

  private examineNow(): void {
    if (this.waiters.size === 0 && this.dispatcher === null) return;
    if (this.executive.settlement?.postpones(this)) return;
    if (this.dispatcher !== null) return this.dispatcher();
    // Serving can preempt a process that is waiting in this same line, which changes the line under the walk.
    this.stale = true;
    if (this.isWalking) return;
    this.isWalking = true;
    this.unusual++;
    while (this.stale) {
      this.stale = false;
      this.walk();
    }
    this.unusual--;
    this.isWalking = false;
  }

  /** True if `request` has left the line. A waiter's test runs in somebody else's turn, but its error is the waiter's. */
  tryToServe(request: Request): boolean {
    let reserved = false;
    try {
      reserved = request.reserve();
    } catch (error) {
      this.executive.fail(request.process, error);
    }
    if (request.entry === null) {
      // The evictions that it caused have killed it, as the child of a race.
      if (reserved) request.revoke();
      return (this.stale = true);
    }
    if (!reserved) return false;
    request.quitLines();
    request.serve();
    return true;
  }

  private walk(): void {
    let entry = this.waiters.first;
    while (entry !== null && !this.stale && !this.isDry?.()) {
      const { value: request, previous } = entry;
      if (this.tryToServe(request)) entry = previous === null ? this.waiters.first : previous.next;
      else entry = request.holdsUp ? null : entry.next;
    }
  }

  private count(request: Request, change: number): void {
    if (!request.isUsual) this.unusual += change;
    if (request.holdsUp) this.obstacles += change;
    if (request.preempt === true) {
      this.preempting += change;
      this.all.preempting += change;
    }
    if (!request.isPresent) return;
    this.length += change;
    this.statistics?.waiting.record(this.length);
  }
}

/** The statistics of a line whose figures are named `waiting` and `wait`, after `prefix` if any. */
export function lineStatistics(registration: Registration, timeouts: Counter, prefix?: string): LineStatistics {
  return {
    waiting: registration.level(prefix ? `${prefix}Waiting` : 'waiting'),
    wait: registration.tally(prefix ? `${prefix}Wait` : 'wait'),
    timeouts,
  };
}

export function namesIn(line: Line): string[] {
  return line.present().map((request) => request.process.name);
}
