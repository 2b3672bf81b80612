// The event-scheduling view: plain callbacks in the same sequencing set as processes.
import * as check from '../base/check';
import { acting, notForeign } from '../kernel/context';
import type { Executive, Handler, Target } from '../kernel/executive';
import { futureTime } from './processes';
import { type Notice, Place } from '../kernel/sequencing-set';

/** Options of `schedule` and `scheduleAt`. */
export interface ScheduleOptions {
  /** Shown in snapshots, traces and errors. By default the handler's name. */
  label?: string;
  /** Goes before the other events of its time. */
  prior?: boolean;
}

/** A handler's place in the sequencing set. */
export interface EventNotice {
  readonly time: number;
  /** Takes the event out. It does nothing once the event has run or was cancelled. */
  cancel(): void;
}

class Scheduled implements Handler, EventNotice {
  private readonly notice: Notice<Target>;

  constructor(
    private readonly executive: Executive,
    readonly handler: () => unknown,
    private readonly givenLabel: string | undefined,
    readonly time: number,
    place: Place,
    readonly mayWake: boolean,
  ) {
    this.notice = executive.set.add(this, time, place);
  }

  get label(): string {
    return this.givenLabel ?? (this.handler.name || 'event');
  }

  cancel(): void {
    notForeign(this.executive, 'notice.cancel');
    if (this.notice.target === this) this.executive.cancel(this.notice);
  }
}

export function addHandler(
  executive: Executive,
  time: number,
  place: Place,
  handler: () => unknown,
  label: string | undefined,
  mayWake = false,
): EventNotice {
  const scheduled = new Scheduled(executive, handler, label, time, place, mayWake);
  if (executive.observed) executive.emit({ type: 'schedule', label: scheduled.label, at: time }, undefined, scheduled);
  return scheduled;
}

const OPTIONS = ['label', 'prior'];

function add(executive: Executive, time: number, handler: () => unknown, options?: ScheduleOptions): EventNotice {
  check.callable('schedule: handler', handler);
  if (options === undefined) return addHandler(executive, time, Place.Last, handler, undefined, true);
  check.options('schedule', options, OPTIONS);
  const place = check.flag('schedule: prior', options.prior) ? Place.Prior : Place.Last;
  return addHandler(executive, time, place, handler, check.optionalText('schedule: label', options.label), true);
}

/** Runs the synchronous `handler` after `delay`, behind all that is due then. */
export function schedule(delay: number, handler: () => unknown, options?: ScheduleOptions): EventNotice {
  const executive = acting('schedule');
  return add(executive, executive.timeAfter(check.nonNegative('schedule: delay', delay)), handler, options);
}

/** Runs the synchronous `handler` at `time`, behind all that is due then. */
export function scheduleAt(time: number, handler: () => unknown, options?: ScheduleOptions): EventNotice {
  const executive = acting('scheduleAt');
  return add(executive, futureTime(executive, 'scheduleAt: time', time), handler, options);
}
