// A slot such as 08:00-08:30 stands for its start. After a date it looks just like a time with an offset from UTC.
import type { Column, RefuseCell } from './conventions';
import { readTimeOfDay } from '../../core/spelling/times';

const CLOCK = String.raw`\d{1,2}(?::\d\d){0,2}(?: ?[ap]\.?m\.?)?`;
const SLOT = new RegExp(`^(${CLOCK}) ?(?:[-–—]|to) ?(${CLOCK})$`, 'i');
const AFTER_DATE = new RegExp(`^(.*?\\d,?[ T])(${CLOCK})( ?(?:[-–—]|to) ?)(${CLOCK})$`, 'i');
/** The offsets west of Greenwich that clocks keep. */
const OFFSET = /^(?:(?:0[1-9]|1[01])(?::00)?|0[2349]:30)$/;
const DAY = 86_400;

/** The start of a slot in seconds since midnight. In 11-1 PM it is the last 11 o'clock before the end. */
export function slotStart(cell: string): number | undefined {
  const [, from = '', to = ''] = SLOT.exec(cell) ?? [];
  const end = readTimeOfDay(to);
  if (end === undefined) return undefined;
  const morning = /m/i.test(to) && !/m/i.test(from) ? readTimeOfDay(`${from} am`) : undefined;
  if (morning === undefined) return readTimeOfDay(from);
  return (end - morning - 1 + DAY) % DAY < DAY / 2 ? morning : morning + DAY / 2;
}

/** Seconds in the start alone belong to a time with an offset. */
function hasSecondsAlone(from: string, to: string): boolean {
  return /:.*:/.test(from) && !/:.*:/.test(to);
}

/** Whether the cells, taken together, are slots; `undefined` if they could be either. */
function areSlots(matches: RegExpExecArray[]): boolean | undefined {
  if (matches.every(([, , from, , to]) => hasSecondsAlone(from, to))) return false;
  if (!matches.every(([, , , dash, to]) => /^ ?-$/.test(dash) && OFFSET.test(to))) return true;
  if (matches.some(([, , from, , to]) => from.length > 5 || to.length < 5)) return false;
  const starts = new Set(matches.map(([, , from]) => from.padStart(5, '0')));
  const ends = new Set(matches.map(([, , , , to]) => to));
  const rising = matches.filter(([, , from, , to]) => from.padStart(5, '0') < to).length;
  if (ends.size === 1) {
    const [, day, from, , to] = matches[0];
    const length = ((readTimeOfDay(to) ?? NaN) - (readTimeOfDay(from) ?? NaN) + DAY) % DAY;
    return starts.size === 1 && !day.endsWith('T') && length > 0 && length <= DAY / 2 ? undefined : false;
  }
  // Each slot has its own end, whereas an offset is shared by times all round the clock.
  if (starts.size > ends.size) return false;
  const [allRise, adjoin] = [rising === matches.length, [...ends].some((end) => starts.has(end))];
  if (allRise && adjoin) return true;
  return rising > 0 && (allRise || adjoin) ? undefined : false;
}

/** The cells of a column of dates, with each slot replaced by its start. */
export function withoutSlots(column: Column, given: boolean | undefined, refuse: RefuseCell): string[] {
  const { cells } = column;
  const match = (cell: string): RegExpExecArray | null => (cell.length > 80 ? null : AFTER_DATE.exec(cell));
  const matches = cells.map(match).filter((found) => found !== null);
  const verdict = matches.length > 0 && (given ?? areSlots(matches));
  if (verdict === undefined) {
    const doubt = 'it may end in a slot, or in an offset from UTC. Give { slots: true } or { slots: false }.';
    throw refuse(column, cells.findIndex(match), `is ambiguous: ${doubt}`).ofKind('ambiguous');
  }
  if (!verdict) return cells;
  return cells.map((cell, row) => {
    const [, day, from, dash, to] = match(cell) ?? [];
    if (day === undefined) return cell;
    const start = slotStart(from + dash + to);
    if (start === undefined || hasSecondsAlone(from, to)) {
      const problem = 'is neither a slot such as 08:00-08:30 nor in a column of times with offsets from UTC.';
      throw refuse(column, row, problem);
    }
    return day + new Date(1000 * start).toISOString().slice(11, 19);
  });
}
