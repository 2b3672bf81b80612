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

/** @internal */
export function abortError(what: string): Error {
  return Object.assign(new Error(`${what} was aborted.`), { name: 'AbortError' });
}

/** @internal */
export function unknownMetric(metric: string, known: Iterable<string>): RangeError {
  const names = [...new Set(known)];
  const count = metric.replace(/(\.pooled)?\.(mean|p\d\d)(@[^@]*)?$/, '.count$3');
  if (names.includes(count))
    return new RangeError(`The model gave no metric "${metric}", because it had no observations.`);
  const near = names.filter((name) => name.toLowerCase().includes(metric.toLowerCase()));
  const guess = near.find((name) => name.endsWith(`${metric}.mean`)) ?? near[0];
  const listed = names.filter((name) => !/@|\.pooled\.p\d\d$/.test(name));
  const list =
    names.length === 0 ? 'It has none: give its resources and collectors names.' : `It has ${listed.join(', ')}.`;
  return new RangeError(`The model gave no metric "${metric}". ${guess ? `Did you mean "${guess}"? ` : ''}${list}`);
}
