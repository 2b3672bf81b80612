// The rule behind a Resource: units, who holds them, and whom a preempting request evicts.
import { OrderedList } from '../base/ordered-list';
import type { Executive } from '../kernel/executive';
import { sendInterrupt } from '../kernel/interruption';
import type { Process } from '../kernel/process';
import type { Counter } from '../statistics/counter';
import { Level } from '../statistics/level';
import { Allocation, Preempted } from './grant';
import { Line, Request, byPriority, lineStatistics } from './line';
import type { Registration } from './registration';

export class Pool {
  readonly executive: Executive;
  inUse = 0;
  /** The most that a timetable will bring; see `deadlocks`. */
  promisedCapacity = 0;
  /** The least to which a timetable will cut it by preempting. */
  threatenedCapacity = Infinity;
  /** Best priority first, then earliest granted, so victims are taken from the end. */
  readonly holders = new OrderedList<Allocation>(byPriority);
  readonly busy: Level;
  /** Stays 0 while the capacity is infinite, which leaves utilization undefined. */
  readonly offered: Level;
  readonly line: Line;
  readonly preemptions: Counter;

  constructor(
    readonly registration: Registration,
    public capacity: number,
  ) {
    this.executive = registration.executive;
    registration.figure('utilization', 'ratio', () => this.utilization);
    this.busy = registration.level('busy');
    this.offered = capacity === Infinity ? new Level() : registration.level('capacity', capacity);
    this.line = new Line(registration, lineStatistics(registration, registration.counter('timeouts')));
    this.preemptions = registration.counter('preemptions');
  }

  get utilization(): number {
    const offered = this.offered.area;
    return offered > 0 && this.capacity !== Infinity ? this.busy.area / offered : NaN;
  }

  allocate(process: Process | null, units: number, priority: number): Allocation {
    const grant = new Allocation(this, units, priority);
    grant.entry = this.holders.add(grant);
    if (process !== null) grant.moveTo(process);
    this.busy.record((this.inUse += units));
    return grant;
  }

  takeBack(grant: Allocation, why: 'release' | 'preempt'): void {
    this.holders.remove(grant.entry!);
    grant.entry = null;
    grant.unlink();
    this.busy.record((this.inUse -= grant.units));
    if (this.executive.observed && grant.announced) {
      this.executive.emit(
        { type: why, on: this.registration.label, units: grant.units, inUse: this.inUse },
        grant.process ?? null,
      );
    }
  }

  /** Holders of worse priority than `priority`, worst and latest first, until they add up to `units`. */
  victims(units: number, priority: number | null, spared: Process | null): Allocation[] {
    const victims: Allocation[] = [];
    for (let entry = this.holders.last; entry !== null && units > 0; entry = entry.previous) {
      const grant = entry.value;
      if (priority !== null && grant.priority <= priority) break;
      // A grant with no process has nobody to tell.
      if (grant.process === undefined || grant.process === spared) continue;
      victims.push(grant);
      units -= grant.units;
    }
    return units > 0 && priority !== null ? [] : victims;
  }

  /** The holders that a timetable will evict, if they are still there. */
  threatened(): Allocation[] {
    return this.victims(this.inUse - this.threatenedCapacity, null, null);
  }

  /** Tells victims whose units have been taken back. It can run other rules, so the books must be in order. */
  notify(victims: Allocation[], by: Process | undefined): void {
    for (const grant of victims) {
      this.preemptions.add();
      sendInterrupt(grant.process!, new Preempted(grant, by, this.registration.label));
    }
  }

  setCapacity(capacity: number, preempt: boolean): void {
    const victims = preempt ? this.victims(this.inUse - capacity, null, null) : [];
    this.capacity = capacity;
    this.offered.record(capacity === Infinity ? 0 : capacity);
    if (this.executive.observed) this.executive.emit({ type: 'capacity', on: this.registration.label, capacity });
    for (const grant of victims) this.takeBack(grant, 'preempt');
    this.notify(victims, undefined);
    this.line.examine();
  }
}

export class Acquisition extends Request<Allocation> {
  grant: Allocation | null = null;

  constructor(
    process: Process,
    readonly pool: Pool,
    readonly units: number,
    priority: number,
    readonly preempt: boolean,
  ) {
    super(process, pool.line, priority);
  }

  /** The same request, for its old place in the line. */
  again(): Acquisition {
    const request = new Acquisition(this.process, this.pool, this.units, this.priority, this.preempt);
    request.arrival = this.arrival;
    return request;
  }

  reserve(): boolean {
    const pool = this.pool;
    const short = pool.inUse + this.units - pool.capacity;
    const victims = short > 0 && this.preempt ? pool.victims(short, this.priority, this.process) : null;
    if (short > 0 && !victims?.length) return false;
    if (victims !== null) for (const victim of victims) pool.takeBack(victim, 'preempt');
    this.grant = pool.allocate(this.process, this.units, this.priority);
    if (victims !== null) pool.notify(victims, this.process ?? undefined);
    return true;
  }

  override revoke(): void {
    if (this.grant!.held) this.grant!.giveBack();
  }

  complete(): Allocation {
    const { pool, units } = this;
    this.grant!.announced = true;
    if (pool.executive.observed) pool.executive.emit({ type: 'acquire', on: this.on, units, inUse: pool.inUse });
    // A victim may have held more than was needed.
    if (this.preempt) pool.line.examine();
    return this.grant!;
  }
}
