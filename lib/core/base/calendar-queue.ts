/** Something with a time, which can be linked into one list. */
export interface Dated<E> {
  readonly time: number;
  next: E | null;
}

/** How many of the times are looked at to find their middle. */
const SAMPLE = 31;

/**
 * Keeps what is not due soon, unsorted, in buckets of equal width, so that a heap need only order the bucket in hand.
 * It is Brown's calendar queue, with one year at a time: what lies beyond the last bucket waits for the next `plan`.
 */
export class CalendarQueue<E extends Dated<E>> {
  size = 0;
  private start = 0.5;
  /** Buckets for each unit of time. At 0, nothing is kept. */
  private density = 0;
  /** One more than there are buckets; the last list is what lies beyond them. */
  private lists: (E | null)[] = [null];
  /** The first bucket that has not been taken. */
  private cursor = 1;

  /** False if `entry` is too early to be kept here. Equal times are always treated alike. */
  keep(entry: E): boolean {
    const position = (entry.time - this.start) * this.density;
    if (!(position >= this.cursor)) return false;
    const last = this.lists.length - 1;
    const index = position < last ? position | 0 : last;
    entry.next = this.lists[index];
    this.lists[index] = entry;
    this.size++;
    return true;
  }

  /** Writes the entries of the next `buckets` that have any into `batch`, and gives their number; 0 when none are left. */
  take(buckets: number, batch: E[]): number {
    const lists = this.lists;
    let count = 0;
    for (; count < buckets && this.cursor < lists.length - 1; lists[this.cursor++] = null) {
      const head = lists[this.cursor];
      if (head !== null) batch[count++] = head;
    }
    for (let i = 0; i < count; i++) {
      const next = batch[i].next;
      if (next !== null) batch[count++] = next;
    }
    this.size -= count;
    return count;
  }

  /** Adds all that is kept to `entries`. */
  collect(entries: E[]): void {
    for (const head of this.lists) for (let entry = head; entry !== null; entry = entry.next) entries.push(entry);
  }

  /** Empties the calendar, and lays out buckets that suit `entries`: the earlier half gets two to a bucket. */
  plan(entries: readonly E[]): void {
    const count = entries.length;
    const sample = Float64Array.from(
      { length: count && SAMPLE },
      (_, i) => entries[Math.floor((i * count) / SAMPLE)].time,
    ).sort();
    const span = sample[SAMPLE >> 1] - sample[0] || sample[SAMPLE - 1] - sample[0];
    const density = count / 4 / span;
    this.density = density > 0 && density < Infinity ? density : 0;
    this.start = entries.reduce((least, { time }) => Math.min(least, time), Infinity);
    this.lists = new Array<E | null>(this.density === 0 ? 1 : count + 1).fill(null);
    this.cursor = 1;
    this.size = 0;
  }
}
