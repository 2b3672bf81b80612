// Every figure of a simulation by its full name.
import type { Executive } from '../../core/kernel/executive';
import { type Entry, Registry } from '../statistics/registry';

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
  if (entry.kind === 'level') return entry.level.figures();
  return entry.kind === 'tally' ? entry.tally.figures() : [['', entry.read()]];
}

function figuresBySlot(entry: Entry): [number, Pairs<number>][] {
  if (entry.kind === 'object') return [];
  if (entry.kind === 'level')
    return entry.level.bySlot().map(([index, stretch]) => [index, entry.level.figures(stretch)]);
  if (entry.kind === 'tally') return entry.tally.bySlot().map(([index, tally]) => [index, tally.figures()]);
  return (entry.bySlot?.() ?? []).map(([index, value]) => [index, [['', value]]]);
}

/** `each` is told of every entry, with its own figures. */
export function metricsOf(
  executive: Executive,
  each?: (name: string, entry: Entry, own: Pairs<number>) => void,
): Record<string, number> {
  const registry = executive.local(Registry);
  const entries = registry.all();
  const metrics: Pairs<number> = [];
  const add = (name: string, { kind }: Entry, figures: Pairs<number>, suffix: string): void => {
    for (const [figure, value] of figures) {
      const whole = figure === '' ? name : `${name}.${figure}`;
      // A level's percentile gives way to anything of the model's own that has its name.
      if (kind === 'level' && figure[0] === 'p' && (registry.has(whole) || (suffix && registry.has(whole + suffix))))
        continue;
      metrics.push([whole + suffix, value]);
    }
  };
  for (const [name, entry] of entries) {
    const own = finite(figuresOf(entry));
    add(name, entry, own, '');
    each?.(name, entry, own);
  }
  for (const [name, entry] of registry.slots ? entries : []) {
    for (const [index, figures] of figuresBySlot(entry).sort(([a], [b]) => a - b))
      add(name, entry, finite(figures), `@${registry.slots!.startOf(index)}`);
  }
  return Object.fromEntries(metrics);
}
