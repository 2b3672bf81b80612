// The rule behind a Resource: its units, who holds them, and whom a preemption evicts.
import { isAsGoodAs } from '../../../core/base/rounding';
import { OrderedList } from '../../../core/base/ordered-list';
import type { Process } from '../../../core/kernel/process';
import type { Acquisition } from './acquisition';
import type { Demand } from './demand';
import { Eviction } from './eviction';
import { Allocation } from './grant';
import { type Request, byPriority } from '../lines/line';
import type { Downtime } from './outage';
import type { Registration } from '../lines/registration';
import type { Resource } from './resource';
import { Supply } from './supply';

/** Something that will change what a pool can grant: a timetable, or breakdowns. */
export interface CapacityPlan {
  /** Its next change, if that is a cut, and what can be granted from then on. */
  readonly cut: { time: number; limit(): number } | null;
  /** The greatest capacity that it will bring. */
  readonly mostCapacity: number;
  /** The fewest units that it will leave to their holders. */
  readonly leastKept: number;
}

export class Pool extends Supply {
  readonly pools = [this];
  inUse = 0;
  /** How many units may be in use: the capacity, less those that are down. */
  limit: number;
  /** Whether the capacity was chosen, rather than being the default. */
  hasOwnCapacity = false;
  /** Best priority first, then earliest granted, so victims are taken from the end. */
  readonly holders = new OrderedList<Allocation>(byPriority);
  /** Itself, and the teams that it is a member of. */
  readonly supplies: Supply[] = [this];
  /** Each is called with the change in `inUse`, or with 0 after a change in `capacity` or `limit`. */
  watchers: ((change: number) => void)[] = [];
  readonly plans = new Set<CapacityPlan>();
  readonly outages = new Set<Downtime>();
  /** A ticket from when it last finished with a grant or came into service, by which a team finds who has idled longest. */
  idleSince = 0;
  private nextCut: CapacityPlan['cut'] = null;

  constructor(
    registration: Registration,
    public capacity: number,
    readonly resource: Resource,
  ) {
    super(registration, capacity, 0);
    this.limit = capacity;
  }

  /** A job must not start in the sliver of time by which rounding has put it ahead of closing time. */
  get free(): number {
    const cut = this.nextCut;
    const isClosing = cut !== null && isAsGoodAs(this.executive.now, cut.time);
    return (isClosing ? Math.min(this.limit, cut.limit()) : this.limit) - this.inUse;
  }

  get isDry(): boolean {
    return this.inUse >= this.limit && this.line.preempting === 0;
  }

  forEachUsablePool(visit: (pool: Pool) => void): void {
    visit(this);
  }

  poolFor(request: Acquisition): Pool | null {
    const isFree = this.nextCut === null ? this.inUse + request.units <= this.limit : request.units <= this.free;
    if (!isFree && !(request.preempt && this.canMakeRoom(request))) return null;
    return this.supplies.length === 1 || this.isTurnOf(request) ? this : null;
  }

  private canMakeRoom({ units, priority, process }: Acquisition): boolean {
    return this.victims(units - this.free, priority, process).length > 0;
  }

  /** Whether nobody ahead of `request` in any line is waiting for this pool. */
  isTurnOf(request: Request): boolean {
    for (const supply of this.supplies) {
      const ahead = supply.line.obstacleBefore(request) as Acquisition | null;
      if (ahead !== null && (supply === this || ahead.units <= this.capacity)) return false;
    }
    return true;
  }

  allocate(request: Demand, units: number): Allocation {
    const grant = new Allocation(this, units, request);
    grant.entry = this.holders.add(grant);
    if (request.process !== null) grant.moveTo(request.process);
    this.changeUse(units);
    return grant;
  }

  takeBack(grant: Allocation, why: 'release' | 'preempt'): void {
    this.holders.remove(grant.entry!);
    grant.entry = null;
    grant.unlink();
    if (this.supplies.length > 1 && grant.announced) this.idleSince = this.line.ticket();
    this.changeUse(-grant.units);
    if (this.executive.observed && grant.announced) this.tell(why, grant);
  }

  /** Tells the listeners. */
  tell(type: 'acquire' | 'release' | 'preempt', grant: Allocation): void {
    const { units, process } = grant;
    this.executive.emit({ type, on: this.registration.label, units, inUse: this.inUse }, process ?? null, grant);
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

  /** The capacity at its best, now or to come. */
  get mostCapacity(): number {
    return Math.max(this.capacity, ...[...this.plans].map((plan) => plan.mostCapacity));
  }

  /** The holders that a plan will evict, if they are still there. */
  threatened(): Allocation[] {
    return this.victims(this.inUse - Math.min(...[...this.plans].map((plan) => plan.leastKept)), null, null);
  }

  /** Call it when a plan's `cut` has changed. */
  reviewPlans(): void {
    this.nextCut = null;
    for (const { cut } of this.plans)
      if (cut !== null && cut.time < (this.nextCut?.time ?? Infinity)) this.nextCut = cut;
  }

  /** How many units the outages that pass `test` take together. */
  unitsDown(test: (outage: Downtime) => boolean = () => true): number {
    return [...this.outages].reduce((sum, outage) => sum + (test(outage) ? outage.units : 0), 0);
  }

  setCapacity(capacity: number, preempt: boolean): void {
    // Those whom an outage has allowed to finish are not the timetable's to evict, unless it would have anyway.
    const finishing = Math.min(
      this.unitsDown((outage) => !outage.preempt),
      Math.max(0, this.inUse - this.limit),
    );
    this.uses.preemption ||= preempt;
    this.hasOwnCapacity = true;
    this.capacity = capacity;
    this.offered.record(capacity);
    this.reviewLimit();
    if (this.executive.observed) this.executive.emit({ type: 'capacity', on: this.registration.label, capacity });
    this.shed(preempt ? Math.max(this.inUse - capacity, this.inUse - this.limit - finishing) : 0);
  }

  /** Call it when the capacity or the outages have changed. */
  reviewLimit(): void {
    const down = this.unitsDown();
    if (this.limit === 0) this.idleSince = this.line.ticket();
    this.limit = less(this.capacity, down);
    this.down.record(Math.min(down, this.capacity));
    for (const watcher of this.watchers) watcher(0);
  }

  /** Evicts holders of `units`, and serves whoever can be served. */
  shed(units: number): void {
    const eviction = new Eviction(this.victims(units, null, null));
    eviction.tell(undefined);
    this.line.examine();
  }

  private changeUse(change: number): void {
    this.busy.record((this.inUse += change));
    const watchers = this.watchers;
    for (let i = 0; i < watchers.length; i++) watchers[i](change);
  }
}

/** What is left of `capacity` with `down` units out. `Infinity` stands for all of them, however many there are. */
export function less(capacity: number, down: number): number {
  return down >= capacity ? 0 : capacity - down;
}
