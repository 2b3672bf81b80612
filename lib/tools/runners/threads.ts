import { availableParallelism } from 'node:os';
import type { Job, Outcome } from '../../studies/run/job';
import type { Runner, Session } from '../../studies/run/runner';
import * as check from '../../core/base/check';
import type { Model } from '../../modelling/simulation/model';
import { originOf } from '../loading/load-model';
import { ModelThread } from './model-thread';

const MOST_WORKERS = 256;

/** Threads start only when there is a job for them, so a study that is all stored starts none. */
class ThreadSession implements Session {
  /** One job runs on each thread and one is ready to. */
  readonly capacity: number;
  private readonly threads = new Set<ModelThread>();
  private readonly idle: ModelThread[] = [];
  private readonly waiting: (() => void)[] = [];
  private busy = 0;

  constructor(
    private readonly model: Model<object>,
    private readonly workers: number,
  ) {
    this.capacity = 2 * workers;
  }

  async run(job: Job): Promise<Outcome> {
    if (this.busy < this.workers) this.busy++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    // Another thread than the one that made the first run also shows what was decided as the model loaded.
    if (job.repeat && this.threads.values().next().value === this.idle.at(-1)) this.idle.reverse();
    const thread = this.idle.pop() ?? (await this.start());
    const outcome = await thread.run(job);
    if (thread.alive) this.idle.push(thread);
    if (this.waiting.length > 0) this.waiting.shift()!();
    else this.busy--;
    return outcome;
  }

  /** Threads that start together all load before any runs, since code at the top of a file may empty what runs write to. */
  private async start(): Promise<ModelThread> {
    const thread = new ModelThread(this.model);
    this.threads.add(thread);
    await thread.ready;
    await Promise.allSettled([...this.threads].map(({ ready }) => ready));
    return thread;
  }

  async close(): Promise<void> {
    this.waiting.length = 0;
    await Promise.all([...this.threads].map((thread) => thread.stop()));
    for (const { strayError } of this.threads) if (strayError) throw strayError;
  }
}

/** Runs replications on worker threads; by default one for each core. The model must come from `loadModel`. */
export function threadRunner(options: { workers?: number } = {}): Runner {
  check.options('threadRunner', options, ['workers']);
  const workers = check.whole('workers', options.workers ?? Math.min(availableParallelism(), MOST_WORKERS), 1);
  if (workers > MOST_WORKERS) throw check.badNumber('workers', `at most ${MOST_WORKERS}`, workers);
  return {
    kind: 'threads',
    open({ model }) {
      originOf(model, 'threadRunner');
      return Promise.resolve(new ThreadSession(model, workers));
    },
  };
}
