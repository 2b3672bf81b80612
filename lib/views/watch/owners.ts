import { type Process, parentOf } from '../../core/kernel/process';

/** What a branch of a `race` or an `all` does, it does for the process that started it. */
export class Owners {
  private readonly known = new WeakMap<Process, Process>();

  /** Ask as each process takes a turn, since a branch that has lost no longer knows its parent. */
  of(process: Process): Process {
    const parent = this.known.has(process) ? undefined : parentOf(process);
    if (parent) this.known.set(process, this.of(parent));
    return this.known.get(process) ?? process;
  }
}
