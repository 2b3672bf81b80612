/** A level's time-weighted mean from `time` until the next span begins. */
export interface Span {
  time: number;
  value: number;
}

const MOST_SPANS = 256;

/**
 * A level's area at evenly spaced times. When they run out, every other one is dropped. The spacing is
 * a power of two, so histories of one length line up.
 */
export class History {
  nextEdge: number;
  width = 0;
  /** `areas[i]` is the area at `start + (i + 1) * width`. */
  areas: number[] = [];

  constructor(readonly start: number) {
    this.nextEdge = start;
  }

  /** Records the edges up to `now`. The level has been at `value` since `since`, when its area was `area`. */
  extend(since: number, area: number, value: number, now: number): void {
    const elapsed = now - this.start;
    if (elapsed === 0) return;
    if (this.width === 0) this.width = 2 ** (Math.floor(Math.log2(elapsed)) - 8) || Number.MIN_VALUE;
    while (elapsed > MOST_SPANS * this.width) {
      this.width *= 2;
      for (let i = 1; i < this.areas.length; i += 2) this.areas[i >> 1] = this.areas[i];
      this.areas.length >>= 1;
    }
    while ((this.areas.length + 1) * this.width <= elapsed) {
      this.areas.push(area + value * (this.start - since + (this.areas.length + 1) * this.width));
    }
    this.nextEdge = this.start + (this.areas.length + 1) * this.width;
  }

  /** The spans up to `now`, worked out on a copy. The arguments are those of `extend`. */
  spans(since: number, area: number, value: number, now: number): Span[] {
    const copy = new History(this.start);
    copy.width = this.width;
    copy.areas = this.areas.slice();
    copy.extend(since, area, value, now);
    const { start, width, areas } = copy;
    const spans = areas.map((end, i) => ({ time: start + i * width, value: (end - (areas[i - 1] ?? 0)) / width + 0 }));
    const time = start + areas.length * width;
    const rest = area + value * (now - since) - (areas.at(-1) ?? 0);
    // A sliver at the end would be mostly rounding error.
    if (now - time > width * 1e-6) spans.push({ time, value: rest / (now - time) + 0 });
    return spans;
  }
}
