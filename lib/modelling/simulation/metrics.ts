// Every figure of a simulation by its full name.
import type { Executive } from '../../core/kernel/executive';
import type { AllFigures } from '../statistics/collector';
import { type Entry, LEVEL_FIGURES, Registry } from '../statistics/registry';

export type Pairs<T> = [string, T][];

/** JSON has no NaN, no infinity and no negative zero. */
export function finite(pairs: Pairs<number>): Record<string, number> {
  return Object.fromEntries(
    pairs.filter(([, value]) => Number.isFinite(value)).map(([key, value]) => [key, value + 0]),
  );
}

/** A metric may be called `constructor`, so a record is asked only for what is its own. */
export function ownValue<T>(record: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(record, name) ? record[name] : undefined;
}

export type Reading = [name: string, entry: Entry, ...AllFigures];

export function readingsOf(registry: Registry): Reading[] {
  return registry.all().map(([name, entry]) => {
    if (entry.kind === 'object') return [name, entry, [[]], []];
    if (entry.kind === 'level') return [name, entry, ...entry.level.figures()];
    if (entry.kind === 'tally') return [name, entry, ...entry.tally.figures()];
    // An only figure has just the name of its entry.
    return [
      name,
      entry,
      [[['', entry.read()]]],
      ((registry.slots && entry.bySlot?.()) || []).map(([i, x]) => [i, [[['', x]]]]),
    ];
  });
}

/** The names of the metrics of an entry's figures, over the whole run or in the slot with that index. */
export type Naming = (name: string, pairs: Pairs<number>, slot?: number) => string[];

export function namingIn(registry: Registry): Naming {
  return (name, pairs, slot) => {
    const suffix = slot === undefined ? '' : '@' + registry.slots!.startOf(slot);
    return pairs.map(([figure]) => name + (figure && '.') + figure + suffix);
  };
}

/** Calls `visit` with each metric in order, even one that has no finite value. */
export function eachMetric(
  taken: Pick<Registry, 'has'>,
  readings: Reading[],
  naming: Naming,
  visit: (name: string, value: number) => void,
): void {
  const add = (name: string, entry: Entry, pairs: Pairs<number>, slot?: number): void =>
    naming(name, pairs, slot).forEach((metric, i) => {
      // A level's percentile gives way to anything of the model's own that has its name.
      if (
        entry.kind === 'level' &&
        i >= LEVEL_FIGURES.length &&
        (taken.has(naming(name, pairs)[i]) || taken.has(metric))
      )
        return;
      visit(metric, pairs[i][1]);
    });
  for (const [name, entry, [pairs]] of readings) add(name, entry, pairs);
  for (const [name, entry, , slots] of readings)
    for (const [index, [pairs]] of [...slots].sort(([a], [b]) => a - b)) add(name, entry, pairs, index);
}

export function metricsOf(
  executive: Executive,
  readings = readingsOf(executive.local(Registry)),
  naming = namingIn(executive.local(Registry)),
): Record<string, number> {
  // It has no prototype while it is filled, since a metric may be called `__proto__`.
  const metrics = Object.create(null) as Record<string, number>;
  // Asking the registry is slow, and few models have a name that a percentile could give way to.
  const taken = readings.some(([name]) => /\.p\d/.test(name)) ? executive.local(Registry) : new Set<string>();
  eachMetric(taken, readings, naming, (name, value) => {
    if (Number.isFinite(value)) metrics[name] = value + 0;
  });
  return Object.setPrototypeOf(metrics, Object.prototype) as typeof metrics;
}
