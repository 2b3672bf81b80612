// Where the player is in the recording, and the controls that move it.
import * as check from '../../core/base/check';
import type { Recording } from '../watch/recording';
import { clockTime, speedsOf, timeWithUnit } from './clock';
import { button, choice, html, setText } from './dom';
import { lastUpTo, timeOf } from './replay';

/** A page that was in the background does not leap ahead when it comes back. */
const LONGEST_TICK_MS = 200;

export class Transport {
  readonly element: HTMLElement;
  frame = 0;
  time = 0;
  private rate: number;
  private request: number | undefined;
  private readonly toggle = button('Play', () => (this.request === undefined ? this.play() : this.pause()));
  private readonly slider: HTMLInputElement;
  private readonly clock = html('b', { 'data-clock': '' });
  private readonly detail = html('span', { class: 'pv-soft' });

  /** `onMove` is told whether the move was a small one forward. */
  constructor(
    private readonly recording: Recording,
    private readonly onMove: (isSmooth: boolean) => void,
  ) {
    const speeds = speedsOf(recording);
    const usual = speeds[2];
    this.rate = usual.rate;
    this.slider = html('input', {
      type: 'range',
      min: recording.from,
      max: recording.to,
      step: 'any',
      'aria-label': 'Time',
    });
    this.slider.oninput = () => this.seek(Number(this.slider.value));
    this.toggle.className = 'pv-play';
    this.element = html(
      'div',
      { class: 'pv-card pv-controls' },
      this.toggle,
      button('Back', () => this.step(-1)),
      button('Step', () => this.step(1)),
      choice('Speed', speeds, usual, ({ rate }) => (this.rate = rate)),
      html('div', { class: 'pv-clock' }, this.clock, ' ', this.detail),
      this.slider,
    );
  }

  seek(time: number, isSmooth = false): void {
    const { from, to, frames } = this.recording;
    const within = Math.max(from, Math.min(to, check.finite('seek: time', time)));
    this.moveTo(Math.max(0, lastUpTo(frames, within)), within, isSmooth);
  }

  step(events: number): void {
    this.pause();
    const last = this.recording.frames.length - 1;
    // From between two events, a step back goes to the one that has just happened.
    const isBetween = this.time > timeOf(this.recording, this.frame);
    const frame = Math.max(0, this.frame + events + Number(events < 0 && isBetween));
    const time = frame > last ? this.recording.to : timeOf(this.recording, frame);
    this.moveTo(Math.min(frame, last), time, events > 0, true);
  }

  play(): void {
    if (this.request !== undefined) return;
    if (this.time >= this.recording.to) this.seek(this.recording.from);
    const tick = (last: number | undefined) => (now: number) => {
      this.request = requestAnimationFrame(tick(now));
      this.seek(this.time + (this.rate * Math.min(LONGEST_TICK_MS, now - (last ?? now))) / 1000, true);
      if (this.time >= this.recording.to) this.pause();
    };
    this.request = requestAnimationFrame(tick(undefined));
    setText(this.toggle, 'Pause');
  }

  pause(): void {
    if (this.request !== undefined) cancelAnimationFrame(this.request);
    this.request = undefined;
    setText(this.toggle, 'Play');
  }

  private moveTo(frame: number, time: number, isSmooth: boolean, namesEvent = false): void {
    const { recording } = this;
    Object.assign(this, { frame, time });
    const [plain, byClock] = [timeWithUnit(recording, time), clockTime(recording, time)];
    const event = namesEvent && recording.labels[recording.frames[frame][1]];
    setText(this.clock, byClock ?? (recording.unit ? plain : `time ${plain}`));
    setText(this.detail, [byClock && `(${plain})`, event && `${event} has just run`].filter(Boolean).join(' '));
    this.slider.value = String(time);
    this.slider.setAttribute('aria-valuetext', byClock ?? plain);
    this.onMove(isSmooth);
  }
}
