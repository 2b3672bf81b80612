// Which places are on the floor, and where.
// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- ts-node does not load declarations by itself
/// <reference path="./dagre.d.ts" />
import { Graph, layout } from '@dagrejs/dagre';
import { type Recording, isNamed } from '../watch/recording';
import type { Spot } from './box';

const MOST_SHOWN = 60;
/** Below this the text would be too small, so the floor scrolls. */
export const LEAST_SCALE = 0.72;

type Flows = Recording['flows'];

export interface Size {
  width: number;
  height: number;
}

export interface Arrow {
  from: number;
  to: number;
  count: number;
  points: Spot[];
}

export interface Layout extends Size {
  /** The top left corner of each place and gate. */
  corners: Map<number, Spot>;
  arrows: Arrow[];
}

/**
 * The named places and then the busiest, and whether any had to be left out. A member is shown in its team, unless it
 * is asked by itself.
 */
export function placesToShow({ places, flows, states }: Recording): { shown: number[]; isCut: boolean } {
  const traffic = places.map(() => 0);
  for (const [from, to, count] of flows) for (const end of [from, to]) if (end >= 0) traffic[end] += count;
  for (const { waits = [], holds = [] } of states) for (const [place] of [...waits, ...holds]) traffic[place] ||= 1;
  const members = new Set(places.flatMap((place) => place.members));
  const named = places.map((_, place) => Number(isNamed(places, place)));
  const wanted = places.flatMap(({ changes }, place) => {
    const isUnused = changes.length < 2 && !named[place];
    const hasLine = changes.some(([, waiting]) => waiting > 0);
    return traffic[place] > 0 || hasLine || !(members.has(place) || isUnused) ? place : [];
  });
  const first = [...wanted].sort((a, b) => named[b] - named[a] || traffic[b] - traffic[a]).slice(0, MOST_SHOWN);
  return { shown: wanted.filter((place) => first.includes(place)), isCut: wanted.length > MOST_SHOWN };
}

/** An arrow from a box back to itself, round its top right corner. */
function loopAround({ x, y }: Spot, { width, height }: Size): Spot[] {
  const steps = [
    [0, 24],
    [14, 24],
    [14, -18],
    [-28, -18],
    [-28, 0],
  ];
  return steps.map(([dx, dy]) => ({ x: x + width / 2 + dx, y: y - height / 2 + dy }));
}

/** With `column`, those nodes go one below the other, in that order. */
function layOut(sizes: Map<number, Size>, flows: Flows, direction: 'LR' | 'TB', column: number[] = []): Layout {
  const isAcross = direction === 'LR';
  const graph = new Graph({ multigraph: true }).setGraph({
    rankdir: direction,
    nodesep: isAcross ? 22 : 12,
    edgesep: column.length > 0 ? 6 : 20,
    ranksep: isAcross ? 56 : 40,
    marginx: 4,
    marginy: 6,
  });
  const edges = flows.filter(([from, to]) => sizes.has(from) && sizes.has(to));
  for (const [node, { width, height }] of sizes) graph.setNode(`n${node}`, { width, height });
  // Arrows that go back up the column are turned round here, or dagre might break a cycle by reordering the column.
  const isUpward = (from: number, to: number): boolean =>
    column.includes(to) && column.indexOf(to) < column.indexOf(from);
  const endsOf = (from: number, to: number): [string, string] =>
    isUpward(from, to) ? [`n${to}`, `n${from}`] : [`n${from}`, `n${to}`];
  column.slice(1).forEach((node, i) => graph.setEdge(...endsOf(column[i], node), { weight: 1000 }, 'column'));
  for (const [from, to, count] of edges.filter(([from, to]) => from !== to))
    graph.setEdge(...endsOf(from, to), { weight: 1 + Math.round(Math.log2(count)) }, `${from} ${to}`);
  layout(graph);
  const arrows = edges.map(([from, to, count]) => {
    if (from === to) return { from, to, count, points: loopAround(graph.node(`n${from}`), sizes.get(from)!) };
    const { points } = graph.edge(...endsOf(from, to), `${from} ${to}`);
    return { from, to, count, points: isUpward(from, to) ? points.reverse() : points };
  });
  // dagre measures its nodes, and arrows may pass outside them.
  const points = arrows.flatMap((arrow) => arrow.points);
  const [dx, dy] = (['x', 'y'] as const).map((axis) => Math.max(0, ...points.map((point) => 6 - point[axis])));
  for (const point of points) Object.assign(point, { x: point.x + dx, y: point.y + dy });
  const cornerOf = ([node, { width, height }]: [number, Size]): [number, Spot] => {
    const { x, y } = graph.node(`n${node}`);
    return [node, { x: x + dx - width / 2, y: y + dy - height / 2 }];
  };
  const { width, height } = graph.graph();
  return {
    width: Math.max(width + dx, ...points.map(({ x }) => x + 6)),
    height: Math.max(height + dy, ...points.map(({ y }) => y + 6)),
    corners: new Map([...sizes].map(cornerOf)),
    arrows,
  };
}

/** Left to right if that fits in a width of `room`, or else downwards, and in one column as a last resort. */
export function layOutWithin(sizes: Map<number, Size>, flows: Flows, room: number): Layout {
  const across = layOut(sizes, flows, 'LR');
  if (0.85 * across.width <= room) return across;
  const down = layOut(sizes, flows, 'TB');
  const narrower = down.width < across.width ? down : across;
  if (LEAST_SCALE * narrower.width <= room) return narrower;
  const inOrder = [...down.corners].sort(([, a], [, b]) => a.y - b.y || a.x - b.x).map(([node]) => node);
  const column = layOut(sizes, flows, 'TB', inOrder);
  return column.width < narrower.width ? column : narrower;
}

/** The spot that is `share` of the way along. */
export function along(points: Spot[], share: number): Spot {
  const lengths = points.slice(1).map(({ x, y }, i) => Math.hypot(x - points[i].x, y - points[i].y));
  let left = share * lengths.reduce((a, b) => a + b, 0);
  let leg = 0;
  while (leg < lengths.length - 1 && left > lengths[leg]) left -= lengths[leg++];
  const [a, b, part] = [points[leg], points[leg + 1], left / lengths[leg] || 0];
  return { x: a.x + part * (b.x - a.x), y: a.y + part * (b.y - a.y) };
}

/** A path that rounds the corners. */
export function curveThrough(points: Spot[]): string {
  const bends = points.slice(1, -1).map(({ x, y }, i) => {
    const next = points[i + 2];
    return `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}`;
  });
  return `M${points[0].x} ${points[0].y}${bends.join('')}L${points.at(-1)!.x} ${points.at(-1)!.y}`;
}
