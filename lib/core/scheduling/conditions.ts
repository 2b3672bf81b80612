import * as check from '../base/check';
import { shortLived } from '../base/short-lived';
import type { Answer } from '../kernel/answer';
import { atOnce, intercept } from '../kernel/blocking';
import { acting, readOnly } from '../kernel/context';
import type { Executive } from '../kernel/executive';
import type { Process } from '../kernel/process';
import { asPromise } from '../kernel/promises';
import { Place } from '../kernel/sequencing-set';
import { Wait } from '../kernel/wait';

/** The option that every blocking call that may wait takes. */
export interface Timeout {
  /** Gives up after this long, and the call then gives `undefined`. */
  timeout?: number;
}

/** Options `O` without a timeout: the call cannot give `undefined`. */
export type Untimed<O> = O & { timeout?: undefined };

class Conditions {
  private readonly waits = new Set<ConditionWait>();

  constructor(private readonly executive: Executive) {}

  add(wait: ConditionWait): void {
    this.waits.add(wait);
    this.executive.setConditionTest(this.test);
  }

  delete(wait: ConditionWait): void {
    this.waits.delete(wait);
    if (this.waits.size === 0) this.executive.setConditionTest(null);
  }

  /**
   * Wakes one waiter, next in line, so that its condition still holds when it resumes. Its turn is an event too,
   * after which the others are tested again. What has been promised the next turn goes first.
   */
  private readonly test = shortLived((): void => {
    const executive = this.executive;
    const next = executive.set.first();
    if (next !== undefined && next.time === executive.now && next.place <= Place.Urgent) return;
    for (const wait of this.waits) {
      try {
        if (!holds(executive, wait.test)) continue;
      } catch (error) {
        executive.fail(wait.process, error);
        return;
      }
      this.delete(wait);
      wait.serve(Place.Front);
      return;
    }
  });
}

function holds(executive: Executive, test: () => unknown): boolean {
  return check.verdict('waitUntil: test', readOnly(executive, test, undefined));
}

class ConditionWait extends Wait<true> {
  constructor(
    process: Process,
    readonly test: () => unknown,
  ) {
    super(process);
  }

  get on(): string {
    return this.test.name ? `condition ${this.test.name}` : 'a condition';
  }

  leave(): void {
    this.process.executive.local(Conditions).delete(this);
  }

  commit(): true {
    return true;
  }
}

/**
 * Waits until `test` is true. It is tried now and after every event, and it still holds when the call returns.
 * Every waiter adds to the cost of every event, so with many waiters prefer a `State`.
 */
export function waitUntil(test: () => boolean, options?: Untimed<Timeout>): Promise<true>;
export function waitUntil(test: () => boolean, options: Timeout): Promise<true | undefined>;
export function waitUntil(test: () => boolean, options?: Timeout): Promise<true | undefined> {
  return asPromise(beginWaitUntil(test, options));
}

export function beginWaitUntil(test: () => boolean, options?: Timeout): Answer<true | undefined> {
  const executive = acting('waitUntil');
  check.callable('waitUntil: test', test);
  const timeout = check.timeout('waitUntil', options, ['timeout']);
  const intercepted = intercept(executive, 'waitUntil');
  if (intercepted !== null) return intercepted;
  const process = executive.running!;
  if (holds(executive, test)) return atOnce(process, 'waitUntil', true);
  const wait = new ConditionWait(process, test);
  executive.local(Conditions).add(wait);
  return wait.begin('waitUntil', timeout);
}
