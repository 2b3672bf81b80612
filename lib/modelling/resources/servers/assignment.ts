// Which pools meet the needs of an `acquireAll`. Teams may overlap, so the first free member may be the wrong one.
import type { Need } from './demand';
import type { Members } from './members';
import { Pool, type Supply } from './pool';
import { Shifts } from './shifts';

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
export function assign(
  needs: readonly Need[],
  roomOf: (pool: Pool) => number,
  choose: (team: Members, free: Pool[]) => Pool,
): Map<Pool, number>[] | null {
  const room: Room = new Map();
  for (const { supply } of needs) for (const pool of supply.pools) room.set(pool, roomOf(pool));
  const usable = (supply: Supply): Pool[] => supply.pools.filter((pool) => room.get(pool)! > 0);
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
    take(i, choose(team, usable(team).filter(leavesEnough)), 1);
  }
  return taken;
}

/** Timetables whose periods do not come round together within this many are taken to overlap in every way. */
const MOST_PERIODS = 1000;

/** Whether the capacities of `pools` pass `test` now, or ever will by their timetables. */
export function everOffer(pools: Pool[], test: (capacityOf: (pool: Pool) => number) => boolean): boolean {
  if (!test((pool) => pool.mostCapacity)) return false;
  if (test((pool) => pool.capacity)) return true;
  const plans = pools.flatMap((pool) => [...pool.plans]).filter((plan) => plan instanceof Shifts);
  const tables = new Map(plans.flatMap(({ pool, timetable }) => (timetable.cycle ? [[pool, timetable]] : [])));
  const periods = [...tables.values()].map(({ cycle }) => cycle!);
  const [longest, { now }] = [Math.max(...periods), pools[0].executive];
  let span = longest;
  for (let n = 2; periods.some((each) => Math.abs(span / each - Math.round(span / each)) > 1e-9); span = longest * n++)
    if (n > MOST_PERIODS) return true;
  const end = span + Math.max(...[...tables.values()].map((table) => table.horizon?.(now) ?? now));
  for (const table of tables.values()) {
    for (let change = table.changeAt(now); table.timeOf(change) <= end;) {
      if (table.timeOf((change = table.after(change))) === Infinity) break;
      // Shifts that only touch do not overlap, whatever rounding has done to their ends.
      const time = table.timeOf(change) + 1e-9 * longest;
      if (test((pool) => tables.get(pool)?.valueAt(tables.get(pool)!.changeAt(time)) ?? pool.capacity)) return true;
    }
  }
  return false;
}
