import pDefer from 'p-defer';
import * as check from '../base/check';
import { convert } from '../base/units';
import { systemClock } from '../base/wall-clock';
import { shortLived } from '../base/short-lived';
import { Background } from '../kernel/background';
import { context, readOnly } from '../kernel/context';
import { resume, resumeThrowing } from '../kernel/continuation';
import { UsageError } from '../kernel/errors';
import type { Executive } from '../kernel/executive';
import { unwind } from '../kernel/interruption';
import { ignore, settled } from '../kernel/microtasks';
import { Kill, Phase, Process } from '../kernel/process';
import { type EventLoop, type ExternalWork, loopOf } from './event-loop';
import { beginSlice } from './host';
import { Pacer } from './pacer';

/** The part of an `AbortSignal` that a run uses. */
export interface AbortSignalLike {
  readonly aborted: boolean;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

/** Where a run stands. */
export interface Progress {
  time: number;
  /** Events since the simulation began. */
  events: number;
  /** How late the latest events of a paced run were, in wall-clock milliseconds. */
  lag: number;
}

/** Options of `sim.run` and `simulate`. */
export interface RunOptions {
  /** A time, which is included; a process, to run until it ends; or a test, tried after each event. */
  until?: number | Process | (() => boolean);
  /** Paces this run: physical time per wall-clock time, so 1 is real time. `Infinity` is unpaced. */
  speed?: number;
  /** Ends the run, with the reason `'aborted'`. */
  signal?: AbortSignalLike;
  /** Called between events about every 50 ms of wall clock, and when the run ends. */
  onProgress?: (progress: Progress) => void;
}

/** How a run ended. */
export interface RunResult {
  time: number;
  /** Events since the simulation began. */
  events: number;
  reason: 'exhausted' | 'until' | 'stopped' | 'aborted';
  /** Only for a paced run: the most that an event was late, in wall-clock milliseconds. */
  lag?: number;
}

export const RUN_OPTIONS = ['until', 'speed', 'signal', 'onProgress'] as const;

const PROGRESS_MS = 50;

export function checkSpeed(speed: unknown): number {
  return speed === Infinity ? speed : check.positive('speed', speed);
}

/** One call of `sim.run`: bursts of events, and the waits for the wall clock and for external work between. */
export class Run {
  speed = Infinity;
  lag = 0;
  private worstLag: number | undefined;
  private pacer: Pacer | null = null;
  private finished = false;
  private testReadsClock = false;
  private readonly stopTime: number;
  private alarm: () => void = ignore;
  private lastProgress: number;
  private readonly events: EventLoop;
  private readonly recurring: Background;

  constructor(
    private readonly executive: Executive,
    private readonly options: RunOptions,
    defaultSpeed: number,
  ) {
    this.events = loopOf(executive);
    this.recurring = executive.local(Background);
    check.options('run', options, RUN_OPTIONS);
    const { until, speed = defaultSpeed, signal, onProgress } = options;
    checkUntil(executive, until);
    if (onProgress !== undefined) check.callable('onProgress', onProgress);
    if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
      throw check.wrongType('signal', 'an AbortSignal', signal);
    }
    this.stopTime = typeof until === 'number' ? until : Infinity;
    this.lastProgress = onProgress ? executive.settings.clock.now() : 0;
    this.setSpeed(checkSpeed(speed));
  }

  async go(): Promise<RunResult> {
    const { executive, options } = this;
    this.events.stopRequested = false;
    this.events.isFinished = this.finishTest();
    options.signal?.addEventListener('abort', this.review);
    this.rested();
    try {
      const reason = await this.loop();
      this.reportProgress();
      const result: RunResult = { time: executive.now, events: executive.events, reason };
      return this.worstLag === undefined ? result : { ...result, lag: this.worstLag };
    } finally {
      options.signal?.removeEventListener('abort', this.review);
      this.events.isFinished = null;
    }
  }

  /** Makes the loop look at everything again, as soon as the current event is over. */
  readonly review = shortLived((): void => {
    this.events.pause();
    this.alarm();
  });

  setSpeed(speed: number): void {
    const { settings } = this.executive;
    this.catchUp();
    this.speed = speed;
    this.lag = 0;
    const timePerMs = convert(speed, 'millisecond', settings.unit);
    this.pacer = speed === Infinity ? null : new Pacer(settings.clock, this.executive.now, timePerMs);
    if (this.pacer) this.worstLag ??= 0;
    this.review();
  }

  /** Moves the clock of a paced run towards the wall clock, past no event. */
  catchUp(): void {
    const executive = this.executive;
    if (this.pacer === null || executive.midEvent || executive.inCallback || this.finished) return;
    const paced = executive.round(this.pacer.time() - (executive.settings.resolution ?? 0) / 2);
    const time = Math.min(paced, this.nextTime(), this.stopTime);
    if (time > executive.now) executive.moveClock(time);
  }

  private async loop(): Promise<RunResult['reason']> {
    const { executive, options } = this;
    for (;;) {
      if (executive.failure !== null) throw executive.failure;
      if (this.finished) return 'until';
      if (options.signal?.aborted) {
        this.catchUp();
        return 'aborted';
      }
      const external = this.events.external;
      if (external !== null) {
        await (external.finish ? this.events.burst(executive.now) : this.awaitExternal(external));
        continue;
      }
      if (this.events.stopRequested) return 'stopped';

      const next = this.nextTime();
      const goal = Math.min(next, this.stopTime);
      const awaitsOutside = this.pacer !== null && options.until !== undefined;
      if ((goal === Infinity && !awaitsOutside) || this.onlyBackgroundLeft()) return 'exhausted';

      const wait = this.pacer?.msUntil(goal) ?? 0;
      if (wait > 0) {
        await this.sleep(options.onProgress ? Math.min(wait, PROGRESS_MS) : wait);
      } else if (next > this.stopTime) {
        if (this.stopTime > executive.now) executive.moveClock(this.stopTime);
        return 'until';
      } else {
        if (this.pacer) this.worstLag = Math.max(this.worstLag!, (this.lag = Math.abs(wait)));
        await this.events.burst(Math.min(this.stopTime, Math.max(next, this.pacer?.time() ?? Infinity)));
      }
      if (options.onProgress && executive.settings.clock.now() - this.lastProgress >= PROGRESS_MS / 2) {
        if (!this.events.stopRequested) this.catchUp();
        this.reportProgress();
      }
    }
  }

  private nextTime(): number {
    return this.executive.set.first()?.time ?? Infinity;
  }

  /** A timetable that repeats for ever does not keep a run alive by itself, unless the run is to end at a time. */
  private onlyBackgroundLeft(): boolean {
    const { until } = this.options;
    if (this.executive.set.size > this.recurring.pending.size) return false;
    // A paced run may be waiting for something from outside.
    if (typeof until === 'number' || (until !== undefined && this.pacer !== null)) return false;
    return this.recurring.isAllThatIsLeft(
      typeof until !== 'function' ? 'none' : this.testReadsClock ? 'clock' : 'state',
    );
  }

  private finishTest(): (() => boolean) | null {
    const executive = this.executive;
    const until = this.options.until;
    const { pending } = this.recurring;
    if (until === undefined) return () => pending.size > 0 && this.onlyBackgroundLeft();
    if (typeof until === 'number') return null;
    if (until instanceof Process) {
      this.finished = until.phase >= Phase.Ended;
      return () => (this.finished = until.phase >= Phase.Ended) || this.onlyBackgroundLeft();
    }
    this.recurring.lookAfresh();
    return () => {
      const reads = context.clockReads;
      try {
        this.finished = check.verdict('until', readOnly(executive, until, undefined));
      } catch (error) {
        executive.fail('The until test', error);
      }
      this.testReadsClock = context.clockReads !== reads;
      return this.finished || this.onlyBackgroundLeft();
    };
  }

  private reportProgress(): void {
    const { now: time, events, settings, failure } = this.executive;
    if (!this.options.onProgress || failure) return;
    this.lastProgress = settings.clock.now();
    this.options.onProgress({ time, events, lag: this.lag });
  }

  /** A paced run gives the host its turns by sleeping. One more would let fake timers run ahead of the events. */
  private rested(): void {
    if (this.pacer !== null && this.executive.settings.clock === systemClock) beginSlice();
  }

  private async sleep(ms: number): Promise<void> {
    const { promise, resolve } = pDefer<void>();
    this.alarm = resolve;
    const cancel = this.executive.settings.clock.setTimer(ms, resolve);
    await promise;
    cancel();
    this.rested();
  }

  private async awaitExternal(external: ExternalWork): Promise<void> {
    const { promise, resolve } = pDefer<void>();
    this.alarm = external.wake = resolve;
    if (!external.started) startExternal(external);
    const callOff = external.watch?.(resolve);
    await promise;
    callOff?.();
  }
}

function startExternal(external: ExternalWork): void {
  const process = external.process;
  const settle = (outcome: typeof resume) => (value: unknown) => {
    external.finish = shortLived(() => {
      // The result of any other call is something that the process already owns.
      if (process.kill === Kill.Pending && process.call === 'external') resumeThrowing(process, unwind(process));
      else outcome(process, value);
    });
    external.wake();
  };
  external.started = true;
  settled.then(() => external.work()).then(settle(resume), settle(resumeThrowing));
}

function checkUntil(executive: Executive, until: unknown): void {
  if (until instanceof Process) {
    if (until.executive !== executive) throw new UsageError('until is a process of another simulation.');
  } else if (until !== undefined && typeof until !== 'function') {
    if (typeof until === 'number' && until >= executive.now) return;
    throw check.badNumber('until', `a process, a function, or a time from ${executive.now} on`, until);
  }
}
