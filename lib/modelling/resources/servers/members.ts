// The rule behind a Team: which of its members are free, and which of them a request gets.
import * as check from '../../../core/base/check';
import { recorderOfSum } from '../../statistics/sum-level';
import { byPriority } from '../lines/line';
import { Dispatcher } from './dispatcher';
import type { Holder, Owner, Pool, Supply, UnitsRequest } from './pool';
import { Usage } from './usage';

export type Choice = 'first' | 'longestIdle' | ((free: Owner[]) => unknown);

function sum(pools: readonly Pool[], part: (pool: Pool) => number): number {
  return pools.reduce((total, pool) => total + part(pool), 0);
}

export class Members extends Usage implements Supply {
  /** A bit for each member that has a unit to spare, so that a large team is not searched. */
  private readonly spare: Int32Array;
  private spareCount = 0;
  private readonly recordCapacity = recorderOfSum(this.offered, this.executive);

  constructor(
    name: string | undefined,
    readonly pools: readonly Pool[],
    private readonly choice: Choice,
  ) {
    super(
      'team',
      name,
      sum(pools, (pool) => pool.capacity),
      sum(pools, (pool) => pool.inUse),
    );
    this.spare = new Int32Array(Math.ceil(pools.length / 32));
    this.down.record(sum(pools, (pool) => pool.down.value));
    this.blocked.record(sum(pools, (pool) => pool.blocked.value));
    const dispatcher = this.executive.local(Dispatcher);
    dispatcher.adopt(this);
    pools.forEach((pool, index) => {
      dispatcher.adopt(pool);
      pool.supplies.push(this);
      pool.watch((change, isOfLimit) => this.memberChanged(pool, index, change, isOfLimit));
      this.noteSpare(pool, index);
    });
  }

  get isDry(): boolean {
    return this.spareCount === 0 && this.line.preempting === 0;
  }

  forEachUsablePool(visit: (pool: Pool) => void): void {
    if (this.line.all.preempting > 0) this.pools.forEach(visit);
    else for (let i = this.nextSpare(0); i >= 0; i = this.nextSpare(i + 1)) visit(this.pools[i]);
  }

  poolFor(request: UnitsRequest): Pool | null {
    const free: Pool[] = [];
    for (let i = this.nextSpare(0); i >= 0; i = this.nextSpare(i + 1)) {
      const pool = this.pools[i];
      // Whose turn it is takes a look at every line, so it is asked only of a member that could be the choice.
      const isBeaten = this.choice === 'longestIdle' && free.length > 0 && !hasIdledLonger(pool, free.at(-1)!);
      if (isBeaten || pool.free < request.units || !pool.isTurnOf(request)) continue;
      if (this.choice === 'first') return pool;
      free.push(pool);
    }
    if (free.length > 0) return this.choose(free);
    return request.preempt ? this.poolToPreempt(request) : null;
  }

  /** One of `free`, which are in the order of the members. */
  choose(free: Pool[]): Pool {
    const { choice } = this;
    if (choice === 'first') return free[0];
    if (choice === 'longestIdle') return free.reduce((best, pool) => (hasIdledLonger(pool, best) ? pool : best));
    const chosen = choice(free.map((pool) => pool.resource));
    const pool = free.find(({ resource }) => resource === chosen);
    if (pool === undefined)
      throw check.wrongType('Team: the result of choose', 'one of the free members that it was given', chosen);
    return pool;
  }

  /** The member whose victims matter least: those of the worst priority, and then the latest granted. */
  private poolToPreempt(request: UnitsRequest): Pool | null {
    let best: Holder | undefined;
    for (const pool of this.pools) {
      const dearest = pool.victimsOf(request).at(-1);
      if (dearest === undefined || !pool.isTurnOf(request)) continue;
      const order =
        best === undefined
          ? 1
          : byPriority(dearest, best) || dearest.since - best.since || dearest.request.arrival - best.request.arrival;
      if (order > 0) best = dearest;
    }
    return best?.pool ?? null;
  }

  private memberChanged(pool: Pool, index: number, change: number, isOfLimit?: boolean): void {
    this.noteSpare(pool, index);
    if (!isOfLimit) return this.busy.record(this.busy.value + change);
    const capacity = sum(this.pools, (each) => each.capacity);
    if (this.line.all.shiftTime === this.executive.now) this.recordCapacity(capacity);
    else this.offered.record(capacity);
    this.down.record(sum(this.pools, (each) => each.down.value));
  }

  private noteSpare(pool: Pool, index: number): void {
    const bit = 1 << (index & 31);
    const hasSpare = pool.inUse < pool.limit;
    if (hasSpare === ((this.spare[index >> 5] & bit) !== 0)) return;
    this.spare[index >> 5] ^= bit;
    this.spareCount += hasSpare ? 1 : -1;
  }

  /** The index of the first member from `from` on that has a unit to spare, or −1. */
  private nextSpare(from: number): number {
    for (let word = from >> 5, mask = -1 << (from & 31); word < this.spare.length; word++, mask = -1) {
      const bits = this.spare[word] & mask;
      if (bits !== 0) return 32 * word + 31 - Math.clz32(bits & -bits);
    }
    return -1;
  }
}

/** A member that is at work on another of its units has not been idle at all. */
function hasIdledLonger(a: Pool, b: Pool): boolean {
  return (Number(a.inUse > 0) - Number(b.inUse > 0) || a.idleSince - b.idleSince) < 0;
}
