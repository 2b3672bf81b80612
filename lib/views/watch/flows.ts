// The arrows of the diagram, and how many have passed each gate.
import { Gate, type PlaceTrack, type Recording, type Totals, isNamed } from './recording';
import type { RecordingBuffer } from './buffer';

export class Flows {
  private readonly passed: [number, number, number, number] = [0, 0, 0, 0];
  private readonly changes: Totals[] = [];
  /** The frames of arrivals that were recognized only later. */
  private readonly earlier: number[] = [];
  private readonly counts = new Map<string, [from: number, to: number, count: number]>();

  constructor(private readonly buffer: RecordingBuffer) {}

  count(from: number, to: number): void {
    const key = `${from} ${to}`;
    if (!this.counts.has(key)) this.counts.set(key, [from, to, 0]);
    this.counts.get(key)![2]++;
  }

  pass(gate: Gate): void {
    this.passed[-1 - gate]++;
  }

  arrivedIn(frame: number): void {
    if (this.buffer.isOpen) this.earlier.push(this.buffer.keep(Math.max(0, frame)));
    else this.pass(Gate.Arrived);
  }

  /** After each event. */
  capture(): void {
    const { passed, changes, buffer } = this;
    if (passed.some((count, i) => count !== changes.at(-1)?.[i + 1])) buffer.change(changes, [buffer.frame, ...passed]);
  }

  /** The most used first. If there are too many, those between named places are kept, as their boxes are. */
  arrows(most: number, places: readonly PlaceTrack[]): Recording['flows'] {
    const all = [...this.counts.values()].sort((a, b) => b[2] - a[2]);
    const isUnnamed = (end: number): boolean => end >= 0 && !isNamed(places, end);
    const rank = ([from, to]: number[]): number => Number(isUnnamed(from) || isUnnamed(to));
    const kept = new Set([...all].sort((a, b) => rank(a) - rank(b)).slice(0, most));
    return all.filter((arrow) => kept.has(arrow));
  }

  totals(): Totals[] {
    const earlier = [...this.earlier].sort((a, b) => a - b);
    const frames = [...new Set([...earlier, ...this.changes.map(([frame]) => frame)])].sort((a, b) => a - b);
    let [change, added] = [0, 0];
    return frames.map((frame) => {
      while (this.changes[change + 1]?.[0] <= frame) change++;
      while (earlier[added] <= frame) added++;
      const [, arrived, ...others] = this.changes[change];
      return [frame, arrived + added, ...others];
    });
  }
}
