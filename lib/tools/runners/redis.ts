import { randomUUID } from 'node:crypto';
import type { Queue, QueueEvents } from 'bullmq';
import pDefer, { type DeferredPromise } from 'p-defer';
import type { Job, Outcome } from '../../studies/run/job';
import type { Runner, Session } from '../../studies/run/runner';
import * as check from '../../core/base/check';
import { inputName } from '../../studies/run/provenance';
import { InputCheck } from '../loading/input-check';
import { originOf } from '../loading/load-model';
import { RunnerError, StrayError } from './errors';
import { parseAddress } from './redis-address';
import { KEPT_SECONDS, expiring } from './redis-expiry';
import { type Heartbeat, Link, mismatch } from './redis-link';
import { type BatchResult, BATCH_MS, type Batch } from './redis-batch';

/** Options of `redisRunner` and `redisWorker`. */
export interface RedisOptions {
  /** Such as `redis://:password@host:6379`. */
  url: string;
  /** Receives notes for a person, such as that no worker has been seen yet. */
  log?: (message: string) => void;
}

/** A job whose outcome is awaited. */
interface PendingJob {
  job: Job;
  outcome: DeferredPromise<Outcome>;
  /** How often Redis has lost it. */
  losses: number;
}

/** A worker that has sent no heartbeat for this many seconds is taken to be gone. */
const LONGEST_SILENCE = 5;
const LARGEST_BATCH = 32;
const MOST_LOSSES = 5;
/** The keys of a queue that a study cannot do without, beside those of its batches. */
const NEEDED = ['wait', 'active', 'marker', 'events', 'meta'];
/** BullMQ's own option for this would write a key with no expiry. */
const LIMIT_EVENTS = expiring("redis.call('HSET', KEYS[1], 'opts.maxLenEvents', 1000)");

class RedisSession implements Session {
  private queue: Queue | undefined;
  private events: QueueEvents | undefined;
  private unsent: PendingJob[] = [];
  /** By the id of the batch. It is `stored` once Redis has said so. */
  private readonly underWay = new Map<string, { pending: PendingJob[]; stored: boolean }>();
  private batchSize = 1;
  /** Seconds since each worker that can run the jobs sent a heartbeat. */
  private readonly workers = new Map<string, number>();
  private secondsAlone = 0;
  private refusal: string | undefined;
  private failure: Error | undefined;

  constructor(
    private readonly link: Link,
    private readonly inputs: InputCheck,
    private readonly log: RedisOptions['log'],
  ) {}

  get capacity(): number {
    return Math.max(8, 3 * Math.max(1, this.workers.size) * this.batchSize);
  }

  async open(): Promise<this> {
    const { link, log } = this;
    const hear = (worker: Heartbeat): void => {
      const reason = mismatch(worker, link.identity);
      if (reason === undefined) this.workers.set(worker.id, 0);
      else this.refusal = reason;
    };
    try {
      await link.open({ role: 'experiment', hear, tick: () => this.checkWorkers(), log }, () => this.prepare());
    } catch (error) {
      await this.close();
      throw error;
    }
    link.lost.catch((error: Error) => this.fail(error));
    return this;
  }

  run(job: Job): Promise<Outcome> {
    if (this.failure) return Promise.reject(this.failure);
    const outcome = pDefer<Outcome>();
    this.post([{ job, outcome, losses: 0 }]);
    return outcome.promise;
  }

  close(): Promise<void> {
    const { link, queue, events } = this;
    // A batch that a worker holds cannot be removed. The worker drops it on seeing that the study has left.
    const tidying = [...this.underWay.keys()].map((id) => queue!.remove(id));
    this.underWay.clear();
    this.unsent = [];
    return link.close(tidying, () => [events?.close(), queue?.close()]);
  }

  private async prepare(): Promise<void> {
    const { link } = this;
    this.queue = new link.bullmq.Queue(link.queue, { ...link.settings, skipMetasUpdate: true });
    this.queue.on('error', link.report);
    await link.client.eval(LIMIT_EVENTS, 1, this.queue.keys.meta);
    // By default BullMQ reads from whenever it gets round to asking, by when the first results may have gone by.
    const [latest] = await link.client.xrevrange(this.queue.keys.events, '+', '-', 'COUNT', 1);
    this.events = new link.bullmq.QueueEvents(link.queue, { ...link.settings, lastEventId: latest?.[0] ?? '0-0' });
    this.events.on('error', link.report);
    this.events.on('completed', ({ jobId, returnvalue }) => this.settle(jobId, returnvalue as BatchResult));
    this.events.on('progress', ({ jobId, data }) => this.takeBack(jobId, data as number));
    await Promise.all([this.queue.waitUntilReady(), this.events.waitUntilReady()]);
  }

  /** Waits for the end of this turn of the event loop, in which more jobs may come. */
  private post(pending: PendingJob[]): void {
    if (this.unsent.length === 0 && pending.length > 0) setImmediate(() => this.send());
    this.unsent.push(...pending);
  }

  private send(): void {
    const { link } = this;
    while (this.unsent.length > 0 && !this.failure) {
      const jobId = randomUUID();
      const sent = { pending: this.unsent.splice(0, this.batchSize), stored: false };
      const batch: Batch = { ...link.identity, study: link.id, jobs: sent.pending.map(({ job }) => job) };
      this.underWay.set(jobId, sent);
      this.queue!.add('replications', batch, { jobId }).then(() => (sent.stored = true), link.fail);
    }
  }

  private settle(id: string, answer: BatchResult): void {
    const pending = this.underWay.get(id)?.pending;
    if (pending === undefined) return;
    if ('error' in answer) return this.fail(new (answer.byModel ? StrayError : RunnerError)(answer.error));
    const { outcomes, ms } = answer;
    const changed = this.inputs.firstChanged(
      outcomes.flatMap((outcome) => ('failure' in outcome ? [] : (outcome.inputs ?? []))),
    );
    if (changed) {
      const problem = `Refused the results of a worker that read another version of ${inputName(changed)}.`;
      return this.fail(new RunnerError(`${problem} Restart the workers with the same files.`));
    }
    this.underWay.delete(id);
    this.queue!.remove(id).catch(this.link.report);
    if (outcomes.length > 0) {
      const fitting = Math.floor((BATCH_MS * outcomes.length) / ms);
      this.batchSize = Math.max(1, Math.min(fitting, 2 * this.batchSize, LARGEST_BATCH));
    }
    this.post(pending.splice(outcomes.length));
    pending.forEach(({ outcome }, index) => outcome.resolve(outcomes[index]));
  }

  private takeBack(id: string, started: number): void {
    const pending = this.underWay.get(id)?.pending;
    if (pending === undefined) return;
    this.batchSize = 1;
    this.post(pending.splice(started));
  }

  private fail(error: Error): void {
    this.failure ??= error;
    const pending = [...this.underWay.values()].flatMap((sent) => sent.pending);
    for (const { outcome } of [...pending, ...this.unsent]) outcome.reject(this.failure);
  }

  private checkWorkers(): void {
    for (const [id, age] of this.workers) {
      if (age < LONGEST_SILENCE) this.workers.set(id, age + 1);
      else this.workers.delete(id);
    }
    if (this.workers.size > 0) this.refusal = undefined;
    this.secondsAlone = this.workers.size > 0 ? 0 : this.secondsAlone + 1;
    if (this.secondsAlone >= LONGEST_SILENCE && this.refusal !== undefined) {
      this.fail(new RunnerError(`The workers refuse the jobs: ${this.refusal}. Restart them with the same files.`));
    } else if (this.secondsAlone === 2) {
      this.log?.('Waiting for a worker. Start one with: passivate worker <the same model file> --redis <the same URL>');
    }
    for (const name of [...NEEDED, ...this.underWay.keys()]) {
      this.link.client.expire(this.queue!.toKey(name), KEPT_SECONDS).catch(this.link.report);
    }
    this.poll().catch(this.link.report);
  }

  /** Events are only the quick way to hear of a result: the stream may be trimmed before a slow study has read it. */
  private async poll(): Promise<void> {
    const stored = [...this.underWay].flatMap(([id, sent]) => (sent.stored ? id : []));
    const queued = new Set(await this.queue!.getRanges(['wait', 'active'], 0, -1));
    await Promise.all(stored.filter((id) => !queued.has(id)).map((id) => this.collect(id)));
  }

  private async collect(id: string): Promise<void> {
    const found = await this.queue!.getJob(id);
    const pending = this.underWay.get(id)?.pending;
    if (pending === undefined) return;
    if (found?.returnvalue) return this.settle(id, found.returnvalue as BatchResult);
    if (found?.finishedOn) return this.fail(new RunnerError(`A worker could not run a job: ${found.failedReason}`));
    // It was dropped or expired while this study was silent, or Redis was restarted or flushed.
    for (const each of pending) each.losses++;
    if (pending.some(({ losses }) => losses > MOST_LOSSES)) {
      return this.fail(new RunnerError('Jobs keep going from Redis. Is it being flushed, or evicting keys?'));
    }
    this.underWay.delete(id);
    this.post(pending);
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
    async open({ model }) {
      const link = new Link(options.url, model);
      return new RedisSession(link, new InputCheck(originOf(model, 'redisRunner').file), options.log).open();
    },
  };
}
