import { join } from 'node:path';
import pDefer, { type DeferredPromise } from 'p-defer';
import type { Job, Outcome } from '../../studies/run/job';
import type { SimulationOptions } from '../../core/kernel/settings';
import { type Model, settingsOf } from '../../modelling/simulation/model';
import { RunnerError, StrayError } from './errors';
import { type Origin, originOf } from '../loading/load-model';
import { type Ending, Thread } from './thread';

/** What a thread is told to load. */
export type Assignment = Pick<Origin, 'file' | 'compile' | 'fingerprint'> & { settings: SimulationOptions };

export type Reply = { ready: true } | { refusal: string } | { outcome: Outcome };

/** A thread that loads a model's file for itself, and runs its jobs one at a time. */
export class ModelThread {
  /** False once the thread has ended, for whatever reason. A new one is needed then. */
  alive = true;
  /** What went wrong while no job was under way. */
  strayError: Error | undefined;
  private readonly thread: Thread<Job, Reply>;
  private readonly loaded = pDefer<void>();
  /** Resolves when the model has loaded. It rejects with a `RunnerError` if the files are no longer the model's. */
  readonly ready = this.loaded.promise;
  private underWay: { job: Job; outcome: DeferredPromise<Outcome> } | null = null;

  constructor(model: Model<object>) {
    const { file, compile, fingerprint } = originOf(model, 'A worker');
    const assignment: Assignment = { file, compile, fingerprint, settings: settingsOf(model) };
    this.thread = new Thread(join(__dirname, 'thread-worker.js'), assignment, this.hear, this.ended);
    this.ready.catch(() => undefined);
  }

  /** A model that ends the thread has failed in that job, so this rejects only if the thread is at fault. */
  async run(job: Job): Promise<Outcome> {
    await this.ready;
    if (this.strayError) throw this.strayError;
    this.underWay = { job, outcome: pDefer() };
    this.thread.send(job);
    return this.underWay.outcome.promise;
  }

  /** Ends the thread at once. The promise of a job that is under way never settles. */
  stop(): Promise<void> {
    this.alive = false;
    return this.thread.stop();
  }

  private readonly hear = (reply: Reply): void => {
    if ('ready' in reply) return this.loaded.resolve();
    if ('refusal' in reply) {
      this.loaded.reject(new RunnerError(`A worker thread could not start: ${reply.refusal}`));
      return void this.stop();
    }
    this.underWay!.outcome.resolve(reply.outcome);
    this.underWay = null;
  };

  private readonly ended = ({ message, stack, byModel }: Ending): void => {
    this.alive = false;
    const where = this.underWay ? ` in replication ${this.underWay.job.replication}` : '';
    const error = byModel ? new StrayError(message) : new RunnerError(`A worker thread failed${where}: ${message}`);
    this.loaded.reject(error);
    if (this.underWay === null) this.strayError = error;
    else if (!byModel) this.underWay.outcome.reject(error);
    else this.underWay.outcome.resolve({ failure: { message, stack, process: undefined, time: undefined } });
  };
}
