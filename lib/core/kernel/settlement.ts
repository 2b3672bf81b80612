import type { Executive } from './executive';
import type { Process } from './process';
import { Place } from './sequencing-set';
import { scheduleBeside } from './ties';

/**
 * The moment at which the children of a race are killed. It keeps two things from being disturbed.
 *
 * The children go as one: all leave their lines before any line moves, or one could be served, and preempt, as
 * another leaves. And if the race was decided, its result reaches the parent before anything else happens to it.
 */
export class Settlement {
  private constructor(
    private readonly executive: Executive,
    /** The process that is owed a result, and has its notice. */
    private readonly heir: Process | null,
    /** `null` once the children have gone. */
    private lines: { examine(): void }[] | null,
  ) {}

  /** Runs `kill`, then moves the lines, then runs `afterwards`. A race within a race joins the one around it. */
  static run(executive: Executive, heir: Process | null, kill: () => void, afterwards: () => void): void {
    const outer = executive.settlement;
    const lines = outer?.lines ?? [];
    const settlement = new Settlement(executive, heir ?? outer?.heir ?? null, lines);
    executive.setSettlement(settlement);
    kill();
    if (lines !== outer?.lines) {
      settlement.lines = null;
      for (const line of lines) line.examine();
    }
    afterwards();
    executive.setSettlement(outer);
  }

  /** True if the line must not move yet. It is examined later. */
  postpones(line: { examine(): void }): boolean {
    return this.lines?.push(line) !== undefined;
  }

  /** True if it has scheduled a killed process, whose `finally` blocks then run just ahead of the heir. */
  unwinds(process: Process): boolean {
    const next = this.heir?.notice;
    if (next) scheduleBeside(process, next, 'before');
    return Boolean(next);
  }

  /** True if it has put off an interrupt. A waiting victim may be a race further out, to which the result is going. */
  delays(victim: Process, deliver: () => void): boolean {
    if (this.heir === null || victim.wait === null) return false;
    this.executive.set.add({ handler: deliver, label: `interrupt ${victim.name}` }, this.executive.now, Place.Urgent);
    return true;
  }
}
