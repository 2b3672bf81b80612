// The rule behind a Store.
import * as check from '../../../core/base/check';
import type { Entry } from '../../../core/base/linked-list';
import { OrderedList } from '../../../core/base/ordered-list';
import { readOnly } from '../../../core/kernel/context';
import { describe } from '../../../core/kernel/observation';
import type { Process } from '../../../core/kernel/process';
import { Request } from '../lines/line';
import { Exchange } from './exchange';

export class Items<T> extends Exchange<'size'> {
  list!: OrderedList<T>;
  /** Counts the items added, so that a waiting filter need look only at what is new to it. */
  added = 0;
  newest: Entry<T> | null = null;
  /** Puts that have been served and have not resumed, and those that have come after them. Their items wait their turn. */
  readonly arriving = new OrderedList<Put<T>>();

  get level(): number {
    return this.list.size;
  }

  override sets(): Record<string, string[]> {
    return { '': this.list.values().map(describe), ...super.sets() };
  }

  add(item: T, arrival?: number): void {
    this.newest = this.list.add(item, arrival);
    this.added++;
  }

  deliver(item: T, process: Process): void {
    try {
      this.add(item);
    } catch (error) {
      this.putters.examine();
      throw error;
    }
    this.announce('put', 1, process);
    this.offer();
  }

  /** Takes in the items that no earlier put is still ahead of. */
  admitArrivals(): void {
    for (let entry = this.arriving.first; entry?.value.isComplete; entry = this.arriving.first) {
      const { item, process } = entry.value;
      this.arriving.remove(entry);
      this.reserved--;
      try {
        this.deliver(item, process);
      } catch (error) {
        this.executive.fail(process ?? 'A tryPut', error);
      }
    }
  }

  setAside(entry: Entry<T>): Entry<T> {
    this.list.remove(entry);
    if (entry === this.newest) this.newest = null;
    this.reserved++;
    this.history.record(this.list.size);
    return entry;
  }

  handOver(count: number): void {
    this.reserved -= count;
    this.announce('get', count);
    this.putters.examine();
  }
}

export class Put<T> extends Request<true> {
  isComplete = false;
  private place: Entry<Put<T>> | null = null;

  constructor(
    process: Process,
    private readonly items: Items<T>,
    readonly item: T,
    priority: number,
  ) {
    super(process, items.putters, priority);
  }

  reserve(): boolean {
    const { items } = this;
    if (items.level + items.reserved >= items.capacity) return false;
    items.reserved++;
    if (this.entry !== null || items.arriving.size > 0) this.place = items.arriving.insert(this, null);
    return true;
  }

  override revoke(): void {
    if (this.place !== null) this.items.arriving.remove(this.place);
    this.items.reserved--;
    this.items.admitArrivals();
    this.line.examine();
  }

  commit(): true {
    const { items, place } = this;
    this.isComplete = true;
    if (place === null || place === items.arriving.first) {
      if (place !== null) items.arriving.remove(place);
      items.reserved--;
      try {
        items.deliver(this.item, this.process);
      } finally {
        if (place !== null) items.admitArrivals();
      }
    }
    this.tally();
    return true;
  }
}

/** A request for the first item that passes `where`, or with a `count`, for an array of so many. */
export class Get<T, Result = T> extends Request<Result> {
  private taken!: Entry<T>[];
  /** The store's `added` when this last found no match. */
  private seen = -2;

  constructor(
    process: Process,
    private readonly items: Items<T>,
    priority: number,
    private readonly where?: (item: T) => boolean,
    private readonly count?: number,
  ) {
    super(process, items.getters, priority);
  }

  override get holdsUp(): boolean {
    return this.where === undefined;
  }

  reserve(): boolean {
    const { items, count = 1 } = this;
    const entry = this.where === undefined ? items.list.first : this.match();
    if (entry === null || items.level < count) return false;
    const taken = (this.taken = [items.setAside(entry)]);
    while (taken.length < count) taken.push(items.setAside(items.list.first!));
    return true;
  }

  override revoke(): void {
    for (const { value, arrival } of this.taken) this.items.add(value, arrival);
    this.items.reserved -= this.taken.length;
    this.items.offer();
  }

  commit(): Result {
    this.items.handOver(this.taken.length);
    this.tally();
    return (this.count === undefined ? this.taken[0].value : this.taken.map((entry) => entry.value)) as Result;
  }

  private match(): Entry<T> | null {
    const { list, added, newest, executive } = this.items;
    const accepts = ({ value }: Entry<T>): boolean =>
      check.verdict('get: where', readOnly(executive, this.where!, value));
    const unseen = added - this.seen;
    this.seen = added;
    if (unseen <= 1) return unseen === 1 && newest !== null && accepts(newest) ? newest : null;
    let entry = list.first;
    while (entry !== null && !accepts(entry)) entry = entry.next;
    return entry;
  }
}
