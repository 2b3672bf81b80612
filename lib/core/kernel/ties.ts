import { type Entry, LinkedList } from '../base/linked-list';
import type { Target } from './executive';
import type { Process } from './process';
import { Notice, type SequencingSet } from './sequencing-set';

type Side = 'before' | 'after';

/**
 * Notices placed `before` or `after` one another form a chain that shares one heap entry. Nothing is ever
 * renumbered, so any number of insertions at one place cost O(1) each.
 */
export class Tie<T> {
  readonly entry: Entry<Notice<T>>;

  constructor(
    readonly chain: LinkedList<Notice<T>>,
    notice: Notice<T>,
    next: Entry<Notice<T>> | null,
  ) {
    this.entry = chain.insert(notice, next);
  }

  untie(): void {
    this.chain.remove(this.entry);
  }
}

/** Schedules `target` right next to a pending notice, at its time. */
export function addBeside<T>(set: SequencingSet<T>, target: T, other: Notice<T>, side: Side): Notice<T> {
  const { chain, entry } = (other.tie ??= new Tie(new LinkedList(), other, null));
  const notice = new Notice<T>();
  notice.time = other.time;
  notice.place = other.place;
  notice.target = target;
  notice.tie = new Tie(chain, notice, side === 'before' ? entry : entry.next);
  set.size++;
  return notice;
}

/** The same for a process that has no notice. */
export function scheduleBeside(process: Process, other: Notice<Target>, side: Side): void {
  const { executive } = process;
  process.notice = addBeside(executive.set, process, other, side);
  if (executive.observed) executive.emit({ type: 'schedule', label: process.name, at: other.time }, undefined, process);
}
