import { microtasks } from '../kernel/microtasks';
import { inNode } from '../running/host';

type Hooks = typeof import('node:v8').promiseHooks;

/** After this many waits in a row for the queue to drain, with few events between, the code is mostly not compiled. */
const PATIENCE = 64;
/** It then gets this many waits with no hooks, which slow every promise down. */
const REST = 2048;

function notePromise(): void {
  microtasks.empty = false;
}

/**
 * Finds out when code that was not compiled may have queued a microtask: Node tells of every promise that is made or
 * settled. A page cannot, so there only the compiler's marks are known, and that is not enough for `strict`.
 */
export class PromiseWatcher {
  private readonly hooks: Hooks | undefined = inNode ? process.getBuiltinModule?.('v8').promiseHooks : undefined;
  private unhook: (() => void) | null = null;
  private lastEvents = 0;
  private idle = 0;

  start(exact: boolean, events: number): boolean {
    if (this.hooks === undefined) return !exact && !inNode;
    const gained = Math.abs(events - this.lastEvents) > 2;
    this.lastEvents = events;
    this.idle = this.idle >= PATIENCE + REST || (gained && this.idle < PATIENCE) ? 0 : this.idle + 1;
    if (this.idle >= PATIENCE) this.stop();
    else this.unhook ??= this.hooks.createHook({ init: notePromise, settled: notePromise }) as () => void;
    return this.unhook !== null;
  }

  stop(): void {
    this.unhook?.();
    this.unhook = null;
  }
}
