/// <reference lib="dom" preserve="true" />
import * as check from '../../core/base/check';
import type { Recording } from '../watch/recording';
import { choice, html } from './dom';
import { Floor } from './floor';
import { placesToShow } from './layout';
import { type Colouring, colouringsOf } from './looks';
import { keyOf, notesOn } from './notes';
import { ProcessLists, Story } from './panels';
import { Plot } from './plot';
import { checkRecording } from './replay';
import { STYLE } from './style';
import { Transport } from './transport';

/** A player in a page. */
export interface Player {
  /** The time that it shows, in the model's unit. */
  readonly time: number;
  /** Shows the state after every event up to and at `time`, or at the nearer end of the window. */
  seek(time: number): void;
  /** Pauses, and moves on by one event. */
  step(): void;
  play(): void;
  pause(): void;
  /** Takes it out of the page. */
  remove(): void;
}

/** What the card around the floor takes of the width. */
const MARGINS = 22;

class Screen {
  readonly element = html('div', { class: 'pv' }, html('style', {}, STYLE));
  readonly transport: Transport;
  private readonly shown: number[];
  private readonly story: Story;
  private readonly lists: ProcessLists;
  private readonly plot: Plot | undefined;
  private readonly holder = html('div');
  private readonly key = html('p', { class: 'pv-key' });
  private floor: Floor | undefined;
  private width = -1;
  private colouring: Colouring;
  private picked: number | undefined;

  constructor(private readonly recording: Recording) {
    const { shown, isCut } = placesToShow(recording);
    const colourings = colouringsOf(recording);
    this.shown = shown;
    this.colouring = colourings[0];
    this.transport = new Transport(recording, (isSmooth) => this.draw(isSmooth));
    this.story = new Story(recording);
    this.lists = new ProcessLists(recording, this.pick);
    this.plot = shown.length > 0 ? new Plot(recording, shown, (time) => this.transport.seek(time)) : undefined;
    const colourBy =
      colourings.length > 1 && choice('Colour by', colourings, this.colouring, (colouring) => this.colour(colouring));
    const floor =
      shown.length > 0 && html('section', { class: 'pv-card' }, this.holder, html('footer', {}, this.key, colourBy));
    const [about, lists] = [[this.plot?.element, this.story.element], this.lists.elements];
    const hasServers = shown.some((place) => recording.places[place].kind !== 'queue');
    const panels = html('div', { class: 'pv-panels' }, ...(hasServers ? [...about, ...lists] : [...lists, ...about]));
    this.element.append(
      notesOn(recording, isCut),
      this.transport.element,
      html('div', { class: 'pv-body' }, floor, panels),
    );
    this.key.replaceChildren(...keyOf(recording, this.colouring));
  }

  /** Lays the floor out again if the room for it has changed. */
  fit(): void {
    const width = this.element.clientWidth || 800;
    if (width === this.width || this.shown.length === 0) return;
    this.width = width;
    this.floor = new Floor(this.recording, this.shown, width - MARGINS, this.pick);
    this.holder.replaceChildren(this.floor.element);
    this.element.classList.toggle('pv-beside', this.floor.isColumn);
    this.draw(false);
  }

  private readonly pick = (entity: number): void => {
    this.picked = entity;
    this.story.tell(entity);
    this.draw(true);
  };

  private colour(colouring: Colouring): void {
    this.colouring = colouring;
    this.key.replaceChildren(...keyOf(this.recording, colouring));
    this.draw(false);
  }

  private draw(isSmooth: boolean): void {
    const { frame, time } = this.transport;
    this.floor?.draw({ frame, time, colouring: this.colouring, picked: this.picked }, isSmooth);
    this.plot?.draw(time);
    this.story.draw(frame);
    this.lists.draw(frame);
  }
}

/** Puts a player for `recording` into `element`, paused at the start of its window. It brings its own styles. */
export function mountPlayer(element: Element, recording: Recording): Player {
  if (typeof element?.append !== 'function')
    throw check.wrongType('mountPlayer: element', 'an element of a page', element);
  checkRecording('mountPlayer', recording);
  const screen = new Screen(recording);
  const { transport } = screen;
  element.append(screen.element);
  transport.seek(recording.from);
  screen.fit();
  // A new layout changes the size that is being observed, so it waits for the next picture.
  const resizing = new ResizeObserver(() => requestAnimationFrame(() => screen.element.isConnected && screen.fit()));
  resizing.observe(screen.element);
  return {
    get time() {
      return transport.time;
    },
    seek: (time) => transport.seek(time),
    step: () => transport.step(1),
    play: () => transport.play(),
    pause: () => transport.pause(),
    remove() {
      transport.pause();
      resizing.disconnect();
      screen.element.remove();
    },
  };
}
