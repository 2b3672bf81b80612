import * as check from '../../core/base/check';
import { Iteration } from '../../core/base/iteration';
import { isDate } from '../../core/base/units';
import { acting } from '../../core/kernel/context';
import type { Executive } from '../../core/kernel/executive';
import { Frame, type StateMachine, UNCAUGHT, asAsync } from '../../core/kernel/frame';
import type { Process } from '../../core/kernel/process';
import { withTwin } from '../../core/kernel/twins';
import { futureTime, holdUntil, spawn } from '../../core/scheduling/processes';
import { dateToTime } from '../../core/scheduling/time';

/** The states of a source, after its first. */
const DUE = 1;
const THROWN_OUT = 2;

/** Reads the time of each item in turn, and refuses one that is earlier than the last. */
function timeReader(
  executive: Executive,
  column: string | undefined,
  isInOrder = true,
): (item: unknown, index: number) => number {
  let last = -Infinity;
  let lastValue: unknown;
  const shown = (value: unknown): string => (isDate(value) ? value.toISOString() : String(value));
  return (item, index) => {
    if (typeof item === 'number' && item >= last && item - item === 0) return (last = lastValue = item);
    const isRow = typeof item === 'object' && item !== null && !isDate(item);
    const value = isRow ? (item as Record<string, unknown>)[column ?? 'at'] : item;
    const time = isDate(value) ? dateToTime(executive.settings, value) : value;
    if (typeof time !== 'number' || !Number.isFinite(time)) {
      const what = isRow ? `"${column ?? 'at'}" of row ${index + 1}` : `time ${index + 1}`;
      const advice = isRow && column === undefined ? " (name another column with { at: 'column' })" : '';
      throw check.badNumber(`source: ${what}${advice}`, 'a finite number or a Date', value);
    }
    if (time < last && isInOrder) {
      const noun = isRow ? 'row' : 'time';
      throw new RangeError(
        `source: times are out of order: ${noun} ${index + 1} is at ${shown(value)}, but ${noun} ${index} before it` +
          ` is at ${shown(lastValue)}. Sort them first, or pass { sort: true }.`,
      );
    }
    if (isDate(value) && executive.settings.givenEpoch === undefined) {
      throw new RangeError('source: the times are dates, so give the simulation an epoch: the date of time 0.');
    }
    lastValue = value;
    return (last = time);
  };
}

/**
 * Spawns `body` at each of `times`, reading one ahead, so they may be endless. They are absolute and in order:
 * numbers, dates, or rows that have the time in the column `at`. With `sort`, an array may be in any order, and equal
 * times keep theirs. `body` gets the item and its index in time order. Kill the process that is returned to stop the
 * arrivals.
 */
export function source<T extends number | Date | { at: number | Date }>(
  times: Iterable<T>,
  body: (item: T, index: number) => unknown,
  options?: { sort?: boolean },
): Process<void>;
export function source<T extends Record<K, number | Date>, K extends string>(
  rows: Iterable<T>,
  body: (row: T, index: number) => unknown,
  options: { at: K; sort?: boolean },
): Process<void>;
export function source<T>(
  times: Iterable<T>,
  body: (item: T, index: number) => unknown,
  options: { at?: string; sort?: boolean } = {},
): Process<void> {
  const executive = acting('source');
  if (typeof times === 'string' || typeof times?.[Symbol.iterator] !== 'function') {
    throw check.wrongType('source: times', 'an array or another iterable', times);
  }
  check.callable('source: body', body);
  check.options('source', options, ['at', 'sort']);
  const column = check.optionalText('source: at', options.at);
  if (check.flag('source: sort', options.sort)) {
    // Another iterable may be endless.
    if (!Array.isArray(times)) throw check.wrongType('source: times', 'an array, if they are to be sorted', times);
    const [items, keys] = [times as T[], times.map(timeReader(executive, column, false))];
    times = [...keys.keys()].sort((i, j) => keys[i] - keys[j]).map((i) => items[i]);
  }
  // A run that ends early would otherwise never see a row that is out of order, and silently miss it.
  if (Array.isArray(times)) times.forEach(timeReader(executive, column));

  const twin = (): Frame => new Frame(spawning(executive, times, body, column));
  // A minifier keeps the name of a property, and not that of a function.
  const named = { source: (): Promise<void> => asAsync(twin()) };
  return spawn(withTwin(named.source, twin));
}

/** A `for … of` that holds until each time and spawns, as a state machine. */
function spawning<T>(
  executive: Executive,
  times: Iterable<T>,
  body: (item: T, index: number) => unknown,
  column: string | undefined,
): StateMachine {
  const timeOf = timeReader(executive, column);
  const iteration = new Iteration(times);
  let index = 0;
  return (frame, at, error) => {
    frame.onError = at === THROWN_OUT ? UNCAUGHT : THROWN_OUT;
    if (at === THROWN_OUT) throw iteration.abandon(error);
    if (at === DUE) spawn(body, iteration.value, index++);
    if (!iteration.next()) return undefined;
    const time = futureTime(executive, 'source: the next time', timeOf(iteration.value, index));
    frame.at = DUE;
    return holdUntil(executive, time, time - executive.now);
  };
}
