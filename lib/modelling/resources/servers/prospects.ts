import type { Demand } from './demand';
import { couldMeet } from './need';
import { type Pool, less } from './pool';

/** The units that `request` could have from `pool`, at the best time to come, if no holder lets go. */
function bestRoom(pool: Pool, { preempt, priority, process }: Demand): number {
  const limit = less(
    pool.mostCapacity,
    pool.unitsDown((outage) => !outage.endsByItself),
  );
  const evictable = preempt
    ? pool.holders.values().filter((grant) => grant.priority > priority && grant.process && grant.process !== process)
    : [];
  return evictable.reduce((room, grant) => room + grant.units, limit - pool.inUse);
}

/** Whether a timetable or a breakdown of `pool` could still serve or evict anybody, if nothing else happens. */
export function changeCouldHelp(pool: Pool): boolean {
  if (pool.threatened().length > 0) return true;
  return pool.supplies.some(({ line }) => {
    for (let entry = line.requests.first; entry !== null; entry = entry.value.holdsUp ? null : entry.next) {
      const request = entry.value as Demand;
      const room = (each: Pool): number => (each.isTurnOf(request) ? bestRoom(each, request) : 0);
      if (request.needs.every((need) => couldMeet(need, room))) return true;
    }
    return false;
  });
}
