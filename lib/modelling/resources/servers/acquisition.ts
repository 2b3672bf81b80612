import type { Answer } from '../../../core/kernel/answer';
import type { DeadlockSearch } from '../../../core/kernel/blocked';
import type { Process } from '../../../core/kernel/process';
import { DEADLOCK_SEARCH } from './deadlocks';
import { Demand, type Need } from './demand';
import { Eviction } from './eviction';
import { Allocation, examineLines, takeBack } from './grant';
import type { QueuedJob } from './job';
import type { Pool, Supply } from './pool';

/** A request for units of one resource, or of any one member of a team. */
export class Acquisition extends Demand<Allocation> implements Need {
  grant: Allocation | null = null;
  job: QueuedJob | null = null;
  deadline: number | undefined = undefined;

  constructor(
    process: Process,
    readonly supply: Supply,
    readonly units: number,
    priority: number,
    override readonly preempt: boolean,
  ) {
    super(process, supply.line, priority);
  }

  get needs(): readonly Need[] {
    return [this];
  }

  get grants(): Allocation[] {
    return [this.grant!];
  }

  override get deadlockSearch(): DeadlockSearch {
    return DEADLOCK_SEARCH;
  }

  reserve(): boolean {
    const pool = this.supply.poolFor(this);
    if (pool === null) return false;
    if (this.preempt && pool.free < this.units) return this.evictFrom(pool);
    this.grant = new Allocation(pool, this.units, this);
    return true;
  }

  private evictFrom(pool: Pool): boolean {
    const eviction = new Eviction(pool.victimsOf(this));
    const grant = (this.grant = new Allocation(pool, this.units, this));
    eviction.tell(this.process ?? undefined);
    // A victim may have held more than was needed. Lines that only one resource has are walked on anyway.
    if (pool.line.dispatcher !== null) pool.line.examine();
    return grant.held;
  }

  override begin(call: string, timeout: number): Answer<Allocation> {
    const answer = super.begin(call, timeout);
    // As the new head of a team's line it may be too large for a member that the old head was holding up.
    if (this.units > 1 && this.line.dispatcher !== null) this.line.examine();
    return answer;
  }

  override revoke(): void {
    takeBack(this);
    examineLines(this);
  }

  commit(): Allocation {
    const grant = this.grant!;
    grant.announce();
    if (this.preempt) grant.pool.line.examine();
    this.tally();
    if (this.job === null) this.supply.ownTotalWait?.addWait(this.waited, this.began);
    return grant;
  }
}
