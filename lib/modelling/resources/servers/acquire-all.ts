/// <reference lib="esnext.disposable" preserve="true" />
import * as check from '../../../core/base/check';
import { DISPOSE } from '../../../core/base/dispose';
import type { Entry } from '../../../core/base/linked-list';
import type { Answer } from '../../../core/kernel/answer';
import { acting, within } from '../../../core/kernel/context';
import type { Process } from '../../../core/kernel/process';
import { asPromise } from '../../../core/kernel/promises';
import type { Untimed } from '../../../core/scheduling/conditions';
import type { DeadlockSearch } from '../../../core/kernel/blocked';
import { LINE_OPTIONS, type Line, type LineOptions, type Request, priorityOf } from '../lines/line';
import { assign, everOffer } from './assignment';
import { DEADLOCK_SEARCH } from './deadlocks';
import { Demand, type Need } from './demand';
import { Dispatcher } from './dispatcher';
import { Allocation, examineLines, refusePart, takeBack } from './grant';
import { type Holder, Pool, type Supply, unitsOf } from './pool';
import { type Grant, Servers } from './resource';

/** What `acquireAll` gives. Everything goes back on `release`, after `using`, or when the process ends. */
export interface Grants extends Disposable {
  /** In the order in which they were asked for. Several units from a team give a grant for each member that serves. */
  readonly grants: readonly Grant[];
  /** Gives back all that is still held, at once. Twice is harmless. */
  release(): void;
}

/** One of the things that `acquireAll` asks for: a resource or a team, alone for one unit or with a number of units. */
export type Requirement = Servers | readonly [Servers, number];

class GrantSet {
  declare [Symbol.dispose]: () => void;

  constructor(readonly grants: readonly Allocation[]) {}

  release(part?: unknown): void {
    refusePart('release', part, unitsOf(this.grants));
    this.together((grant) => grant.release());
  }

  dispose(): void {
    this.together((grant) => grant.dispose());
  }

  private together(action: (grant: Allocation) => void): void {
    this.grants[0].pool.line.all.together(() => this.grants.forEach(action));
  }
}

GrantSet.prototype[DISPOSE] = GrantSet.prototype.dispose;

/** It stands in the line of everything that it needs, and holds none of them up. */
class JointRequest extends Demand<GrantSet> {
  job = null;
  deadline: number | undefined = undefined;
  private readonly lines: Line[];
  private entries: Entry<Request>[] = [];
  private supplies = new Map<Holder, Supply>();

  constructor(
    process: Process,
    readonly needs: readonly Need[],
    priority: number,
  ) {
    super(process, needs[0].supply.line, priority);
    this.lines = [...new Set(needs.map(({ supply }) => supply.line))];
  }

  override get on(): string {
    return this.lines.map((line) => line.registration.label).join(' and ');
  }

  override get holdsUp(): boolean {
    return false;
  }

  override get deadlockSearch(): DeadlockSearch {
    return DEADLOCK_SEARCH;
  }

  get grants(): Allocation[] {
    return [...this.supplies.keys()] as Allocation[];
  }

  /** Units from a team may come from different members. */
  override couldMeet({ supply, units }: Need, room: (pool: Pool) => number): boolean {
    return supply.pools.reduce((sum, pool) => sum + Math.max(0, room(pool)), 0) >= units;
  }

  /** What it needs must be there at the same time. */
  override couldBeMet(room: (pool: Pool, capacity: number) => number): boolean {
    const pools = this.needs.flatMap(({ supply }) => supply.pools);
    return everOffer(pools, (capacityOf) => {
      const roomOf = (pool: Pool): number => Math.max(0, room(pool, capacityOf(pool)));
      return assign(this.needs, roomOf, (_, free) => free[0]) !== null;
    });
  }

  override supplyOf(grant: Holder): Supply {
    return this.supplies.get(grant)!;
  }

  reserve(): boolean {
    const { needs } = this;
    for (const { supply, units } of needs) {
      if (supply.isDry || (supply instanceof Pool && supply.free < units) || supply.line.obstacleBefore(this))
        return false;
    }
    const room = (pool: Pool): number => (pool.free > 0 && pool.isTurnOf(this) ? pool.free : 0);
    const taken = assign(needs, room, (team, free) => team.choose(free));
    if (taken === null) return false;
    this.supplies = new Map();
    this.needs.forEach(({ supply }, i) => {
      for (const [pool, units] of taken[i]) this.supplies.set(new Allocation(pool, units, this), supply);
    });
    return true;
  }

  override revoke(): void {
    takeBack(this);
    examineLines(this);
  }

  commit(): GrantSet {
    for (const supply of new Set(this.needs.map((need) => need.supply))) {
      supply.line.statistics!.wait.addWait(this.waited, this.began);
      supply.ownTotalWait?.addWait(this.waited, this.began);
    }
    for (const grant of this.grants) grant.announce();
    return new GrantSet(this.grants);
  }

  override reprioritize(priority: number): void {
    this.priority = priority;
    if (this.entry === null) return;
    [this.entry] = this.entries = this.lines.map((line, i) => line.move(this.entries[i]));
    this.line.examine();
  }

  override joinLines(): void {
    [this.entry] = this.entries = this.lines.map((line) => line.add(this));
  }

  override quitLines(): void {
    this.lines.forEach((line, i) => line.remove(this.entries[i]));
    this.entry = null;
  }

  override leave(timedOut: boolean): void {
    this.quitLines();
    if (timedOut) for (const line of this.lines) line.statistics!.timeouts.add(1, { at: this.since });
  }
}

function needOf(requirement: Requirement): Need {
  const [servers, units] = (Array.isArray(requirement) ? requirement : [requirement, 1]) as [unknown, unknown];
  if (!(servers instanceof Servers)) {
    throw check.wrongType('acquireAll: each requirement', 'a Resource, a Team, or a pair such as [tugs, 2]', servers);
  }
  within(servers.supply.executive, 'acquireAll');
  return { supply: servers.supply, units: check.whole('acquireAll: the units of each requirement', units, 1) };
}

/**
 * Waits until all of `requirements` are free together, and takes them at once. While it waits it holds nothing and
 * holds nobody up, so it cannot deadlock with another that asks for the same things in another order.
 */
export function acquireAll(requirements: readonly Requirement[], options?: Untimed<LineOptions>): Promise<Grants>;
export function acquireAll(requirements: readonly Requirement[], options: LineOptions): Promise<Grants | undefined>;
export function acquireAll(requirements: readonly Requirement[], options?: LineOptions): Promise<Grants | undefined> {
  return asPromise(beginAcquireAll(requirements, options)) as Promise<Grants | undefined>;
}

export function beginAcquireAll(requirements: readonly Requirement[], options?: LineOptions): Answer<unknown> {
  const executive = acting('acquireAll');
  check.list('acquireAll: requirements', requirements);
  const needs = requirements.map(needOf);
  const timeout = check.timeout('acquireAll', options, LINE_OPTIONS);
  for (const { supply } of needs) executive.local(Dispatcher).adopt(supply);
  const request = new JointRequest(executive.running!, needs, priorityOf('acquireAll', options));
  return request.line.submit(request, 'acquireAll', timeout);
}
