declare const RESULT: unique symbol;

/**
 * What a blocking call tells its caller to do. Compiled code acts on it directly, and plain code is given a promise
 * made from it. There is one object for each kind of answer, so an answer has to be used before the next call.
 */
export class Answer<T = never> {
  declare readonly [RESULT]?: T;
  value: unknown = undefined;

  /** The result or the error, which is then forgotten. */
  take(): unknown {
    const value = this.value;
    this.value = undefined;
    return value;
  }
}

/** Wait: the running process is resumed later. */
export const PARKED = new Answer();
/** Go on in this turn, with `value`. */
export const MET = new Answer();
/** Go on in this turn, by throwing `value`. */
export const THROWN = new Answer();
/** Never go on: the run has failed, or the process was killed and has blocked again. */
export const ABANDONED = new Answer();
/** The caller is a handler, so there is nothing to wait for. */
export const NOT_BLOCKING = new Answer();
