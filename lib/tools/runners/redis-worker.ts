import type { Job as Delivery, Worker } from 'bullmq';
import pDefer from 'p-defer';
import * as check from '../../core/base/check';
import type { AbortSignalLike } from '../../core/execution/run';
import type { Model } from '../../modelling/simulation/model';
import type { RedisOptions } from './redis';
import { type Heartbeat, LEASE_MS, Link, RETRY_MS, mismatch } from './redis-link';
import type { BatchResult, Batch } from './redis-batch';
import { BatchThread } from './redis-thread';

/** No outcomes, so a study that was only slow sends the jobs again. */
const DROPPED: BatchResult = { outcomes: [], ms: 0 };

class RedisWorker {
  private readonly thread: BatchThread;
  private readonly end = pDefer<void>();
  private worker: Worker<Batch, BatchResult> | undefined;
  private running: Delivery<Batch> | undefined;
  private handling: Promise<unknown> | undefined;
  private leaving = false;
  private readonly refused = new Set<string>();
  private lastDropped: string | undefined;

  constructor(
    private readonly link: Link,
    private readonly model: Model<object>,
    private readonly log: RedisOptions['log'],
  ) {
    this.thread = new BatchThread(model, log);
  }

  /** Resolves when `stop` is called, and rejects if the worker cannot go on. */
  async work(): Promise<void> {
    try {
      await Promise.race([this.end.promise, this.link.lost, this.start().then(() => this.end.promise)]);
    } finally {
      this.leaving = true;
      // Paused first, or it would take the batch that it hands back.
      const tidying = [this.worker?.pause(true), this.thread.stop(), this.handling];
      await this.link.close(tidying, () => [this.worker?.close(true)]);
    }
  }

  readonly stop = (): void => this.end.resolve();

  private async start(): Promise<void> {
    const { link, log } = this;
    const tick = (): void => void this.checkOnStudy().catch(link.report);
    await this.thread.ready;
    if (this.leaving) return;
    await link.open({ role: 'worker', hear: this.hear, tick, log }, () => this.prepare());
    log?.(`Ready for jobs of ${this.model.name}.`);
  }

  /** Resolves once Redis has answered a request for a job, which shows that this user may run BullMQ's scripts. */
  private async prepare(): Promise<void> {
    const { link } = this;
    const worker = new link.bullmq.Worker<Batch, BatchResult>(
      link.queue,
      (each) => (this.handling = this.handle(each)),
      {
        ...link.settings,
        autorun: false,
        lockDuration: LEASE_MS,
        // A lock then outlasts as long an outage as a study's lease does.
        lockRenewTime: 1000,
        stalledInterval: 1000,
        maxStalledCount: 5,
        runRetryDelay: RETRY_MS,
      },
    );
    this.worker = worker;
    worker.on('error', link.report);
    // Nobody may be left to collect it.
    worker.on('completed', (delivery, answer) => void (answer === DROPPED && delivery.remove().catch(link.report)));
    // Redis would refuse the answer, and the batch is another worker's by now.
    worker.on(
      'lockRenewalFailed',
      (ids) => void (this.running && ids.includes(this.running.id!) && this.thread.stop()),
    );
    await worker.waitUntilReady();
    await new Promise<unknown>((resolve) => {
      worker.once('drained', () => resolve(null)).once('active', resolve);
      worker.run().catch(link.fail);
    });
  }

  private readonly hear = (experiment: Heartbeat): void => {
    const reason = mismatch(this.link.identity, experiment);
    if (reason === undefined || this.refused.has(experiment.id)) return;
    this.refused.add(experiment.id);
    this.log?.(`Refused the jobs of an experiment: ${reason}.`);
  };

  private async handle(delivery: Delivery<Batch>): Promise<BatchResult> {
    const { link } = this;
    // A batch that has expired is an empty one, if another study has kept its place in the queue alive.
    if (delivery.data.study === undefined) return DROPPED;
    const reason = mismatch(link.identity, delivery.data);
    if (reason !== undefined) throw new Error(`refused, because ${reason}`);
    try {
      const answer = await this.answer(delivery);
      if (!this.leaving) return answer;
    } catch (error) {
      // The fault is this worker's, and not the job's.
      this.end.reject(error);
      await this.worker!.pause(true);
    }
    // If Redis cannot be told, the lock runs out, to the same effect.
    await delivery.moveToWait(delivery.token).catch(() => undefined);
    throw new link.bullmq.WaitingError();
  }

  private async answer(delivery: Delivery<Batch>): Promise<BatchResult> {
    const { link } = this;
    if (!(await this.isWanted(delivery.data)) || this.leaving) return DROPPED;
    this.running = delivery;
    try {
      const overdue = (started: number): void => void delivery.updateProgress(started).catch(link.report);
      return (await this.thread.run(delivery.data, overdue)) ?? DROPPED;
    } finally {
      this.running = undefined;
    }
  }

  private async checkOnStudy(): Promise<void> {
    const { running } = this;
    if (running && !(await this.isWanted(running.data)) && running === this.running) await this.thread.stop();
  }

  private async isWanted({ study }: Batch): Promise<boolean> {
    const there = await this.link.isThere(study).catch((error: unknown) => {
      this.link.fail(error);
      return this.link.lost;
    });
    if (there) return true;
    if (study !== this.lastDropped) this.log?.('Dropped the jobs of an experiment that has gone.');
    this.lastDropped = study;
    return false;
  }
}

/**
 * Runs the jobs of `redisRunner` for one model, from `loadModel`, one at a time until `signal` aborts. A job is
 * data only: a worker runs no code but this model, and refuses a job made for other source or another version.
 * The model runs on a thread that loads its file again, so this rejects if that file has changed by then.
 */
export async function redisWorker(
  model: Model<object>,
  options: RedisOptions & { signal?: AbortSignalLike },
): Promise<void> {
  check.options('redisWorker', options, ['url', 'log', 'signal']);
  const { url, log, signal } = options;
  const worker = new RedisWorker(new Link(url, model), model, log);
  if (signal?.aborted) worker.stop();
  signal?.addEventListener('abort', worker.stop);
  try {
    await worker.work();
  } finally {
    signal?.removeEventListener('abort', worker.stop);
  }
}
