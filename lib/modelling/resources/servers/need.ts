import type { Pool } from './pool';
import type { Supply } from './supply';

/** So many units from one supply. With `mayScatter`, they may come from different members of a team. */
export interface Need {
  readonly supply: Supply;
  readonly units: number;
  readonly mayScatter: boolean;
}

/** Whether `need` could be met if each pool had `room` for it. */
export function couldMeet({ supply, units, mayScatter }: Need, room: (pool: Pool) => number): boolean {
  if (!mayScatter) return supply.pools.some((pool) => room(pool) >= units);
  return supply.pools.reduce((sum, pool) => sum + Math.max(0, room(pool)), 0) >= units;
}
