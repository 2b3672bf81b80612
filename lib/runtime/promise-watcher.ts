import { microtasks } from '../kernel/microtasks';
import { builtIn, inNode } from '../running/host';

/** After this many waits in a row for the queue to drain, with few events between, the code is mostly not compiled. */
const PATIENCE = 64;
/** It then gets this many waits with no hooks, which slow every promise down. */
const REST = 2048;

function noteWork(): void {
  microtasks.empty = false;
}

/**
 * Finds out when code that was not compiled may have queued a microtask: Node tells of every promise, tick
 * and microtask. A page cannot, so there only the compiler's marks are known, and that is not enough for `strict`.
 */
export class PromiseWatcher {
  private readonly hook = builtIn?.('node:async_hooks').createHook({ init: noteWork, promiseResolve: noteWork });
  private readonly hasZones = '__zone_symbol__Promise' in globalThis;
  private isHooked = false;
  private lastEvents = 0;
  private idle = 0;

  start(exact: boolean, events: number): boolean {
    // zone.js has promises and a microtask queue of its own, of which nobody is told.
    if (this.hasZones) return false;
    if (this.hook === undefined) return !exact && !inNode;
    const gained = Math.abs(events - this.lastEvents) > 2;
    this.lastEvents = events;
    this.idle = this.idle >= PATIENCE + REST || (gained && this.idle < PATIENCE) ? 0 : this.idle + 1;
    if (this.idle >= PATIENCE) this.stop();
    else if (!this.isHooked) this.hook.enable();
    return (this.isHooked = this.idle < PATIENCE);
  }

  stop(): void {
    if (this.isHooked) this.hook!.disable();
    this.isHooked = false;
  }
}
