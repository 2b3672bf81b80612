// A generator with a seed of the model's own gives the same numbers in every replication. Experiments look for that.
import type { Executive } from '../../core/kernel/executive';

export interface OwnSeed {
  seed: number | string;
  /** False if it served only to set the model up, as for a fixed layout. */
  drawnLate: boolean;
}

export class OwnSeeds {
  /** The first that was drawn from after the start, or else the first that was drawn from at all. */
  found: OwnSeed | undefined;

  constructor(private readonly executive: Executive) {}

  watch(seed: number | string, source: () => number): () => number {
    return () => {
      if (!this.found?.drawnLate) {
        const drawnLate = this.executive.now > this.executive.settings.start;
        if (drawnLate || !this.found) this.found = { seed, drawnLate };
      }
      return source();
    };
  }
}
