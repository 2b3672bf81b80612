// Which pools meet the needs of an `acquireAll`. Teams may overlap, so the first free member may be the wrong one.
import type { Request } from '../lines/line';
import type { Need } from './demand';
import type { Members } from './members';
import { Pool, type Supply } from './pool';

type Room = Map<Pool, number>;

/** Whether each of `wants`, a list of pools for one unit, can have its unit. It is Kuhn's matching. */
function canAllHave(wants: readonly (readonly Pool[])[], room: Room): boolean {
  const takers = new Map<Pool, number[]>();
  const place = (want: number, tried: Set<Pool>): boolean =>
    wants[want].some((pool) => {
      if (tried.has(pool)) return false;
      tried.add(pool);
      const those = takers.get(pool) ?? [];
      takers.set(pool, those);
      const slot = those.length < room.get(pool)! ? those.length : those.findIndex((other) => place(other, tried));
      if (slot >= 0) those[slot] = want;
      return slot >= 0;
    });
  return wants.every((_, want) => place(want, new Set()));
}

/** For each need, the units that it takes from each pool; `null` if they cannot all be met at once. */
export function assign(needs: readonly Need[], request: Request): Map<Pool, number>[] | null {
  if (needs.some(({ supply, units }) => supply.isDry || (supply instanceof Pool && supply.free < units))) return null;
  const room: Room = new Map();
  const usable = (supply: Supply): Pool[] => supply.pools.filter((pool) => room.get(pool)! > 0);
  for (const { supply } of needs) {
    if (supply.line.obstacleBefore(request) !== null) return null;
    for (const pool of supply.pools) room.set(pool, pool.free > 0 && pool.isTurnOf(request) ? pool.free : 0);
  }
  const taken = needs.map(() => new Map<Pool, number>());
  const take = (need: number, pool: Pool, units: number): void => {
    room.set(pool, room.get(pool)! - units);
    taken[need].set(pool, (taken[need].get(pool) ?? 0) + units);
  };

  // Resources leave no choice, so they go first. Then each unit from a team is chosen so that the rest can be met.
  const open: number[] = [];
  for (const [i, { supply, units }] of needs.entries()) {
    if (!(supply instanceof Pool)) open.push(...new Array<number>(units).fill(i));
    else if (room.get(supply)! < units) return null;
    else take(i, supply, units);
  }
  const isPossible = (): boolean =>
    canAllHave(
      open.map((i) => usable(needs[i].supply)),
      room,
    );
  if (!isPossible()) return null;
  for (let i = open.shift(); i !== undefined; i = open.shift()) {
    const team = needs[i].supply as Members;
    const leavesEnough = (pool: Pool): boolean => {
      if (!open.some((other) => other !== i && pool.supplies.includes(needs[other].supply))) return true;
      room.set(pool, room.get(pool)! - 1);
      const possible = isPossible();
      room.set(pool, room.get(pool)! + 1);
      return possible;
    };
    take(i, team.choose(usable(team).filter(leavesEnough)), 1);
  }
  return taken;
}
