// `race` and `all`: several blocking calls at once, each in a child process.
import * as check from '../../../core/base/check';
import type { Answer } from '../../../core/kernel/answer';
import { atOnce, intercept } from '../../../core/kernel/blocking';
import { acting } from '../../../core/kernel/context';
import { sendKill } from '../../../core/kernel/interruption';
import { type Holding, type Joiner, Phase, Process, checkBody } from '../../../core/kernel/process';
import { asPromise } from '../../../core/kernel/promises';
import { Place } from '../../../core/kernel/sequencing-set';
import { Settlement } from '../../../core/kernel/settlement';
import { Wait } from '../../../core/kernel/wait';
import type { DeadlockSearch } from '../../../core/kernel/blocked';
import { DEADLOCK_SEARCH } from '../servers/deadlocks';
import { lapse } from '../servers/grant';

/** The functions given to `race` or `all`, in an array or by name. */
export type Branches = readonly (() => unknown)[] | [] | Readonly<Record<string, () => unknown>>;

/** The result of one branch. */
export type ResultOf<F> = F extends () => infer R ? Awaited<R> : never;

/** The result of `race`. Testing `key` narrows `value`. */
export type Winner<B> = B extends readonly unknown[]
  ? { [K in keyof B]: { key: K extends `${infer N extends number}` ? N : number; value: ResultOf<B[K]> } }[number]
  : { [K in keyof B]: { key: K; value: ResultOf<B[K]> } }[keyof B];

type Key = string | number;

class Fork extends Wait implements Joiner {
  /** The children that have not ended. */
  readonly children = new Map<Process, Key>();
  private readonly inherited: Holding[] = [];
  private failed = false;

  constructor(
    readonly parent: Process,
    readonly mode: 'race' | 'all',
    private outcome: unknown,
  ) {
    super(parent);
  }

  get on(): string {
    return `${this.mode} of ${[...this.children.keys()].join(', ')}`;
  }

  override awaitedProcesses(): { processes: Process[]; needsAll: boolean } {
    return { processes: [...this.children.keys()], needsAll: this.mode === 'all' };
  }

  override get deadlockSearch(): DeadlockSearch {
    return DEADLOCK_SEARCH;
  }

  /** The children go ahead of all else, as the parent's own calls would have: none may miss a signal. */
  start(branches: [Key, () => unknown][]): void {
    const { executive, name } = this.process;
    const children = branches.map(([key, body]) => {
      const child = new Process(body, { name: `${name}/${key}` });
      child.joiners = new Set([this]);
      this.children.set(child, key);
      return child;
    });
    for (const child of children.reverse()) executive.schedule(child, executive.now, Place.Front);
  }

  ended(child: Process): void {
    const key = this.children.get(child)!;
    this.children.delete(child);
    if (child.phase === Phase.Failed) {
      this.failed = true;
      this.outcome = child.outcome;
    } else {
      this.inherit(child);
      if (this.mode === 'race') this.outcome = { key, value: child.outcome };
      else (this.outcome as Record<Key, unknown>)[key] = child.outcome;
      if (this.mode === 'all' && this.children.size > 0) return;
    }
    // The parent is next in line, behind only the losers' `finally` blocks, and no interrupt can take the result.
    this.serve(Place.Front);
    this.process.phase = Phase.Returning;
    this.settle(this.process, !this.failed);
  }

  leave(): void {
    this.settle(null, false);
  }

  override revoke(): void {
    if (this.failed) this.process.executive.fail(this.process, this.outcome);
  }

  commit(): unknown {
    if (this.failed) throw this.outcome;
    return this.outcome;
  }

  private inherit(child: Process): void {
    while (child.holdings !== null) {
      this.inherited.push(child.holdings);
      child.holdings.moveTo(this.process);
    }
  }

  /** Kills the children that are left. If the call has not happened, the parent keeps no grant from it. */
  private settle(heir: Process | null, succeeded: boolean): void {
    const children = [...this.children.keys()];
    this.children.clear();
    for (const child of children) child.joiners?.delete(this);
    const giveBack = (): void => lapse(succeeded ? [] : this.inherited.splice(0), this.process);
    Settlement.run(this.process.executive, heir, () => children.forEach(sendKill), giveBack);
  }
}

export function isFork(wait: Wait): boolean {
  return wait instanceof Fork;
}

export function beginFork(mode: 'race' | 'all', branches: Branches): Answer<unknown> {
  const executive = acting(mode);
  if (typeof branches !== 'object' || branches === null || check.isThenable(branches)) {
    throw check.wrongType(`${mode}: branches`, 'an array or an object of functions', branches);
  }
  const isArray = Array.isArray(branches);
  const entries = (isArray ? [...branches.entries()] : Object.entries(branches)) as [Key, () => unknown][];
  for (const [key, body] of entries) checkBody(`${mode}: branch ${key}, as in () => hold(1),`, body);
  if (mode === 'race' && entries.length === 0) throw new RangeError('race: branches is empty, so nothing could win');
  const intercepted = intercept(executive, mode);
  if (intercepted !== null) return intercepted;

  const results = isArray ? entries.map(() => undefined) : Object.fromEntries(entries.map(([key]) => [key, undefined]));
  if (entries.length === 0) return atOnce(executive.running!, mode, results);
  const wait = new Fork(executive.running!, mode, results);
  wait.start(entries);
  return wait.begin(mode, Infinity);
}

/**
 * Runs each branch as a child process, and gives the `key` and `value` of the first to end. The others are killed,
 * and what they were waiting for is not taken. The winner's grants pass to the caller.
 */
export function race<B extends Branches>(branches: B): Promise<Winner<B>> {
  return asPromise(beginFork('race', branches)) as Promise<Winner<B>>;
}

/**
 * Runs each branch as a child process, and gives all their results. Their grants pass to the caller. An error, or
 * an interrupt of the caller, kills the rest and releases those grants.
 */
export function all<B extends Branches>(branches: B): Promise<{ -readonly [K in keyof B]: ResultOf<B[K]> }> {
  return asPromise(beginFork('all', branches)) as Promise<{ -readonly [K in keyof B]: ResultOf<B[K]> }>;
}
