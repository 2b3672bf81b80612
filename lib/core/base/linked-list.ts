/** A place in a list, by which its value is removed without a search. */
export class Entry<T> {
  previous: Entry<T> | null = null;
  next: Entry<T> | null = null;
  branch: Branch<T> | null = null;

  constructor(
    readonly value: T,
    /** Breaks ties, so that the order is stable and an entry can go back to its old place. */
    readonly arrival: number,
  ) {}
}

/** An entry's node in the search tree of an `OrderedList`. */
export interface Branch<T> {
  readonly entry: Entry<T>;
  readonly weight: number;
  parent: Branch<T> | null;
  left: Branch<T> | null;
  right: Branch<T> | null;
}

/** A doubly linked list. */
export class LinkedList<T> {
  first: Entry<T> | null = null;
  last: Entry<T> | null = null;
  size = 0;

  /** Adds a value ahead of `next`, or at the end. */
  insert(value: T, next: Entry<T> | null): Entry<T> {
    const entry = new Entry(value, 0);
    this.link(entry, next);
    return entry;
  }

  remove(entry: Entry<T>): void {
    const { previous, next } = entry;
    if (previous === null) this.first = next;
    else previous.next = next;
    if (next === null) this.last = previous;
    else next.previous = previous;
    entry.previous = entry.next = entry.branch = null;
    this.size--;
  }

  values(): T[] {
    const values: T[] = [];
    for (let entry = this.first; entry !== null; entry = entry.next) values.push(entry.value);
    return values;
  }

  protected link(entry: Entry<T>, next: Entry<T> | null): void {
    const previous = next === null ? this.last : next.previous;
    entry.previous = previous;
    entry.next = next;
    if (previous === null) this.first = entry;
    else previous.next = entry;
    if (next === null) this.last = entry;
    else next.previous = entry;
    this.size++;
  }
}
