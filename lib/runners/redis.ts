import { randomUUID } from 'node:crypto';
import pDefer, { type DeferredPromise } from 'p-defer';
import type { Job, Outcome } from '../experiment/replication';
import type { Runner, Session } from '../experiment/runner';
import * as check from '../kernel/check';
import { RunnerError } from './errors';
import { parseAddress } from './redis-address';
import { GREETING_MS, Link, mismatch } from './redis-link';

/** Options of `redisRunner` and `redisWorker`. */
export interface RedisOptions {
  /** Such as `redis://:password@host:6379`. */
  url: string;
  /** Receives notes for a person, such as that no worker has been seen yet. */
  log?: (message: string) => void;
}

/** A worker that has not greeted for this many seconds is taken to be gone. */
const PATIENCE = 5;

class RedisSession implements Session {
  private queue!: import('bullmq').Queue;
  private events!: import('bullmq').QueueEvents;
  private readonly underWay = new Map<string, DeferredPromise<Outcome>>();
  /** Seconds since each worker that can run the jobs has greeted. */
  private readonly workers = new Map<string, number>();
  private secondsAlone = 0;
  private refusal: string | undefined;
  private failure: Error | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly link: Link,
    private readonly log: RedisOptions['log'],
  ) {}

  get capacity(): number {
    return Math.max(8, 3 * this.workers.size);
  }

  async open(): Promise<this> {
    const link = this.link;
    await link.open('experiment', (worker) => {
      const reason = mismatch(worker, link.edition);
      if (reason === undefined) this.workers.set(worker.id, 0);
      else this.refusal = reason;
    });
    link.lost.catch((error: Error) => this.fail(error));
    this.queue = new link.bullmq.Queue(link.queue, { connection: link.client, streams: { events: { maxLen: 1000 } } });
    this.events = new link.bullmq.QueueEvents(link.queue, { connection: link.client });
    // The link reports an outage once it has lasted.
    this.queue.on('error', () => undefined);
    this.events.on('error', () => undefined);
    this.events.on('completed', ({ jobId, returnvalue }) => this.settle(jobId, returnvalue));
    this.timer = setInterval(() => this.lookAround(), GREETING_MS);
    return this;
  }

  run(job: Job): Promise<Outcome> {
    if (this.failure) return Promise.reject(this.failure);
    const jobId = randomUUID();
    const outcome = pDefer<Outcome>();
    this.underWay.set(jobId, outcome);
    // The age clears up after an experiment that was killed.
    const keep = { age: 3600 };
    this.queue
      .add('replication', { ...this.link.edition, job }, { jobId, removeOnComplete: keep, removeOnFail: keep })
      .catch((error: unknown) => this.fail(this.link.failure('Cannot add a job to', error)));
    return outcome.promise;
  }

  close(): Promise<void> {
    clearInterval(this.timer);
    const removals = [...this.underWay.keys()].map((id) => this.queue.remove(id));
    this.underWay.clear();
    const closed = [this.events.close(), Promise.allSettled(removals).then(() => this.queue.close())];
    return this.link.closeAfter(Promise.all(closed));
  }

  private settle(jobId: string, outcome: unknown): void {
    if (!this.underWay.has(jobId)) return;
    this.underWay.get(jobId)!.resolve(outcome as Outcome);
    this.underWay.delete(jobId);
    this.queue.remove(jobId).catch(() => undefined);
  }

  private fail(error: Error): void {
    this.failure ??= error;
    for (const { reject } of this.underWay.values()) reject(this.failure);
  }

  private lookAround(): void {
    for (const [id, age] of this.workers) {
      if (age < PATIENCE) this.workers.set(id, age + 1);
      else this.workers.delete(id);
    }
    if (this.workers.size > 0) this.refusal = undefined;
    this.secondsAlone = this.workers.size > 0 ? 0 : this.secondsAlone + 1;
    if (this.secondsAlone >= PATIENCE && this.refusal !== undefined) {
      this.fail(new RunnerError(`The workers refuse the jobs: ${this.refusal}. Restart them with the same files.`));
    } else if (this.secondsAlone === 2) {
      this.log?.('Waiting for a worker. Start one with: passivate worker <the same model file> --redis <the same URL>');
    }
    // Events are only the quick way to hear of a result: one can be missed over a reconnection.
    for (const id of this.underWay.keys()) this.poll(id).catch(() => undefined);
  }

  private async poll(id: string): Promise<void> {
    const job = await this.queue.getJob(id);
    if (!this.underWay.has(id)) return;
    if (job === undefined) this.fail(new RunnerError('A job has gone from Redis, which was restarted or flushed.'));
    else if (job.returnvalue) this.settle(id, job.returnvalue);
    else if (job.finishedOn) this.fail(new RunnerError(`A worker could not run a job: ${job.failedReason}`));
  }
}

/**
 * Runs replications on any number of machines, each with a `passivate worker` or a `redisWorker`. It needs the
 * packages bullmq and ioredis, and a model from `loadModel`.
 */
export function redisRunner(options: RedisOptions): Runner {
  check.options('redisRunner', options, ['url', 'log']);
  parseAddress(options.url);
  return {
    kind: 'redis',
    open: async ({ model }) => new RedisSession(new Link(options.url, model), options.log).open(),
  };
}
