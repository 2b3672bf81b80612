// What is known of the host's microtask queue. While it is known to be empty, nothing can tell a plain call from a
// microtask, so compiled code need not go through one.

export const settled: Promise<void> = Promise.resolve();

export function ignore(): void {}

export const microtasks: {
  /** Set when the queue has just drained, and cleared by whatever may have added to it. */
  empty: boolean;
  /** Starts to watch for additions, and says whether it can. There is one only where compiled code has been loaded. */
  watcher: { start(exact: boolean, events: number): boolean; stop(events: number): void } | null;
} = { empty: false, watcher: null };
