import * as check from '../../core/base/check';
import { acting, context } from '../../core/kernel/context';
import type { Executive } from '../../core/kernel/executive';
import { PERCENTILES } from './registry';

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

export type Figures = [name: string, value: number][];

/** The figures `names` of a tally or a level, and then its percentiles. */
export function figuresOf<K extends string>(
  source: Record<K, number>,
  names: readonly K[],
  quantile: (p: number) => number,
): Figures {
  return [
    ...names.map((name): Figures[0] => [name, source[name]]),
    ...PERCENTILES.map((p): Figures[0] => [`p${p}`, quantile(p / 100)]),
  ];
}
