import * as check from '../../../core/base/check';
import type { Answer } from '../../../core/kernel/answer';
import { acting } from '../../../core/kernel/context';
import { asPromise } from '../../../core/kernel/promises';
import type { Untimed } from '../../../core/scheduling/conditions';
import type { Level } from '../../statistics/level';
import type { Named } from '../../statistics/registry';
import type { ExchangeStats } from './exchange';
import { LINE_OPTIONS, type LineOptions, priorityOf } from '../lines/line';
import { Amounts, Draw, Fill, fits } from './amounts';

/** Options of `new Container`. */
export interface ContainerOptions extends Named {
  /** The most that it holds. By default there is no limit. */
  capacity?: number;
  /** What it holds at first. Default 0. */
  level?: number;
}

/** A quantity without parts: fuel, stock, money. Decimal amounts add up exactly, so ten puts of 0.1 make 1. */
export class Container {
  readonly name: string | undefined;
  /** `level` is the level over time. */
  readonly stats: ExchangeStats & { readonly level: Level };
  private readonly exchange: Amounts;

  constructor(options: ContainerOptions = {}) {
    const executive = acting('new Container');
    check.options('Container', options, ['name', 'capacity', 'level']);
    const { name, capacity = Infinity, level = 0 } = options;
    if (capacity !== Infinity) check.positive('Container: capacity', capacity);
    if (check.nonNegative('Container: level', level) > capacity) {
      throw new RangeError(`Container: level is ${level}, which is above the capacity, ${capacity}`);
    }
    this.name = name;
    this.exchange = new Amounts(executive, 'container', 'level', options, capacity);
    this.stats = this.exchange.stats;
  }

  get capacity(): number {
    return this.exchange.capacity;
  }

  /** How much there is to be had. */
  get level(): number {
    return this.exchange.level;
  }

  /** Adds all of `amount`, waiting until there is room for it. */
  put(amount: number, options?: Untimed<LineOptions>): Promise<true>;
  put(amount: number, options: LineOptions): Promise<true | undefined>;
  put(amount: number, options?: LineOptions): Promise<true | undefined> {
    return asPromise(this.beginPut(amount, options));
  }

  /** @internal */
  beginPut(amount: number, options?: LineOptions): Answer<true | undefined> {
    return this.submit('put', Fill, amount, options);
  }

  /** Takes all of `amount`, waiting until it is there. */
  get(amount: number, options?: Untimed<LineOptions>): Promise<true>;
  get(amount: number, options: LineOptions): Promise<true | undefined>;
  get(amount: number, options?: LineOptions): Promise<true | undefined> {
    return asPromise(this.beginGet(amount, options));
  }

  /** @internal */
  beginGet(amount: number, options?: LineOptions): Answer<true | undefined> {
    return this.submit('get', Draw, amount, options);
  }

  private submit(call: string, Rule: typeof Fill | typeof Draw, amount: number, options?: LineOptions): Answer<true> {
    const process = this.exchange.getters.caller(call);
    if (!fits(check.nonNegative(`${call}: amount`, amount), this.capacity)) {
      throw new RangeError(`${call}: amount is ${amount}, which can never be met: the capacity is ${this.capacity}`);
    }
    const timeout = check.timeout(call, options, LINE_OPTIONS);
    const request = new Rule(process, this.exchange, amount, priorityOf(call, options));
    return request.line.submit(request, call, timeout);
  }
}
