import { leadWithUsersLine } from '../../core/kernel/errors';
import type { Failure, Job } from './job';

/** What `experiment` rejects with when the model fails in one replication. */
export class ReplicationError extends Error {
  override name = 'ReplicationError';
  /** The scenario's name. */
  readonly scenario: string;
  /** With `seed`, `replication` and `antithetic`, all that is needed to repeat the failure. */
  readonly parameters: object;
  readonly seed: number | string;
  readonly replication: number;
  readonly antithetic: boolean;
  /** The name of the process at fault, if one was. */
  readonly process: string | undefined;
  readonly time: number | undefined;
  /** The stack of the model's own error. */
  readonly modelStack: string | undefined;

  /** @internal */
  constructor(scenario: string, job: Job, failure: Failure) {
    const which = `Replication ${job.replication}${job.antithetic ? ' (antithetic)' : ''}`;
    super(
      `${failure.site === undefined ? '' : `${failure.site}: `}${which} of scenario "${scenario}" failed. ${failure.message}`,
    );
    this.scenario = scenario;
    this.parameters = job.parameters;
    this.seed = job.seed;
    this.replication = job.replication;
    this.antithetic = job.antithetic;
    this.process = failure.process;
    this.time = failure.time;
    this.modelStack = failure.stack;
    Object.defineProperty(this, 'modelStack', { enumerable: false });
    leadWithUsersLine(this, failure.site ? `at ${failure.site}` : failure.stack);
  }
}

export function abortError(what: string): Error {
  return Object.assign(new Error(`${what} was aborted.`), { name: 'AbortError' });
}
