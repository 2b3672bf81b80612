import type { Process } from '../../core/kernel/process';
import { parentOf } from '../../modelling/resources/race';

/** @internal What a branch of a `race` or an `all` does, it does for the process that started it. */
export class Cases {
  private readonly owners = new WeakMap<Process, Process>();

  /** Ask as each process takes a turn, since a branch that has lost no longer knows its parent. */
  ownerOf(process: Process): Process {
    const known = this.owners.get(process);
    if (known) return known;
    const parent = parentOf(process);
    if (parent === undefined) return process;
    this.owners.set(process, this.ownerOf(parent));
    return this.owners.get(process)!;
  }
}
