/// <reference lib="esnext.disposable" preserve="true" />
import { DISPOSE } from '../../../core/base/dispose';
import type { Entry } from '../../../core/base/linked-list';
import { context, within } from '../../../core/kernel/context';
import { Interrupt, UsageError } from '../../../core/kernel/errors';
import { takeInterrupt } from '../../../core/kernel/interruption';
import { type Holding, type Process, executiveOf } from '../../../core/kernel/process';
import type { Demand } from './demand';
import type { Pool } from './pool';
import type { Resource } from './resource';

/** Units of a resource that a process holds. They go back on `release`, after `using`, or when it ends. */
export interface Grant extends Disposable {
  /** Whose units they are. If a team was asked, this is the member. */
  readonly resource: Resource;
  readonly units: number;
  readonly priority: number;
  /** When it was granted. */
  readonly since: number;
  /** Who holds it; `undefined` if a handler took it with `tryAcquire`. */
  readonly process: Process | undefined;
  /** False once it has been released or preempted. */
  readonly held: boolean;
  /** Gives the units back. Twice is harmless. */
  release(): void;
  /** Makes another process the holder. The giver's end, or the end of its `using` block, then leaves it held. */
  passTo(process: Process): void;
}

/** Thrown by the blocking call of a process whose grant was taken away. The units have already gone. */
export class Preempted extends Interrupt {
  override name = 'Preempted';

  /** @internal */
  constructor(
    /** The grant that was lost. */
    readonly grant: Grant,
    /** The process that took the units; `undefined` for an outage or a cut in capacity. */
    readonly by: Process | undefined,
    resource: string,
  ) {
    super(by, `preempted from ${resource} by ${by ? `"${by.name}"` : 'an outage or a cut in capacity'}`);
    Object.defineProperties(this, { grant: { enumerable: false }, by: { enumerable: false } });
  }
}

export class Allocation implements Grant, Holding {
  declare [Symbol.dispose]: () => void;
  older: Holding | null = null;
  newer: Holding | null = null;
  /** Its place among the pool's holders, while it is held. */
  entry: Entry<Allocation> | null = null;
  process: Process | undefined = undefined;
  /** Whether the call that asked for it has returned. */
  announced = false;
  readonly since: number;
  readonly priority: number;
  /** When it went back without anybody's calling `release`. */
  private lapsed: number | undefined = undefined;
  private givers: Process[] | null = null;

  constructor(
    readonly pool: Pool,
    readonly units: number,
    readonly request: Demand,
  ) {
    this.priority = request.priority;
    this.since = pool.executive.now;
  }

  get resource(): Resource {
    return this.pool.resource;
  }

  /** Its process now has it. */
  announce(): void {
    this.announced = true;
    if (this.pool.executive.observed) this.pool.tell('acquire', this);
  }

  get of(): string {
    return this.pool.registration.label;
  }

  get held(): boolean {
    return this.entry !== null;
  }

  release(): void {
    within(this.pool.executive, 'release');
    if (this.entry !== null) this.free();
    else this.releaseAgain();
  }

  private releaseAgain(): void {
    const executive = this.pool.executive;
    if (this.lapsed !== undefined && this.lapsed < executive.now && this.process !== executive.running) {
      this.pool.registration.warn(
        `A grant of ${this.of} was released late: it had already gone back when the process that took it ended, or left` +
          ' its using block. Hand it on with grant.passTo(process), or keep that process alive.',
      );
    } else if (this.process === executive.running && this.process.call === null) {
      // A holder that has finished with the units anyway need not hear that it lost them.
      const index = this.process.interrupts?.findIndex((each) => each instanceof Preempted && each.grant === this);
      if (index !== undefined && index >= 0) takeInterrupt(this.process, index);
    }
  }

  passTo(process: Process): void {
    within(this.pool.executive, 'passTo');
    executiveOf('passTo', process);
    if (!this.held) throw new UsageError('passTo: the grant has already been released or preempted.');
    if (process.state === 'terminated') throw new UsageError(`passTo: process "${process.name}" has ended.`);
    if (this.process && !this.givers?.includes(this.process)) {
      this.givers = [...(this.givers ?? []).filter((giver) => giver.state !== 'terminated'), this.process];
    }
    this.moveTo(process);
  }

  dispose(): void {
    const running = context.executive?.running;
    if (running && running !== this.process && this.givers?.includes(running)) return;
    const wasHeld = this.held;
    if (wasHeld || this.lapsed === undefined) this.release();
    if (wasHeld) this.lapsed = this.pool.executive.now;
  }

  giveBack(): void {
    this.request.giveBack(this);
  }

  /** Goes back without anybody's having called `release`. */
  lapse(): void {
    this.lapsed = this.pool.executive.now;
    this.free();
  }

  private free(): void {
    this.pool.takeBack(this, 'release');
    this.pool.line.examine();
  }

  moveTo(process: Process): void {
    this.unlink();
    this.process = process;
    this.older = process.holdings;
    if (this.older !== null) this.older.newer = this;
    process.holdings = this;
  }

  unlink(): void {
    if (this.newer !== null) this.newer.older = this.older;
    else if (this.process?.holdings === this) this.process.holdings = this.older;
    if (this.older !== null) this.older.newer = this.newer;
    this.older = this.newer = null;
  }
}

Allocation.prototype[DISPOSE] = Allocation.prototype.dispose;
