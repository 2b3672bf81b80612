import * as check from '../../../core/base/check';
import { shortLived } from '../../../core/base/short-lived';
import type { Answer } from '../../../core/kernel/answer';
import { acting, readOnly } from '../../../core/kernel/context';
import { describe } from '../../../core/kernel/observation';
import type { Process } from '../../../core/kernel/process';
import { asPromise } from '../../../core/kernel/promises';
import type { Timeout, Untimed } from '../../../core/scheduling/conditions';
import type { Named } from '../../statistics/registry';
import { Line, Request } from './line';
import { Registration } from './registration';

/** Waits for a value. Nothing is set aside for it, so there is nothing to revoke. */
class Listen<T> extends Request<T> {
  private heard: T | undefined;

  constructor(
    process: Process,
    line: Line,
    private readonly read: () => T | undefined,
    private readonly accepts: (value: T | undefined) => boolean,
  ) {
    super(process, line, 0);
  }

  override get holdsUp(): boolean {
    return false;
  }

  reserve(): boolean {
    return this.accepts((this.heard = this.read()));
  }

  commit(): T {
    return this.heard as T;
  }
}

function lineFor(type: string, options: Named): Line {
  const executive = acting(`new ${type}`);
  check.options(type, options, ['name']);
  return new Line(new Registration(executive, type, options.name), null);
}

function broadcast(line: Line, type: 'fire' | 'set', value: unknown): void {
  const { executive, label } = line.registration;
  if (executive.observed) executive.emit({ type, on: label, value: describe(value) });
  line.examine();
}

function isDefined(value: unknown): boolean {
  return value !== undefined;
}

/** Something that happens: it wakes those who are waiting at that moment, and is then forgotten. */
export class Signal<T = unknown> {
  readonly name: string | undefined;
  private readonly line: Line;
  private firing: T | undefined = undefined;
  private readonly read = shortLived((): T | undefined => this.firing);

  constructor(options: Named = {}) {
    this.line = lineFor('Signal', options);
    this.name = options.name;
  }

  /** How many processes are waiting. */
  get waiting(): number {
    return this.line.waiters.size;
  }

  /** Wakes all who are waiting now, in order of arrival, with `value` or `true`. The caller goes on. */
  fire(...value: true extends T ? [value?: T] : [value: T]): void;
  fire(value: T = true as T): void {
    this.line.caller('fire');
    this.firing = check.deliverable('fire', 'value', value);
    broadcast(this.line, 'fire', value);
    this.firing = undefined;
  }

  /** The value of the next `fire`. */
  wait(options?: Untimed<Timeout>): Promise<T>;
  wait(options: Timeout): Promise<T | undefined>;
  wait(options?: Timeout): Promise<T | undefined> {
    return asPromise(this.beginWait(options));
  }

  /** @internal */
  beginWait(options?: Timeout): Answer<T | undefined> {
    const request = new Listen(this.line.caller('wait'), this.line, this.read, isDefined);
    return this.line.submit(request, 'wait', check.timeout('wait', options, ['timeout']));
  }
}

/** A value that processes can wait on. Their tests run only when it changes. */
export class State<T> {
  readonly name: string | undefined;
  private readonly line: Line;
  private readonly read = shortLived((): T => this.current);

  constructor(
    private current: T,
    options: Named = {},
  ) {
    this.line = lineFor('State', options);
    this.name = options.name;
  }

  get value(): T {
    return this.current;
  }

  /** Changes the value, and wakes those whose test it passes. Set an object again after changing it in place. */
  set(value: T): void {
    this.line.caller('set');
    if (Object.is(value, this.current) && (typeof value !== 'object' || value === null)) return;
    this.current = value;
    broadcast(this.line, 'set', value);
  }

  /** The first value that passes `test`, at once if the present one does. */
  waitFor(test: (value: T) => boolean, options?: Untimed<Timeout>): Promise<T>;
  waitFor(test: (value: T) => boolean, options: Timeout): Promise<T | undefined>;
  waitFor(test: (value: T) => boolean, options?: Timeout): Promise<T | undefined> {
    return asPromise(this.beginWaitFor(test, options));
  }

  /** @internal */
  beginWaitFor(test: (value: T) => boolean, options?: Timeout): Answer<T | undefined> {
    const process = this.line.caller('waitFor');
    check.callable('waitFor: test', test);
    const accepts = (value: T | undefined): boolean =>
      check.verdict('waitFor: test', readOnly(this.line.registration.executive, test, value as T));
    const request = new Listen(process, this.line, this.read, accepts);
    return this.line.submit(request, 'waitFor', check.timeout('waitFor', options, ['timeout']));
  }
}
