import type { Level } from './level';

/** The area of a level at a time. Before its last change, that is interpolated from its history. */
function areaAt({ past: { start, width, areas }, changed, areaSoFar, value }: Level, time: number): number {
  if (time >= changed) return areaSoFar + value * (time - changed);
  const i = width === 0 ? 0 : Math.min(Math.floor((time - start) / width), areas.length);
  const [from, before] = [start + i * width, areas[i - 1] ?? 0];
  const [to, after] = i < areas.length ? [from + width, areas[i]] : [changed, areaSoFar];
  return to > from ? before + ((after - before) * (time - from)) / (to - from) : before;
}

/** The mean of a level in each quarter of the time observed, near enough; none if no time has passed. */
export function quartersOf(level: Level): number[] {
  // The area is read first, since that brings the history up to date with a reset.
  const { area, past, executive } = level;
  const quarter = (executive.now - past.start) / 4;
  if (!(quarter > 0) || !Number.isFinite(area)) return [];
  const areaAfter = (quarters: number): number => areaAt(level, past.start + quarters * quarter);
  return [0, 1, 2, 3].map((q) => (areaAfter(q + 1) - areaAfter(q)) / quarter);
}
