/** A runner could not do its part: Redis is out of reach, a package is missing, a worker died. */
export class RunnerError extends Error {
  override name = 'RunnerError';
}

/** The model failed while none of its replications was running, as when a timer that it left behind throws. */
export class StrayError extends Error {
  override name = 'StrayError';
}
