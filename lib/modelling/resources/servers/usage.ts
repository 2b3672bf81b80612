import { Counter } from '../../statistics/counter';
import { Level } from '../../statistics/level';
import type { Entry, Reported } from '../../statistics/registry';
import type { Tally } from '../../statistics/tally';
import { Line, lineStatistics } from '../lines/line';
import { Registration } from '../lines/registration';
import { acting } from '../../../core/kernel/context';

/** What a resource and a team have in common: a line, and the statistics of that and of the units behind it. */
export abstract class Usage implements Reported {
  readonly executive = acting('new Resource');
  readonly registration: Registration;
  readonly busy: Level;
  /** The capacity over time. */
  readonly offered: Level;
  readonly down = new Level();
  readonly blocked = new Level();
  readonly line: Line;
  readonly preemptions: Counter;
  readonly balks = new Counter();
  /** Which of the statistics that are reported only when they mean something have come into use. */
  readonly uses = { preemption: false, outages: false, balking: false, work: false };
  /** Until somebody calls `use` it would be the same as `wait`, so it is not kept. */
  ownTotalWait: Tally | null = null;

  /** Those that its units come from. */
  abstract readonly pools: readonly Usage[];

  constructor(
    readonly kind: 'resource' | 'team',
    name: string | undefined,
    capacity: number,
    inUse: number,
  ) {
    const registration = new Registration(this.executive, kind === 'team' ? 'Team' : 'Resource', name, this);
    this.registration = registration;
    registration.figure(
      'utilization',
      'ratio',
      () => this.utilization,
      () => this.utilizationBySlot(),
    );
    this.busy = registration.level('busy', inUse);
    this.offered = capacity === Infinity ? new Level() : registration.level('capacity', capacity);
    this.offered.record(capacity);
    if (name !== undefined) for (const each of [this.offered, this.down, this.blocked, this.balks]) each.keepSlots();
    this.line = new Line(registration, lineStatistics(registration, registration.counter('timeouts')));
    this.preemptions = registration.counter('preemptions');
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

  state(): Record<string, number> {
    return { capacity: this.offered.value, inUse: this.busy.value, waiting: this.line.length };
  }

  optionalStatistics(): [string, Entry][] {
    const { down, blocked, balks } = this;
    const has = (use: keyof Usage['uses']): boolean => [this, ...this.pools].some(({ uses }) => uses[use]);
    const entries: [string, Entry][] = [];
    if (has('preemption')) entries.push(['totalWait', { kind: 'tally', tally: this.totalWait }]);
    if (has('outages')) entries.push(['down', { kind: 'level', level: down }]);
    if (has('work')) entries.push(['blocked', { kind: 'level', level: blocked }]);
    if (this.uses.balking)
      entries.push(['balks', { kind: 'count', read: () => balks.count, bySlot: () => balks.bySlot() }]);
    return entries;
  }
}
