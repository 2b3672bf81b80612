// What timetables and breakdowns could still bring about, which decides whether a run with no `until` goes on.
import type { Demand } from './demand';
import { type Pool, less, unitsOf } from './pool';

/** The units that stay in use if the model does nothing more. A repair gives its crew back by itself. */
export function staying({ holders }: Pool): number {
  return unitsOf(holders.values().filter(({ job }) => !job?.repair));
}

/** The units that `request` could have from `pool`, with this capacity, if no holder lets go. */
export function bestRoom(pool: Pool, capacity: number, request: Demand): number {
  const lasting = pool.unitsDown((outage) => !outage.couldEnd());
  const evictable = request.preempt ? pool.victims(Infinity, request).filter(({ job }) => !job?.repair) : [];
  return less(capacity, lasting) - staying(pool) + unitsOf(evictable);
}

/** Whether a change in `pool` could still serve or evict anybody. A repair counts only if somebody is waiting for it. */
export function changeCouldHelp(pool: Pool): boolean {
  if (pool.threatened().some(({ job }) => !job?.repair)) return true;
  let [isWanted, couldMove] = [false, false];
  for (const { line } of pool.supplies) {
    let isHeldUp = false;
    for (let entry = line.waiters.first; entry !== null && !(isWanted && (couldMove || isHeldUp)); entry = entry.next) {
      const request = entry.value as Demand;
      const room = (each: Pool, capacity: number): number =>
        each.isTurnOf(request) ? bestRoom(each, capacity, request) : 0;
      isWanted ||= request.job?.repair?.isWanted() ?? true;
      couldMove ||= !isHeldUp && request.couldBeMet(room);
      isHeldUp ||= request.holdsUp;
    }
  }
  return isWanted && couldMove;
}
