// `use`, written as a state machine so that it does not put a compiled process back on promises.
import * as check from '../../../core/base/check';
import { isAsGoodAs } from '../../../core/base/rounding';
import { Interrupt } from '../../../core/kernel/errors';
import { Frame, type StateMachine, UNCAUGHT } from '../../../core/kernel/frame';
import { Phase } from '../../../core/kernel/process';
import { Place } from '../../../core/kernel/sequencing-set';
import { beginHold } from '../../../core/scheduling/processes';
import { type Acquisition, KeptPlace } from './acquisition';
import type { JobInUse } from './demand';
import { Preempted } from './grant';

const enum State {
  Start,
  Granted,
  Done,
  Thrown,
}

export class Use extends Frame implements JobInUse {
  /** The length of the present attempt; `undefined` until a function has given it. */
  remaining: number | undefined;
  waited = 0;
  readonly began: number;
  private keptPlace: Acquisition | null = null;

  constructor(
    public request: Acquisition,
    readonly duration: number | (() => number),
    readonly restarts: boolean,
  ) {
    super(step as StateMachine);
    this.remaining = typeof duration === 'number' ? duration : undefined;
    this.began = request.supply.executive.now;
    request.job = this;
  }

  get isOver(): boolean {
    const { phase, notice, executive } = this.request.process;
    const isHolding = this.at === Number(State.Done) && phase === Phase.Parked && notice !== null;
    return isHolding && isAsGoodAs(executive.now, notice.time) && notice.time - executive.now <= 1e-6 * this.remaining!;
  }

  finishNow(): void {
    const { process } = this.request;
    process.executive.unschedule(process);
    process.executive.schedule(process, process.executive.now, Place.Urgent);
  }

  keepPlace(): void {
    const place = (this.keptPlace = this.request.again(KeptPlace));
    place.joinLines();
  }

  /** After a preemption of its own grant it queues again. Anything else is the caller's to deal with. */
  recover(error: unknown): unknown {
    const { keptPlace, duration } = this;
    const { grant, line } = this.request;
    if (error instanceof Interrupt) this.remaining = error.remaining ??= this.remaining;
    const isPreempted = error instanceof Preempted && error.grant === grant;
    this.keptPlace = null;
    keptPlace?.quitLines();
    try {
      if (grant?.announced) grant.release();
      if (!isPreempted) throw error;
      if (this.remaining === 0) return finish(this);
      if (this.restarts) this.remaining = typeof duration === 'number' ? duration : undefined;
      this.request = this.request.again();
      return awaitGrant(this, line.submit(this.request, 'use', Infinity));
    } finally {
      if (keptPlace !== null) line.examine();
    }
  }
}

/** The frame starts with the answer to its first request as its `value`. */
function step(use: Use, at: State, input: unknown): unknown {
  switch (at) {
    case State.Start:
      return awaitGrant(use, use.value);
    case State.Granted:
      if (input === undefined) return undefined;
      use.waited += use.request.waited;
      use.remaining ??= check.span('use: the result of duration', (use.duration as () => number)());
      use.at = State.Done;
      return beginHold(use.remaining);
    case State.Done:
      use.onError = UNCAUGHT;
      use.request.grant!.release();
      return finish(use);
    case State.Thrown:
      use.onError = UNCAUGHT;
      return use.recover(input);
  }
}

function awaitGrant(use: Use, answer: unknown): unknown {
  use.at = State.Granted;
  use.onError = State.Thrown;
  return answer;
}

function finish({ request, waited, began }: Use): true {
  request.supply.totalWait.addWait(waited, began);
  return true;
}
