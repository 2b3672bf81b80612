import { Background } from '../../../core/kernel/background';
import { asAsync } from '../../../core/kernel/frame';
import type { Process } from '../../../core/kernel/process';
import { spawn } from '../../../core/scheduling/processes';
import type { Repairing } from './job';
import type { Plan } from './plan';
import { bestRoom, changeCouldHelp } from './prospects';
import type { Use } from './use';

/** A repair by a crew. It is a process that uses the crew, and like a timetable it does not keep a run going by itself. */
export class Repair implements Repairing {
  readonly process: Process;
  private readonly recurring: Background;
  private job: Use | undefined;
  private countedEvent = 0;
  /** A crew may itself be under repair, so the questions below can lead back here. */
  private readonly asked = new Set<string>();

  constructor(
    private readonly plan: Plan,
    use: () => Use,
  ) {
    this.recurring = plan.pool.executive.local(Background);
    const repair = async (): Promise<void> => {
      this.setUnderWay(false);
      await asAsync((this.job = Object.assign(use(), { repair: this })));
      plan.change();
    };
    this.process = Object.assign(spawn(repair), { name: `${plan.pool.registration.label} repair` });
  }

  get hasGoneRound(): boolean {
    return this.plan.recurrence!.hasGoneRound;
  }

  setUnderWay(isUnderWay: boolean): void {
    const { events, running } = this.process.executive;
    this.recurring.pending[isUnderWay ? 'add' : 'delete'](this);
    if (running === this.process && this.countedEvent !== events) this.recurring.countEvent();
    this.countedEvent = events;
  }

  isWanted(): boolean {
    return this.ask('wanted', () => changeCouldHelp(this.plan.pool));
  }

  matters(): boolean {
    return this.isWanted() || changeCouldHelp(this.job!.request.grant!.pool);
  }

  couldEnd(): boolean {
    const { wait, state } = this.process;
    const request = wait === this.job?.request ? this.job.request : undefined;
    if (request === undefined || request.served) return state !== 'terminated';
    return this.ask('end', () => request.couldBeMet((pool, capacity) => bestRoom(pool, capacity, request)));
  }

  private ask(question: string, answer: () => boolean): boolean {
    if (this.asked.has(question)) return false;
    this.asked.add(question);
    const result = answer();
    this.asked.delete(question);
    return result;
  }
}
