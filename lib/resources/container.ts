import * as check from '../base/check';
import type { Answer } from '../kernel/answer';
import { acting } from '../kernel/context';
import type { Process } from '../kernel/process';
import { asPromise } from '../kernel/promises';
import type { Untimed } from '../scheduling/conditions';
import type { Level } from '../statistics/level';
import type { Named } from '../statistics/registry';
import { Exchange, type ExchangeStats } from './exchange';
import { LINE_OPTIONS, type LineOptions, Request, priorityOf } from './line';
import { Registration } from './registration';

/** Options of `new Container`. */
export interface ContainerOptions extends Named {
  /** The most that it holds. By default there is no limit. */
  capacity?: number;
  /** What it holds at first. Default 0. */
  level?: number;
}

/** a + b. A sum within rounding error of a short decimal becomes that decimal, so that tenths do not drift. */
function plus(a: number, b: number): number {
  const sum = a + b;
  if (Number.isInteger(sum)) return sum;
  const size = Math.max(Math.abs(a), Math.abs(b));
  let scale = 1;
  while (scale * size < 1e12 && scale < 1e22) scale *= 10;
  const decimal = Math.round(sum * scale) / scale;
  return Math.abs(decimal - sum) <= 2 * Number.EPSILON * size ? decimal + 0 : sum;
}

/** Whether `a` is at most `b`, give or take what rounding does to amounts such as thirds. */
function fits(a: number, b: number): boolean {
  return a <= b || (a - b <= 1e-12 * a && !(Number.isInteger(a) && Number.isInteger(b)));
}

class Tank {
  readonly history: Level;
  readonly exchange: Exchange;
  /** Room kept for served calls: for a putter's amount, or for one that a getter may yet give back. */
  reserved = 0;
  private reservations = 0;

  constructor(
    registration: Registration,
    readonly capacity: number,
    public level: number,
  ) {
    this.history = registration.level('level', level);
    this.exchange = new Exchange(registration, null);
  }

  keepRoom(amount: number): void {
    this.reservations++;
    this.reserved = plus(this.reserved, amount);
  }

  freeRoom(amount: number): void {
    this.reserved = --this.reservations === 0 ? 0 : plus(this.reserved, -amount);
  }

  change(amount: number): void {
    this.level = Math.min(this.capacity, Math.max(0, plus(this.level, amount)));
  }

  /** Lets the getters at the level. What is handed straight over never counts towards it. */
  offer(): void {
    this.exchange.getters.examine();
    this.history.record(this.level);
  }
}

class Fill extends Request<true> {
  constructor(
    process: Process,
    private readonly tank: Tank,
    private readonly amount: number,
    priority: number,
  ) {
    super(process, tank.exchange.putters, priority);
  }

  reserve(): boolean {
    const { tank, amount } = this;
    if (!fits(tank.level + tank.reserved + amount, tank.capacity)) return false;
    tank.keepRoom(amount);
    return true;
  }

  override revoke(): void {
    this.tank.freeRoom(this.amount);
    this.line.examine();
  }

  complete(): true {
    const { tank, amount } = this;
    tank.freeRoom(amount);
    tank.change(amount);
    tank.exchange.announce('put', amount, tank.level);
    tank.offer();
    return true;
  }
}

class Draw extends Request<true> {
  constructor(
    process: Process,
    private readonly tank: Tank,
    private readonly amount: number,
    priority: number,
  ) {
    super(process, tank.exchange.getters, priority);
  }

  reserve(): boolean {
    const { tank, amount } = this;
    if (!fits(amount, tank.level)) return false;
    tank.change(-amount);
    tank.keepRoom(amount);
    tank.history.record(tank.level);
    return true;
  }

  override revoke(): void {
    this.tank.freeRoom(this.amount);
    this.tank.change(this.amount);
    this.tank.offer();
  }

  complete(): true {
    const { tank, amount } = this;
    tank.freeRoom(amount);
    tank.exchange.announce('get', amount, tank.level);
    tank.exchange.putters.examine();
    return true;
  }
}

/** A quantity without parts: fuel, stock, money. Decimal amounts add up exactly, so ten puts of 0.1 make 1. */
export class Container {
  readonly name: string | undefined;
  /** `level` is the level over time. */
  readonly stats: ExchangeStats & { readonly level: Level };
  private readonly tank: Tank;

  constructor(options: ContainerOptions = {}) {
    const executive = acting('new Container');
    check.options('Container', options, ['name', 'capacity', 'level']);
    const { name, capacity = Infinity, level = 0 } = options;
    if (capacity !== Infinity) check.positive('Container: capacity', capacity);
    if (check.nonNegative('Container: level', level) > capacity) {
      throw new RangeError(`Container: level is ${level}, which is above the capacity, ${capacity}`);
    }
    const registration = new Registration(executive, 'Container', name, {
      kind: 'container',
      state: () => ({ capacity, level: this.level, ...this.tank.exchange.counts() }),
      sets: () => this.tank.exchange.sets(),
    });
    this.name = name;
    this.tank = new Tank(registration, capacity, level);
    this.stats = this.tank.exchange.stats({ level: this.tank.history });
  }

  get capacity(): number {
    return this.tank.capacity;
  }

  /** How much there is to be had. */
  get level(): number {
    return this.tank.level;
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
    const process = this.tank.exchange.getters.caller(call);
    if (!fits(check.nonNegative(`${call}: amount`, amount), this.capacity)) {
      throw new RangeError(`${call}: amount is ${amount}, which can never be met: the capacity is ${this.capacity}`);
    }
    const timeout = check.timeout(call, options, LINE_OPTIONS);
    const request = new Rule(process, this.tank, amount, priorityOf(call, options));
    return request.line.submit(request, call, timeout);
  }
}
