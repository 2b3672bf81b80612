// The rule behind a Store.
import * as check from '../base/check';
import { readOnly } from '../kernel/context';
import { type Entry, type Order, OrderedList } from '../base/ordered-list';
import type { Process } from '../kernel/process';
import type { Level } from '../statistics/level';
import { Exchange } from './exchange';
import type { Registration } from './registration';
import { Request } from './line';

export class Stock<T> {
  readonly items: OrderedList<T>;
  readonly size: Level;
  readonly exchange: Exchange;
  /** Places kept for served calls: for a putter's item, or for an item that a getter may yet give back. */
  reserved = 0;
  /** Counts the items added, so that a waiting filter need look only at what is new to it. */
  added = 0;
  newest: Entry<T> | null = null;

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
    return true;
  }

  override revoke(): void {
    this.stock.reserved--;
    this.line.examine();
  }

  complete(): true {
    const stock = this.stock;
    try {
      stock.add(this.item);
    } catch (error) {
      this.revoke();
      throw error;
    }
    stock.reserved--;
    stock.exchange.announce('put', 1, stock.items.size);
    stock.offer();
    return true;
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

  complete(): T {
    this.stock.handOver(1);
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

  complete(): T[] {
    this.stock.handOver(this.count);
    return this.taken.map((entry) => entry.value);
  }
}
