/** The wall clock that a paced run follows. */
export interface WallClock {
  /** Milliseconds from any fixed moment. It never goes back. */
  now(): number;
  /** Calls `wake` after about `ms` milliseconds, and returns a function that cancels that. */
  setTimer(ms: number, wake: () => void): () => void;
}

/** Looks the globals up on each use, so that fake timers can drive a paced run. */
export const systemClock: WallClock = {
  now: () => performance.now(),
  setTimer(ms, wake) {
    // A longer delay overflows and fires at once. The run sleeps again for the rest.
    const timer = setTimeout(wake, Math.min(Math.ceil(ms), 2 ** 31 - 1));
    return () => clearTimeout(timer);
  },
};
