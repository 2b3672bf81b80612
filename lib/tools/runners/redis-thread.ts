import pDefer, { type DeferredPromise } from 'p-defer';
import type { Outcome } from '../../studies/run/job';
import { messageOf } from '../../core/kernel/errors';
import type { Model } from '../../modelling/simulation/model';
import { StrayError } from './errors';
import { ModelThread } from './model-thread';
import { type BatchResult, OVERDUE_MS, type Batch } from './redis-batch';

/** Runs a worker's batches on a thread, so that no event, however long, keeps the worker from renewing its lock. */
export class BatchThread {
  private thread: ModelThread;
  private lastStudy: string | undefined;
  private stopping: DeferredPromise<null> | undefined;

  constructor(
    private readonly model: Model<object>,
    private readonly log: ((message: string) => void) | undefined,
  ) {
    this.thread = new ModelThread(model);
  }

  get ready(): Promise<void> {
    return this.thread.ready;
  }

  /** Gives `null` if it is stopped. It rejects only if the model can no longer be loaded. */
  async run({ study, jobs }: Batch, overdue: (started: number) => void): Promise<BatchResult | null> {
    const { strayError, alive } = this.thread;
    const sameStudy = study === this.lastStudy;
    this.lastStudy = study;
    if (!alive) this.thread = new ModelThread(this.model);
    if (strayError && sameStudy) return resultOf(strayError);
    if (strayError) this.log?.(`The model failed after its last job: ${strayError.message}`);

    const { thread } = this;
    const stopped = (this.stopping = pDefer<null>()).promise;
    if ((await Promise.race([stopped, thread.ready])) === null) return null;
    const outcomes: Outcome[] = [];
    const began = performance.now();
    let kept = jobs.length;
    const timer = setTimeout(() => {
      if (outcomes.length + 1 < kept) overdue((kept = outcomes.length + 1));
    }, OVERDUE_MS);
    try {
      do {
        const outcome = await Promise.race([stopped, thread.run(jobs[outcomes.length])]);
        if (outcome === null) return null;
        outcomes.push(outcome);
      } while (outcomes.length < kept && (thread.alive || thread.strayError));
      return { outcomes, ms: performance.now() - began };
    } catch (error) {
      // The error is told now, and must not be told again with the next batch.
      this.lastStudy = undefined;
      return resultOf(error);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Ends the thread wherever it is. The next batch gets a new one. */
  stop(): Promise<void> {
    this.stopping?.resolve(null);
    return this.thread.stop();
  }
}

function resultOf(error: unknown): BatchResult {
  return { error: messageOf(error), byModel: error instanceof StrayError };
}
