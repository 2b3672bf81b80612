import { type Branch, Entry, LinkedList } from './linked-list';

/** First in first out, last in first out, or a comparator as for `Array.sort`, with ties first in first out. */
export type Order<T> = 'fifo' | 'lifo' | ((a: T, b: T) => number);

/**
 * A sorted, doubly linked list. Work at either end is O(1). The first insertion in the middle builds a treap
 * over the entries, which makes searches O(log n) and lasts until the list is empty.
 */
export class OrderedList<T> extends LinkedList<T> {
  private root: Branch<T> | null = null;
  private arrivals = 0;
  private noise = 0x2545f491;
  private readonly direction: number;
  private readonly compare: ((a: T, b: T) => number) | null;

  constructor(order: Order<T> = 'fifo') {
    super();
    this.direction = order === 'lifo' ? -1 : 1;
    this.compare = typeof order === 'function' ? order : null;
  }

  /** Adds a value. If the comparator throws, the list is unchanged. */
  add(value: T, arrival: number = this.ticket()): Entry<T> {
    const entry = new Entry(value, arrival);
    const last = this.last;
    this.link(entry, last === null || !this.precedes(entry, last) ? null : this.successorOf(entry));
    return entry;
  }

  /** Adds a value that is known to be last. */
  append(value: T, arrival: number): Entry<T> {
    const entry = new Entry(value, arrival);
    this.link(entry, null);
    return entry;
  }

  /** The next arrival number. */
  ticket(): number {
    return this.arrivals++;
  }

  override remove(entry: Entry<T>): void {
    if (entry.branch !== null) this.prune(entry.branch);
    super.remove(entry);
  }

  protected override link(entry: Entry<T>, next: Entry<T> | null): void {
    super.link(entry, next);
    if (this.root !== null) this.graft(entry);
  }

  private precedes(a: Entry<T>, b: Entry<T>): boolean {
    const order = this.compare === null ? 0 : this.compare(a.value, b.value);
    return (order || this.direction * (a.arrival - b.arrival)) < 0;
  }

  private successorOf(entry: Entry<T>): Entry<T> | null {
    if (this.precedes(entry, this.first!)) return this.first;
    if (this.root === null) {
      for (let each = this.first; each !== null; each = each.next) this.graft(each);
    }
    let successor: Entry<T> | null = null;
    for (let branch = this.root; branch !== null;) {
      const before = this.precedes(entry, branch.entry);
      if (before) successor = branch.entry;
      branch = before ? branch.left : branch.right;
    }
    return successor;
  }

  /** Of two neighbours in a search tree, one always has a free slot facing the other. */
  private graft(entry: Entry<T>): void {
    this.noise = (Math.imul(this.noise, 1664525) + 1013904223) | 0;
    const branch: Branch<T> = { entry, weight: this.noise >>> 2, parent: null, left: null, right: null };
    entry.branch = branch;
    const before = entry.previous?.branch;
    if (this.root === null) this.root = branch;
    else if (before && before.right === null) (branch.parent = before).right = branch;
    else (branch.parent = entry.next!.branch!).left = branch;
    while (branch.parent !== null && branch.weight < branch.parent.weight) this.lift(branch);
  }

  private prune(branch: Branch<T>): void {
    while (branch.left !== null && branch.right !== null) {
      this.lift(branch.left.weight < branch.right.weight ? branch.left : branch.right);
    }
    this.replace(branch, branch.left ?? branch.right);
  }

  /** Rotates `branch` above its parent. */
  private lift(branch: Branch<T>): void {
    const parent = branch.parent!;
    const fromLeft = parent.left === branch;
    const inner = fromLeft ? branch.right : branch.left;
    this.replace(parent, branch);
    if (fromLeft) (branch.right = parent).left = inner;
    else (branch.left = parent).right = inner;
    if (inner !== null) inner.parent = parent;
    parent.parent = branch;
  }

  private replace(old: Branch<T>, branch: Branch<T> | null): void {
    const parent = old.parent;
    if (branch !== null) branch.parent = parent;
    if (parent === null) this.root = branch;
    else if (parent.left === old) parent.left = branch;
    else parent.right = branch;
  }
}
