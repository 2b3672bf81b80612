import type { Step } from '../../core/kernel/observation';
import type { Process } from '../../core/kernel/process';
import { Witnesses } from '../../modelling/resources/registration';
import type { Simulation } from '../../modelling/simulation/simulation';
import { Entities } from './entities';
import { Notices } from './notices';
import { Places } from './places';
import type { Recording } from './recording';
import { RecordingBuffer } from './buffer';
import { Routes } from './routes';

/** It ends at the next move of the clock once it is this large, and at once when it is a tenth larger. With the player, a page is under 2 MB. */
const MOST_BYTES = 1_600_000;
const MOST_FLOWS = 150;

/** @internal Listens from the start of a simulation, and keeps frames once it is opened. It stops the run when it is full. */
export class Recorder {
  isFull = false;
  private readonly buffer = new RecordingBuffer();
  private readonly places = new Places(this.buffer);
  private readonly routes = new Routes(this.buffer, this.places);
  private readonly entities = new Entities(this.buffer, this.places, this.routes);
  private readonly notices = new Notices(this.buffer);
  private readonly frames: Recording['frames'] = [];

  constructor(private readonly sim: Simulation) {
    sim.executive.local(Witnesses).all.add((registration) => this.places.add(registration));
    sim.executive.observe((step, process, subject) => this.take(step, process, subject));
  }

  open(): void {
    this.entities.capture();
    this.buffer.frame = 0;
    this.frames.push([this.sim.now, this.buffer.label(''), this.notices.count]);
    this.notices.open();
    this.entities.open();
    this.count();
  }

  tracks(): Pick<
    Recording,
    'frames' | 'labels' | 'notices' | 'places' | 'entities' | 'states' | 'flows' | 'totals' | 'omits'
  > {
    const { buffer, places, entities, frames } = this;
    return {
      frames,
      labels: buffer.labels,
      notices: this.notices.tracks,
      places: places.tracks,
      entities: entities.tracks,
      states: buffer.states,
      flows: this.routes.flows.arrows(MOST_FLOWS),
      totals: this.routes.flows.totals(),
      omits: { places: places.hasOmitted, entities: entities.hasOmitted },
    };
  }

  private take(step: Step, process: Process | null, subject: unknown): void {
    if (step.type === 'event' && this.buffer.isOpen) this.beginFrame(step.time, step.label, process);
    this.notices.take(step, subject ?? process);
    this.entities.take(step, process, subject);
    if (step.type === 'done') this.endEvent();
  }

  /** A crowd that is not being followed takes one frame for each instant. */
  private beginFrame(time: number, label: string, process: Process | null): void {
    const { buffer, frames } = this;
    if (buffer.frame > 0 && time === frames[buffer.frame][0] && process !== null && !this.entities.isFollowed(process))
      return;
    buffer.frame = frames.push(buffer.keep([time, buffer.label(label), this.notices.count])) - 1;
  }

  private count(): void {
    this.places.capture();
    this.routes.flows.capture();
    this.frames[this.buffer.frame][2] = this.notices.count;
  }

  private endEvent(): void {
    const { buffer, sim } = this;
    this.entities.capture();
    if (!buffer.isOpen) return;
    this.count();
    const next = buffer.bytes > MOST_BYTES ? sim.peek() : Infinity;
    this.isFull = next < Infinity && (next > sim.now || buffer.bytes > 1.1 * MOST_BYTES);
    if (this.isFull) sim.stop();
  }
}
