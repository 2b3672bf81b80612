// A plot that is drawn as the page is written, so that the page needs no script. Only the marks stretch with the
// window: the labels are ordinary text, which keeps its size on a phone.
import { Markup, along, markup, shorten } from './markup';

/** A line has a gap where `y` is NaN. */
export type Point = readonly [x: number, y: number];
export type Span = readonly [from: number, to: number];
export type Tick = readonly [at: number, label: string];

/** The pens for series, in order. Each has a colour and a pattern of dashes of its own in the style sheet. */
export const PENS = ['first', 'second', 'third', 'fourth'] as const;

/** The points of `bars` are the top left corner of each bar, and then the right edge of the last. */
export interface Layer {
  kind: 'line' | 'dots' | 'bars';
  points: readonly Point[];
  pen: (typeof PENS)[number] | 'pale' | 'plain' | 'rule';
  /** Layers that have one are listed in a key below the plot. */
  label?: string;
}

export interface Plot {
  title: string;
  caption: string;
  x: Span;
  y: Span;
  layers: Layer[];
  xTicks?: Tick[];
  /** What follows each number on the upright axis. */
  ySuffix?: string;
}

const SIZE = 1000;

/** Round numbers within a span, with at most `most` steps between them. */
export function ticks([from, to]: Span, suffix = '', most = 6): Tick[] {
  const power = 10 ** Math.floor(Math.log10((to - from) / most));
  const step = power * ([1, 2, 5].find((factor) => (to - from) / (factor * power) <= most) ?? 10);
  const places = Array.from({ length: most + 1 }, (_, i) =>
    Number(((Math.ceil(from / step) + i) * step).toPrecision(14)),
  );
  const isLong = (at: number): boolean => String(at).length > 7 && at.toExponential().length < String(at).length;
  return places.filter((at) => at <= to).map((at) => [at, `${isLong(at) ? at.toExponential() : at}${suffix}`]);
}

/** How far along a span a value is. What is far outside is drawn nearer, where it is still out of sight. */
export function shareOf(value: number, [from, to]: Span): number {
  return Math.max(-1, Math.min(2, (value - from) / (to - from) || 0));
}

/** A level axis, as wide as the element that it is put in. */
export function axis(marks: readonly Tick[], span: Span): Markup {
  return markup`<div class="axis" aria-hidden="true">${marks.map(([at, label]) => markup`<span style="left:${along(shareOf(at, span))}">${label}</span>`)}</div>`;
}

export function legend(layers: readonly Omit<Layer, 'points'>[]): Markup | false {
  const sample = { line: 'M0 6H36', dots: 'M8 6h0M18 6h0M28 6h0', bars: 'M8 0H28V12H8' };
  const entries = layers.flatMap(({ kind, pen, label }) =>
    label
      ? markup`<li><svg width="36" height="12" aria-hidden="true"><path class="${kind} ${pen}" d="${sample[kind]}"/></svg><span>${shorten(label, 160)}</span></li>`
      : [],
  );
  return entries.length > 0 && markup`<ul class="key">${entries}</ul>`;
}

export function svgPlot({ title, caption, x, y, layers, xTicks = ticks(x), ySuffix }: Plot): Markup {
  const across = (value: number): number => Math.round(SIZE * shareOf(value, x));
  const down = (value: number): number => Math.round(SIZE * (1 - shareOf(value, y)));
  const path = ({ kind, points, pen }: Layer): Markup => {
    const steps = points.map(([a, b], i) => {
      if (Number.isNaN(b)) return '';
      if (kind === 'line') return `${Number.isNaN(points[i - 1]?.[1] ?? NaN) ? 'M' : 'L'}${across(a)} ${down(b)}`;
      if (kind === 'dots') return `M${across(a)} ${down(b)}h.01`;
      return i + 1 < points.length ? `M${across(a)} ${down(0)}V${down(b)}H${across(points[i + 1][0])}V${down(0)}` : '';
    });
    const isDense = kind === 'bars' && points.length > 60;
    return markup`<path class="${kind} ${pen}${isDense && ' dense'}" d="${new Markup(steps.join(''))}"/>`;
  };
  const yTicks = ticks(y, ySuffix);
  const gutter = Math.max(2, ...yTicks.map(([, label]) => label.length)) + 1;
  const grid = [...yTicks.map(([at]) => `M0 ${down(at)}H${SIZE}`), ...xTicks.map(([at]) => `M${across(at)} 0V${SIZE}`)];
  return markup`<figure class="card"><h3>${title}</h3><div class="plot" style="margin-left:${gutter}ch">
<div class="upright" aria-hidden="true">${yTicks.map(([at, label]) => markup`<span style="bottom:${along(shareOf(at, y))}">${label}</span>`)}</div>
<svg viewBox="0 0 ${SIZE} ${SIZE}" preserveAspectRatio="none" role="img" aria-label="${title}"><path class="ruling" d="${grid.join('')}"/>${layers.map(path)}</svg>
${axis(xTicks, x)}</div>${legend(layers)}<figcaption class="soft">${caption}</figcaption></figure>`;
}
