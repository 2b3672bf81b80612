/// <reference lib="esnext.disposable" preserve="true" />
import * as check from '../../../core/base/check';
import { DISPOSE } from '../../../core/base/dispose';
import type { Entry } from '../../../core/base/linked-list';
import { intercept } from '../../../core/kernel/blocking';
import { context, within } from '../../../core/kernel/context';
import { UsageError } from '../../../core/kernel/errors';
import { type Frame, asAsync } from '../../../core/kernel/frame';
import { takeInterrupt } from '../../../core/kernel/interruption';
import { type Holding, type Process, executiveOf, holdingsOf } from '../../../core/kernel/process';
import type { Demand } from './demand';
import type { Job } from './job';
import type { Holder, Owner, Paused, Pool } from './pool';
import { Work } from './work';

/** What a model knows as a `Grant`. Making one takes its units. */
export class Allocation implements Holder {
  declare [Symbol.dispose]: () => void;
  older: Holding | null = null;
  newer: Holding | null = null;
  entry: Entry<Holder> | null = null;
  pause: Paused | null = null;
  process: Process | undefined = undefined;
  /** Whether the call that asked for it has returned. */
  announced = false;
  readonly since: number;
  readonly priority: number;
  job: Job | null;
  /** When it went back without anybody's calling `release`. */
  lapsed: number | undefined = undefined;
  private givers: Process[] | null = null;

  constructor(
    readonly pool: Pool,
    readonly units: number,
    readonly request: Demand,
  ) {
    this.priority = request.priority;
    this.since = pool.executive.now;
    this.job = request.job;
    if (request.process !== null) this.link(request.process);
    pool.add(this);
  }

  get resource(): Owner {
    return this.pool.resource;
  }

  get of(): string {
    return this.pool.registration.label;
  }

  get held(): boolean {
    return this.entry !== null || this.pause !== null;
  }

  /** Its process now has it. */
  announce(): void {
    this.announced = true;
    if (this.pool.executive.observed) this.tell('acquire');
  }

  work(duration: number): Promise<void> {
    return asAsync(this.beginWork(duration));
  }

  beginWork(duration: number): Frame {
    const work = new Work(this.pool.line.caller('work'), this, check.span('work: duration', duration));
    work.value = intercept(this.pool.executive, 'work', duration) ?? work.begin();
    return work;
  }

  release(part?: unknown): void {
    within(this.pool.executive, 'release');
    if (part !== undefined) refusePart('release', part, this.units);
    if (this.held) this.free();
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
      const index = this.process.interrupts?.findIndex((each) => this.isLostBy(each));
      if (index !== undefined && index >= 0) takeInterrupt(this.process, index);
    }
  }

  /** Whether `error` tells of its preemption. */
  isLostBy(error: unknown): boolean {
    return (error as { grant?: unknown } | undefined)?.grant === this;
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
    if (this.older !== null) return lapse(holdingsOf(this.process!).reverse(), this.process!);
    this.lapsed = this.pool.executive.now;
    this.free();
  }

  private free(): void {
    this.takeBack('release');
    this.pool.line.examine();
  }

  /** Takes its units back, and lets no line move yet. */
  takeBack(why: 'release' | 'preempt'): void {
    const { pool } = this;
    this.unlink();
    if (pool.supplies.length > 1 && this.announced) pool.idleSince = pool.line.ticket();
    if (this.pause === null) pool.remove(this);
    else this.pause.end();
    if (pool.executive.observed && this.announced) this.tell(why);
  }

  private tell(type: 'acquire' | 'release' | 'preempt'): void {
    const { units, process, pool } = this;
    pool.executive.emit({ type, on: this.of, units, inUse: pool.inUse }, process ?? null, this);
  }

  moveTo(process: Process): void {
    this.unlink();
    this.link(process);
  }

  private link(process: Process): void {
    this.process = process;
    this.older = process.holdings;
    if (this.older !== null) this.older.newer = this;
    process.holdings = this;
  }

  private unlink(): void {
    if (this.newer !== null) this.newer.older = this.older;
    else if (this.process?.holdings === this) this.process.holdings = this.older;
    if (this.older !== null) this.older.newer = this.newer;
    this.older = this.newer = null;
  }
}

Allocation.prototype[DISPOSE] = Allocation.prototype.dispose;

/** Gives back, together, those of `holdings` that `process` still holds, without anybody's having called `release`. */
export function lapse(holdings: Holding[], process: Process): void {
  const grants = (holdings as Allocation[]).flatMap(({ request }) => request.grants as Allocation[]);
  grants[0]?.pool.line.all.together(() => {
    for (const grant of grants.filter((each) => each.process === process)) {
      if (!grant.held) continue;
      grant.lapsed = process.executive.now;
      grant.takeBack('release');
      // A request that may preempt must first see all that comes free.
      if (grant.pool.line.preempting === 0) grant.pool.line.examine();
    }
    for (const { pool } of grants) if (pool.line.preempting > 0) pool.line.examine();
  });
}

/** `release(1)` and `end(1)` look as if they gave back a part. An argument that is no number may be a callback's. */
export function refusePart(call: string, given: unknown, units: number): void {
  if (typeof given !== 'number' || given === units) return;
  throw new TypeError(`${call} gives back all the units, so it takes no number. Take them in separate calls.`);
}

/** Returns what was set aside for `request`, and lets no line move yet. */
export function takeBack({ grants }: Demand): void {
  for (const grant of grants as Allocation[]) if (grant.held) grant.takeBack('release');
}

/** Lets the lines move that `takeBack` has affected. */
export function examineLines({ grants, line }: Demand): void {
  line.all.together(() => grants.forEach(({ pool }) => pool.line.examine()));
}
