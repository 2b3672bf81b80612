import type { DeadlockSearch } from '../../../core/kernel/blocked';
import { DEADLOCK_SEARCH } from './deadlocks';
import { Demand, type Need } from './demand';
import type { Holder, Pool, UnitsDown } from './pool';

/**
 * Stands at the head of the line for a grant whose units are out of service, and is not counted as waiting. It holds
 * nobody up until those same units are back. The process that is at work waits on it, and may leave while it stays.
 */
export class Pause extends Demand<true> {
  job = null;
  deadline = undefined;
  private isBack = false;

  constructor(
    private readonly grant: Holder,
    /** Those of the grant's units that are not out themselves. Nobody else may have them. */
    private readonly kept: number,
    /** The units are back when this outage is over, or else when the capacity is as high as this again. */
    readonly cause: UnitsDown | number,
  ) {
    const { pool, job, request } = grant;
    super(job!.process, pool.line, -Infinity);
    this.arrival = request.arrival;
    this.joinLines();
    pool.pauses.add((grant.pause = this));
    pool.remove(grant);
    pool.reviewLimit();
    job!.pause(this);
  }

  get needs(): readonly Need[] {
    return [{ supply: this.grant.pool, units: this.grant.units }];
  }

  get grants(): Holder[] {
    return [this.grant];
  }

  override get deadlockSearch(): DeadlockSearch {
    return DEADLOCK_SEARCH;
  }

  override get holdsUp(): boolean {
    return this.isBack;
  }

  override get isPresent(): boolean {
    return false;
  }

  override couldBeMet(room: (pool: Pool, capacity: number) => number): boolean {
    const { cause, grant } = this;
    const couldBeBack = typeof cause === 'number' ? cause <= grant.pool.mostCapacity : cause.couldEnd();
    return (this.isBack || couldBeBack) && super.couldBeMet(room);
  }

  review(): number {
    const { cause, grant } = this;
    if (!this.isBack && (typeof cause === 'number' ? grant.pool.capacity >= cause : !grant.pool.outages.has(cause))) {
      this.quitLines();
      this.isBack = true;
      this.joinLines();
    }
    return this.isBack ? 0 : this.kept;
  }

  reserve(): boolean {
    const { grant } = this;
    if (!this.isBack || grant.pool.free < grant.units) return false;
    grant.pause = null;
    grant.pool.pauses.delete(this);
    grant.pool.add(grant);
    return true;
  }

  end(): void {
    const { grant } = this;
    grant.pause = null;
    grant.pool.pauses.delete(this);
    grant.pool.reviewLimit();
    this.quitLines();
    this.serve();
  }

  override serve(): void {
    if (this.process.wait === this) super.serve();
  }

  override leave(): void {}

  commit(): true {
    return true;
  }
}
