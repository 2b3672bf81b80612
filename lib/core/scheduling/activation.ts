// Simula's activation statements. The running process has no notice; it counts as first in the set.
import * as check from '../base/check';
import { type Answer, NOT_BLOCKING } from '../kernel/answer';
import { atOnce, intercept, park, refuse } from '../kernel/blocking';
import { UsageError } from '../kernel/errors';
import type { Executive } from '../kernel/executive';
import { abort } from '../kernel/interruption';
import { Phase, type Process, executiveOf } from '../kernel/process';
import { asPromise } from '../kernel/promises';
import { Place } from '../kernel/sequencing-set';
import { scheduleBeside } from '../kernel/ties';
import { futureTime, parkPassive } from './processes';

/** Where `activate` and `reactivate` put a process. Give at most one of `at`, `delay`, `before` and `after`. */
export interface Activation {
  /** At this time. */
  at?: number;
  /** This long from now. */
  delay?: number;
  /** With `at` or `delay`: before the other events of that time, not after them. */
  prior?: boolean;
  /** Just before this process, at its time. If it has no notice, the activated process gets none. */
  before?: Process;
  /** Just after this process, likewise. */
  after?: Process;
}

type Position = 'direct' | { time: number; place: Place } | { other: Process; side: 'before' | 'after' } | 'none';

function positionOf(executive: Executive, call: string, options: Activation | undefined): Position {
  if (options === undefined) return 'direct';
  check.options(call, options, ['at', 'delay', 'prior', 'before', 'after']);
  const { at, delay, before, after } = options;
  // A key that is present counts even if it is undefined, so a missing value cannot turn into "at once".
  const given = (['at', 'delay', 'before', 'after'] as const).filter((key) => key in options);
  const defined = given.filter((key) => options[key] !== undefined);
  if (defined.length > 1) throw new TypeError(`${call}: give only one of ${defined.join(' and ')}`);
  const form = defined[0] ?? given[0];
  const prior = check.flag(`${call}: prior`, options.prior);
  if (form === undefined) return 'direct';
  if (form === 'before' || form === 'after') {
    if (prior) throw new TypeError(`${call}: prior goes with at or delay, not with ${form}`);
    const other = (before ?? after)!;
    executiveOf(`${call} ${form}`, other);
    return { other, side: form };
  }
  const time =
    form === 'at'
      ? futureTime(executive, `${call}: at`, at!)
      : executive.timeAfter(check.nonNegative(`${call}: delay`, delay));
  if (prior && time === executive.now && executive.running !== null) return 'direct';
  return { time, place: prior ? Place.Prior : Place.Last };
}

/** Replaces a position next to a process that has no notice to be next to. */
function resolve(executive: Executive, position: Position, process: Process): Position {
  if (typeof position === 'string' || 'time' in position) return position;
  const { other, side } = position;
  if (other.state === 'scheduled') return position;
  if (other.phase !== Phase.Active) return 'none';
  if (other === process || (side === 'before' && other === executive.running)) return 'direct';
  return { time: executive.now, place: Place.Front };
}

function requireMovable(call: string, process: Process): void {
  if (process.state === 'waiting') {
    throw new UsageError(
      `${call}: "${process.name}" is waiting on ${process.wait!.on}. Use interrupt to take it out of that wait.`,
    );
  }
  if (process.phase === Phase.Active && process !== process.executive.running) {
    throw new UsageError(`${call}: "${process.name}" is in the middle of its turn, so it cannot be moved.`);
  }
}

function put(process: Process, position: Exclude<Position, 'direct'>): void {
  const { executive, wait } = process;
  executive.unschedule(process);
  if (position === 'none') return;
  if (wait !== null && !wait.served) {
    wait.unlist();
    process.wait = null;
  }
  if ('time' in position) executive.schedule(process, position.time, position.place);
  else scheduleBeside(process, position.other.notice!, position.side);
}

function moveSelf(caller: Process, call: string, position: Exclude<Position, 'direct'>): Answer<void> {
  const intercepted = intercept(caller.executive, call);
  if (intercepted !== null) return intercepted;
  if (position === 'none') return parkPassive(caller, call);
  put(caller, position);
  return park(caller, call);
}

function move(call: string, process: Process, wanted: Position, onlyPassive: boolean): Answer<void> {
  const executive = process.executive;
  const caller = executive.running;
  const refused = executive.inCallback ? null : refuse(executive, call);
  if (refused !== null) return refused;
  const goOn = (): Answer<void> => (caller === null ? NOT_BLOCKING : atOnce(caller, call, undefined));

  if (process.state === 'terminated' || (onlyPassive && process.state !== 'passive')) return goOn();
  requireMovable(call, process);
  const position = resolve(executive, wanted, process);
  if (position !== 'direct') {
    if (process === caller) return moveSelf(caller, call, position);
    const besideItself = position !== 'none' && 'other' in position && position.other === process;
    // An interrupt on its way is delivered at this instant, whatever else is planned for the process.
    if (besideItself || process.phase === Phase.Aborting) return goOn();
    put(process, position);
    if (process.phase === Phase.Returning && process.wait === null) {
      // It may now be suspended for long, so it can be interrupted like any other.
      process.phase = Phase.Parked;
      if (process.interrupts !== null) abort(process, Place.Urgent);
    }
    return goOn();
  }
  if (process === caller) return goOn();
  if (caller === null) {
    put(process, { time: executive.now, place: Place.Urgent });
    return NOT_BLOCKING;
  }
  // A killed caller cannot come back for its turn, so it keeps it.
  if (caller.state === 'terminated') {
    put(process, { time: executive.now, place: Place.Front });
    return goOn();
  }
  executive.schedule(caller, executive.now, Place.Front);
  put(process, { time: executive.now, place: Place.Front });
  const answer = park(caller, call);
  caller.phase = Phase.Returning;
  return answer;
}

/**
 * Schedules a passive process; on any other it does nothing. With no options the process runs at once, and the
 * caller goes on when it suspends. In a handler or in `enter` nobody suspends, and there is no need to await.
 */
export function activate(process: Process, options?: Activation): Promise<void> {
  return asPromise(beginActivate(process, options));
}

export function beginActivate(process: Process, options?: Activation): Answer<void> {
  return move('activate', process, positionOf(executiveOf('activate', process), 'activate', options), true);
}

/** Like `activate`, and also moves a scheduled or running process. It refuses a waiting one. */
export function reactivate(process: Process, options?: Activation): Promise<void> {
  return asPromise(beginReactivate(process, options));
}

export function beginReactivate(process: Process, options?: Activation): Answer<void> {
  return move('reactivate', process, positionOf(executiveOf('reactivate', process), 'reactivate', options), false);
}

/** Removes the notice of a process, leaving it passive. It refuses a waiting one. */
export function cancel(process: Process): Promise<void> {
  return asPromise(beginCancel(process));
}

export function beginCancel(process: Process): Answer<void> {
  executiveOf('cancel', process);
  return move('cancel', process, 'none', false);
}

/** Runs a passive or scheduled process at once, and makes the caller passive. */
export function switchTo(process: Process): Promise<void> {
  return asPromise(beginSwitchTo(process));
}

export function beginSwitchTo(process: Process): Answer<void> {
  const executive = executiveOf('switchTo', process);
  const intercepted = intercept(executive, 'switchTo');
  if (intercepted !== null) return intercepted;
  requireMovable('switchTo', process);
  if (process.state !== 'passive' && process.state !== 'scheduled') {
    throw new UsageError(`switchTo: "${process.name}" is ${process.state}, but it must be passive or scheduled.`);
  }
  put(process, { time: executive.now, place: Place.Front });
  return parkPassive(executive.running!, 'switchTo');
}
