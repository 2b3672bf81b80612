import type { WallClock } from '../base/wall-clock';

/** T = T₀ + S · (W − W₀). Every deadline comes from the anchor, so late timers do not add up. */
export class Pacer {
  private readonly wallAnchor: number;

  constructor(
    private readonly clock: WallClock,
    private readonly anchor: number,
    private readonly timePerMs: number,
  ) {
    this.wallAnchor = clock.now();
  }

  /** The simulation time that the wall clock stands at. */
  time(): number {
    return this.anchor + this.timePerMs * (this.clock.now() - this.wallAnchor);
  }

  /** Wall-clock milliseconds until `time` is due; negative once it is late. */
  msUntil(time: number): number {
    return this.wallAnchor + (time - this.anchor) / this.timePerMs - this.clock.now();
  }
}
