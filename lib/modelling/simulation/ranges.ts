// The values that make sense for a model's parameters.
import * as check from '../../core/base/check';
import { some } from '../../core/base/text';
import { type Path, covers, hasParts, isNumeric, leavesOf, partAt, pathIn } from './paths';

/** The numbers `from`, `from + step` and so on, up to and including `to`. */
export interface ValueRange {
  from: number;
  to: number;
  /** Default 1. The only text that it takes is `'any'`, for every number between the two. */
  step?: number | string;
}

/** A list of whole values, or a range. On an array or an object of numbers, a range is that of each element. */
export type Values = readonly unknown[] | ValueRange;

/** By the name of a parameter, or by a path such as `staff.day`. */
export type Ranges = Readonly<Record<string, Values>>;

interface Ranged {
  parameters: object;
  ranges?: Ranges;
}

export function isList(values: Values): values is readonly unknown[] {
  return Array.isArray(values);
}

export function checkValues(what: string, values: Values): void {
  if (!hasParts(values)) throw check.wrongType(what, 'an array of values, or { from, to }', values);
  if (isList(values)) return void check.list(what, values);
  check.options(what, values, ['from', 'to', 'step']);
  const [from, to] = (['from', 'to'] as const).map((end) => check.finite(`${what}.${end}`, values[end]));
  if (values.step !== 'any') check.positive(`${what}.step`, values.step ?? 1);
  if (to < from) throw new RangeError(`${what} must go up, but it is from ${from} to ${to}`);
}

/** Each with its path, the most exact first. */
export function rangesOf({ parameters, ranges = {} }: Ranged): [Path, Values][] {
  return Object.entries(ranges)
    .map(([name, values]): [Path, Values] => [pathIn(parameters, name)!, values])
    .sort(([a], [b]) => b.length - a.length);
}

/** The same for equal values, whatever the order of their keys. */
function canonical(value: unknown): string {
  return JSON.stringify(value, (_, each: unknown) =>
    hasParts(each) && !Array.isArray(each)
      ? Object.fromEntries(Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1)))
      : each,
  );
}

/** `given` are all the parameters of a scenario. A number need only lie between the ends of its range. */
export function requireInRanges(model: Ranged, given: object): void {
  const all = rangesOf(model);
  for (const [i, [path, values]] of all.entries()) {
    const value = partAt(given, path);
    if (value === undefined) continue;
    if (isList(values)) {
      if (values.some((each) => canonical(each) === canonical(value))) continue;
      throw new RangeError(
        `parameter ${path.join('.')} is ${JSON.stringify(value)}, but the model's ranges allow only ${some(values.map((each) => JSON.stringify(each)))}`,
      );
    }
    for (const leaf of value === null ? [] : leavesOf(value, path)) {
      const x = partAt(given, leaf);
      if (typeof x === 'number' && x >= values.from && x <= values.to) continue;
      if (all.slice(0, i).some(([other]) => covers(other, leaf))) continue;
      throw new RangeError(
        `parameter ${leaf.join('.')} is ${JSON.stringify(x)}, but the model's ranges allow only numbers from ${values.from} to ${values.to}`,
      );
    }
  }
}

export function checkRanges(what: string, model: Ranged): void {
  const { parameters, ranges } = model;
  if (!hasParts(ranges) || Array.isArray(ranges))
    throw check.wrongType(what, 'an object such as { agents: { from: 1, to: 20 } }', ranges);
  for (const [name, values] of Object.entries(ranges)) {
    const path = pathIn(parameters, name);
    if (path === undefined) throw new RangeError(`${what} has "${name}", which is not a parameter, or a part of one`);
    checkValues(`${what}.${name}`, values);
    const usual = partAt(parameters, path);
    if (!isList(values) && usual !== null && !isNumeric(usual))
      throw new TypeError(`${what}.${name} is a range of numbers, but the parameter has other values. List them.`);
  }
  requireInRanges(model, parameters);
}
