import { Background, type Recurring } from '../kernel/background';
import type { Executive } from '../kernel/executive';
import { Place } from '../kernel/sequencing-set';
import { type EventNotice, addHandler } from './handlers';

/** One notice at a time, ahead of all else at its instant, that does not keep a run alive by itself. */
export class Recurrence implements Recurring {
  private readonly recurring: Background;
  private notice: EventNotice | null = null;
  /** Its events since the first that followed some other activity. */
  private quiet: { since: number; events: number };

  constructor(
    private readonly executive: Executive,
    /** How many events take it through all its states. */
    private readonly round: number,
    readonly matters: () => boolean,
  ) {
    this.recurring = executive.local(Background);
    this.quiet = { since: this.recurring.otherActivity, events: 0 };
  }

  get hasGoneRound(): boolean {
    return this.quiet.since === this.recurring.otherActivity && this.quiet.events >= this.round;
  }

  schedule(time: number, handler: () => void, label: string): void {
    const { recurring } = this;
    const run = (): void => {
      recurring.pending.delete(this);
      recurring.countEvent();
      if (this.quiet.since === recurring.otherActivity) this.quiet.events++;
      else this.quiet = { since: recurring.otherActivity, events: 0 };
      handler();
    };
    this.notice = addHandler(this.executive, time, Place.Timetable, run, label);
    recurring.pending.add(this);
  }

  cancel(): void {
    this.notice?.cancel();
    this.recurring.pending.delete(this);
  }
}
