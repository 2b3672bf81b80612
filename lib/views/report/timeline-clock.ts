// Times as trace viewers can take them. They read microseconds as doubles, and count nanoseconds in 64 bits.

/** Just short of 2⁶³ nanoseconds, which is 292 years. */
export const LAST_MICROSECOND = 9e15;

/** Up to here a double has room for every nanosecond, with some to spare. */
const LAST_FINE_MICROSECOND = 2 ** 30;

/** The nearest time that a viewer reads exactly. A later time never becomes an earlier one. */
export function onGrid(microseconds: number): number {
  if (microseconds < LAST_FINE_MICROSECOND) return Math.round(microseconds * 1000) / 1000;
  // With 45 significant bits, it is still exact when it has been multiplied by 1,000.
  const step = 2 ** Math.max(0, Math.ceil(Math.log2(microseconds)) - 45);
  return Math.round(microseconds / step) * step;
}

/** The start and length of a slice, which do not add up to more than the start of the next. */
export function slice(start: number, end: number): { ts: number; dur: number } {
  const [ts, next] = [onGrid(start), onGrid(end)];
  let dur = next < LAST_FINE_MICROSECOND ? onGrid(next - ts) : next - ts;
  while (ts + dur > next) dur -= next * Number.EPSILON;
  return { ts, dur };
}
