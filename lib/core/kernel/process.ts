import * as check from '../base/check';
import { acting, within } from './context';
import type { Continuation } from './continuation';
import type { Interrupt } from './errors';
import type { Executive, Target } from './executive';
import type { Notice } from './sequencing-set';
import type { Wait } from './wait';

/** `'waiting'` is on a resource, store, signal, condition or process; `'passive'` is for an activation. */
export type ProcessState = 'active' | 'scheduled' | 'passive' | 'waiting' | 'terminated';

/** Options of `new Process`. */
export interface ProcessOptions {
  name?: string;
}

export const enum Phase {
  New,
  Active,
  Parked,
  /** Parked in a call that has already taken effect, so an interrupt waits for the next one. */
  Returning,
  /** Parked, with a notice that will throw into the call. */
  Aborting,
  Ended,
  Failed,
}

export const enum Kill {
  None,
  /** It has been killed, and has not been told yet. */
  Pending,
  /** `Killed` has been thrown and `finally` blocks are running. */
  Unwinding,
}

/** Something that waits for a process to end, and so answers for its error. */
export interface Joiner {
  /** The process that it is a branch of, if it is one of a `race` or an `all`. */
  readonly parent?: Process;
  ended(process: Process): void;
}

/** Something that a process gives back when it ends. Holdings are linked, newest first. */
export interface Holding {
  older: Holding | null;
  newer: Holding | null;
  /** The name of what is held. */
  readonly of: string;
  readonly held: boolean;
  readonly process: Process | undefined;
  /** Gives back all that its process holds, at once. */
  giveBack(): void;
  moveTo(process: Process): void;
}

/** What processes made from functions of one name share. */
export interface Kind {
  readonly name: string;
  count: number;
  turns: number;
}

export class Kinds {
  private readonly byName = new Map<string, Kind>();
  /** Most processes come from the same function as the one before, and checking and naming a function is slow. */
  private lastBody: unknown = this;
  private lastKind: Kind | undefined;

  of(body: { name: string }): Kind {
    return body === this.lastBody ? this.lastKind! : this.find(body);
  }

  private find(body: { name: string }): Kind {
    checkBody('The body of a process', body);
    const name = body.name || 'process';
    let kind = name === this.lastKind?.name ? this.lastKind : this.byName.get(name);
    if (kind === undefined) this.byName.set(name, (kind = { name, count: 0, turns: 0 }));
    this.lastBody = body;
    return (this.lastKind = kind);
  }
}

/** An async function that runs in simulation time. It is passive until it is activated; see also `spawn`. */
export class Process<T = unknown> {
  /** @internal */ readonly executive: Executive;
  /** @internal */ phase = Phase.New;
  /** @internal */ kill = Kill.None;
  /** @internal Its pending notice. */ notice: Notice<Target> | null = null;
  /** @internal Where it goes on from, while it is parked. */ continuation: Continuation | null = null;
  /** @internal The blocking call that has not returned yet. */ call: string | null = null;
  /** @internal */ wait: Wait | null = null;
  /** @internal Those not yet delivered; never empty. */ interrupts: Interrupt[] | null = null;
  /** @internal */ readonly kind: Kind;
  /** @internal */ holdings: Holding | null = null;
  /** @internal */ joiners: Set<Joiner> | null = null;
  /** @internal */ body: ((...args: never[]) => unknown) | null;
  /** @internal */ args: unknown[] | null = null;
  /** @internal The result, or the error. */ outcome: unknown = undefined;
  /** @internal */ readonly id: number;
  /** @internal The name, or the number from which it is made when somebody asks. */ label: string | number;
  /** Carries the result's type; it has no value. */
  declare protected readonly result?: T;

  constructor(body: () => T | PromiseLike<T>, options?: ProcessOptions) {
    const executive = (this.executive = acting('new Process'));
    const kind = (this.kind = executive.kinds.of(body));
    this.body = body;
    this.label = (options === undefined ? undefined : nameIn(options)) ?? ++kind.count;
    this.id = executive.nextProcessId();
    if (executive.observed) executive.emit({ type: 'create' }, this);
  }

  /** By default the function's name and a number, such as `customer#3`. */
  get name(): string {
    return typeof this.label === 'string' ? this.label : `${this.kind.name}#${this.label}`;
  }

  set name(name: string) {
    this.label = check.text('Process: name', name);
  }

  get state(): ProcessState {
    if (this.phase >= Phase.Ended || this.kill !== Kill.None) return 'terminated';
    if (this.phase === Phase.Active) return 'active';
    if (this.wait !== null && !this.wait.served) return this.wait.passive ? 'passive' : 'waiting';
    return this.notice !== null ? 'scheduled' : 'passive';
  }

  /** When it runs next: its notice's time, the clock if it is active, and otherwise `undefined`. */
  get eventTime(): number | undefined {
    const state = this.state;
    if (state === 'active') return this.executive.now;
    return state === 'scheduled' ? this.notice!.time : undefined;
  }

  /** The name. */
  toString(): string {
    return this.name;
  }

  /** The name. */
  toJSON(): string {
    return this.name;
  }
}

function nameIn(options: ProcessOptions): string | undefined {
  check.options('Process', options, ['name']);
  return check.optionalText('Process: name', options.name);
}

/** Checks an argument that must be a process of the running simulation, and returns that simulation. */
export function executiveOf(call: string, process: Process): Executive {
  if (!(process instanceof Process)) {
    acting(call);
    throw check.wrongType(`${call}: process`, 'a Process, from spawn or new Process', process);
  }
  within(process.executive, call);
  return process.executive;
}

export function checkBody(what: string, body: unknown): void {
  if (typeof body === 'object' && check.isThenable(body)) {
    throw new TypeError(`${what} must be a function, but it is a promise. Write spawn(f, x) or () => f(x), not f(x).`);
  }
  check.callable(what, body);
  const tag = (body as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
  if (tag === 'GeneratorFunction' || tag === 'AsyncGeneratorFunction') {
    throw new TypeError(`${what} must be an async function, not a generator. Write await in place of yield.`);
  }
}

/** Oldest first. */
export function holdingsOf(process: Process): Holding[] {
  const holdings: Holding[] = [];
  for (let holding = process.holdings; holding !== null; holding = holding.older) holdings.push(holding);
  return holdings.reverse();
}

/** The process that started `child` as a branch of a `race` or an `all`, while that is undecided. */
export function parentOf(child: Process): Process | undefined {
  for (const { parent } of child.joiners ?? []) if (parent) return parent;
  return undefined;
}

/** Whether `process` is `owner`, or one of its branches at any depth. */
export function actsFor(process: Process | null | undefined, owner: Process): boolean {
  while (process && process !== owner) process = parentOf(process);
  return process === owner;
}
