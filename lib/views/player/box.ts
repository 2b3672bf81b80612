// One place on the floor: its name, its lines, its units and its counts.
import { figure } from '../../core/base/text';
import type { Counts, PlaceTrack, Recording } from '../watch/recording';
import { html, setText } from './dom';
import { countsAt, hasUnits, peakOf } from './replay';

export interface Spot {
  x: number;
  y: number;
}

const [PAD, TITLE, ROW, CELL, TOKEN, TEXT] = [8, 26, 24, 26, 19, 18];
const MOST_CELL_ROWS = 4;
const MOST_NAMED_MEMBERS = 8;

interface Lane {
  y: number;
  label: HTMLElement;
  /** Where its label may reach to. */
  edge: number;
  words: string;
  count(counts: Counts): number;
}

/** The most that it has or has room for in the window. */
function sizeOf(place: PlaceTrack): number {
  return peakOf(place, ([, , amount, capacity]) => Math.max(amount, capacity));
}

/** How many units are in each state. Those that it has at other times of the window are closed. */
function unitsOf(counts: Counts, size: number): Record<'busy' | 'idle' | 'broken' | 'closed', number> {
  const [, , busy, capacity, down] = counts;
  if (capacity < 0) return { busy, idle: down < 0 ? 0 : Infinity, broken: down < 0 ? Infinity : down, closed: 0 };
  return {
    busy,
    idle: Math.max(0, capacity - down - busy),
    broken: down,
    closed: Math.max(0, size - Math.max(capacity, busy)),
  };
}

/** The busy units that are already counted as broken or are no longer in the capacity. */
function finishing([, , busy, capacity, down]: Counts): number {
  return capacity < 0 ? (down < 0 ? busy : 0) : busy - Math.max(0, capacity - down);
}

export class Box {
  readonly element: HTMLElement;
  /** Its size is fixed by the most that it has to show in the window. */
  readonly height: number;
  private y = TITLE;
  /** For those who wait to get or to be served, and for those who wait to put. */
  private readonly lanes: (Lane | undefined)[] = [];
  private readonly cells = new Map<number, (Spot & { element: HTMLElement })[]>();
  private readonly figures = html('div', { class: 'pv-figures' });
  private bar: HTMLElement | undefined;
  private readonly track: PlaceTrack;
  private readonly size: number;

  constructor(
    private readonly recording: Recording,
    private readonly place: number,
    readonly width: number,
  ) {
    this.track = recording.places[place];
    const { name, kind, members, changes } = this.track;
    const title = html('b', { title: name }, name, kind !== 'resource' && html('small', {}, ` ${kind}`));
    this.element = html(
      'div',
      { class: 'pv-box', role: 'group', 'aria-label': name, 'data-place': name },
      title,
      this.figures,
    );
    this.size = sizeOf(this.track);
    let lines = 1;
    if (hasUnits(this.track)) {
      this.addLane(0, 'waiting', ([, waiting]) => waiting);
      if (!this.addCells(kind === 'team' ? members : [place])) this.addBar();
      if (changes.some(([, , , capacity, down]) => down !== 0 || (capacity >= 0 && capacity < this.size))) lines = 2;
    } else if (kind === 'queue') {
      this.addLane(0, 'waiting', ([, , length]) => length);
      lines = 0;
    } else {
      if (changes.some(([, , , , putting]) => putting > 0))
        this.addLane(1, 'waiting to put', ([, , , , putting]) => putting);
      this.addBar();
      if (changes.some(([, waiting]) => waiting > 0)) this.addLane(0, 'waiting to get', ([, waiting]) => waiting);
    }
    this.figures.style.top = `${this.y}px`;
    this.height = this.y + lines * TEXT + PAD;
    Object.assign(this.element.style, { width: `${width}px`, height: `${this.height}px` });
  }

  /** `undefined` beyond the few that a line shows. The head is on the right. */
  spotInLine(isToPut: number, rank: number): Spot | undefined {
    const [lane, x] = [this.lanes[isToPut], this.width - PAD - TOKEN * (rank + 0.5)];
    return lane && x > lane.edge ? { x, y: lane.y + ROW / 2 } : undefined;
  }

  spotOfUnit(resource: number, unit: number): Spot | undefined {
    return this.cells.get(resource)?.[unit];
  }

  /** `held` has the units of each resource that somebody who is followed is known to have. */
  draw(frame: number, held: Map<number, Set<number>>): void {
    const counts = countsAt(this.recording, this.place, frame);
    const [, , amount, capacity] = counts;
    for (const lane of this.lanes) if (lane) setText(lane.label, `${figure(lane.count(counts))} ${lane.words}`);
    if (this.bar) this.bar.style.width = `${(100 * amount) / (this.size || 1)}%`;
    for (const resource of this.cells.keys()) this.drawCells(resource, frame, held.get(resource) ?? new Set());
    if (hasUnits(this.track)) {
      const shown = Object.entries(unitsOf(counts, this.size)).filter(
        ([state, count]) => state === 'busy' || (state === 'idle' ? count < Infinity : count > 0),
      );
      const words = shown.map(([state, count]) => `${count < Infinity ? figure(count) : 'all'}\u00a0${state}`);
      const late = finishing(counts);
      setText(this.figures, [...words, ...(late > 0 ? [`${figure(late)}\u00a0to finish first`] : [])].join(', '));
    } else if (this.bar) {
      setText(this.figures, `holds ${figure(amount)}${capacity < 0 ? '' : ` of ${figure(capacity)}`}`);
    }
  }

  private drawCells(resource: number, frame: number, held: Set<number>): void {
    const cells = this.cells.get(resource)!;
    const left = unitsOf(countsAt(this.recording, resource, frame), cells.length);
    left.busy -= cells.filter((_, unit) => held.has(unit)).length;
    cells.forEach(({ element }, unit) => {
      const state = held.has(unit) ? undefined : (['busy', 'idle', 'broken'] as const).find((each) => left[each] > 0);
      if (state) left[state]--;
      element.className = `pv-cell pv-${held.has(unit) ? 'busy' : (state ?? 'closed')}`;
    });
  }

  private addLane(index: number, words: string, count: Lane['count']): void {
    const label = html('div', { class: 'pv-lane', style: `top:${this.y}px` });
    this.element.insertBefore(label, this.figures);
    const longest = `${figure(peakOf(this.track, count))} ${words}`;
    this.lanes[index] = { y: this.y, label, edge: 22 + 7.5 * longest.length, words, count };
    this.y += ROW + 4;
  }

  private addBar(): void {
    this.bar = html('i');
    this.element.append(html('div', { class: 'pv-bar', style: `top:${this.y + 2}px` }, this.bar));
    this.y += ROW;
  }

  /** False if there are too many units to draw one by one. A few members each get a row with their name. */
  private addCells(resources: number[]): boolean {
    const { recording, place, width } = this;
    const sizes = resources.map((each) => sizeOf(recording.places[each]));
    const across = Math.floor((width - 2 * PAD + 2) / CELL);
    const total = sizes.reduce((a, b) => a + b, 0);
    const isByName =
      resources[0] !== place && resources.length <= MOST_NAMED_MEMBERS && sizes.every((size) => size <= 3);
    if (total === 0 || total < this.size || (!isByName && total > MOST_CELL_ROWS * across)) return false;
    let index = 0;
    resources.forEach((resource, member) => {
      const { name } = recording.places[resource];
      const cells = Array.from({ length: sizes[member] }, (_, unit) => {
        const [x, row] = isByName
          ? [width - PAD - CELL * (unit + 0.5) + 1, member]
          : [PAD + CELL * ((index % across) + 0.5) - 1, Math.floor(index++ / across)];
        const y = this.y + CELL * (row + 0.5);
        return { x, y, element: this.element.appendChild(html('i', { title: name, style: `left:${x}px;top:${y}px` })) };
      });
      this.cells.set(resource, cells);
      const style = `top:${this.y + CELL * member}px;right:${PAD + CELL * cells.length}px`;
      if (isByName) this.element.append(html('div', { class: 'pv-member', style, title: name }, name));
    });
    this.y += CELL * (isByName ? resources.length : Math.ceil(total / across)) + 2;
    return true;
  }
}
