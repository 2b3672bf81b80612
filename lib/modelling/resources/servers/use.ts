import * as check from '../../../core/base/check';
import { Interrupt } from '../../../core/kernel/errors';
import { type StateMachine, UNCAUGHT } from '../../../core/kernel/frame';
import type { Process } from '../../../core/kernel/process';
import { beginHold } from '../../../core/scheduling/processes';
import { Acquisition } from './acquisition';
import { Job, type QueuedJob, Stage } from './job';

/** Stands in the line for a preempted job. It is never served, and is not counted as waiting. */
class KeptPlace extends Acquisition {
  override get isPresent(): boolean {
    return false;
  }

  override reserve(): boolean {
    return false;
  }
}

/** A call of `use`. It starts with the answer to its first request as its `value`. */
export class Use extends Job implements QueuedJob {
  remaining: number | undefined = undefined;
  waited = 0;
  readonly began: number;
  private keptPlace: Acquisition | null = null;

  constructor(
    public request: Acquisition,
    readonly duration: number | (() => number),
    readonly restarts: boolean,
  ) {
    super(step as StateMachine);
    this.began = request.supply.executive.now;
    request.job = this;
  }

  get process(): Process {
    return this.request.process;
  }

  hold(): unknown {
    const { duration } = this;
    this.remaining ??= typeof duration === 'number' ? duration : check.span('use: the result of duration', duration());
    this.at = Stage.Done;
    this.repair?.setUnderWay(true);
    return beginHold(this.remaining);
  }

  keepPlace(): void {
    (this.keptPlace = this.again(KeptPlace)).joinLines();
  }

  /** After a preemption of its own grant it queues again. Anything else is the caller's to deal with. */
  recover(error: unknown): unknown {
    const { keptPlace } = this;
    const { grant, line } = this.request;
    if (error instanceof Interrupt)
      this.remaining = error.remaining ??=
        this.remaining ?? (typeof this.duration === 'number' ? this.duration : undefined);
    this.keptPlace = null;
    keptPlace?.quitLines();
    try {
      if (grant?.announced) grant.release();
      if (!grant?.isLostBy(error)) throw error;
      if (this.remaining === 0) return finish(this);
      if (this.restarts) this.remaining = undefined;
      this.request = this.again(Acquisition);
      return awaitGrant(this, line.submit(this.request, 'use', Infinity));
    } finally {
      if (keptPlace !== null) line.examine();
    }
  }

  /** The same request, for its old place in the line. */
  private again(Kind: typeof Acquisition): Acquisition {
    const { process, supply, units, priority, preempt, arrival } = this.request;
    return Object.assign(new Kind(process, supply, units, priority, preempt), { arrival, job: this });
  }
}

function step(use: Use, at: Stage, input: unknown): unknown {
  use.repair?.setUnderWay(false);
  switch (at) {
    case Stage.Start:
      return awaitGrant(use, use.value);
    case Stage.Granted:
      if (input === undefined) return undefined;
      use.waited += use.request.waited;
      return use.hold();
    case Stage.Resumed:
      if (use.restarts) use.remaining = undefined;
      return use.hold();
    case Stage.Done:
      use.onError = UNCAUGHT;
      use.request.grant!.release();
      return finish(use);
    case Stage.Thrown:
      use.onError = UNCAUGHT;
      return use.recover(input);
  }
}

function awaitGrant(use: Use, answer: unknown): unknown {
  use.at = Stage.Granted;
  use.onError = Stage.Thrown;
  return answer;
}

function finish({ request, waited, began }: Use): true {
  request.supply.totalWait.addWait(waited, began);
  return true;
}
