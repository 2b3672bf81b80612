import * as check from '../../core/base/check';
import { isAsGoodAs } from '../../core/base/rounding';
import { acting, readClock, within } from '../../core/kernel/context';
import type { Executive } from '../../core/kernel/executive';
import { type AllFigures, type Figures, figuresOf } from './collector';
import { Durations, indexAt, timeIn } from './durations';
import { History, type Span } from './history';
import { LEVEL_FIGURES, type Named, Registry } from './registry';
import type { Cell } from './sketch';
import { BySlot, Stretch, gridOf } from './slots';

/** Options of `new Level`. */
export interface LevelOptions extends Named {
  /** The first value. Default 0. */
  value?: number;
}

function quantileIn(cells: readonly Cell[], p: number): number {
  return cells[indexAt(cells, p)]?.[1] ?? NaN;
}

/** A quantity that holds its value between changes, such as a queue's length, with statistics weighted by time. */
export class Level {
  readonly name: string | undefined;
  /** @internal */ readonly executive: Executive;
  private readonly registry: Registry;
  private resets: number;
  private current: number;
  /** @internal */ changed: number;
  /** @internal Up to `changed`. Reading adds the rest without storing it, so that it cannot alter later rounding. */
  areaSoFar = 0;
  /** @internal */ lowest: number;
  /** @internal */ highest: number;
  /** @internal */ past: History;
  /** @internal Up to `changed`. */
  slots: BySlot<Stretch> | null = null;
  /** Up to `changed`. */
  private durations = new Durations();

  constructor(options: LevelOptions = {}) {
    const executive = (this.executive = acting('new Level'));
    check.options('Level', options, ['name', 'value']);
    const { name, value = 0 } = options;
    this.name = check.optionalText('Level: name', name);
    this.current = this.lowest = this.highest = check.finite('Level: value', value);
    this.registry = executive.local(Registry);
    this.resets = this.registry.resets;
    this.changed = executive.now;
    this.past = new History(executive.now);
    if (this.name === undefined) return;
    this.registry.add(this.name, { kind: 'level', level: this });
    this.keepSlots();
  }

  get value(): number {
    return this.current;
  }

  /** Changes the value, from now on. */
  set(x: number): void {
    within(this.executive, 'Level.set');
    this.record(Number.isFinite(x) ? x : check.finite(`${this.name ?? 'Level'}.set: the value x`, x));
  }

  /** Changes the value by `dx`, from now on. */
  add(dx: number): void {
    this.set(this.current + (Number.isFinite(dx) ? dx : check.finite(`${this.name ?? 'Level'}.add: dx`, dx)));
  }

  /** @internal `set` without the checks. */
  record(x: number): void {
    if (x === this.current) return;
    const now = this.executive.now;
    if (this.resets !== this.registry.resets || now >= this.past.nextEdge || this.slots !== null) this.recordDetail(x);
    const { current, changed } = this;
    // A capacity can be infinite, and infinity times no time is not a number.
    if (now !== changed) {
      this.areaSoFar += current * (now - changed);
      this.durations.add(current, now - changed);
    }
    this.changed = now;
    this.current = x;
    if (x < this.lowest) this.lowest = x;
    if (x > this.highest) this.highest = x;
  }

  private recordDetail(x: number): void {
    this.catchUp();
    const now = this.executive.now;
    if (now >= this.past.nextEdge) this.past.extend(this.changed, this.areaSoFar, this.current, now);
    if (this.slots !== null) this.fill(this.slots).at(now).add(x, 0);
  }

  /** The integral of the value over the time observed. */
  get area(): number {
    this.catchUp();
    const elapsed = readClock(this.executive) - this.changed;
    return elapsed === 0 ? this.areaSoFar : this.areaSoFar + this.current * elapsed;
  }

  /** `area` over the time observed; NaN until some time has passed. */
  get mean(): number {
    return this.area / (this.executive.now - this.past.start);
  }

  /** The least value, even if it lasted no time. */
  get min(): number {
    this.catchUp();
    return this.lowest;
  }

  /** The greatest value, even if it lasted no time. */
  get max(): number {
    this.catchUp();
    return this.highest;
  }

  /**
   * The smallest value that the level was at or below for a share `p` of the time observed; NaN until some time has
   * passed. It is exact for whole numbers, up to 65,536 different ones, and otherwise within 0.8%.
   */
  quantile(p: number): number {
    return quantileIn(this.cells(), check.probability('quantile: p', p));
  }

  /**
   * The share of the time observed for which the value was at or below `x`; NaN until some time has passed. Where
   * `quantile` is not exact, values within 0.8% below `x` may be left out.
   */
  share(x: number): number {
    if (x !== Infinity) check.finite('share: x', x);
    const cells = this.cells();
    return timeIn(cells.filter((cell) => isAsGoodAs(x, cell[1]))) / timeIn(cells);
  }

  /** The mean in each of at most 256 equal spans of the time observed, for plots. The last may be shorter. */
  history(): Span[] {
    if (!Number.isFinite(this.area)) return [];
    const value = this.executive.now === this.changed && !Number.isFinite(this.current) ? 0 : this.current;
    return this.past.spans(this.changed, this.areaSoFar, value, this.executive.now);
  }

  /** The figures, for `JSON.stringify`. */
  toJSON(): Pick<Level, 'name' | 'value' | 'area' | 'mean' | 'min' | 'max'> {
    const { name, value, area, mean, min, max } = this;
    return { name, value, area, mean, min, max };
  }

  /** @internal Keeps statistics for each slot as well, if the simulation has slots. */
  keepSlots(): void {
    const grid = gridOf(this.registry);
    if (grid) this.slots = new BySlot(grid, () => new Stretch());
  }

  /** @internal */
  bySlot(): [number, Stretch][] {
    if (this.slots === null) return [];
    this.catchUp();
    const copy = new BySlot(this.slots.grid, () => new Stretch());
    for (const [index, stretch] of this.slots.all) Object.assign(copy.of(index), stretch);
    return [...this.fill(copy).all].filter(([, { duration }]) => duration > 0);
  }

  /** @internal How long it has had each value, in the whole run or in a stretch from `bySlot`. */
  cells(stretch?: Stretch): Cell[] {
    this.catchUp();
    return (stretch?.durations ?? this.durations).cells(
      this.current,
      stretch?.pending ?? readClock(this.executive) - this.changed,
    );
  }

  /** @internal Those of a report. They are listed here so that a page with no level need not load them. */
  figures(): AllFigures {
    const figuresIn = (stretch?: Stretch): Figures => {
      const cells = this.cells(stretch);
      // A slot has no present `value`, and what is not a number is not reported.
      return figuresOf((stretch ?? this) as Level, LEVEL_FIGURES, cells, (p) => quantileIn(cells, p));
    };
    return [figuresIn(), this.bySlot().map(([index, stretch]) => [index, figuresIn(stretch)])];
  }

  /** Adds the time since the last change. */
  private fill(slots: BySlot<Stretch>): BySlot<Stretch> {
    slots.grid.spread(this.changed, this.executive.now, (index, duration) => {
      const stretch = slots.of(index);
      stretch.add(this.current, duration);
      if (slots === this.slots) stretch.durations.add(this.current, duration);
      else stretch.pending += duration;
    });
    return slots;
  }

  private catchUp(): void {
    if (this.resets === this.registry.resets) return;
    this.resets = this.registry.resets;
    this.changed = this.registry.since;
    this.areaSoFar = 0;
    this.durations = new Durations();
    this.slots?.all.clear();
    this.lowest = this.highest = this.current;
    this.past = new History(this.changed);
  }
}
