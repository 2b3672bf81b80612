import { isAsGoodAs } from '../../../core/base/rounding';
import { sendInterrupt } from '../../../core/kernel/interruption';
import type { Process } from '../../../core/kernel/process';
import type { Demand } from './demand';
import { type Allocation, Preempted } from './grant';

/**
 * Takes units from their holders, in two steps, between which a preempting request takes its own.
 *
 * Nothing may slip into the gap between a change in the books and a process's hearing of it. So a request that was
 * served but has not resumed goes back to its line as though nothing had happened, and a job in `use` has its old
 * place kept for it, before any line moves.
 */
export class Eviction {
  private readonly preempted: Allocation[] = [];
  private readonly unserved: Demand[] = [];

  constructor(victims: readonly Allocation[]) {
    for (const grant of victims) if (grant.held) this.take(grant);
  }

  /** Tells the victims. It can run other rules, so the books must be in order. */
  tell(by: Process | undefined): void {
    for (const grant of this.preempted) {
      const { pool, request } = grant;
      const { notice, call, executive } = grant.process!;
      const isOver = call === 'hold' && notice !== null && isAsGoodAs(executive.now, notice.time);
      const error = new Preempted(grant, by, pool.registration.label);
      for (const supply of new Set([pool, request.supplyOf(grant)])) supply.preemptions.add();
      sendInterrupt(grant.process!, error);
      if (isOver && error.remaining !== undefined) error.remaining = 0;
    }
    for (const request of this.unserved) request.examineLines();
  }

  private take(grant: Allocation): void {
    const { pool, request } = grant;
    if (!grant.announced) {
      request.takeBack();
      if (request.served) request.unserve();
      this.unserved.push(request);
    } else if (request.job?.isOver) {
      pool.takeBack(grant, 'release');
      request.job.finishNow();
    } else {
      pool.takeBack(grant, 'preempt');
      request.job?.keepPlace();
      this.preempted.push(grant);
    }
  }
}
