// Every figure of a simulation by its full name.
import type { Executive } from '../../core/kernel/executive';
import { type Entry, LEVEL_FIGURES, PERCENTILES, Registry, TALLY_FIGURES } from '../statistics/registry';

export type Pairs<T> = [string, T][];

/** JSON has no NaN, no infinity and no negative zero. */
export function finite(pairs: Pairs<number>): Pairs<number> {
  return pairs.filter(([, value]) => Number.isFinite(value)).map(([key, value]) => [key, value + 0]);
}

/** A metric may be called `constructor`, so a record is asked only for what is its own. */
export function ownValue<T>(record: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(record, name) ? record[name] : undefined;
}

/** An entry's figures, by the last part of their names, which is empty if it has only one. */
function figuresOf(entry: Entry): Pairs<number> {
  if (entry.kind === 'object') return [];
  if (entry.kind === 'level') return LEVEL_FIGURES.map((figure) => [figure, entry.level[figure]]);
  if (entry.kind !== 'tally') return [['', entry.read()]];
  const quantiles = entry.tally.quantiles(PERCENTILES.map((p) => p / 100));
  return [
    ...TALLY_FIGURES.map((figure): [string, number] => [figure, entry.tally[figure]]),
    ...PERCENTILES.map((p, i): [string, number] => [`p${p}`, quantiles[i]]),
  ];
}

function figuresBySlot(entry: Entry): [number, Pairs<number>][] {
  if (entry.kind === 'object') return [];
  if (entry.kind === 'tally')
    return entry.tally.bySlot().map(([index, tally]) => [index, figuresOf({ kind: 'tally', tally })]);
  if (entry.kind !== 'level') return (entry.bySlot?.() ?? []).map(([index, value]) => [index, [['', value]]]);
  return entry.level
    .bySlot()
    .map(([index, { area, duration, min, max }]) => [index, Object.entries({ mean: area / duration, area, min, max })]);
}

/** `each` is told of every entry, with its own figures. */
export function metricsOf(
  executive: Executive,
  each?: (name: string, entry: Entry, own: Pairs<number>) => void,
): Record<string, number> {
  const registry = executive.local(Registry);
  const entries = registry.all();
  const metrics: Pairs<number> = [];
  const add = (name: string, figures: Pairs<number>, suffix: string): void => {
    for (const [figure, value] of figures) metrics.push([(figure === '' ? name : `${name}.${figure}`) + suffix, value]);
  };
  for (const [name, entry] of entries) {
    const own = finite(figuresOf(entry));
    add(name, own, '');
    each?.(name, entry, own);
  }
  for (const [name, entry] of registry.slots ? entries : []) {
    for (const [index, figures] of figuresBySlot(entry).sort(([a], [b]) => a - b))
      add(name, finite(figures), `@${registry.slots!.startOf(index)}`);
  }
  return Object.fromEntries(metrics);
}
