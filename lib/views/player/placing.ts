// Where on the floor each entity is in a frame.
import { Gate, type Recording } from '../watch/recording';
import type { Box, Spot } from './box';
import { type Layout, along } from './layout';
import { type Presence, timeOf } from './replay';

/** No more than this are drawn on the arrows. */
const MOST_TRAVELLING = 120;

export interface Whereabouts {
  presence: Presence;
  units: Spot[];
  lines: Spot[];
  /** On an arrow, or at the gate that it has left by. */
  between?: Spot;
  /** Between two visits that no arrow joins. */
  isElsewhere?: boolean;
}

type Waiter = { entity: number; priority: number; joined: number };

export class Placement {
  constructor(
    private readonly recording: Recording,
    private readonly boxes: Map<number, Box>,
    private readonly layout: Layout,
  ) {}

  /** The end of an arrow at a gate. */
  gate(gate: Gate, place?: number): Spot | undefined {
    const all = this.layout.arrows.filter(({ from, to }) => from === Number(gate) || to === Number(gate));
    const arrow = all.find(({ from, to }) => from === place || to === place) ?? all[0];
    return arrow?.points.at(gate === Gate.Arrived ? 0 : -1);
  }

  whereabouts(present: Presence[], time: number): Whereabouts[] {
    const waiters = this.waitersByLine(present);
    let room = MOST_TRAVELLING;
    return present.map((presence) => {
      const { holds = [], waits = [], after, doing } = presence.state;
      const units = holds.flatMap(([asked, resource, unit]) =>
        this.onFloor(asked, this.boxes.get(asked)?.spotOfUnit(resource, unit)),
      );
      const lines = waits.flatMap(([place, isToPut]) => {
        const rank = waiters.get(`${place} ${isToPut}`)!.findIndex(({ entity }) => entity === presence.entity);
        return this.onFloor(place, this.boxes.get(place)?.spotInLine(isToPut, rank));
      });
      if (after === undefined) return { presence, units, lines };
      const between =
        doing === 'ended' ? this.gate(after) : room-- > 0 ? this.travelling(presence, after, time) : undefined;
      return { presence, units, lines, between, isElsewhere: doing !== 'ended' && between === undefined };
    });
  }

  private onFloor(place: number, spot: Spot | undefined): Spot[] {
    const corner = this.layout.corners.get(place);
    return spot && corner ? [{ x: corner.x + spot.x, y: corner.y + spot.y }] : [];
  }

  /** Each line in order of priority, and then of joining. */
  private waitersByLine(present: Presence[]): Map<string, Waiter[]> {
    const { entities, states } = this.recording;
    const lines = new Map<string, Waiter[]>();
    for (const { entity, change, state } of present) {
      for (const [place, isToPut] of state.waits ?? []) {
        const { changes } = entities[entity];
        let first = change;
        while (first > 0 && states[changes[first - 1][1]].waits?.some(([each]) => each === place)) first--;
        // One that has been preempted goes back to its old place.
        const isBack = states[changes[first - 1]?.[1]]?.incidents?.some(([what]) => what === 'preempt');
        const key = `${place} ${isToPut}`;
        if (!lines.has(key)) lines.set(key, []);
        lines.get(key)!.push({ entity, priority: state.priority ?? 0, joined: isBack ? -1 : changes[first][0] });
      }
    }
    for (const line of lines.values()) line.sort((a, b) => a.priority - b.priority || a.joined - b.joined);
    return lines;
  }

  /** On the arrow to where it will be next, as far along as its time between the two has gone. */
  private travelling({ entity, change }: Presence, from: number, time: number): Spot | undefined {
    const { recording } = this;
    const { changes } = recording.entities[entity];
    const isStillOut = (index: number): boolean => recording.states[changes[index]?.[1]]?.after === from;
    let [first, next] = [change, change + 1];
    while (isStillOut(first - 1)) first--;
    while (isStillOut(next)) next++;
    if (next === changes.length) return undefined;
    const { waits, holds, incidents, after } = recording.states[changes[next][1]];
    const store = incidents?.find(([what]) => what === 'put')?.[1];
    const to =
      store === undefined
        ? (waits?.[0][0] ?? holds?.[0][0] ?? after)
        : recording.places.findIndex(({ name }) => name === store);
    const arrow = this.layout.arrows.find((each) => each.from === from && each.to === to);
    const [left, reached] = [first, next].map((index) => timeOf(recording, changes[index][0]));
    return arrow && along(arrow.points, 0.1 + 0.8 * ((time - left) / (reached - left) || 0));
  }
}
