// The flow diagram, with the entities on it.
import { figure } from '../../core/base/text';
import { Gate, type Recording } from '../watch/recording';
import { Box } from './box';
import { html, setText, svg } from './dom';
import { LEAST_SCALE, type Layout, type Size, curveThrough, layOutWithin } from './layout';
import type { Colouring } from './looks';
import { Placement, type Whereabouts } from './placing';
import { lastUpTo, presentAt } from './replay';
import { type Placing, Tokens } from './tokens';

const GATES = {
  [Gate.Arrived]: 'arrived',
  [Gate.Done]: 'done',
  [Gate.GaveUp]: 'gave up',
  [Gate.CutShort]: 'cut short',
};
const GATE_SIZE = { width: 76, height: 44 };
const TRAY = 30;
/** The width that the panels take beside a column, as in the style sheet. */
const PANEL = 430;
/** A longer jump is shown at once. */
const MOST_GLIDING_FRAMES = 150;

let floors = 0;

export interface View {
  frame: number;
  time: number;
  colouring: Colouring;
  picked: number | undefined;
}

function arrowsOf({ arrows, width, height }: Layout): SVGElement {
  const id = `pv-head-${++floors}`;
  const marker = {
    id,
    viewBox: '0 0 8 8',
    refX: 7,
    refY: 4,
    markerWidth: 9,
    markerHeight: 9,
    markerUnits: 'userSpaceOnUse',
    orient: 'auto',
  };
  const most = Math.max(...arrows.map(({ count }) => count));
  const paths = arrows.map(({ points, count, to }) =>
    svg('path', {
      d: curveThrough(points),
      class: to <= Number(Gate.GaveUp) ? 'pv-arrow pv-lost' : 'pv-arrow',
      'stroke-width': 1 + 1.5 * Math.sqrt(count / most),
      'marker-end': `url(#${id})`,
    }),
  );
  return svg(
    'svg',
    { width, height, 'aria-hidden': 'true' },
    svg('marker', marker, svg('path', { d: 'M0 0L8 4L0 8z', class: 'pv-head' })),
    ...paths,
  );
}

export class Floor {
  readonly element: HTMLElement;
  /** Whether it is tall and narrow, so that the panels are better beside it than below. */
  readonly isColumn: boolean;
  private readonly boxes: Map<number, Box>;
  private readonly gates = new Map<Gate, HTMLElement>();
  private readonly links = svg('path', { class: 'pv-link' });
  private readonly tray: HTMLElement | undefined;
  private readonly tokens: Tokens;
  private readonly layout: Layout;
  private readonly placement: Placement;
  private frame = Infinity;

  /** It is laid out for a width of `room`. */
  constructor(
    private readonly recording: Recording,
    shown: number[],
    room: number,
    onPick: (entity: number) => void,
  ) {
    const { flows, states } = recording;
    const boxWidth = room >= 520 || shown.length === 1 ? 232 : shown.length > 3 ? 176 : 190;
    this.boxes = new Map(shown.map((place) => [place, new Box(recording, place, boxWidth)]));
    const sizes = new Map<number, Size>(this.boxes);
    for (const gate of [Gate.Arrived, Gate.Done, Gate.GaveUp, Gate.CutShort])
      if (flows.some(([from, to]) => from === Number(gate) || to === Number(gate))) sizes.set(gate, GATE_SIZE);
    const layout = (this.layout = layOutWithin(sizes, flows, room));
    this.placement = new Placement(recording, this.boxes, layout);
    this.tokens = new Tokens(onPick);

    const parts = [...layout.corners].map(([node, { x, y }]) => {
      const count = html('b');
      const part =
        this.boxes.get(node)?.element ??
        html('div', { class: 'pv-gate', 'data-gate': GATES[node as Gate] }, count, ` ${GATES[node as Gate]}`);
      if (node < 0) this.gates.set(node, count);
      Object.assign(part.style, { left: `${x}px`, top: `${y}px` });
      return part;
    });
    if (states.some(({ after = -1, doing }) => after >= 0 && doing !== 'due'))
      this.tray = html('div', { class: 'pv-tray', style: `top:${layout.height}px` });
    const [width, height] = [Math.max(layout.width, 260), layout.height + (this.tray ? TRAY : 0)];
    const overlay = svg('svg', { width, height, 'aria-hidden': 'true' }, this.links);
    this.isColumn = height > 600 && 0.85 * width < room - PANEL && room > 2 * PANEL;
    const own = this.isColumn ? room - PANEL : room;
    const zoom = Math.max(LEAST_SCALE, Math.min(1.3, own / width, Math.max(1, 480 / height)));
    const stage = html(
      'div',
      { class: 'pv-stage', style: `width:${width}px;height:${height}px;zoom:${Math.floor(1000 * zoom) / 1000}` },
      arrowsOf(layout),
      ...parts,
      this.tray,
      overlay,
      this.tokens.element,
    );
    this.element = html(
      'div',
      {},
      zoom * width > own + 1 && html('p', { class: 'pv-soft' }, 'The diagram scrolls sideways.'),
      html('div', { class: 'pv-floor', role: 'group', 'aria-label': 'Flow diagram', tabindex: 0 }, stage),
    );
  }

  draw(view: View, isMoving: boolean): void {
    const { recording } = this;
    const { frame, time } = view;
    const glides = isMoving && frame >= this.frame && frame - this.frame <= MOST_GLIDING_FRAMES;
    const present = presentAt(recording, frame, glides ? this.frame : frame);
    this.frame = frame;

    const held = new Map<number, Set<number>>();
    for (const [, resource, unit] of present.flatMap(({ state }) => state.holds ?? []))
      held.set(resource, (held.get(resource) ?? new Set<number>()).add(unit));
    for (const box of this.boxes.values()) box.draw(frame, held);
    const totals = recording.totals[lastUpTo(recording.totals, frame)];
    for (const [gate, count] of this.gates) setText(count, figure(totals[-gate]));

    const all = this.placement.whereabouts(present, time);
    this.fillTray(all.filter((each) => each.isElsewhere));
    const placings = all.flatMap((each) => this.placingsOf(each, view));
    this.tokens.draw(placings, glides);
    const links = all.map(({ units: [a], lines: [b] }) => (a && b ? `M${a.x} ${a.y}L${b.x} ${b.y}` : ''));
    this.links.setAttribute('d', links.join(''));
  }

  private fillTray(elsewhere: Whereabouts[]): void {
    if (this.tray === undefined) return;
    setText(this.tray, elsewhere.length > 0 ? `${figure(elsewhere.length)} between visits` : '');
    const fitting = elsewhere.slice(0, Math.floor((Math.max(this.layout.width, 260) - 140) / 19));
    fitting.forEach((each, i) => (each.between = { x: 140 + 19 * i, y: this.layout.height + TRAY / 2 }));
  }

  private placingsOf({ presence, units, lines, between }: Whereabouts, { colouring, picked }: View): Placing[] {
    const { entity, state } = presence;
    const { name } = this.recording.entities[entity];
    const isBlocked = state.holds !== undefined && state.waits !== undefined;
    const classes = `pv-look${colouring.lookOf(presence)}${isBlocked ? ' pv-blocked' : ''}${entity === picked ? ' pv-picked' : ''}`;
    const origin = this.placement.gate(Gate.Arrived, (state.waits ?? state.holds)?.[0][0]);
    const isLeaving = state.doing === 'ended';
    const spots = [...units, ...lines, ...(between ? [between] : [])];
    return spots.map((spot) => ({ ...spot, entity, name, classes, origin, isLeaving }));
  }
}
