import type { Answer } from '../../../core/kernel/answer';
import { Interrupt, UsageError } from '../../../core/kernel/errors';
import { type StateMachine, UNCAUGHT } from '../../../core/kernel/frame';
import { type Process, actsFor } from '../../../core/kernel/process';
import { beginHold } from '../../../core/scheduling/processes';
import { Job, Stage } from './job';
import { type Holder, unitsOf } from './pool';

/** A call of `work`. It starts with the answer of `begin` as its `value`. */
export class Work extends Job {
  constructor(
    readonly process: Process,
    readonly grant: Holder,
    public remaining: number,
  ) {
    super(step as StateMachine);
  }

  begin(): Answer<unknown> {
    const { grant, process } = this;
    const { pool } = grant;
    if (!grant.held) throw new UsageError('work: the grant has already been released or preempted.');
    if (grant.job !== null) throw new UsageError('work: the grant is already at work.');
    if (!grant.process || !actsFor(process, grant.process))
      throw new UsageError('work: another process holds the grant. Hand it on with grant.passTo(process).');
    if (!pool.uses.work) pool.block(unitsOf(pool.holders.values().filter(({ job }) => job === null)));
    pool.uses.work = true;
    this.setJob(this);
    return grant.pause ? Object.assign(grant.pause, { process }).begin('work', Infinity) : beginHold(this.remaining);
  }

  setJob(job: Work | null): void {
    const { grant } = this;
    grant.job = job;
    if (grant.entry === null) return;
    grant.pool.block(job ? -grant.units : grant.units);
    grant.pool.notify(0);
  }
}

function step(work: Work, at: Stage, input: unknown): unknown {
  if (!work.grant.held && (at === Stage.Resumed || at === Stage.Done))
    throw new UsageError('work: the grant was released before the work was done.');
  if (at === Stage.Start || at === Stage.Resumed) {
    work.at = work.grant.pause ? Stage.Resumed : Stage.Done;
    work.onError = Stage.Thrown;
    return at === Stage.Start ? work.value : beginHold(work.remaining);
  }
  work.onError = UNCAUGHT;
  if (work.grant.job === work) work.setJob(null);
  if (at === Stage.Done) return undefined;
  if (input instanceof Interrupt) input.remaining ??= work.remaining;
  throw input;
}
