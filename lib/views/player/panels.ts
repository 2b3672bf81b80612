// The lists beside the floor: one entity's story, the processes, and the future event list.
import { figure } from '../../core/base/text';
import type { Recording } from '../watch/recording';
import { plainTime } from './clock';
import { button, html, setText } from './dom';
import { pendingAt, presentAt, timeOf } from './replay';
import { changeInWords, stateInWords } from './words';

const MOST_ROWS = 12;

function table(headings: string[], body: HTMLElement): HTMLElement {
  const head = html('tr', {}, ...headings.map((text) => html('th', { scope: 'col' }, text)));
  return html('table', {}, html('thead', {}, head), body);
}

function timeHeading({ unit }: Recording): string {
  return unit ? `Time (${unit}s)` : 'Time';
}

function row(...cells: (Node | string)[]): HTMLElement {
  return html('tr', {}, ...cells.map((cell) => html('td', {}, cell)));
}

export class Story {
  private readonly heading = html('h2', {}, 'One story');
  private readonly body = html(
    'div',
    {},
    html('p', { class: 'pv-soft' }, 'Click an entity or a process to see what happens to it.'),
  );
  readonly element = html('section', { class: 'pv-card pv-story' }, this.heading, this.body);
  private lines: { frame: number; text: string }[] = [];
  private readonly rows = html('tbody');
  private past = -1;

  constructor(private readonly recording: Recording) {}

  tell(entity: number): void {
    const { recording } = this;
    const { name, changes, isEarlier } = recording.entities[entity];
    const states = changes.map(([, state]) => recording.states[state]);
    const opening = isEarlier ? `is already under way: ${stateInWords(recording, states[0])}` : 'is created';
    this.lines = changes.flatMap(([frame], i) => {
      const text = i === 0 ? opening : changeInWords(recording, states[i - 1], states[i]);
      return text ? { frame, text } : [];
    });
    this.past = -1;
    setText(this.heading, `The story of ${name}`);
    this.body.replaceChildren(table([timeHeading(recording), 'What happens'], this.rows));
  }

  /** A long story shows the part around the present. */
  draw(frame: number): void {
    const past = this.lines.filter((line) => line.frame <= frame).length;
    if (past === this.past) return;
    this.past = past;
    const first = Math.max(0, Math.min(past - MOST_ROWS / 2, this.lines.length - MOST_ROWS));
    const rows = this.lines.slice(first, first + MOST_ROWS).map((line) => {
      const each = row(plainTime(this.recording, timeOf(this.recording, line.frame)), line.text);
      each.className = line.frame > frame ? 'pv-later' : '';
      return each;
    });
    this.rows.replaceChildren(...rows);
  }
}

export class ProcessLists {
  readonly elements: HTMLElement[];
  private readonly processes = html('tbody', { 'data-list': 'processes' });
  private readonly notices = html('tbody', { 'data-list': 'notices' });
  private readonly moreProcesses = html('p', { class: 'pv-soft' });
  private readonly moreNotices = html('p', { class: 'pv-soft' });
  /** A row is kept while its process is listed, so that it keeps the keyboard's focus. */
  private rows = new Map<number, HTMLElement>();
  private frame = -1;

  constructor(
    private readonly recording: Recording,
    private readonly onPick: (entity: number) => void,
  ) {
    const card = (title: string, ...parts: HTMLElement[]): HTMLElement =>
      html('section', { class: 'pv-card' }, html('h2', {}, title), ...parts);
    this.elements = [
      card('Processes', table(['Process', 'State'], this.processes), this.moreProcesses),
      card('Future event list', table([timeHeading(recording), 'Who runs'], this.notices), this.moreNotices),
    ];
  }

  draw(frame: number): void {
    if (frame === this.frame) return;
    this.frame = frame;
    const { recording } = this;
    const present = presentAt(recording, frame);
    const before = this.rows;
    this.rows = new Map();
    for (const { entity, state } of present.slice(0, MOST_ROWS).reverse()) {
      const line =
        before.get(entity) ?? this.processes.insertBefore(this.rowOf(entity), [...this.rows.values()].at(-1) ?? null);
      setText(line.lastElementChild!, stateInWords(recording, state));
      this.rows.set(entity, line);
    }
    for (const [entity, line] of before) if (!this.rows.has(entity)) line.remove();

    const pending = pendingAt(recording, frame).slice(0, MOST_ROWS);
    this.notices.replaceChildren(...pending.map(({ time, label }) => row(plainTime(recording, time), label)));
    const atLeast = recording.omits.entities ? 'at least ' : '';
    const [processes, notices] = [present.length - this.rows.size, recording.frames[frame][2] - pending.length];
    setText(this.moreProcesses, processes > 0 ? `and ${atLeast}${figure(processes)} more` : '');
    setText(this.moreNotices, notices > 0 ? `and ${figure(notices)} more` : '');
  }

  private rowOf(entity: number): HTMLElement {
    const name = button(this.recording.entities[entity].name, () => this.onPick(entity), { class: 'pv-name' });
    return row(name, '');
  }
}
