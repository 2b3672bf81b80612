// The arrows of the diagram, from where processes went next.
import { Gate } from './recording';

/** @internal Where one entity has got to. */
export class Trail {
  /** `undefined` before its first place, and once it has handed its work on. */
  last: number[] | undefined;
  hasGivenUp = false;
  hasHandedOn = false;
  /** Whether its last places are the stores that it has taken from since it was anywhere else. */
  isGathering = false;
}

/** @internal */
export class Flows {
  /** How many have arrived, are done, and gave up. */
  readonly totals: [number, number, number] = [0, 0, 0];
  private readonly counts = new Map<string, [from: number, to: number, count: number]>();

  /** The most used first. */
  list(most: number): [number, number, number][] {
    return [...this.counts.values()].sort((a, b) => b[2] - a[2]).slice(0, most);
  }

  /** It asks for `places`, all at once. */
  reach(trail: Trail, places: number[]): void {
    if (places.length === 0) return;
    const origins = this.originsOf(trail);
    // Between two groups, an arrow for every pair would say nothing more.
    for (const from of origins) for (const to of from === origins[0] ? places : [places[0]]) this.count(from, to);
    Object.assign(trail, { last: places, hasGivenUp: false, hasHandedOn: false, isGathering: false });
  }

  /** What is taken from a store flows to where its taker is, or else goes on with the taker. */
  take(trail: Trail, store: number, heldAt: number | undefined): void {
    if (heldAt !== undefined) return this.count(store, heldAt);
    const last = [...new Set([...(trail.isGathering ? trail.last! : []), store])];
    Object.assign(trail, { last, hasGivenUp: false, isGathering: true });
  }

  put(trail: Trail, store: number, isHolding: boolean): void {
    for (const from of this.originsOf(trail)) this.count(from, store);
    if (!isHolding) Object.assign(trail, { last: undefined, hasHandedOn: true, isGathering: false });
  }

  /** The gate that it leaves by, if it has been anywhere. */
  end({ last, hasGivenUp }: Trail): Gate | undefined {
    const gate = hasGivenUp ? Gate.GaveUp : Gate.Done;
    for (const from of last ?? []) this.count(from, gate);
    if (last) this.totals[-1 - gate]++;
    return last && gate;
  }

  private originsOf({ last, hasHandedOn }: Trail): number[] {
    if (last || hasHandedOn) return last ?? [];
    this.totals[0]++;
    return [Gate.Arrived];
  }

  private count(from: number, to: number): void {
    if (from === to) return;
    const key = `${from} ${to}`;
    if (!this.counts.has(key)) this.counts.set(key, [from, to, 0]);
    this.counts.get(key)![2]++;
  }
}
