// The counts of one place around the present time, with a mark at it.
import { figure } from '../../core/base/text';
import type { Counts, PlaceTrack, Recording } from '../watch/recording';
import { clockTime, timeWithUnit } from './clock';
import { choice, html, svg } from './dom';
import { hasUnits, lastUpTo, peakOf, timeOf } from './replay';

const [WIDTH, HEIGHT] = [1000, 100];
/** With more steps than about this, a plot is a blur, so it shows a stretch that moves with the clock. */
const MOST_STEPS = 300;
const STRETCHES = [
  { name: 'nearby times', isWhole: false },
  { name: 'the whole window', isWhole: true },
];

type Series = { words: string; column: number; peak: number };

/** A line, and maybe an area behind it. Each is one column of the counts. */
function seriesOf(place: PlaceTrack): Series[] {
  const series = (words: string, column: number): Series => ({ words, column, peak: peakOf(place, (c) => c[column]) });
  if (place.kind === 'queue') return [series('waiting', 2)];
  return hasUnits(place) ? [series('waiting', 1), series('busy', 2)] : [series('held', 2), series('waiting to get', 1)];
}

export class Plot {
  readonly element: HTMLElement;
  private readonly lines = svg('svg', { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, preserveAspectRatio: 'none', role: 'img' });
  private readonly future = html('div', { class: 'pv-future' });
  private readonly top = html('span');
  private readonly ends = html('div', { class: 'pv-ends' });
  private readonly key = html('p', { class: 'pv-key' });
  private place: PlaceTrack;
  private isWhole = false;
  private time: number;
  /** The stretch that is drawn. */
  private start = NaN;
  private span = NaN;

  constructor(
    private readonly recording: Recording,
    shown: number[],
    seek: (time: number) => void,
  ) {
    const places = shown.map((place) => recording.places[place]);
    const lengths = places.map((place) => peakOf(place, (counts) => counts[place.kind === 'queue' ? 2 : 1]));
    this.place = places[lengths.indexOf(Math.max(...lengths))];
    this.time = recording.from;
    const area = html('div', { class: 'pv-area' }, this.lines, this.future);
    area.onclick = ({ clientX }) => {
      const { left, width } = area.getBoundingClientRect();
      seek(this.start + ((clientX - left) / width) * this.span);
    };
    const which =
      places.length > 1
        ? choice('Show', places, this.place, (place) => this.change({ place }))
        : html('span', {}, this.place.name);
    const stretch =
      places.some(({ changes }) => changes.length > MOST_STEPS) &&
      choice('Over', STRETCHES, STRETCHES[0], ({ isWhole }) => this.change({ isWhole }));
    this.element = html(
      'section',
      { class: 'pv-card' },
      html('header', {}, html('h2', {}, 'Over time'), which),
      html(
        'div',
        { class: 'pv-plot' },
        html('div', { class: 'pv-scale' }, this.top, html('span', {}, '0')),
        area,
        this.ends,
      ),
      html('footer', {}, this.key, stretch),
    );
  }

  draw(time: number): void {
    const { from, to } = this.recording;
    const span = (to - from) * (this.isWhole ? 1 : Math.min(1, MOST_STEPS / this.place.changes.length));
    // It moves by halves, so that the mark has a quarter of the stretch on each side.
    const start =
      from + Math.max(0, Math.min(to - from - span, (span / 2) * Math.floor((2 * (time - from)) / span - 0.5) || 0));
    const hasMoved = start !== this.start || span !== this.span;
    Object.assign(this, { time, start, span });
    if (hasMoved) this.show();
    this.future.style.left = `${(100 * this.xOf(time)) / WIDTH}%`;
  }

  private change(what: { place?: PlaceTrack; isWhole?: boolean }): void {
    Object.assign(this, what, { start: NaN });
    this.draw(this.time);
  }

  private xOf(time: number): number {
    return Math.max(0, (WIDTH * (time - this.start)) / this.span || 0);
  }

  private show(): void {
    const { recording, place, start, span } = this;
    const series = seriesOf(place);
    const top = Math.max(...series.map(({ peak }) => peak)) || 1;
    const ends = [start, start + span];
    const [first, last] = ends.map((time) => lastUpTo(place.changes, lastUpTo(recording.frames, time)));
    // A count that lasts for no time would be a spike.
    const lasts = ([frame]: Counts, i: number, all: Counts[]): boolean =>
      i === all.length - 1 || timeOf(recording, all[i + 1][0]) > timeOf(recording, frame);
    const changes = place.changes.slice(Math.max(0, first), last + 1).filter(lasts);
    const yOf = (count: number): string => (HEIGHT * (1 - count / top)).toFixed(1);
    const paths = series.map(({ column }, i) => {
      const steps = changes
        .map((counts) => `H${this.xOf(timeOf(recording, counts[0])).toFixed(1)}V${yOf(counts[column])}`)
        .join('');
      const d =
        i === 0
          ? `M0 ${yOf(first < 0 ? 0 : changes[0][column])}${steps}H${WIDTH}`
          : `M0 ${HEIGHT}${steps}H${WIDTH}V${HEIGHT}`;
      return svg('path', { class: `pv-series${i}`, d });
    });
    this.lines.replaceChildren(...paths.reverse());
    const peaks = series.map(({ words, peak }) => `at most ${figure(peak)} ${words}`);
    this.lines.setAttribute('aria-label', `${place.name}: ${peaks.join(', ')}`);
    this.top.textContent = figure(top);
    this.ends.replaceChildren(
      ...ends.map((time) => html('span', {}, clockTime(recording, time) ?? timeWithUnit(recording, time))),
    );
    this.key.replaceChildren(
      ...series.map(({ words }, i) => html('span', {}, html('i', { class: `pv-swatch${i}` }), words)),
    );
  }
}
