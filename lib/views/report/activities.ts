// Turns the steps of a run into stretches of time, for timelines.
import type { Step } from '../../core/kernel/observation';

/** What one process did from `start` to `end`. */
export interface Activity {
  processId: number;
  process: string;
  /** `served` is a hold while the process has units of a resource. */
  kind: 'served' | 'hold' | 'wait' | 'passive';
  label: string;
  start: number;
  end: number;
}

/** Give `take` every step. It keeps only what is open, so its memory follows the live processes. */
export class Activities {
  private readonly open = new Map<number, Omit<Activity, 'end'>>();

  constructor(private readonly emit: (activity: Activity) => void) {}

  take(step: Step): void {
    const { processId, process, time } = step;
    if (processId === undefined || process === undefined) return;
    const begin = (kind: Activity['kind'], label: string): void =>
      void this.open.set(processId, { processId, process, kind, label, start: time });

    if (step.type === 'event' || step.type === 'end') this.end(processId, time);
    if (step.type === 'wait') begin('wait', `wait for ${step.on}`);
    if (step.type === 'passivate') begin('passive', 'passive');
    if (step.type === 'hold') {
      const held = step.holding;
      begin(held.length > 0 ? 'served' : 'hold', held.length > 0 ? `use ${[...new Set(held)].join(', ')}` : 'hold');
    }
  }

  /** Ends what is still open. */
  finish(time: number): void {
    for (const processId of this.open.keys()) this.end(processId, time);
  }

  private end(processId: number, end: number): void {
    const activity = this.open.get(processId);
    this.open.delete(processId);
    if (activity && end > activity.start) this.emit({ ...activity, end });
  }
}
