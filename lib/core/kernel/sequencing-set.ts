import FastPriorityQueue from 'fastpriorityqueue';
import { CalendarQueue } from '../base/calendar-queue';
import type { Tie } from './ties';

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
  /** The next in whichever list it is in. */
  next: Notice<T> | null = null;
}

function precedes<T>(a: Notice<T>, b: Notice<T>): boolean {
  return a.time < b.time || (a.time === b.time && (a.place - b.place || a.serial - b.serial) < 0);
}

function isSpent<T>(anchor: Notice<T>): boolean {
  return anchor.tie === null ? anchor.target === null : anchor.tie.chain.size === 0;
}

/** Below this, neither spent notices nor a crowded heap are worth a pass over the whole set. */
const SLACK = 48;
/** With more notices than this, their targets are no longer in the processor's cache, so buckets are taken in batches. */
const CACHED = 10_000;
const BATCH = 20;

/**
 * The pending notices in order of time. A notice is in one of three places: a queue, if it was scheduled for the
 * present instant behind all else; a calendar, if there are many and it is not due soon; or else the heap.
 * Cancelling only marks it as spent, and it is dropped when it comes up.
 */
export class SequencingSet<T> {
  size = 0;
  private readonly heap = new FastPriorityQueue<Notice<T>>(precedes);
  private readonly calendarQueue = new CalendarQueue<Notice<T>>();
  private queueHead: Notice<T> | null = null;
  private queueTail: Notice<T> | null = null;
  /** The time of the last notice that ran. */
  private instant = NaN;
  /** A few dropped notices, to be used again. */
  private spare: Notice<T> | null = null;
  private spares = 0;
  /** How many notices the three places have, spent ones included. */
  private stored = 0;
  /** How many more notices may go into a crowded heap before the calendar is planned again. */
  private patience = 0;
  private serial = 0;
  private readonly batch: Notice<T>[] = [];
  /** It is written only so that `prefetch` is not optimized away. */
  private fetched = 0;

  /** `prefetch` reads the parts of a target that its event will need. */
  constructor(private readonly prefetch: (target: T | null) => number = Number) {}

  add(target: T, time: number, place: Place): Notice<T> {
    const notice = this.noticeFor(target, time, place);
    if (place === Place.Front || place === Place.Prior) notice.serial = -notice.serial;
    const isNext = time === this.instant && (this.queueHead === null || this.queueTail!.time === time);
    if (isNext && place === Place.Last) this.addToQueue(notice);
    else if (!this.calendarQueue.keep(notice)) this.addToHeap(notice);
    return notice;
  }

  /** The same for the end of the instant of the last notice that ran. */
  addNow(target: T): Notice<T> {
    return this.addToQueue(this.noticeFor(target, this.instant, Place.Last));
  }

  private noticeFor(target: T, time: number, place: Place): Notice<T> {
    let notice = this.spare;
    if (notice === null) notice = new Notice<T>();
    else this.spares--;
    this.spare = notice.next;
    notice.next = null;
    notice.time = time;
    notice.place = place;
    notice.serial = ++this.serial;
    notice.target = target;
    this.size++;
    this.stored++;
    return notice;
  }

  /** The first notice, left in the set. */
  first(): Notice<T> | undefined {
    if (this.size === 0) return undefined;
    let top = this.heap.peek();
    if (top === undefined || top.target === null) top = this.findTop();
    let queued = this.queueHead;
    while (queued !== null && isSpent(queued)) {
      this.queueHead = queued.next;
      this.drop(queued);
      queued = this.queueHead;
    }
    const anchor = queued !== null && (top === undefined || precedes(queued, top)) ? queued : top!;
    return anchor.tie === null ? anchor : anchor.tie.chain.first!.value;
  }

  /** Takes out the notice that `first` has just returned. */
  removeFirst(notice: Notice<T>): void {
    this.instant = notice.time;
    this.cancel(notice);
  }

  /** Takes out a pending notice. */
  cancel(notice: Notice<T>): void {
    notice.target = null;
    if (notice.tie !== null) notice.tie.untie();
    if (this.stored > 3 * --this.size + SLACK) this.rearrange();
  }

  count(test: (target: T) => boolean): number {
    return this.anchors()
      .flatMap((anchor) => anchor.tie?.chain.values() ?? anchor)
      .filter((notice) => test(notice.target!)).length;
  }

  private addToQueue(notice: Notice<T>): Notice<T> {
    if (this.queueHead === null) this.queueHead = notice;
    else this.queueTail!.next = notice;
    return (this.queueTail = notice);
  }

  /** Most events schedule another, which takes the place of their own spent notice with one sift. */
  private addToHeap(notice: Notice<T>): void {
    const heap = this.heap;
    const top = heap.peek();
    if (top !== undefined && isSpent(top)) this.drop(heap.replaceTop(notice)!);
    else heap.add(notice);
    if (heap.size > SLACK && --this.patience < 0) this.rearrange();
  }

  /** The first pending notice outside the queue, brought to the top of the heap. */
  private findTop(): Notice<T> | undefined {
    const heap = this.heap;
    for (;;) {
      const top = heap.peek();
      if (top !== undefined && !isSpent(top)) return top;
      if (top !== undefined) this.drop(heap.poll()!);
      else if (!this.takeBucket()) return undefined;
    }
  }

  /** False if the calendar is empty. */
  private takeBucket(): boolean {
    if (this.calendarQueue.size === 0) return false;
    const { batch } = this;
    const count = this.calendarQueue.take(this.size > CACHED ? BATCH : 1, batch);
    if (count === 0) this.rearrange();
    // In a loop this short, the processor fetches them from memory side by side, and not one event at a time.
    if (this.size > CACHED) for (let i = 0; i < count; i++) this.fetched ^= this.prefetch(batch[i].target);
    for (let i = 0; i < count; i++) {
      if (isSpent(batch[i])) this.drop(batch[i]);
      else this.heap.add(batch[i]);
    }
    return true;
  }

  private drop(notice: Notice<T>): void {
    this.stored--;
    notice.tie = notice.next = null;
    if (this.spares === SLACK) return;
    this.spares++;
    notice.next = this.spare;
    this.spare = notice;
  }

  /** The pending notices, with one for each chain of ties, in no order. */
  anchors(): Notice<T>[] {
    const all = (this.heap as unknown as { array: Notice<T>[] }).array.slice(0, this.heap.size);
    this.calendarQueue.collect(all);
    for (let notice = this.queueHead; notice !== null; notice = notice.next) all.push(notice);
    return all.filter((anchor) => !isSpent(anchor));
  }

  /** Drops all that is spent, and shares out the rest afresh. It is O(n), and comes after O(n) other operations. */
  private rearrange(): void {
    const anchors = this.anchors();
    this.calendarQueue.plan(anchors.length > SLACK / 2 ? anchors : []);
    this.heap.heapify(anchors.filter((anchor) => !this.calendarQueue.keep(anchor)));
    this.queueHead = this.queueTail = null;
    this.stored = anchors.length;
    this.patience = this.stored >> 1;
  }
}

/** Every pending notice, in the order in which they will run. */
export function listOf<T>(set: SequencingSet<T>): Notice<T>[] {
  return set
    .anchors()
    .sort((a, b) => (precedes(a, b) ? -1 : 1))
    .flatMap((anchor) => anchor.tie?.chain.values() ?? anchor);
}
