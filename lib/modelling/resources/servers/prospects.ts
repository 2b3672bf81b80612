import type { Demand } from './demand';
import { type Pool, less, unitsOf } from './pool';

/** The units that `request` could have from `pool`, at the best time to come, if no holder lets go. */
function bestRoom(pool: Pool, request: Demand): number {
  const limit = less(
    pool.mostCapacity,
    pool.unitsDown((outage) => !outage.endsByItself),
  );
  return limit - pool.inUse + (request.preempt ? unitsOf(pool.victims(Infinity, request)) : 0);
}

/** Whether a timetable or a breakdown of `pool` could still serve or evict anybody, if nothing else happens. */
export function changeCouldHelp(pool: Pool): boolean {
  if (pool.threatened().length > 0) return true;
  return pool.supplies.some(({ line }) => {
    for (let entry = line.requests.first; entry !== null; entry = entry.value.holdsUp ? null : entry.next) {
      const request = entry.value as Demand;
      const room = (each: Pool): number => (each.isTurnOf(request) ? bestRoom(each, request) : 0);
      if (request.needs.every((need) => request.couldMeet(need, room))) return true;
    }
    return false;
  });
}
