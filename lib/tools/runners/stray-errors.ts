import { messageOf } from '../../core/kernel/errors';
import type { Outcome } from '../../studies/run/job';
import { pendingWrites } from './pending-writes';

/**
 * Fails a replication in which a promise that nobody awaited was rejected. Node tells of that only in a later turn
 * of the event loop, by when the figures would have been used. For a thread that runs one replication at a time
 * and nothing else, since it listens to the whole process.
 */
export async function withStrayErrors(replicate: () => Promise<Outcome>): Promise<Outcome> {
  const strays: unknown[] = [];
  const note = (error: unknown): void => void strays.push(error);
  process.on('unhandledRejection', note);
  try {
    const outcome = await replicate();
    await pendingWrites();
    if (strays.length === 0 || 'failure' in outcome) return outcome;
    const message = `An async function that was not awaited threw: ${messageOf(strays[0])}. Await it, or spawn it.`;
    return { failure: { message, process: undefined, time: undefined, stack: (strays[0] as Error | null)?.stack } };
  } finally {
    process.off('unhandledRejection', note);
  }
}
