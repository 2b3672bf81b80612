import type { Answer } from '../../../core/kernel/answer';
import type { Process } from '../../../core/kernel/process';
import { Demand, type JobInUse } from './demand';
import { Eviction } from './eviction';
import type { Allocation } from './grant';
import type { Need } from './need';
import type { Pool } from './pool';
import type { Supply } from './supply';

/** A request for units of one resource, or of any one member of a team. */
export class Acquisition extends Demand<Allocation> {
  grant: Allocation | null = null;
  job: JobInUse | null = null;
  deadline: number | undefined = undefined;

  constructor(
    process: Process,
    readonly supply: Supply,
    readonly units: number,
    priority: number,
    readonly preempt: boolean,
  ) {
    super(process, supply.line, priority);
  }

  get needs(): readonly Need[] {
    return [{ supply: this.supply, units: this.units, mayScatter: false }];
  }

  /** The same request, for its old place in the line. */
  again(Kind: typeof Acquisition = Acquisition): Acquisition {
    const request = new Kind(this.process, this.supply, this.units, this.priority, this.preempt);
    request.arrival = this.arrival;
    request.job = this.job;
    return request;
  }

  supplyOf(): Supply {
    return this.supply;
  }

  reserve(): boolean {
    const pool = this.supply.poolFor(this);
    if (pool === null) return false;
    if (this.preempt && pool.free < this.units) return this.evictFrom(pool);
    this.grant = pool.allocate(this, this.units);
    return true;
  }

  private evictFrom(pool: Pool): boolean {
    const eviction = new Eviction(pool.victims(this.units - pool.free, this.priority, this.process));
    const grant = (this.grant = pool.allocate(this, this.units));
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

  takeBack(): void {
    if (this.grant!.held) this.grant!.pool.takeBack(this.grant!, 'release');
  }

  examineLines(): void {
    this.grant!.pool.line.examine();
  }

  override commit(): Allocation {
    const grant = super.commit();
    if (this.job === null) this.supply.addTotalWait(this);
    return grant;
  }

  complete(): Allocation {
    const grant = this.grant!;
    grant.announce();
    if (this.preempt) grant.pool.line.examine();
    return grant;
  }
}

/** Stands in the line for a preempted job. It is never served, and is not counted as waiting. */
export class KeptPlace extends Acquisition {
  override get isPresent(): boolean {
    return false;
  }

  override reserve(): boolean {
    return false;
  }
}
