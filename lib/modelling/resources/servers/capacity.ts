// Changes in what a pool can grant: a new capacity, and outages.
/// <reference lib="esnext.disposable" preserve="true" />
import { DISPOSE } from '../../../core/base/dispose';
import { within } from '../../../core/kernel/context';
import type { Process } from '../../../core/kernel/process';
import { Eviction } from './eviction';
import { type Allocation, refusePart } from './grant';
import { Pause } from './pause';
import { type Extent, type Holder, type Pool, type UnitsDown, unitsOf } from './pool';
import { Work } from './work';

/** Units that are out of service. They come back on `end`, or after `using`. */
export interface Outage extends Disposable {
  /** Twice is harmless. */
  end(): void;
}

export function setCapacity(pool: Pool, capacity: number, preempt: boolean, ticket?: number): void {
  // Those whom an outage has allowed to finish are not the timetable's to evict, unless it would have anyway.
  const { finishing, capacity: before } = pool;
  pool.uses.preemption ||= preempt;
  pool.hasOwnCapacity = true;
  pool.offered.record((pool.capacity = capacity));
  pool.reviewLimit(ticket);
  if (pool.executive.observed) pool.executive.emit({ type: 'capacity', on: pool.registration.label, capacity });
  const excess = preempt ? Math.max(pool.inUse - capacity, pool.inUse - pool.limit - finishing) : 0;
  if (excess > 0) shed(pool.victims(excess), excess, (out) => Math.min(before, capacity + out));
  pool.line.examine();
}

/**
 * Takes `units` from `victims`. A job in `work` is paused, and so is one in `use` if it is their own units
 * that fail; the rest are evicted. `causeOf` is given how many units must be back for a job to go on.
 */
function shed(victims: Holder[], units: number, causeOf: (out: number) => UnitsDown | number, areOwn = false): void {
  // The last victim may hold more than is needed, and is the first to go on.
  let [kept, out] = [Math.max(0, unitsOf(victims) - units), 0];
  for (const grant of [...victims].reverse() as Allocation[]) {
    out += grant.units - kept;
    if (grant.job instanceof Work || (areOwn && grant.announced && grant.job?.isOver === false))
      new Pause(grant, kept, causeOf(out));
    kept = 0;
  }
  new Eviction(victims).tell();
}

export class Downtime implements Outage, UnitsDown {
  declare [Symbol.dispose]: () => void;
  readonly units: number;
  readonly preempt: boolean;
  declare repairer?: Process;
  private readonly stopWatching: (() => void) | undefined;

  /** `failed` are the grants whose own units it takes, if it does not take idle ones first. */
  constructor(
    private readonly pool: Pool,
    { units, preempt }: Extent,
    readonly couldEnd: () => boolean,
    failed: Holder[] = [],
  ) {
    this.units = units;
    this.preempt = preempt;
    pool.uses.outages = true;
    pool.uses.preemption ||= preempt;
    pool.outages.add(this);
    this.changed();
    if (!preempt) {
      this.stopWatching = pool.watch((change) => change < 0 && pool.reviewLimit());
      return;
    }
    shed(failed, units, () => this, true);
    // Those who are finishing after an earlier cut lose no more than its own units.
    const excess = Math.min(units - unitsOf(failed), pool.inUse - pool.limit);
    shed(pool.victims(excess), excess, () => this);
    pool.line.examine();
  }

  end(part?: unknown): void {
    within(this.pool.executive, 'end');
    refusePart('end', part, Math.min(this.units, this.pool.capacity));
    if (!this.pool.outages.delete(this)) return;
    this.stopWatching?.();
    this.changed();
    this.pool.line.examine();
  }

  private changed(): void {
    const { pool } = this;
    pool.reviewLimit();
    const down = Math.min(pool.unitsDown(), pool.capacity);
    if (pool.executive.observed)
      pool.executive.emit({ type: 'down', on: pool.registration.label, down, open: pool.limit });
  }
}

Downtime.prototype[DISPOSE] = Downtime.prototype.end;
