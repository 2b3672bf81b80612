import { isAsGoodAs } from '../../../core/base/rounding';
import { sendInterrupt } from '../../../core/kernel/interruption';
import type { Process } from '../../../core/kernel/process';
import type { Demand } from './demand';
import { type Allocation, examineLines, takeBack } from './grant';
import type { Holder } from './pool';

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

  constructor(victims: readonly Holder[]) {
    for (const grant of victims as Allocation[]) if (grant.entry !== null) this.take(grant);
  }

  /** Tells the victims. It can run other rules, so the books must be in order. */
  tell(by?: Process): void {
    for (const grant of this.preempted) {
      const { pool, request } = grant;
      const { notice, call, executive } = grant.process!;
      const isOver = call === 'hold' && notice !== null && isAsGoodAs(executive.now, notice.time);
      const error = pool.resource.preempted(grant, by);
      for (const supply of new Set([pool, request.supplyOf(grant)])) supply.preemptions.add();
      const leftInBranch = grant.job?.process === grant.process ? undefined : grant.job?.left;
      sendInterrupt(grant.process!, error);
      error.remaining ??= leftInBranch;
      if (isOver && error.remaining !== undefined) error.remaining = 0;
    }
    this.unserved.forEach(examineLines);
  }

  private take(grant: Allocation): void {
    const { request } = grant;
    if (!grant.announced) {
      takeBack(request);
      if (request.served) request.unserve();
      this.unserved.push(request);
    } else if (request.job?.isOver) {
      grant.takeBack('release');
      request.job.finishNow();
    } else {
      grant.takeBack('preempt');
      request.job?.keepPlace();
      this.preempted.push(grant);
    }
  }
}
