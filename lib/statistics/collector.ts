import * as check from '../base/check';
import { acting, context } from '../kernel/context';
import type { Executive } from '../kernel/executive';

/**
 * @internal The simulation that a new collector belongs to. One that needs no clock and has no name may stand
 * alone, outside every simulation.
 */
export function ownerOf(type: string, name: string | undefined): Executive | null {
  if (check.optionalText(`${type}: name`, name) === undefined) return context.executive;
  return acting(`new ${type} with a name`);
}
