import { setImmediate } from 'node:timers/promises';

const PATIENCE_MS = 5000;

/** A model that always has something under way must not be waited for after every run. */
let hasGivenUp = false;

/** Waits for what a model is still writing, as through a stream, which would be lost if its thread were ended now. */
export async function pendingWrites(): Promise<void> {
  const isWriting = (): boolean => process.getActiveResourcesInfo().some((type) => /^(FSReq|CloseReq)/.test(type));
  const deadline = performance.now() + PATIENCE_MS;
  do await setImmediate();
  while (!hasGivenUp && isWriting() && !(hasGivenUp = performance.now() > deadline));
}
