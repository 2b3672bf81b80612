// The books of a Resource: its units, who holds them, and whom a preemption would evict.
import type { Entry } from '../../../core/base/linked-list';
import { OrderedList } from '../../../core/base/ordered-list';
import { isAsGoodAs } from '../../../core/base/rounding';
import type { Interrupt } from '../../../core/kernel/errors';
import { type Holding, type Process, actsFor } from '../../../core/kernel/process';
import { type Request, byPriority, namesIn } from '../lines/line';
import type { Job } from './job';
import { Usage } from './usage';

/** A request that one pool is to meet. */
export type UnitsRequest = Request & { readonly units: number };

/** What a request can be made to: the pool of a resource, or the members of a team. */
export interface Supply extends Usage {
  readonly pools: readonly Pool[];
  /** True only if nobody in the line can be served. */
  readonly isDry: boolean;
  /** The pool that can meet `request` now, by preemption if need be, without overtaking anybody. */
  poolFor(request: UnitsRequest): Pool | null;
  /** Visits every member of a team that could serve somebody now, and perhaps others. */
  forEachUsablePool?(visit: (pool: Pool) => void): void;
}

/** A grant, as the books see it. */
export interface Holder extends Holding {
  readonly pool: Pool;
  readonly units: number;
  readonly priority: number;
  readonly since: number;
  readonly request: Request;
  /** The call that its units are being used for. */
  job: Job | null;
  /** Its place among the pool's holders, unless it is paused. */
  entry: Entry<Holder> | null;
  pause: Paused | null;
}

/** A grant's request for its own units, while they are out of service. */
export interface Paused extends Request {
  /** Notes whether they are back, and gives how many more must be kept for it until then. */
  review(): number;
  /** The grant has been released. */
  end(): void;
}

/** What a model knows a pool as. */
export interface Owner {
  /** The error that tells of the loss of `grant`. */
  preempted(grant: unknown, by: Process | undefined): Interrupt;
}

/** Something that will change what a pool can grant: a timetable, or breakdowns. */
export interface CapacityPlan {
  /** Its next change, if that is a cut, and what can be granted from then on. */
  readonly cut: { time: number; limit(): number } | null;
  /** The greatest capacity that it will bring. */
  readonly mostCapacity: number;
  /** The fewest units that it will leave to their holders. */
  readonly leastKept: number;
}

export interface Extent {
  readonly units: number;
  readonly preempt: boolean;
}

export interface UnitsDown extends Extent {
  /** Whether they would come back, as after a repair, if the model did nothing more. */
  readonly couldEnd: () => boolean;
  /** The process that needs a crew to end it. */
  repairer?: Process;
}

export class Pool extends Usage implements Supply {
  readonly pools = [this];
  inUse = 0;
  /** How many units may be in use: the capacity, less those that are down or are kept for a pause. */
  limit: number;
  /** Whether the capacity was chosen, rather than being the default. */
  hasOwnCapacity = false;
  /** Best priority first, then earliest granted, so victims are taken from the end. */
  readonly holders = new OrderedList<Holder>(byPriority);
  /** Itself, and the teams that it is a member of. */
  readonly supplies: Supply[] = [this];
  /** Each is called with the change in `inUse`, and is told whether the capacity or what is down may have changed. */
  private watchers: readonly ((change: number, isOfLimit?: boolean) => void)[] = [];
  readonly plans = new Set<CapacityPlan>();
  readonly outages = new Set<UnitsDown>();
  readonly pauses = new Set<Paused>();
  /** A ticket from when it last finished with a grant or came into service, by which a team finds who has idled longest. */
  idleSince = 0;
  /** Its place in the order in which resources were made. */
  readonly serial = this.line.ticket();
  private nextCut: CapacityPlan['cut'] = null;

  constructor(
    name: string | undefined,
    public capacity: number,
    readonly resource: Owner,
  ) {
    super('resource', name, capacity, 0);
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

  poolFor(request: UnitsRequest): Pool | null {
    const isFree = this.nextCut === null ? this.inUse + request.units <= this.limit : request.units <= this.free;
    if (!isFree && !(request.preempt && this.victimsOf(request).length > 0)) return null;
    return this.supplies.length === 1 || this.isTurnOf(request) ? this : null;
  }

  /** Whether nobody ahead of `request` in any line is waiting for this pool. */
  isTurnOf(request: Request): boolean {
    for (const supply of this.supplies) {
      const ahead = supply.line.obstacleBefore(request) as UnitsRequest | null;
      if (ahead !== null && (supply === this || ahead.units <= this.capacity)) return false;
    }
    return true;
  }

  add(holder: Holder): void {
    const { holders } = this;
    const isLast = holders.last === null || holders.last.value.priority <= holder.priority;
    holder.entry = isLast ? holders.append(holder, holders.ticket()) : holders.add(holder);
    this.changeUse(holder, holder.units);
  }

  remove(holder: Holder): void {
    this.holders.remove(holder.entry!);
    holder.entry = null;
    this.changeUse(holder, -holder.units);
  }

  /** Adds a watcher, and gives the function that removes it. */
  watch(watcher: Pool['watchers'][number]): () => void {
    this.watchers = [...this.watchers, watcher];
    return () => (this.watchers = this.watchers.filter((each) => each !== watcher));
  }

  notify(change: number, isOfLimit?: boolean): void {
    for (const watcher of this.watchers) watcher(change, isOfLimit);
  }

  private changeUse(holder: Holder, change: number): void {
    this.busy.record((this.inUse += change));
    if (this.uses.work && holder.job === null) this.block(change);
    if (this.watchers.length > 0) this.notify(change);
  }

  block(units: number): void {
    for (const { blocked } of this.supplies) blocked.record(blocked.value + units);
  }

  /** Holders, worst and latest first, until they add up to `units`. With `by`, only those whom that may evict. */
  victims(units: number, by?: Request, onlyAtWork = false): Holder[] {
    const victims: Holder[] = [];
    for (let entry = this.holders.last; entry !== null && units > 0; entry = entry.previous) {
      const { process, priority, job } = entry.value;
      if (by && priority <= by.priority) break;
      // A grant with no process has nobody to tell.
      if (process === undefined || actsFor(by?.process, process) || (onlyAtWork && job === null)) continue;
      victims.push(entry.value);
      units -= entry.value.units;
    }
    return victims;
  }

  /** Those who must go for `request` to be met; none if their units would not be enough. */
  victimsOf(request: UnitsRequest): Holder[] {
    const lacking = request.units - this.free;
    const victims = this.victims(lacking, request);
    return unitsOf(victims) < lacking ? [] : victims;
  }

  /** The capacity at its best, now or to come. */
  get mostCapacity(): number {
    return Math.max(this.capacity, ...[...this.plans].map((plan) => plan.mostCapacity));
  }

  /** The holders that a plan will evict, if they are still there. */
  threatened(): Holder[] {
    return this.victims(this.inUse - Math.min(...[...this.plans].map((plan) => plan.leastKept)));
  }

  /** Call it when a plan's `cut` has changed. */
  reviewPlans(): void {
    this.nextCut = null;
    for (const { cut } of this.plans)
      if (cut !== null && cut.time < (this.nextCut?.time ?? Infinity)) this.nextCut = cut;
  }

  /** How many units the outages that pass `test` take together. */
  unitsDown(test?: (outage: UnitsDown) => boolean): number {
    let units = 0;
    for (const outage of this.outages) if (test?.(outage) ?? true) units += outage.units;
    return units;
  }

  /** The units that an outage has taken, and whose holders it allows to finish. They are not down yet. */
  get finishing(): number {
    return Math.min(
      this.unitsDown((outage) => !outage.preempt),
      Math.max(0, this.inUse - this.limit),
    );
  }

  /** Call it when the capacity, the outages or the pauses have changed. */
  reviewLimit(ticket = this.line.ticket()): void {
    const down = this.unitsDown();
    if (this.limit === 0) this.idleSince = ticket;
    this.limit = less(this.capacity, down);
    for (const pause of this.pauses) this.limit = less(this.limit, pause.review());
    this.down.record(down && less(Math.min(down, this.capacity), this.finishing));
    this.notify(0, true);
  }
}

export function unitsOf(all: readonly { units: number }[]): number {
  return all.reduce((sum, { units }) => sum + units, 0);
}

/** What is left of `capacity` with `down` units out. `Infinity` stands for all of them, however many there are. */
export function less(capacity: number, down: number): number {
  return down >= capacity ? 0 : capacity - down;
}

/** For a snapshot. It is no method, so that a page without one can drop it. */
export function setsOf({ line, pools }: Supply): Record<string, string[]> {
  const holders = pools.flatMap((pool) => pool.holders.values());
  return { '': namesIn(line), '.holders': holders.map((grant) => grant.process?.name ?? '') };
}
