import * as check from '../../core/base/check';
import { acting, context } from '../../core/kernel/context';
import type { Executive } from '../../core/kernel/executive';
import { PERCENTILES } from './registry';
import type { Cell } from './sketch';

/**
 * The simulation that a new collector belongs to. One that needs no clock and has no name may stand
 * alone, outside every simulation.
 */
export function ownerOf(type: string, name: string | undefined): Executive | null {
  if (check.optionalText(`${type}: name`, name) === undefined) return context.executive;
  return acting(`new ${type} with a name`);
}

/** The time that an observation belongs to. What is not an object is ignored, as when `forEach` passes an index. */
export function timeOf(call: string, options: unknown, owner: Executive): number {
  if (typeof options !== 'object') return owner.now;
  check.options(call, options, ['at']);
  return check.finite(`${call}: at`, (options as { at: number }).at);
}

/** What an entry reports, by the last parts of the names, and the cells that any percentiles are from. */
export type Figures = [pairs: [name: string, value: number][], cells?: Cell[]];

/** Those of the whole run, and of each slot by its index. */
export type AllFigures = [whole: Figures, slots: [number, Figures][]];

/** The figures `names` of a tally or a level, and then its percentiles. */
export function figuresOf<K extends string>(
  source: Record<K, number>,
  names: readonly K[],
  cells: Cell[],
  quantile: (p: number) => number,
): Figures {
  const pairs = names.map((name): [string, number] => [name, source[name]]);
  for (const p of PERCENTILES) pairs.push([`p${p}`, quantile(p / 100)]);
  return [pairs, cells];
}
