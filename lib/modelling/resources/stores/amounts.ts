// The rule behind a Container.
import type { Process } from '../../../core/kernel/process';
import { Exchange } from './exchange';
import { Request } from '../lines/line';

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

export class Amounts extends Exchange<'level'> {
  level = this.history.value;
  private reservations = 0;
  /** What rounding has taken from `level` since it was last empty or full. */
  private dropped = 0;
  /** How far the amounts since then may be from what was meant, as 1000 / 365 is from a 365th of 1,000. */
  private doubt = 0;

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
}

export class Fill extends Request<true> {
  constructor(
    process: Process,
    private readonly amounts: Amounts,
    private readonly amount: number,
    priority: number,
  ) {
    super(process, amounts.putters, priority);
  }

  reserve(): boolean {
    const hasRoom = this.amounts.hasRoomFor(this.amount);
    if (hasRoom) this.amounts.keepRoom(this.amount);
    return hasRoom;
  }

  override revoke(): void {
    this.amounts.freeRoom(this.amount);
    this.line.examine();
  }

  commit(): true {
    const { amounts, amount } = this;
    amounts.freeRoom(amount);
    amounts.change(amount);
    amounts.announce('put', amount);
    amounts.offer();
    this.tally();
    return true;
  }
}

export class Draw extends Request<true> {
  constructor(
    process: Process,
    private readonly amounts: Amounts,
    private readonly amount: number,
    priority: number,
  ) {
    super(process, amounts.getters, priority);
  }

  reserve(): boolean {
    const { amounts, amount } = this;
    if (!amounts.has(amount)) return false;
    amounts.change(-amount);
    amounts.keepRoom(amount);
    amounts.history.record(amounts.level);
    return true;
  }

  override revoke(): void {
    this.amounts.freeRoom(this.amount);
    this.amounts.change(this.amount);
    this.amounts.offer();
  }

  commit(): true {
    this.amounts.freeRoom(this.amount);
    this.amounts.announce('get', this.amount);
    this.amounts.putters.examine();
    this.tally();
    return true;
  }
}
