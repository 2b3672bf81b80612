// Statistics for each slot of time, which a collector keeps beside its own only if the simulation has `slots`.
import { Durations } from './durations';
import type { Registry } from './registry';

/** A mistaken width must not fill the memory. */
const MOST_SLOTS = 10_000;

/** The slots of a simulation, numbered from time 0, and within each period if there is one. */
export class SlotGrid {
  constructor(
    private readonly width: number,
    private readonly period: number = Infinity,
  ) {}

  /** 0.3 / 0.1 is a hair below 3, and must not fall into the slot before. */
  indexAt(time: number): number {
    const cycle = this.period === Infinity ? 0 : Math.floor(time / this.period + 1e-12) * this.period;
    return Math.floor((time - cycle) / this.width + 1e-9) + 0;
  }

  /** What follows the @ in a metric's name. */
  startOf(index: number): number {
    return Number((index * this.width).toPrecision(12));
  }

  /** Calls `visit` with each slot that the time from `from` to `to` passes through, and how much of it is spent there. */
  spread(from: number, to: number, visit: (index: number, duration: number) => void): void {
    const { period } = this;
    if (period === Infinity) return this.walk(from, to, 1, visit);
    const [first, last] = [Math.floor(from / period), Math.floor(to / period)];
    if (first === last) return this.walk(from - first * period, to - first * period, 1, visit);
    this.walk(from - first * period, period, 1, visit);
    if (last - first > 1) this.walk(0, period, last - first - 1, visit);
    this.walk(0, to - last * period, 1, visit);
  }

  /** The time spent in each slot. */
  durations(from: number, to: number): Map<number, number> {
    const durations = new Map<number, number>();
    this.spread(from, to, (index, duration) => durations.set(index, (durations.get(index) ?? 0) + duration));
    return durations;
  }

  private walk(from: number, to: number, times: number, visit: (index: number, duration: number) => void): void {
    const { width } = this;
    if ((to - from) / width > MOST_SLOTS) throw tooMany();
    for (let index = Math.floor(from / width + 1e-9); index * width < to - 1e-9 * width; index++) {
      const duration = Math.min(to, (index + 1) * width) - Math.max(from, index * width);
      if (duration > 0) visit(index + 0, duration * times);
    }
  }
}

/** `null` if the simulation has no slots. */
export function gridOf(registry: Registry): SlotGrid | null {
  const { slots } = registry.executive.settings;
  return slots ? (registry.slots ??= new SlotGrid(slots.width, slots.period)) : null;
}

function tooMany(): RangeError {
  return new RangeError(`slots: there would be over ${MOST_SLOTS} of them. Give a larger width, or a period.`);
}

/** One `T` for each slot, made when it is first needed. */
export class BySlot<T> {
  readonly all = new Map<number, T>();

  constructor(
    readonly grid: SlotGrid,
    private readonly make: () => T,
  ) {}

  of(index: number): T {
    let value = this.all.get(index);
    if (value === undefined) this.all.set(index, (value = this.make()));
    if (this.all.size > MOST_SLOTS) throw tooMany();
    return value;
  }

  at(time: number): T {
    return this.of(this.grid.indexAt(time));
  }
}

/** What a level did in one slot. */
export class Stretch {
  area = 0;
  duration = 0;
  min = Infinity;
  max = -Infinity;
  readonly durations = new Durations();
  /** In a copy made for reading, which shares `durations`: the time of the present value, which those lack. */
  pending = 0;

  get mean(): number {
    return this.area / this.duration;
  }

  add(value: number, duration: number): void {
    if (duration > 0) this.area += value * duration;
    this.duration += duration;
    this.min = Math.min(this.min, value);
    this.max = Math.max(this.max, value);
  }
}
