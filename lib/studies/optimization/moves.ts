// Where a search looks next. A reach is a share of each parameter's range.
import type { RandomStream } from '../../modelling/random/random-stream';
import type { Axis, Point, Space } from './space';

/** With more values than this, a parameter that has no order gets only some of them tried at a time. */
const MOST_SWITCHES = 8;
/** How many points are drawn for each that is wanted, since `where` may allow few. */
const PATIENCE = 2000;

export class Moves {
  constructor(
    private readonly space: Space,
    private readonly random: RandomStream,
  ) {}

  /** The model's own design, the middle and two corners, and then points spread evenly along every axis. */
  scattered(count: number): Point[] {
    const { space, random } = this;
    const at = (share: number): Point => space.axes.map(({ size }) => Math.round(share * (size - 1)));
    const found = new Map<string, Point>();
    const offer = (point: Point): unknown =>
      found.size < count && space.allows(point) && found.set(String(point), point);
    [space.usual, at(0.5), at(1), at(0)].forEach(offer);
    for (let tries = 0; found.size < count && tries < PATIENCE; tries++) {
      const strata = space.axes.map(() => random.shuffle(Array.from({ length: count }, (_, i) => i)));
      for (let i = 0; i < count; i++)
        offer(space.axes.map(({ size }, axis) => Math.floor((size * (strata[axis][i] + random.next())) / count)));
    }
    if (found.size > 0) return [...found.values()];
    throw new RangeError(
      `where allowed none of ${count * PATIENCE} designs drawn from the space. Narrow the space, or have the model work out one parameter from the others.`,
    );
  }

  isFinest(reach: number): boolean {
    return this.space.axes.every((axis) => stepOf(axis, reach) === 1);
  }

  /** One parameter changed. */
  straight(from: Point, reach: number): Point[] {
    return this.allowed(
      from,
      this.space.axes.flatMap((axis, i) => this.along(from, i, stepOf(axis, reach))),
    );
  }

  /** A step to each side on one axis, or some of its other values if they have no order. `where` may not allow them. */
  along(from: Point, i: number, step: number): Point[] {
    const axis = this.space.axes[i];
    const places = axis.isOrdered ? [from[i] - step, from[i] + step] : this.somePlaces(axis);
    return places.map((place) => this.moved(from, [[i, place]])).filter((point) => point[i] !== from[i]);
  }

  /** Several changed at once, as when one has to go up for another to come down. Only `wanted` points are given. */
  slanting(from: Point, reach: number, isThorough: boolean, wanted: (point: Point) => boolean): Point[] {
    const { space, random } = this;
    const free = space.axes.flatMap(({ size }, i) => (size > 1 ? i : []));
    if (free.length < 2) return [];
    const count = Math.min(60, free.length * (isThorough ? 2 * free.length + 2 : 2));
    const found = new Map<string, Point>();
    for (let tries = 0; found.size < count && tries < 30 * count; tries++) {
      // Most are even trades between two parameters.
      const isEven = random.next() < 0.6;
      const axes = random.shuffle(free).slice(0, isEven ? 2 : random.integer(2, 4));
      const changes = axes.map((i): [number, number] => {
        const axis = space.axes[i];
        const step = isEven ? stepOf(axis, reach) : random.integer(1, 1 + 2 * stepOf(axis, reach));
        return [i, axis.isOrdered ? from[i] + (random.next() < 0.5 ? step : -step) : this.somePlaces(axis)[0]];
      });
      for (const point of this.allowed(from, [this.moved(from, changes)]).filter(wanted))
        found.set(String(point), point);
    }
    return [...found.values()];
  }

  /** All the changes that led from `from` to the `better` points, the first of which count most. */
  together(from: Point, better: Point[]): Point[] {
    return this.allowed(from, [from.map((place, i) => better.find((point) => point[i] !== place)?.[i] ?? place)]);
  }

  /** Whether two points differ by less than `reach` in every parameter. */
  areNear(a: Point, b: Point, reach: number): boolean {
    return this.space.axes.every((axis, i) => Math.abs(a[i] - b[i]) < (axis.isOrdered ? stepOf(axis, reach) : 1));
  }

  private somePlaces({ size }: Axis): number[] {
    return this.random.shuffle(Array.from({ length: size }, (_, i) => i)).slice(0, MOST_SWITCHES);
  }

  private moved(from: Point, changes: [axis: number, place: number][]): Point {
    const point = [...from];
    for (const [i, place] of changes) point[i] = Math.max(0, Math.min(this.space.axes[i].size - 1, place));
    return point;
  }

  private allowed(from: Point, points: Point[]): Point[] {
    return points.filter((point) => point.some((place, i) => place !== from[i]) && this.space.allows(point));
  }
}

export function stepOf({ size, isOrdered }: Axis, reach: number): number {
  return isOrdered ? Math.max(1, Math.round(reach * size)) : 1;
}
