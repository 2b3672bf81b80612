import FastPriorityQueue from 'fastpriorityqueue';
import { type Entry, OrderedList } from '../base/ordered-list';

/** Where a notice goes among those of its time, from first to last. */
export const enum Place {
  /** A timetable's change. First scheduled, first run. */
  Timetable,
  /** Next in line. Last scheduled, first run. */
  Front,
  /** Interrupts and kills. First scheduled, first run. */
  Urgent,
  /** Before ordinary ties. Last scheduled, first run. */
  Prior,
  /** After all ties. */
  Last,
}

/**
 * An event notice: what is to run, and when. Notices are used again, so whoever keeps one must drop it once it has
 * run or was cancelled, or else check `target`.
 */
export class Notice<T> {
  // Starts as a fraction so that V8 gives the field its final representation at once.
  time = 0.5;
  place = Place.Last;
  serial = 0;
  /** `null` once the notice has run or was cancelled. */
  target: T | null = null;
  tie: Tie<T> | null = null;
}

/**
 * Notices placed `before` or `after` one another form a chain that shares one heap entry. Nothing is ever
 * renumbered, so any number of insertions at one place cost O(1) each.
 */
interface Tie<T> {
  readonly chain: OrderedList<Notice<T>>;
  readonly entry: Entry<Notice<T>>;
}

function compareTies<T>(a: Notice<T>, b: Notice<T>): number {
  return a.place - b.place || a.serial - b.serial;
}

function isSpent<T>(anchor: Notice<T>): boolean {
  return anchor.tie === null ? anchor.target === null : anchor.tie.chain.size === 0;
}

/** Below this, spent heap entries and spare slots are not worth a pass over the heap. */
const SLACK = 64;

/**
 * The pending notices in order of time. Cancelling is lazy, because the heap's own `remove` is O(n).
 *
 * The heap holds slot numbers, and times lie in an array of their own, so sifting follows no pointers and
 * troubles no garbage collector.
 */
export class SequencingSet<T> {
  size = 0;
  private times: number[] = [];
  private anchors: Notice<T>[] = [];
  private freeSlots: number[] = [];
  private readonly heap = new FastPriorityQueue<number>((a, b) => {
    const times = this.times;
    return times[a] < times[b] || (times[a] === times[b] && this.winsTie(a, b));
  });
  /** Whether the top of the heap has run. Most events schedule another, which takes its slot with one sift. */
  private vacant = false;
  private serial = 0;

  add(target: T, time: number, place: Place): Notice<T> {
    const heap = this.heap;
    const slot = this.vacant ? heap.peek()! : this.takeSlot();
    const notice = this.anchors[slot];
    notice.time = this.times[slot] = time;
    notice.place = place;
    notice.serial = place === Place.Front || place === Place.Prior ? -++this.serial : ++this.serial;
    notice.target = target;
    if (this.vacant) heap.replaceTop(slot);
    else heap.add(slot);
    this.vacant = false;
    this.size++;
    return notice;
  }

  /** Schedules `target` right next to a pending notice, at its time. */
  addBeside(target: T, other: Notice<T>, side: 'before' | 'after'): Notice<T> {
    if (other.tie === null) {
      const chain = new OrderedList<Notice<T>>();
      other.tie = { chain, entry: chain.insert(other, null) };
    }
    const { chain, entry } = other.tie;
    const notice = new Notice<T>();
    notice.time = other.time;
    notice.place = other.place;
    notice.target = target;
    notice.tie = { chain, entry: chain.insert(notice, side === 'before' ? entry : entry.next) };
    this.size++;
    return notice;
  }

  /** The first notice, left in the set. */
  first(): Notice<T> | undefined {
    while (this.size > 0) {
      const top = this.anchors[this.heap.peek()!];
      if (top.tie === null && top.target !== null) return top;
      if (!isSpent(top)) return top.tie!.chain.first!.value;
      this.dropTop();
    }
    return undefined;
  }

  /** Takes out the notice that `first` has just returned. */
  removeFirst(notice: Notice<T>): void {
    this.vacant = notice.tie === null;
    this.cancel(notice);
  }

  /** Takes out a pending notice. */
  cancel(notice: Notice<T>): void {
    notice.target = null;
    if (notice.tie !== null) notice.tie.chain.remove(notice.tie.entry);
    if (this.anchors.length > 3 * --this.size + SLACK) this.compact();
  }

  /** Every pending notice, in the order in which they will run. */
  list(): Notice<T>[] {
    return this.anchors
      .filter((anchor) => !isSpent(anchor))
      .sort((a, b) => a.time - b.time || compareTies(a, b))
      .flatMap((anchor) => anchor.tie?.chain.values() ?? anchor);
  }

  private winsTie(a: number, b: number): boolean {
    return compareTies(this.anchors[a], this.anchors[b]) < 0;
  }

  private takeSlot(): number {
    if (this.freeSlots.length > 0) return this.freeSlots.pop()!;
    this.times.push(0.5);
    return this.anchors.push(new Notice()) - 1;
  }

  private dropTop(): void {
    const slot = this.heap.poll()!;
    this.anchors[slot].tie = null;
    this.freeSlots.push(slot);
    this.vacant = false;
  }

  private compact(): void {
    this.anchors = this.anchors.filter((anchor) => !isSpent(anchor));
    this.times = this.anchors.map((anchor) => anchor.time);
    this.freeSlots = [];
    this.vacant = false;
    this.heap.heapify(this.anchors.map((_, slot) => slot));
  }
}
