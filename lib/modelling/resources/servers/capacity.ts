// Changes in what a pool can grant: a new capacity, and outages.
/// <reference lib="esnext.disposable" preserve="true" />
import { DISPOSE } from '../../../core/base/dispose';
import { within } from '../../../core/kernel/context';
import { Eviction } from './eviction';
import { refusePart } from './grant';
import type { Extent, Pool, UnitsDown } from './pool';

/** Units that are out of service. They come back on `end`, or after `using`. */
export interface Outage extends Disposable {
  /** Twice is harmless. */
  end(): void;
}

export function setCapacity(pool: Pool, capacity: number, preempt: boolean, ticket?: number): void {
  // Those whom an outage has allowed to finish are not the timetable's to evict, unless it would have anyway.
  const finishing = Math.min(
    pool.unitsDown((outage) => !outage.preempt),
    Math.max(0, pool.inUse - pool.limit),
  );
  pool.uses.preemption ||= preempt;
  pool.hasOwnCapacity = true;
  pool.offered.record((pool.capacity = capacity));
  pool.reviewLimit(ticket);
  if (pool.executive.observed) pool.executive.emit({ type: 'capacity', on: pool.registration.label, capacity });
  shed(pool, preempt ? Math.max(pool.inUse - capacity, pool.inUse - pool.limit - finishing) : 0);
}

/** Evicts holders of `units`, and serves whoever can be served. */
function shed(pool: Pool, units: number): void {
  new Eviction(pool.victims(units)).tell();
  pool.line.examine();
}

export class Downtime implements Outage, UnitsDown {
  declare [Symbol.dispose]: () => void;
  readonly units: number;
  readonly preempt: boolean;

  constructor(
    private readonly pool: Pool,
    { units, preempt }: Extent,
    readonly endsByItself: boolean,
  ) {
    this.units = units;
    this.preempt = preempt;
    pool.uses.outages = true;
    pool.uses.preemption ||= preempt;
    pool.outages.add(this);
    this.changed();
    // Those who are finishing after an earlier cut lose no more than its own units.
    shed(pool, preempt ? Math.min(units, pool.inUse - pool.limit) : 0);
  }

  end(part?: unknown): void {
    within(this.pool.executive, 'end');
    refusePart('end', part, Math.min(this.units, this.pool.capacity));
    if (!this.pool.outages.delete(this)) return;
    this.changed();
    this.pool.line.examine();
  }

  private changed(): void {
    const { pool } = this;
    pool.reviewLimit();
    if (pool.executive.observed)
      pool.executive.emit({ type: 'down', on: pool.registration.label, down: pool.down.value, open: pool.limit });
  }
}

Downtime.prototype[DISPOSE] = Downtime.prototype.end;
