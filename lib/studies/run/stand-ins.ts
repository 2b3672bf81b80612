// A run that the library makes for its own ends, such as a repeat, must print nothing, and may have to be shown
// another date. The globals are replaced only while one is under way, and only its own code sees any difference.
import { context } from '../../core/kernel/context';
import type { Executive } from '../../core/kernel/executive';

/** @internal What some code is shown, and what it has looked at. */
export interface Disguise {
  /** Whether the code that is running now is meant. */
  applies(): boolean;
  /** What it is given in place of the real date, in milliseconds, and of the real `Math.random`. */
  date?: (real: number) => number;
  random?: (real: number) => number;
  sawRandom?: boolean;
  sawDate?: boolean;
}

type Method = (...args: unknown[]) => unknown;

const PRINTERS = 'log info warn error debug trace dir dirxml table count group groupCollapsed groupEnd timeEnd timeLog';

const disguises = new Set<Disguise>();
let restorers: (() => void)[] = [];

function current(): Disguise | undefined {
  for (const disguise of disguises) if (disguise.applies()) return disguise;
  return undefined;
}

function replace<T>(owner: object | undefined, key: string, make: (real: T) => T): void {
  const real = (owner as Record<string, T> | undefined)?.[key];
  if (owner === undefined || real === undefined) return;
  const standIn = make(real);
  const wasOwn = Object.hasOwn(owner, key);
  Reflect.set(owner, key, standIn);
  restorers.push(() => {
    if (Reflect.get(owner, key) !== standIn) return;
    if (wasOwn) Reflect.set(owner, key, real);
    else Reflect.deleteProperty(owner, key);
  });
}

function mute(owner: object | undefined, key: string, instead: Method): void {
  replace<Method>(
    owner,
    key,
    (real) =>
      new Proxy(real, { apply: (_, self, args: unknown[]) => (current() ? instead(...args) : real.apply(self, args)) }),
  );
}

function install(): void {
  for (const printer of PRINTERS.split(' ')) mute(console, printer, () => undefined);
  const { process } = globalThis as { process?: { stdout?: object; stderr?: object } };
  for (const output of [process?.stdout, process?.stderr]) {
    mute(output, 'write', (...args) => {
      if (typeof args.at(-1) === 'function') queueMicrotask(args.at(-1) as () => void);
      return true;
    });
  }
  replace<() => number>(Math, 'random', (real) => () => {
    const disguise = current();
    if (disguise) disguise.sawRandom = true;
    return disguise?.random ? disguise.random(real()) : real();
  });
  replace<() => number>(Date, 'now', (real) => () => {
    const disguise = current();
    if (disguise) disguise.sawDate = true;
    return disguise?.date ? disguise.date(real()) : real();
  });
  replace<DateConstructor>(globalThis, 'Date', (Real) => {
    const standIn: DateConstructor = new Proxy(Real, {
      apply: () => new Real(Real.now()).toString(),
      construct: (_, args, target) =>
        Reflect.construct(Real, args.length > 0 ? args : [Real.now()], target === standIn ? Real : target) as Date,
    });
    return standIn;
  });
  replace(Date.prototype, 'constructor', () => Date);
}

/** @internal Puts a disguise on, and gives the function that takes it off. */
export function wear(disguise: Disguise): () => void {
  if (disguises.size === 0) install();
  disguises.add(disguise);
  return () => {
    if (!disguises.delete(disguise) || disguises.size > 0) return;
    for (const restore of restorers.reverse()) restore();
    restorers = [];
  };
}

/** @internal */
export function isRunning(executive: Executive): boolean {
  return (context.executive ?? context.reader) === executive;
}

/** @internal Runs a simulation that has been run before, without what it prints. */
export function quietly<T>(executive: Executive, run: () => Promise<T>): Promise<T> {
  const takeOff = wear({ applies: () => isRunning(executive) });
  return run().finally(takeOff);
}
