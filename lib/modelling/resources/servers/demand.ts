import type { Answer } from '../../../core/kernel/answer';
import { Place } from '../../../core/kernel/sequencing-set';
import type { DeadlockSearch } from '../../../core/kernel/blocked';
import { DEADLOCK_SEARCH } from './deadlocks';
import type { Allocation } from './grant';
import { Request } from '../lines/line';
import type { Need } from './need';
import type { Supply } from './supply';

/** What an eviction needs to know of a call of `use`. */
export interface JobInUse {
  /** When it first joined the line. */
  readonly began: number;
  /** Whether its time is up at this instant, so that it is not preempted but done. */
  readonly isOver: boolean;
  finishNow(): void;
  /** Holds its old place in the line until its process has heard of the preemption. */
  keepPlace(): void;
}

/** A request for units. Unlike any other, it can lose what was set aside for it before its process has resumed. */
export abstract class Demand<T = unknown> extends Request<T> {
  // Subclasses make these two, so that this class needs no constructor, which would slow every request down.
  abstract job: JobInUse | null;
  /** When it gives up; `undefined` for never. */
  abstract deadline: number | undefined;

  abstract get needs(): readonly Need[];

  abstract override readonly preempt: boolean;

  /** The resource or team that was asked for `grant`. */
  abstract supplyOf(grant: Allocation): Supply;

  override get deadlockSearch(): DeadlockSearch {
    return DEADLOCK_SEARCH;
  }

  /** Returns what was set aside, and lets no line move yet. */
  abstract takeBack(): void;

  /** Lets the lines move that `takeBack` has affected. */
  abstract examineLines(): void;

  /** The holder of `grant` has ended. */
  giveBack(grant: Allocation): void {
    grant.lapse();
  }

  override revoke(): void {
    this.takeBack();
    this.examineLines();
  }

  override begin(call: string, timeout: number): Answer<T> {
    if (timeout !== Infinity) this.deadline = this.process.executive.timeAfter(timeout);
    return super.begin(call, timeout);
  }

  /** Goes back to waiting, in the old place and with the old timeout. */
  unserve(): void {
    const { process, deadline } = this;
    const { executive } = process;
    executive.unschedule(process);
    this.served = false;
    this.list();
    this.joinLines();
    if (deadline !== undefined) executive.schedule(process, Math.max(executive.now, deadline), Place.Last);
  }
}
