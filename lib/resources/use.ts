// `resource.use`, written as a state machine so that it does not put a compiled process back on promises.
import type { Answer } from '../kernel/answer';
import { Interrupt } from '../kernel/errors';
import { Frame, type Step, UNCAUGHT } from '../kernel/frame';
import { beginHold } from '../scheduling/processes';
import { Preempted } from './grant';
import type { Acquisition } from './pool';

const enum State {
  Start,
  Granted,
  Done,
  Thrown,
}

export class Use extends Frame {
  constructor(
    public request: Acquisition,
    firstAnswer: Answer<unknown>,
    public remaining: number,
  ) {
    super(step as Step);
    this.value = firstAnswer;
  }
}

function step(use: Use, at: State, input: unknown): unknown {
  switch (at) {
    case State.Start:
      return awaitGrant(use, use.value);
    case State.Granted:
      if (input === undefined) return undefined;
      use.at = State.Done;
      return beginHold(use.remaining);
    case State.Done:
      use.onError = UNCAUGHT;
      use.request.grant!.release();
      return true;
    case State.Thrown:
      use.onError = UNCAUGHT;
      return afterError(use, input);
  }
}

function awaitGrant(use: Use, answer: unknown): unknown {
  use.at = State.Granted;
  use.onError = State.Thrown;
  return answer;
}

/** After a preemption of its own grant it queues again. Anything else is the caller's to deal with. */
function afterError(use: Use, error: unknown): unknown {
  const { grant, line } = use.request;
  if (error instanceof Interrupt) use.remaining = error.remaining ??= use.remaining;
  grant?.release();
  if (!(error instanceof Preempted) || error.grant !== grant) throw error;
  if (use.remaining === 0 && grant.announced) return true;
  use.request = use.request.again();
  return awaitGrant(use, line.submit(use.request, 'use', Infinity));
}
