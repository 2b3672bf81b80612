// The embedded code of one simulation. It runs as no process, in the microtasks that follow an event.
import { context } from '../kernel/context';
import type { Embedding } from '../kernel/driver';
import { UsageError } from '../kernel/errors';
import type { Executive } from '../kernel/executive';
import { settled } from '../kernel/microtasks';
import type { Process } from '../kernel/process';
import { Place } from '../kernel/sequencing-set';
import { Wait } from '../kernel/wait';
import { addHandler } from '../scheduling/handlers';
import { type RealWork, type WorkMonitor, workMonitor } from './real-work';

const ADVICE =
  ' Real time has nothing to do with simulation time. Give the code sleep in place of its timers, and a simulated server in' +
  ' place of its I/O. For real work that takes no simulation time, write await external(() => promise) in the process.';
const BLOCKING_ADVICE =
  ' Write sleep(d) in place of hold(d). Put other blocking calls in a process, and write await resultOf(spawn(…)).';
const MOST_NAMED = 3;

export class EmbedWait<T> extends Wait<T> {
  outcome!: () => T;
  readonly on = 'embedded code';

  leave(): void {}

  commit(): T {
    return this.outcome();
  }
}

export class Embedded implements Embedding {
  /** The process whose embedded code the latest of our events woke, and the number of that event. */
  private latest: { owner: Process | null; event: number } = { owner: null, event: -1 };
  private readonly monitor: WorkMonitor = workMonitor(
    () => context.executive === this.executive,
    (work) => this.noteRealWork(work),
  );
  /** The first real work that was begun, and could not be held against the run at once. */
  private suspect: { owner: Process | null; work: RealWork } | undefined;

  constructor(private readonly executive: Executive) {
    executive.driver.embed(this);
    if (executive.midEvent) this.watch();
  }

  /** Whose embedded code is running, as far as can be told: code that is shared, such as a limiter, runs for whoever woke it. */
  get owner(): Process | null {
    return this.isOurEvent ? this.latest.owner : this.executive.running;
  }

  private get isOurEvent(): boolean {
    return this.executive.midEvent && this.latest.event === this.executive.events;
  }

  private get waiting(): Process[] {
    return this.executive.waits.flatMap((wait) => (wait instanceof EmbedWait ? wait.process : []));
  }

  /** An event in which `wake` settles a promise. */
  schedule(owner: Process | null, what: string, delay: number, place: Place, wake: () => void): void {
    const { executive } = this;
    const run = (): void => {
      this.latest = { owner, event: executive.events };
      this.monitor.beginEvent?.();
      wake();
    };
    addHandler(executive, executive.timeAfter(delay), place, run, owner ? `${owner.name} (${what})` : what, true);
  }

  start<T>(wait: EmbedWait<T>, code: () => T | PromiseLike<T>): void {
    const { process } = wait;
    const end = (outcome: () => T): void => {
      if (context.executive !== this.executive || !this.monitor.isOwnTask()) return this.failFromOutside(process);
      if (process.wait !== wait || this.executive.failure !== null) return;
      wait.outcome = outcome;
      wait.serve(Place.Urgent);
    };
    const threw = (error: unknown) => (): never => {
      throw error;
    };
    // Code that has not begun when its process leaves the wait is not begun at all.
    const begin = (): void => {
      if (process.wait === wait)
        settled
          .then(() => code())
          .then(
            (value) => end(() => value),
            (error) => end(threw(error)),
          );
    };
    this.schedule(process, 'embed', 0, Place.Front, begin);
  }

  /** In a page, other tasks can run while an event is waiting for its microtasks to end. */
  requireOwnTask(): void {
    if (this.executive.midEvent && !this.executive.inCallback && !this.monitor.isOwnTask()) this.failFromOutside(null);
  }

  watch(): void {
    this.monitor.start();
  }

  hasMoreToRun(): boolean {
    return this.monitor.takeTicks();
  }

  rest(): void {
    this.monitor.stop();
    const { executive, suspect } = this;
    if (suspect === undefined || executive.set.size > 0 || !(suspect.owner?.wait instanceof EmbedWait)) return;
    executive.fail(suspect.owner, new UsageError(`its embedded code is waiting for ${suspect.work}.${ADVICE}`));
  }

  refuse(call: string): string {
    const { executive } = this;
    if (executive.running === null)
      executive.fail(
        this.owner ?? 'Embedded code',
        new UsageError(`${call} blocks, so embedded code cannot call it.${BLOCKING_ADVICE}`),
      );
    return ` If the call came from embedded code that this process woke, that cannot block.${BLOCKING_ADVICE}`;
  }

  warnings(): string[] {
    const { executive, suspect } = this;
    const stuck = executive.set.size === 0 && !executive.midEvent ? this.waiting : [];
    const names =
      stuck
        .slice(0, MOST_NAMED)
        .map(({ name }) => `"${name}"`)
        .join(', ') + (stuck.length > MOST_NAMED ? ' and others' : '');
    return [
      ...(suspect
        ? [
            `Embedded code${suspect.owner ? ` of "${suspect.owner.name}"` : ''} began ${suspect.work}. If it waited for that, the times are wrong.${ADVICE}`,
          ]
        : []),
      ...(stuck.length > 0
        ? [
            `No event is left, and the embedded code of ${names} has not finished. It may be waiting for an event that is never emitted, a lock that is never released, a real timer or I/O.`,
          ]
        : []),
    ];
  }

  /** I/O may be only a log that nothing waits for, and a timer that was set in a turn may be the process's own. */
  private noteRealWork(work: RealWork): void {
    if (work === 'a real timer' && this.isOurEvent && this.monitor.isCertain)
      this.executive.fail(this.owner ?? 'Embedded code', new UsageError(`its embedded code set ${work}.${ADVICE}`));
    else if (this.suspect === undefined && (this.isOurEvent || this.waiting.length > 0))
      this.suspect = { owner: this.isOurEvent ? this.owner : this.waiting[0], work };
  }

  private failFromOutside(process: Process | null): void {
    const message =
      'its embedded code went on outside the simulation, so it waited for a real timer, for I/O or for other code outside.';
    this.executive.fail(
      process ?? this.suspect?.owner ?? this.waiting[0] ?? 'Embedded code',
      new UsageError(message + ADVICE),
    );
  }
}
