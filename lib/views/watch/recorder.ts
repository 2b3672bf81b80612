import { onCreated } from '../../core/kernel/creation';
import type { Step } from '../../core/kernel/observation';
import type { Process } from '../../core/kernel/process';
import { deadlockWarning } from '../../modelling/resources/servers/deadlocks';
import { Registration } from '../../modelling/resources/lines/registration';
import { warningsIn } from '../../modelling/simulation/report';
import type { Simulation } from '../../modelling/simulation/simulation';
import { RecordingBuffer } from './buffer';
import { Entities } from './entities';
import { Notices } from './notices';
import { Places } from './places';
import type { Recording } from './recording';
import { Routes } from './routes';

/** It ends at the next move of the clock once it is this large, and at once when it is a tenth larger. With the player, a page is under 2 MB. */
const MOST_BYTES = 1_600_000;
const MOST_FLOWS = 150;

/** Listens from the start of a simulation, and keeps frames from the time `from` until `to`, or until it is full. */
export class Recorder {
  isFull = false;
  private readonly buffer = new RecordingBuffer();
  private readonly places = new Places(this.buffer);
  private readonly routes = new Routes(this.buffer, this.places);
  private readonly entities = new Entities(this.buffer, this.places, this.routes);
  private readonly notices = new Notices(this.buffer);
  private readonly frames: Recording['frames'] = [];

  private readonly stopListening: () => void;
  private closing: Pick<Recording, 'to' | 'warnings'> | undefined;

  constructor(
    private readonly sim: Simulation,
    readonly from: number,
    private readonly to: number,
    private readonly onFull: () => void,
  ) {
    onCreated(sim.executive, (made) => made instanceof Registration && !this.closing && this.places.add(made));
    this.stopListening = sim.executive.observe((step, process, subject) => this.take(step, process, subject));
  }

  get hasEvents(): boolean {
    return this.frames.length > 1;
  }

  private open(): void {
    this.entities.capture();
    this.buffer.frame = 0;
    this.frames.push([this.from, this.buffer.label(''), this.notices.count]);
    this.notices.open();
    this.entities.open();
    this.count();
  }

  finish(): Pick<
    Recording,
    | 'to'
    | 'warnings'
    | 'frames'
    | 'labels'
    | 'notices'
    | 'places'
    | 'entities'
    | 'states'
    | 'flows'
    | 'totals'
    | 'omits'
  > {
    const { buffer, places, entities, frames } = this;
    const { to, warnings } = this.closing ?? this.close(this.to);
    return {
      to: Math.min(to, this.sim.now),
      warnings,
      frames,
      labels: buffer.labels,
      notices: this.notices.tracks,
      places: places.tracks,
      entities: entities.tracks,
      states: buffer.states,
      flows: this.routes.flows.arrows(MOST_FLOWS, places.tracks),
      totals: this.routes.flows.totals(),
      omits: { places: places.hasOmitted, entities: entities.hasOmitted },
    };
  }

  private take(step: Step, process: Process | null, subject: unknown): void {
    if (step.type === 'event' && this.buffer.isOpen) this.beginFrame(step.time, step.label, process);
    this.notices.take(step, subject ?? process);
    this.entities.take(step, process, subject);
    if (step.type === 'done') this.endEvent();
    // The first step that schedules anything makes the main process due.
    if (step.type === 'schedule' && !this.buffer.isOpen && this.from === step.time && this.sim.executive.events === 0)
      this.open();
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
    const next = sim.peek();
    if (buffer.isOpen) this.count();
    else if (next > this.from) this.open();
    if (!buffer.isOpen || next === Infinity) return;
    this.isFull = buffer.bytes > MOST_BYTES && (next > sim.now || buffer.bytes > 1.1 * MOST_BYTES);
    if (this.isFull || next > this.to) this.closing = this.close(this.isFull ? sim.now : this.to);
    if (this.isFull) this.onFull();
  }

  private close(to: number): Pick<Recording, 'to' | 'warnings'> {
    this.stopListening();
    const warnings = [...this.sim.deadlocks().map(deadlockWarning), ...warningsIn(this.sim.executive, false)];
    return { to, warnings: warnings.slice(0, 3).map((each) => each.slice(0, 500)) };
  }
}
