// The rule behind a Container.
import type { Process } from '../../../core/kernel/process';
import type { Level } from '../../statistics/level';
import { Exchange } from './exchange';
import { Request } from '../lines/line';
import type { Registration } from '../lines/registration';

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
export function fits(a: number, b: number): boolean {
  return a <= b || (a - b <= 1e-12 * a && !(Number.isInteger(a) && Number.isInteger(b)));
}

export class Tank {
  readonly history: Level;
  readonly exchange: Exchange;
  /** Room kept for served calls: for a putter's amount, or for one that a getter may yet give back. */
  reserved = 0;
  private reservations = 0;
  /** What rounding has taken from `level` since the tank was last empty or full. */
  private dropped = 0;
  /** How far the amounts since then may be from what was meant, as 1000 / 365 is from a 365th of 1,000. */
  private doubt = 0;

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
    const { level, capacity } = this;
    const sum = plus(level, amount);
    if (!Number.isInteger(amount) || !Number.isInteger(level)) {
      // The larger goes first, which makes the subtraction exact.
      this.dropped += Math.abs(level) >= Math.abs(amount) ? level - sum + amount : amount - sum + level;
      this.doubt += Number.EPSILON * Math.abs(amount);
    }
    const exact = sum + this.dropped;
    const [isEmpty, isFull] = [sum <= 0 || exact <= this.doubt, sum >= capacity || exact >= capacity - this.doubt];
    this.level = amount < 0 && isEmpty ? 0 : amount > 0 && isFull ? capacity : sum;
    if (this.level === 0 || this.level === capacity) this.dropped = this.doubt = 0;
  }

  has(amount: number): boolean {
    return fits(amount, this.level) || amount <= this.level + this.dropped + this.doubt;
  }

  hasRoomFor(amount: number): boolean {
    const total = this.level + this.reserved + amount;
    return fits(total, this.capacity) || total + this.dropped - this.doubt <= this.capacity;
  }

  /** Lets the getters at the level. What is handed straight over never counts towards it. */
  offer(): void {
    this.exchange.getters.examine();
    this.history.record(this.level);
  }
}

export class Fill extends Request<true> {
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
    if (!tank.hasRoomFor(amount)) return false;
    tank.keepRoom(amount);
    return true;
  }

  override revoke(): void {
    this.tank.freeRoom(this.amount);
    this.line.examine();
  }

  commit(): true {
    const { tank, amount } = this;
    tank.freeRoom(amount);
    tank.change(amount);
    tank.exchange.announce('put', amount, tank.level);
    tank.offer();
    this.tally();
    return true;
  }
}

export class Draw extends Request<true> {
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
    if (!tank.has(amount)) return false;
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

  commit(): true {
    const { tank, amount } = this;
    tank.freeRoom(amount);
    tank.exchange.announce('get', amount, tank.level);
    tank.exchange.putters.examine();
    this.tally();
    return true;
  }
}
