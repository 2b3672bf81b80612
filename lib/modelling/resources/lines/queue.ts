import * as check from '../../../core/base/check';
import type { Entry } from '../../../core/base/linked-list';
import { type Order, OrderedList } from '../../../core/base/ordered-list';
import type { Answer } from '../../../core/kernel/answer';
import { intercept } from '../../../core/kernel/blocking';
import { acting, within } from '../../../core/kernel/context';
import { describe } from '../../../core/kernel/observation';
import type { Process } from '../../../core/kernel/process';
import { asPromise } from '../../../core/kernel/promises';
import { Wait } from '../../../core/kernel/wait';
import type { Level } from '../../statistics/level';
import type { Named } from '../../statistics/registry';
import type { Tally } from '../../statistics/tally';
import { checkOrder } from './order';
import { Registration } from './registration';

/** Options of `new Queue`. */
export interface QueueOptions<T> extends Named {
  /** Which entity is first. Default `'fifo'`. */
  order?: Order<T>;
}

interface Member<T> {
  readonly entity: T;
  readonly since: number;
}

/** An ordered set of entities, by default processes, with statistics. Nothing about it blocks; see `wait`. */
export class Queue<T = Process> implements Iterable<T> {
  readonly name: string | undefined;
  /** `length` over time, and in `wait` the time spent by each entity that has left. */
  readonly stats: { readonly length: Level; readonly wait: Tally };
  /** @internal */
  readonly registration: Registration;
  private readonly members: OrderedList<Member<T>>;
  /** Equal values, such as two arrival times, are separate members. */
  private readonly entries = new Map<T, Entry<Member<T>> | Set<Entry<Member<T>>>>();

  constructor(options: QueueOptions<T> = {}) {
    const executive = acting('new Queue');
    check.options('Queue', options, ['name', 'order']);
    const order = checkOrder('Queue', options.order, () => this.registration);
    this.members = new OrderedList(typeof order === 'function' ? (a, b) => order(a.entity, b.entity) : order);
    this.registration = new Registration(executive, 'Queue', options.name, {
      kind: 'queue',
      state: () => ({ length: this.length }),
      sets: () => ({ '': [...this].map(describe) }),
    });
    this.name = options.name;
    this.stats = { length: this.registration.level('length'), wait: this.registration.tally('wait') };
  }

  get length(): number {
    return this.members.size;
  }

  /** The entity that `shift` would give. */
  get first(): T | undefined {
    return this.members.first?.value.entity;
  }

  has(entity: T): boolean {
    return this.entries.has(entity);
  }

  /** Adds an entity in its place. One that is added twice is in the queue twice. */
  add(entity: T): void {
    const executive = this.registration.executive;
    within(executive, 'Queue.add');
    if (entity === undefined) throw check.wrongType('Queue.add: entity', 'a value', entity);
    const entry = this.members.add({ entity, since: executive.now });
    const others = this.entries.get(entity);
    if (others instanceof Set) others.add(entry);
    else this.entries.set(entity, others === undefined ? entry : new Set([others, entry]));
    this.changed('put', entity);
  }

  /** Takes out the first entity. */
  shift(): T | undefined {
    within(this.registration.executive, 'Queue.shift');
    return this.members.first === null ? undefined : this.takeOut(this.members.first);
  }

  /** Takes out `entity`, and says whether it was there. */
  remove(entity: T): boolean {
    within(this.registration.executive, 'Queue.remove');
    const found = this.entries.get(entity);
    if (found !== undefined) this.takeOut(found instanceof Set ? found.values().next().value! : found);
    return found !== undefined;
  }

  /** The entities as they are now, first to last. The queue may be changed during the loop. */
  [Symbol.iterator](): IterableIterator<T> {
    return this.members
      .values()
      .map((member) => member.entity)
      .values();
  }

  private takeOut(entry: Entry<Member<T>>): T {
    const { entity, since } = entry.value;
    const found = this.entries.get(entity);
    if (found instanceof Set && found.size > 1) found.delete(entry);
    else this.entries.delete(entity);
    this.members.remove(entry);
    this.stats.wait.addWait(this.registration.executive.now - since, since);
    this.changed('get', entity);
    return entity;
  }

  private changed(type: 'put' | 'get', entity: T): void {
    const { executive, label } = this.registration;
    this.stats.length.record(this.length);
    if (executive.observed) executive.emit({ type, on: label, amount: 1, level: this.length }, undefined, entity);
  }
}

class QueueWait extends Wait<void> {
  constructor(
    process: Process,
    private readonly queue: Queue<Process>,
  ) {
    super(process);
  }

  get on(): string {
    return this.queue.registration.label;
  }

  override get passive(): boolean {
    return true;
  }

  override get shown(): boolean {
    return this.queue.has(this.process);
  }

  leave(): void {
    this.queue.remove(this.process);
  }

  commit(): void {}
}

/**
 * Joins `queue` and passivates. Whoever activates the process takes it out; an interrupt or a kill does so by
 * itself. A process that is in the queue already keeps its place.
 */
export function wait<T>(queue: Queue<T> & (Process<never> extends T ? unknown : never)): Promise<void> {
  return asPromise(beginWait(queue));
}

export function beginWait<T>(queue: Queue<T>): Answer<void> {
  const executive = acting('wait');
  if (!(queue instanceof Queue)) throw check.wrongType('wait: queue', 'a Queue', queue);
  within(queue.registration.executive, 'wait');
  const intercepted = intercept(executive, 'wait');
  if (intercepted !== null) return intercepted;
  const process = executive.running!;
  const processes = queue as unknown as Queue<Process>;
  if (!processes.has(process)) processes.add(process);
  return new QueueWait(process, processes).begin('wait', Infinity);
}
