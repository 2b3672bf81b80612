import * as check from '../../../core/base/check';
import { type Order, OrderedList } from '../../../core/base/ordered-list';
import type { Answer } from '../../../core/kernel/answer';
import { atOnce, mayBlock } from '../../../core/kernel/blocking';
import { acting } from '../../../core/kernel/context';
import { asPromise } from '../../../core/kernel/promises';
import type { Untimed } from '../../../core/scheduling/conditions';
import type { Level } from '../../statistics/level';
import type { Named } from '../../statistics/registry';
import type { ExchangeStats } from './exchange';
import { LINE_OPTIONS, type Line, type LineOptions, priorityOf } from '../lines/line';
import { checkOrder } from '../lines/order';
import { Get, Items, Put } from './items';

/** Options of `new Store`. */
export interface StoreOptions<T> extends Named {
  /** The most items that it holds, 1 or more. By default there is no limit. */
  capacity?: number;
  /** Which item is given first. Default `'fifo'`. */
  order?: Order<T>;
}

/** Options of `get`. */
export interface GetOptions<T> extends LineOptions {
  /** Takes only an item that passes. A waiting getter tries each item once, so test only the item itself. */
  where?: (item: T) => boolean;
}

const GET_OPTIONS = ['where', ...LINE_OPTIONS];

/** Whether the caller could be served with no request at all: nobody is waiting, and nothing would `intercept` it. */
function isOpenTo(line: Line, call: string): boolean {
  return line.waiters.size === 0 && mayBlock(line.caller(call));
}

function metAtOnce<T>({ statistics, executive }: Line, call: string, value: T): Answer<T> {
  statistics!.wait.addWait(0, executive.now);
  return atOnce(executive.running!, call, value);
}

/** A buffer of items between processes: parts, messages, jobs. */
export class Store<T = unknown> {
  readonly name: string | undefined;
  /** `size` is the number of items over time. */
  readonly stats: ExchangeStats & { readonly size: Level };
  private readonly exchange: Items<T>;

  constructor(options: StoreOptions<T> = {}) {
    const executive = acting('new Store');
    check.options('Store', options, ['name', 'capacity', 'order']);
    const { name, capacity = Infinity } = options;
    check.limit('Store: capacity', capacity, 1);
    const order = checkOrder('Store', options.order, () => this.exchange.registration);
    this.name = name;
    this.exchange = new Items(executive, 'store', 'size', options, capacity);
    this.exchange.list = new OrderedList(order);
    this.stats = this.exchange.stats;
  }

  get capacity(): number {
    return this.exchange.capacity;
  }

  /** How many items there are to be had. */
  get size(): number {
    return this.exchange.level;
  }

  /** A copy of those items, in the order in which they would be given. */
  get items(): T[] {
    return this.exchange.list.values();
  }

  /** Adds an item, waiting for room if the store is full. */
  put(item: T, options?: Untimed<LineOptions>): Promise<true>;
  put(item: T, options: LineOptions): Promise<true | undefined>;
  put(item: T, options?: LineOptions): Promise<true | undefined> {
    return asPromise(this.beginPut(item, options));
  }

  /** @internal */
  beginPut(item: T, options?: LineOptions): Answer<true | undefined> {
    const { exchange } = this;
    const line = exchange.putters;
    const timeout = check.timeout('put', options, LINE_OPTIONS);
    if (options !== undefined || exchange.capacity !== Infinity || !isOpenTo(line, 'put'))
      return line.submit(this.putRequest('put', item, options), 'put', timeout);
    exchange.deliver(check.deliverable('put', 'item', item), exchange.executive.running!);
    return metAtOnce(line, 'put', true);
  }

  /** Takes the first item, waiting for one if need be. A getter that no item matches holds nobody up. */
  get(options?: Untimed<GetOptions<T>>): Promise<T>;
  get(options: GetOptions<T>): Promise<T | undefined>;
  get(options?: GetOptions<T>): Promise<T | undefined> {
    return asPromise(this.beginGet(options));
  }

  /** @internal */
  beginGet(options?: GetOptions<T>): Answer<T | undefined> {
    const { exchange } = this;
    const line = exchange.getters;
    const timeout = check.timeout('get', options, GET_OPTIONS);
    if (options !== undefined || exchange.level === 0 || !isOpenTo(line, 'get'))
      return line.submit(this.getRequest('get', options), 'get', timeout);
    const { value } = exchange.setAside(exchange.list.first!);
    exchange.handOver(1);
    return metAtOnce(line, 'get', value);
  }

  /** Takes `count` items at once, or none. Those behind it in the line wait for it. */
  take(count: number, options?: Untimed<LineOptions>): Promise<T[]>;
  take(count: number, options: LineOptions): Promise<T[] | undefined>;
  take(count: number, options?: LineOptions): Promise<T[] | undefined> {
    return asPromise(this.beginTake(count, options));
  }

  /** @internal */
  beginTake(count: number, options?: LineOptions): Answer<T[] | undefined> {
    const process = this.exchange.getters.caller('take');
    if (check.whole('take: count', count, 1) > this.capacity) {
      throw new RangeError(`take: count is ${count}, which can never be met: the capacity is ${this.capacity}`);
    }
    const timeout = check.timeout('take', options, LINE_OPTIONS);
    const request = new Get<T, T[]>(process, this.exchange, priorityOf('take', options), undefined, count);
    return request.line.submit(request, 'take', timeout);
  }

  /** Adds the item if there is room now, and says whether there was. A handler may call it. */
  tryPut(item: T): boolean {
    const request = this.putRequest('tryPut', item, undefined);
    return request.line.admit(request) && request.commit();
  }

  /** An item if there is one to be had now without overtaking anybody. A handler may call it. */
  tryGet(options?: Pick<GetOptions<T>, 'where'>): T | undefined {
    if (options !== undefined) check.options('tryGet', options, ['where']);
    const request = this.getRequest('tryGet', options);
    return request.line.admit(request) ? request.commit() : undefined;
  }

  private putRequest(call: string, item: T, options: LineOptions | undefined): Put<T> {
    const process = this.exchange.putters.caller(call);
    return new Put(process, this.exchange, check.deliverable(call, 'item', item), priorityOf(call, options));
  }

  private getRequest(call: string, options: GetOptions<T> | undefined): Get<T> {
    const process = this.exchange.getters.caller(call);
    if (options?.where !== undefined) check.callable(`${call}: where`, options.where);
    return new Get(process, this.exchange, priorityOf(call, options), options?.where);
  }
}
