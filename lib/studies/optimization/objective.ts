// What is to be made least or greatest: a metric, or a figure that follows from the parameters.
import * as check from '../../core/base/check';
import type { Model } from '../../modelling/simulation/model';
import type { Space } from './space';
import { sumOf, addendsOf } from './sum';

/** A metric, turned and shifted so that less is better: `sign * (value - bound)`. An objective has a bound of 0. */
export interface Measure {
  metric: string;
  sign: 1 | -1;
  bound: number;
}

/** It has either a measure or a formula. */
export interface Objective {
  direction: 'minimize' | 'maximize';
  sign: 1 | -1;
  /** As it was written, unless it was a function. */
  name?: string;
  measure?: Measure;
  formula?: (parameters: object) => number;
}

export function objectiveOf(
  given: { minimize?: unknown; maximize?: unknown },
  model: Model<object>,
  space: Space,
): Objective {
  if ((given.minimize === undefined) === (given.maximize === undefined))
    throw new TypeError('Give either minimize or maximize: a metric, or a function of the parameters.');
  const [direction, sign] = given.minimize === undefined ? (['maximize', -1] as const) : (['minimize', 1] as const);
  const wanted = given[direction];
  if (typeof wanted === 'function' && wanted.length > 1)
    throw new TypeError(
      `A function for ${direction} is given only the parameters. For a cost that depends on the run, add a measure to the model and give its name.`,
    );
  if (typeof wanted === 'function') return { direction, sign, formula: wanted as Objective['formula'] };
  if (typeof wanted !== 'string' || wanted === '')
    throw check.wrongType(direction, 'the name of a metric, or a function of the parameters', wanted);
  // Text that names no parameter that varies is a metric.
  const addends = space.varies(wanted) ? [{ name: wanted, weight: 1 }] : addendsOf(wanted);
  const formula = addends?.some(({ name }) => space.varies(name ?? '')) ? sumOf(direction, addends, model) : undefined;
  return {
    direction,
    sign,
    name: wanted,
    ...(formula ? { formula } : { measure: { metric: wanted, sign, bound: 0 } }),
  };
}
