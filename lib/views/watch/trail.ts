import type { Flows } from './flows';
import { Gate } from './recording';

/** What a process shares with its branches. */
interface Arrival {
  isCounted: boolean;
  /** It was there from the start, so if it begins at a store it may be a worker and no arrival. Its end shows which. */
  isInitial: boolean;
  pending?: { frame: number; place: number };
}

/** Where one process has got to. It draws the arrows as it goes. */
export class Trail {
  /** `undefined` before its first place, and once it has handed its work on. */
  last: number[] | undefined;
  hasGivenUp = false;
  /** Whether it got what it last asked for. */
  hasGot = false;
  /** When it was last thrown out of a call. */
  abortedAt: number | undefined;
  private hasMoved = false;
  /** Whether its last places are the stores that it has taken from since it was anywhere else. */
  private isGathering = false;
  private sources: number[] = [];
  private branches: Trail[] = [];

  constructor(
    private readonly flows: Flows,
    private readonly arrival: Arrival,
  ) {}

  /** The trail of a branch of a `race` or an `all`. */
  fork(): Trail {
    const branch = Object.assign(new Trail(this.flows, this.arrival), { last: this.last, sources: this.sources });
    this.branches.push(branch);
    return branch;
  }

  /** It goes on from wherever its branches were served, or else from where they waited. */
  rejoin(): void {
    const moved = this.branches.splice(0).filter(({ hasMoved }) => hasMoved);
    const served = moved.filter(({ hasGot }) => hasGot);
    const chosen = served.length > 0 ? served : moved;
    if (chosen.length === 0) return;
    const last = [...new Set(chosen.flatMap((each) => each.last ?? []))];
    this.moveTo(last.length > 0 ? last : undefined);
    this.sources = [...new Set(chosen.flatMap(({ sources }) => sources))];
    this.hasGot = served.length > 0;
    this.hasGivenUp = !this.hasGot;
    if (served.every(({ abortedAt }) => abortedAt !== undefined)) this.abortedAt = served[0]?.abortedAt;
  }

  /** It asks for `places`, all at once. */
  reach(places: number[]): void {
    if (places.length === 0) return;
    const origins = this.last ?? (this.arrival.pending || this.hasMoved ? [] : this.arrive());
    // Between two groups, an arrow for every pair would say nothing more.
    for (const from of origins) for (const to of from === origins[0] ? places : [places[0]]) this.flows.count(from, to);
    this.moveTo(places);
  }

  /** What is taken from a store flows to where its taker is, or else goes on with the taker. */
  take(store: number, heldAt: number | undefined, frame: number): void {
    if (!this.sources.includes(store)) this.sources = [...this.sources, store];
    if (heldAt !== undefined) return this.flows.count(store, heldAt);
    this.beginIfNew(store, frame);
    this.moveTo([...new Set([...(this.isGathering ? this.last! : []), store])]);
    this.isGathering = true;
  }

  /** It has handed its work on, unless it is still at a resource or is returning what it took. */
  put(store: number, isHolding: boolean, frame: number): void {
    this.beginIfNew(store, frame);
    for (const from of this.last ?? []) if (from !== store) this.flows.count(from, store);
    if (!isHolding && !this.sources.includes(store)) this.moveTo(undefined);
  }

  /** The gate that it leaves by, if it is anywhere. */
  end(time: number): Gate | undefined {
    const { last, flows, arrival } = this;
    if (last === undefined) return undefined;
    if (arrival.pending) {
      flows.arrivedIn(arrival.pending.frame);
      flows.count(Gate.Arrived, arrival.pending.place);
    }
    const gate = this.hasGivenUp ? Gate.GaveUp : this.abortedAt === time ? Gate.CutShort : Gate.Done;
    for (const from of last) flows.count(from, gate);
    flows.pass(gate);
    return gate;
  }

  private moveTo(last: number[] | undefined): void {
    Object.assign(this, { last, hasMoved: true, hasGivenUp: false, hasGot: false, isGathering: false });
  }

  private arrive(): number[] {
    if (!this.arrival.isCounted) this.flows.pass(Gate.Arrived);
    this.arrival.isCounted = true;
    return [Gate.Arrived];
  }

  private beginIfNew(place: number, frame: number): void {
    if (this.last !== undefined || this.hasMoved) return;
    const { arrival } = this;
    if (arrival.isInitial && !arrival.isCounted) arrival.pending ??= { frame, place };
    else this.flows.count(this.arrive()[0], place);
  }
}
