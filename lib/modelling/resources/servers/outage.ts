/// <reference lib="esnext.disposable" preserve="true" />
import { DISPOSE } from '../../../core/base/dispose';
import { within } from '../../../core/kernel/context';
import type { Pool } from './pool';

/** Units that are out of service. They come back on `end`, or after `using`. */
export interface Outage extends Disposable {
  /** Twice is harmless. */
  end(): void;
}

export interface Extent {
  readonly units: number;
  readonly preempt: boolean;
}

export class Downtime implements Outage, Extent {
  declare [Symbol.dispose]: () => void;
  readonly units: number;
  readonly preempt: boolean;

  constructor(
    private readonly pool: Pool,
    { units, preempt }: Extent,
    /** Whether it is sure to end, as a repair is. */
    readonly endsByItself: boolean,
  ) {
    this.units = units;
    this.preempt = preempt;
    pool.uses.outages = true;
    pool.uses.preemption ||= preempt;
    pool.outages.add(this);
    this.changed();
    // Those who are finishing after an earlier cut lose no more than its own units.
    pool.shed(preempt ? Math.min(units, pool.inUse - pool.limit) : 0);
  }

  end(): void {
    within(this.pool.executive, 'end');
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
