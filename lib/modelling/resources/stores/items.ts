// The rule behind a Store.
import * as check from '../../../core/base/check';
import type { Entry } from '../../../core/base/linked-list';
import { type Order, OrderedList } from '../../../core/base/ordered-list';
import { readOnly } from '../../../core/kernel/context';
import type { Process } from '../../../core/kernel/process';
import type { Level } from '../../statistics/level';
import { Exchange } from './exchange';
import { Request } from '../lines/line';
import type { Registration } from '../lines/registration';

export class Stock<T> {
  readonly items: OrderedList<T>;
  readonly size: Level;
  readonly exchange: Exchange;
  /** Places kept for served calls: for a putter's item, or for an item that a getter may yet give back. */
  reserved = 0;
  /** Counts the items added, so that a waiting filter need look only at what is new to it. */
  added = 0;
  newest: Entry<T> | null = null;
  /** Puts that have been served and have not resumed, and those that have come after them. Their items wait their turn. */
  readonly arriving = new OrderedList<Put<T>>();

  constructor(
    registration: Registration,
    readonly capacity: number,
    order: Order<T>,
  ) {
    this.items = new OrderedList(order);
    this.size = registration.level('size');
    this.exchange = new Exchange(registration, () => this.items.size === 0);
  }

  add(item: T, arrival?: number): void {
    this.newest = this.items.add(item, arrival);
    this.added++;
  }

  /** Takes in the items that no earlier put is still ahead of. */
  admitArrivals(): void {
    for (let entry = this.arriving.first; entry?.value.isComplete; entry = this.arriving.first) {
      this.arriving.remove(entry);
      try {
        entry.value.deliver();
      } catch (error) {
        this.exchange.registration.executive.fail(entry.value.process ?? 'A tryPut', error);
      }
    }
  }

  /** Offers the items to the getters. One that is handed straight over never counts towards the size. */
  offer(): void {
    this.exchange.getters.examine();
    this.size.record(this.items.size);
  }

  setAside(entry: Entry<T>): Entry<T> {
    this.items.remove(entry);
    if (entry === this.newest) this.newest = null;
    this.reserved++;
    this.size.record(this.items.size);
    return entry;
  }

  putBack(entries: Entry<T>[]): void {
    for (const { value, arrival } of entries) this.add(value, arrival);
    this.reserved -= entries.length;
    this.offer();
  }

  handOver(count: number): void {
    this.reserved -= count;
    this.exchange.announce('get', count, this.items.size);
    this.exchange.putters.examine();
  }
}

export class Put<T> extends Request<true> {
  isComplete = false;
  private place: Entry<Put<T>> | null = null;

  constructor(
    process: Process,
    private readonly stock: Stock<T>,
    private readonly item: T,
    priority: number,
  ) {
    super(process, stock.exchange.putters, priority);
  }

  reserve(): boolean {
    const stock = this.stock;
    if (stock.items.size + stock.reserved >= stock.capacity) return false;
    stock.reserved++;
    if (this.entry !== null || stock.arriving.size > 0) this.place = stock.arriving.insert(this, null);
    return true;
  }

  override revoke(): void {
    if (this.place !== null) this.stock.arriving.remove(this.place);
    this.stock.reserved--;
    this.stock.admitArrivals();
    this.line.examine();
  }

  commit(): true {
    const { stock, place } = this;
    this.isComplete = true;
    if (place === null || place === stock.arriving.first) {
      if (place !== null) stock.arriving.remove(place);
      try {
        this.deliver();
      } finally {
        if (place !== null) stock.admitArrivals();
      }
    }
    this.tally();
    return true;
  }

  deliver(): void {
    const stock = this.stock;
    stock.reserved--;
    try {
      stock.add(this.item);
    } catch (error) {
      this.line.examine();
      throw error;
    }
    stock.exchange.announce('put', 1, stock.items.size, this.process);
    stock.offer();
  }
}

export class Get<T> extends Request<T> {
  private taken: Entry<T> | null = null;
  /** The stock's `added` when this last found no match. */
  private seen = -2;

  constructor(
    process: Process,
    private readonly stock: Stock<T>,
    private readonly where: ((item: T) => boolean) | undefined,
    priority: number,
  ) {
    super(process, stock.exchange.getters, priority);
  }

  override get holdsUp(): boolean {
    return this.where === undefined;
  }

  reserve(): boolean {
    const entry = this.where === undefined ? this.stock.items.first : this.match();
    if (entry !== null) this.taken = this.stock.setAside(entry);
    return entry !== null;
  }

  override revoke(): void {
    this.stock.putBack([this.taken!]);
  }

  commit(): T {
    this.stock.handOver(1);
    this.tally();
    return this.taken!.value;
  }

  private match(): Entry<T> | null {
    const { items, added, newest } = this.stock;
    const unseen = added - this.seen;
    this.seen = added;
    if (unseen <= 1) return unseen === 1 && newest !== null && this.accepts(newest.value) ? newest : null;
    let entry = items.first;
    while (entry !== null && !this.accepts(entry.value)) entry = entry.next;
    return entry;
  }

  private accepts(item: T): boolean {
    return check.verdict('get: where', readOnly(this.line.registration.executive, this.where!, item));
  }
}

export class Take<T> extends Request<T[]> {
  private readonly taken: Entry<T>[] = [];

  constructor(
    process: Process,
    private readonly stock: Stock<T>,
    private readonly count: number,
    priority: number,
  ) {
    super(process, stock.exchange.getters, priority);
  }

  reserve(): boolean {
    const stock = this.stock;
    if (stock.items.size < this.count) return false;
    while (this.taken.length < this.count) this.taken.push(stock.setAside(stock.items.first!));
    return true;
  }

  override revoke(): void {
    this.stock.putBack(this.taken);
  }

  commit(): T[] {
    this.stock.handOver(this.count);
    this.tally();
    return this.taken.map((entry) => entry.value);
  }
}
