import { microtasks } from '../../core/kernel/microtasks';
import { builtIn, inNode } from '../../core/execution/host';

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
  /** The simulation's count of events at the latest wait; `null` between bursts, since the next may be another's. */
  private lastEvents: number | null = null;
  private idle = 0;

  start(exact: boolean, events: number): boolean {
    // zone.js has promises and a microtask queue of its own, of which nobody is told.
    if (this.hasZones) return false;
    if (this.hook === undefined) return !exact && !inNode;
    if (this.lastEvents !== null)
      this.idle = this.idle >= PATIENCE + REST || this.hasGained(events) ? 0 : this.idle + 1;
    this.lastEvents = events;
    this.setHooked(this.idle < PATIENCE);
    return this.isHooked;
  }

  stop(events: number): void {
    if (this.hasGained(events)) this.idle = 0;
    this.lastEvents = null;
    this.setHooked(false);
  }

  private hasGained(events: number): boolean {
    return this.isHooked && events - this.lastEvents! > 2;
  }

  private setHooked(isHooked: boolean): void {
    if (isHooked !== this.isHooked) this.hook![isHooked ? 'enable' : 'disable']();
    this.isHooked = isHooked;
  }
}
