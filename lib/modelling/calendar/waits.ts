// The two ways to wait on a calendar.
import type { Answer } from '../../core/kernel/answer';
import { atOnce, intercept } from '../../core/kernel/blocking';
import { Interrupt, UsageError } from '../../core/kernel/errors';
import { Frame, UNCAUGHT } from '../../core/kernel/frame';
import type { Process } from '../../core/kernel/process';
import { Place } from '../../core/kernel/sequencing-set';
import { Wait } from '../../core/kernel/wait';
import { type EventNotice, addHandler } from '../../core/scheduling/handlers';
import { holdUntil } from '../../core/scheduling/processes';
import type { CalendarSteps } from './steps';

/** What many additions can do to a time. Work that misses a closing by no more ends just at it. */
function slackOf(from: number, amount: number): number {
  return Math.min(amount / 2, 2 ** -42 * (Math.abs(from) + amount) + 1e-5);
}

function never(call: string, { beyond, endOfData }: CalendarSteps, length: number): UsageError {
  const advice = call === 'opening' ? ' Ask for less, give a timeout, or call work, which may be broken off.' : '';
  const end = beyond < Infinity ? ` before ${endOfData}. Give it more rows, or end the run sooner.` : `.${advice}`;
  return new UsageError(`${call}: the calendar will never open for so long (${length})${end}`);
}

const enum Stage {
  Start,
  Done,
  Thrown,
}

/** A hold that tells an interrupt how much open time was left. */
export function beginWork(steps: CalendarSteps, duration: number): Frame {
  const { executive, timeline, msPerUnit, beyond } = steps;
  const [from, amount] = [steps.changeAt(executive.now), duration * msPerUnit];
  let end = executive.now + duration;
  if (amount > 0 && amount < Infinity) {
    const slack = slackOf(from, amount);
    const [early, late] = [timeline.afterOpen(from, amount - slack), timeline.afterOpen(from, amount + slack)];
    // Work that is not broken off lasts as long as a hold, to the bit.
    if (late - early > 4 * slack) end = steps.timeOf(timeline.changeAfter(early));
    else if (late > from + amount + 2 * slack) end = steps.timeOf(timeline.afterOpen(from, amount));
  }
  const isCutShort = end === Infinity && duration < Infinity;
  if (isCutShort && beyond === Infinity) throw never('work', steps, duration);
  end = Math.max(executive.now, executive.round(isCutShort ? steps.timeOf(steps.pastData) : end));
  const answer = holdUntil(executive, end, end - executive.now);
  return new Frame((frame, at: Stage, error) => {
    frame.onError = at === Stage.Start ? Stage.Thrown : UNCAUGHT;
    if (at === Stage.Start) return ((frame.at = Stage.Done), answer);
    if (at === Stage.Done && !isCutShort) return undefined;
    if (error instanceof Interrupt)
      error.remaining = Math.max(0, duration - steps.timeOf(timeline.openTime(from, steps.changeAt(executive.now))));
    throw at === Stage.Done ? never('work', steps, duration) : error;
  });
}

class OpeningWait extends Wait<true> {
  readonly on = 'a calendar';
  private readonly opening: EventNotice | undefined;

  /** It is served at `time`, to return or else to throw `error`. */
  constructor(
    process: Process,
    time: number,
    private readonly error?: Error,
  ) {
    super(process);
    if (time < Infinity)
      this.opening = addHandler(process.executive, time, Place.Timetable, () => this.serve(), 'calendar');
  }

  leave(): void {
    this.opening?.cancel();
  }

  commit(): true {
    if (this.error) throw this.error;
    return true;
  }
}

export function beginOpening(steps: CalendarSteps, length: number, timeout: number): Answer<true | undefined> {
  const { executive, timeline, msPerUnit, beyond } = steps;
  const intercepted = intercept(executive, 'opening');
  if (intercepted !== null) return intercepted;
  const [process, from, amount] = [executive.running!, steps.changeAt(executive.now), length * msPerUnit];
  const start = timeline.windowFrom(from, amount - slackOf(from, amount));
  if (start === from) return atOnce(process, 'opening', true);
  let time = executive.round(steps.timeOf(start));
  // On the grid of a resolution, it must still be open.
  if (time < steps.timeOf(start)) time = executive.round(time + executive.settings.resolution!);
  const deadline = executive.timeAfter(timeout);
  if (start < Infinity) return new OpeningWait(process, time > deadline ? Infinity : time).begin('opening', timeout);
  if (timeout === Infinity && beyond === Infinity) throw never('opening', steps, length);
  // The data may end in a window that would have been long enough.
  let unsure = Math.max(from, timeline.known - amount);
  while (unsure < timeline.known && timeline.openTime(unsure, timeline.known) < timeline.known - unsure - 1e-3)
    unsure = timeline.changeAfter(unsure);
  const needed = unsure < timeline.known ? steps.timeOf(unsure) : beyond;
  if (needed <= deadline) steps.warnOfEnd(needed);
  const end = timeout < Infinity ? Infinity : Math.max(executive.now, executive.round(steps.timeOf(steps.pastData)));
  return new OpeningWait(process, end, never('opening', steps, length)).begin('opening', timeout);
}
