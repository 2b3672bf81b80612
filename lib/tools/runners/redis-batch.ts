// What a study sends to its workers, and what comes back.
import type { Job, Outcome } from '../../studies/run/job';
import type { ModelIdentity } from './redis-link';

/** The data of one BullMQ job. Quick jobs travel together, since Redis would cost more than running them. */
export interface Batch extends ModelIdentity {
  /** The id under which the study says that it is still there. */
  study: string;
  jobs: Job[];
}

/**
 * The outcomes of the first jobs of a batch, and how long they took; the study sends the rest again. Or else why the
 * study cannot go on, where `byModel` tells a fault of the model from one of the worker.
 */
export type BatchResult = { outcomes: Outcome[]; ms: number } | { error: string; byModel: boolean };

/** How long a study packs a batch to take. */
export const BATCH_MS = 20;

/**
 * After this long a worker starts no more jobs of a batch. It reports as its progress how many it has started, so
 * that the rest can go to other workers without waiting for the slow one.
 */
export const OVERDUE_MS = 10 * BATCH_MS;
