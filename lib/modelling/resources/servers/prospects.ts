import type { Demand } from './demand';
import { type Pool, less, unitsOf } from './pool';

/** The units that `request` could have from `pool`, with this capacity, if no holder lets go. */
function bestRoom(pool: Pool, capacity: number, request: Demand): number {
  const limit = less(
    capacity,
    pool.unitsDown((outage) => !outage.couldEnd()),
  );
  return limit - pool.inUse + (request.preempt ? unitsOf(pool.victims(Infinity, request)) : 0);
}

/** Whether a timetable or a breakdown of `pool` could still serve or evict anybody, if nothing else happens. */
export function changeCouldHelp(pool: Pool): boolean {
  if (pool.threatened().length > 0) return true;
  return pool.supplies.some(({ line }) => {
    for (let entry = line.requests.first; entry !== null; entry = entry.value.holdsUp ? null : entry.next) {
      const request = entry.value as Demand;
      if (request.couldBeMet((each, capacity) => (each.isTurnOf(request) ? bestRoom(each, capacity, request) : 0)))
        return true;
    }
    return false;
  });
}
