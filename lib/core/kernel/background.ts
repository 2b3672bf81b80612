import type { Executive } from './executive';

/** Something that schedules one notice after another for ever, such as a timetable that repeats. */
export interface Recurring {
  /** Whether it could still let a process go on, if nothing else happens. */
  matters(): boolean;
  /** Whether it has shown all its states since anything else happened. */
  readonly hasGoneRound: boolean;
}

/** After this many of their events in a row, whatever they were expected to bring about is taken not to be coming. */
const LONGEST_WAIT = 1_000_000;
/** The same for an `until` that looks at the clock. */
const LONGEST_CLOCK_WAIT = 10_000_000;

/** The notices that repeat for ever. They do not keep an open-ended run alive by themselves. */
export class Background {
  /** Each has one notice in the sequencing set. */
  readonly pending = new Set<Recurring>();
  /** Set if a run was ended although they might still have mattered. */
  gaveUp = false;
  private events = 0;
  private freshLooks = 0;
  private streak = { since: -1, length: 0 };

  constructor(private readonly executive: Executive) {}

  /** A number that changes whenever anything else happens. */
  get otherActivity(): number {
    return this.executive.events - this.events + this.freshLooks;
  }

  countEvent(): void {
    this.events++;
    if (this.streak.since !== this.otherActivity) this.streak = { since: this.otherActivity, length: 0 };
    this.streak.length++;
  }

  /** A new test has begun to watch, and is owed a whole round of each. */
  lookAfresh(): void {
    this.freshLooks++;
  }

  /** Whether there is no point in going on. `test` says whether a test is tried after each event, and of what. */
  isAllThatIsLeft(test: 'none' | 'state' | 'clock'): boolean {
    const { set, testConditions } = this.executive;
    if (set.size > this.pending.size) return false;
    const isWatched = test !== 'none' || testConditions !== null;
    const all = [...this.pending];
    if (!all.some((each) => test === 'clock' || each.matters() || (isWatched && !each.hasGoneRound))) return true;
    const length = this.streak.since === this.otherActivity ? this.streak.length : 0;
    const isTooLong = length >= (test === 'clock' ? LONGEST_CLOCK_WAIT : LONGEST_WAIT);
    this.gaveUp ||= isTooLong;
    return isTooLong;
  }
}
