// A plot that is drawn as the page is written, so that the page needs no script.
import { Markup, markup } from './markup';

export type Point = readonly [x: number, y: number];
type Span = readonly [from: number, to: number];

/** The points of `bars` are the top left corner of each bar, and then the right edge of the last. */
export interface Layer {
  kind: 'line' | 'dots' | 'bars';
  points: readonly Point[];
  colour: string;
  label?: string;
}

export interface Plot {
  title: string;
  caption: string;
  x: Span;
  y: Span;
  layers: Layer[];
  xTicks?: [at: number, label: string][];
}

const [WIDTH, HEIGHT, LEFT, TOP, RIGHT, BOTTOM] = [480, 280, 56, 8, 20, 24];
const [INNER_WIDTH, INNER_HEIGHT] = [WIDTH - LEFT - RIGHT, HEIGHT - TOP - BOTTOM];

function ticks([from, to]: Span): [number, string][] {
  const power = 10 ** Math.floor(Math.log10((to - from) / 6));
  const step = power * ([1, 2, 5].find((factor) => (to - from) / (factor * power) <= 6) ?? 10);
  const places = Array.from({ length: 7 }, (_, i) => Number(((Math.ceil(from / step) + i) * step).toPrecision(14)));
  const isLong = (at: number): boolean => String(at).length > 7 && at.toExponential().length < String(at).length;
  return places.filter((at) => at <= to).map((at) => [at, isLong(at) ? at.toExponential() : String(at)]);
}

export function svgPlot({ title, caption, x, y, layers, xTicks = ticks(x) }: Plot): Markup {
  const share = (value: number, [from, to]: Span): number =>
    Math.max(-1, Math.min(2, (value - from) / (to - from) || 0));
  const across = (value: number): string => (INNER_WIDTH * share(value, x)).toFixed(1);
  const down = (value: number): string => (INNER_HEIGHT * (1 - share(value, y))).toFixed(1);
  const path = ({ kind, points, colour }: Layer): Markup => {
    const steps = points.map(([a, b], i) => {
      if (kind === 'line') return `${i === 0 ? 'M' : 'L'}${across(a)} ${down(b)}`;
      if (kind === 'dots') return `M${across(a)} ${down(b)}h0`;
      return i + 1 < points.length ? `M${across(a)} ${down(0)}V${down(b)}H${across(points[i + 1][0])}V${down(0)}` : '';
    });
    const paint = {
      line: markup`fill="none" stroke="${colour}" stroke-width="2"`,
      dots: markup`stroke="${colour}" stroke-width="4" stroke-linecap="round" opacity=".65"`,
      bars: markup`fill="${colour}" stroke="#fff" stroke-width="${points.length > 100 ? 0 : 0.5}"`,
    }[kind];
    return markup`<path d="${new Markup(steps.join(''))}" ${paint}/>`;
  };
  const key = layers.map(({ label, colour }) => label && markup`<i style="background:${colour}"></i>${label}`);
  return markup`<div class="card"><h3>${title}</h3>
<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}" font-size="11" fill="#5b6573"><g transform="translate(${LEFT} ${TOP})">
${ticks(y).map(([at, label]) => markup`<path d="M0 ${down(at)}H${INNER_WIDTH}" stroke="#edf0f4"/><text x="-6" y="${down(at)}" dy="4" text-anchor="end">${label}</text>`)}
${xTicks.map(([at, label]) => markup`<path d="M${across(at)} 0V${INNER_HEIGHT + 4}" stroke="#edf0f4"/><text x="${across(at)}" y="${INNER_HEIGHT + 17}" text-anchor="middle">${label}</text>`)}
<svg width="${INNER_WIDTH}" height="${INNER_HEIGHT}">${layers.map(path)}</svg></g></svg>
<div class="key">${key}</div><p class="soft key">${caption}</p></div>`;
}
