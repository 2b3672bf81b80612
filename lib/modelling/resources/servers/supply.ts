// What a resource and a team have in common: a line, units behind it, and the statistics of both.
import * as check from '../../../core/base/check';
import type { Executive } from '../../../core/kernel/executive';
import { Counter } from '../../statistics/counter';
import { Level } from '../../statistics/level';
import type { Entry } from '../../statistics/registry';
import type { Tally } from '../../statistics/tally';
import type { Acquisition } from './acquisition';
import { Line, type Request, lineStatistics } from '../lines/line';
import type { Pool } from './pool';
import type { Registration } from '../lines/registration';

export abstract class Supply {
  readonly executive: Executive;
  readonly busy: Level;
  /** The capacity over time. */
  readonly offered: Level;
  readonly down = new Level();
  readonly line: Line;
  readonly preemptions: Counter;
  readonly balks = new Counter();
  /** Which of the statistics that are reported only when they mean something have come into use. */
  readonly uses = { preemption: false, outages: false, balking: false };
  /** Until somebody calls `use` it would be the same as `wait`, so it is not kept. */
  private ownTotalWait: Tally | null = null;

  /** Those that its units come from. */
  abstract readonly pools: readonly Pool[];

  constructor(
    readonly registration: Registration,
    capacity: number,
    inUse: number,
  ) {
    this.executive = registration.executive;
    registration.supply = this;
    registration.figure(
      'utilization',
      'ratio',
      () => this.utilization,
      () => this.utilizationBySlot(),
    );
    this.busy = registration.level('busy', inUse);
    this.offered = capacity === Infinity ? new Level() : registration.level('capacity', capacity);
    this.offered.record(capacity);
    if (registration.name !== undefined) for (const each of [this.offered, this.down, this.balks]) each.keepSlots();
    this.line = new Line(registration, lineStatistics(registration, registration.counter('timeouts')));
    this.preemptions = registration.counter('preemptions');
  }

  /** The pool that can meet `request` now, by preemption if need be, without overtaking anybody. */
  abstract poolFor(request: Acquisition): Pool | null;

  /** Visits every pool that could serve somebody now, and perhaps others. */
  abstract forEachUsablePool(visit: (pool: Pool) => void): void;

  /** True only if nobody in the line can be served. */
  abstract get isDry(): boolean;

  checkUnits(what: string, units: unknown): number {
    return check.whole(what, units, 1);
  }

  /** NaN if the capacity has been infinite for any of the time. */
  get utilization(): number {
    const offered = this.offered.area;
    return offered > 0 && offered < Infinity ? this.busy.area / offered : NaN;
  }

  private utilizationBySlot(): [number, number][] {
    const offered = new Map(this.offered.bySlot());
    return this.busy
      .bySlot()
      .map(([index, { area }]) => [index, offered.get(index)!.area < Infinity ? area / offered.get(index)!.area : NaN]);
  }

  get totalWait(): Tally {
    return (this.ownTotalWait ??= this.line.statistics!.wait.copy());
  }

  /** For a call that is over once it has its grant. It must follow the same observation in `wait`. */
  addTotalWait({ waited, began }: Request): void {
    this.ownTotalWait?.addWait(waited, began);
  }

  optionalStatistics(): [string, Entry][] {
    const all = [this, ...this.pools];
    const entries: [string, Entry][] = [];
    if (all.some(({ uses }) => uses.preemption)) entries.push(['totalWait', { kind: 'tally', tally: this.totalWait }]);
    if (all.some(({ uses }) => uses.outages)) entries.push(['down', { kind: 'level', level: this.down }]);
    if (this.uses.balking)
      entries.push(['balks', { kind: 'count', read: () => this.balks.count, bySlot: () => this.balks.bySlot() }]);
    return entries;
  }
}
