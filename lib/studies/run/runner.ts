import * as check from '../../core/base/check';
import { checkSpeed } from '../../core/execution/run';
import type { Model } from '../../modelling/simulation/model';
import type { Simulation } from '../../modelling/simulation/simulation';
import type { Job, Outcome } from './job';
import { replicate } from './replication';
import type { Warning } from './warning';

/** What must be the same for two runs' replications to be mixed. */
export interface Study {
  model: Model<object>;
  settings: Pick<Job, 'seed' | 'antithetic' | 'until' | 'warmUp'>;
  scenarios: object[];
}

/** A runner at work on one experiment. */
export interface Session {
  /** How many jobs to hand over before waiting for one. */
  readonly capacity: number;
  /** Whether somebody is watching the runs, so that a stored result is no substitute for one. */
  readonly watched?: boolean;
  run(job: Job): Promise<Outcome>;
  /** What the runner itself has to say of the results. */
  warnings?(): Warning[];
  /** Drops the jobs under way, whose promises need not settle. */
  close(): Promise<void>;
}

/** Where replications run: `inThread`, or `threadRunner`, `redisRunner` or `resumable` from `passivate/node`. */
export interface Runner {
  readonly kind: string;
  /** @internal */
  open(study: Study): Promise<Session>;
}

/** Options of `inThread`. */
export interface InThreadOptions {
  /** Called with each replication's simulation before it runs, to `trace` or `observe` it. */
  watch?: (sim: Simulation) => void;
  /** Paces each replication; 1 is real time. */
  speed?: number;
}

/** Runs replications one after another in this thread. It is the default, and works in a browser too. */
export function inThread(options: InThreadOptions = {}): Runner {
  check.options('inThread', options, ['watch', 'speed']);
  if (options.watch !== undefined) check.callable('inThread: watch', options.watch);
  if (options.speed !== undefined) checkSpeed(options.speed);
  return {
    kind: 'in-thread',
    open({ model }) {
      const closed = new AbortController();
      const running = { ...options, signal: closed.signal };
      return Promise.resolve({
        capacity: 1,
        watched: options.watch !== undefined || options.speed !== undefined,
        run: (job) => replicate(model, job, running),
        close: () => Promise.resolve(closed.abort()),
      });
    },
  };
}
