import * as check from '../base/check';
import { type Entry, OrderedList } from '../base/ordered-list';
import type { Answer } from '../kernel/answer';
import { atOnce, intercept } from '../kernel/blocking';
import { within } from '../kernel/context';
import type { Executive } from '../kernel/executive';
import type { Process } from '../kernel/process';
import { Wait } from '../kernel/wait';
import type { Timeout } from '../scheduling/conditions';
import type { Counter } from '../statistics/counter';
import type { Level } from '../statistics/level';
import type { Tally } from '../statistics/tally';
import type { Registration } from './registration';

/** Options of a call that may wait in a line. */
export interface LineOptions extends Timeout {
  /** A lower number goes first, and ties go in order of arrival. Default 0. */
  priority?: number;
}

/** @internal */
export const LINE_OPTIONS = ['timeout', 'priority'];

/** @internal */
export function priorityOf(call: string, options: { priority?: number } | undefined): number {
  const priority = options?.priority;
  if (priority === undefined) return 0;
  if (typeof priority === 'number' && !Number.isNaN(priority)) return priority;
  throw check.badNumber(`${call}: priority`, 'a number', priority);
}

/** @internal */
export function byPriority(a: { priority: number }, b: { priority: number }): number {
  return a.priority < b.priority ? -1 : a.priority > b.priority ? 1 : 0;
}

/** @internal */
export interface LineStatistics {
  readonly waiting: Level;
  readonly wait: Tally;
  readonly timeouts: Counter;
}

/**
 * @internal A call that waits in a line. Each resource, store and signal is a few subclasses that say how to
 * `reserve` what the call needs, how to `revoke` that, and how to `complete` the call.
 */
export abstract class Request<T = unknown> extends Wait<T> {
  entry: Entry<Request> | null = null;
  /** Its place among equal priorities; a request that queues again keeps it. */
  arrival = -1;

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

  /** Sets aside what the call needs, if it is there. */
  abstract reserve(): boolean;

  /** Makes a reservation final. */
  abstract complete(): T;

  commit(): T {
    const result = this.complete();
    this.line.statistics?.wait.add(this.served ? this.line.registration.executive.now - this.since : 0);
    return result;
  }

  leave(timedOut: boolean): void {
    this.line.remove(this);
    if (timedOut) this.line.statistics?.timeouts.add();
    if (this.holdsUp) this.line.examine();
  }
}

/** @internal Requests in order of priority and arrival. Nobody overtakes a request that holds the line up. */
export class Line {
  readonly requests = new OrderedList<Request>(byPriority);
  private readonly executive: Executive;
  /** How many of the requests hold the line up. */
  private obstacles = 0;
  private examining = false;
  private stale = false;

  constructor(
    readonly registration: Registration,
    readonly statistics: LineStatistics | null,
    /** A quick test that nobody can be served, which saves a walk past those who hold nobody up. */
    private readonly isDry: (() => boolean) | null = null,
  ) {
    this.executive = registration.executive;
  }

  /** The running process, or `null` in a handler. It refuses a call from outside the line's simulation. */
  caller(call: string): Process {
    within(this.executive, call);
    return this.executive.running!;
  }

  /** Reserves for a request that is not in the line, if that overtakes nobody. */
  admit(request: Request): boolean {
    if (request.arrival < 0) request.arrival = this.requests.ticket();
    if (this.obstacles > 0) {
      if (this.isDry?.()) return false;
      for (let entry = this.requests.first; entry !== null; entry = entry.next) {
        if ((byPriority(entry.value, request) || entry.arrival - request.arrival) > 0) break;
        if (entry.value.holdsUp) return false;
      }
    }
    return request.reserve();
  }

  /** Meets the call at once, or waits in the line. */
  submit<T>(request: Request<T>, call: string, timeout: number): Answer<T> {
    const intercepted = intercept(this.executive, call);
    if (intercepted !== null) return intercepted;
    if (this.admit(request)) return atOnce(request.process, call, request.commit());
    request.entry = this.requests.add(request, request.arrival);
    if (request.holdsUp) this.obstacles++;
    this.statistics?.waiting.record(this.requests.size);
    return request.begin(call, timeout);
  }

  remove(request: Request): void {
    this.requests.remove(request.entry!);
    request.entry = null;
    if (request.holdsUp) this.obstacles--;
    this.statistics?.waiting.record(this.requests.size);
  }

  reprioritize(request: Request, priority: number): void {
    request.priority = priority;
    if (request.entry === null) return;
    this.requests.remove(request.entry);
    request.entry = this.requests.add(request, request.arrival);
    this.examine();
  }

  /** Serves all who can be served. Call it after anything that might let somebody go on. */
  examine(): void {
    if (this.requests.size === 0) return;
    if (this.executive.settlement?.postpones(this)) return;
    // Serving can preempt a process that is waiting in this same line, which changes the line under the walk.
    this.stale = true;
    if (this.examining) return;
    this.examining = true;
    while (this.stale) {
      this.stale = false;
      this.walk();
    }
    this.examining = false;
  }

  private walk(): void {
    let entry = this.requests.first;
    while (entry !== null && !this.stale && !this.isDry?.()) {
      const request = entry.value;
      const reserved = this.reserveFor(request);
      if (request.entry === null) {
        // The evictions that it caused have killed it, as the child of a race.
        if (reserved) request.revoke();
        this.stale = true;
      } else if (reserved) {
        entry = entry.next;
        this.remove(request);
        request.serve();
      } else {
        entry = request.holdsUp ? null : entry.next;
      }
    }
  }

  /** A waiter's test runs in somebody else's turn, but its error is the waiter's. */
  private reserveFor(request: Request): boolean {
    try {
      return request.reserve();
    } catch (error) {
      this.executive.fail(request.process, error);
      return false;
    }
  }
}

/** @internal The statistics of a line whose figures are named `waiting` and `wait`, after `prefix` if any. */
export function lineStatistics(registration: Registration, timeouts: Counter, prefix?: string): LineStatistics {
  return {
    waiting: registration.level(prefix ? `${prefix}Waiting` : 'waiting'),
    wait: registration.tally(prefix ? `${prefix}Wait` : 'wait'),
    timeouts,
  };
}

/** @internal */
export function namesIn(line: Line): string[] {
  return line.requests.values().map((request) => request.process.name);
}
