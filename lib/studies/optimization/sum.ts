// A sum of parameters written as text, such as `2 * nurses + 5 * doctors`.
import type { Model } from '../../modelling/simulation/model';
import { hasParts, isNumeric, partAt, pathIn } from '../../modelling/simulation/paths';

/** A term without a name is a plain number. */
export interface Addend {
  weight: number;
  name?: string;
}

const TERM = /\s*([+-]?)\s*(?:(\d+\.?\d*|\.\d+)\s*(?:\*\s*([^\s+*-]+))?|([^\s+*-]+))\s*/gy;

/** `undefined` if the text is no such sum. */
export function addendsOf(text: string): Addend[] | undefined {
  const matches = [...text.matchAll(TERM)];
  const isWhole = text !== '' && matches.map(([all]) => all).join('') === text;
  if (!isWhole || matches.slice(1).some(([, sign]) => sign === '')) return undefined;
  return matches.map(([, sign, weight = '1', weighted, alone]) => ({
    weight: Number(sign + weight),
    name: weighted ?? alone,
  }));
}

/** The name of an array or an object of numbers stands for their total. */
export function sumOf(what: string, addends: Addend[], model: Model<object>): (parameters: object) => number {
  const paths = addends.map(({ name }) => {
    const path = name === undefined ? undefined : pathIn(model.parameters, name);
    if (name === undefined || (path && isNumeric(partAt(model.parameters, path)))) return path;
    throw new RangeError(`${what} has "${name}" in it, which is not a parameter that is a number.`);
  });
  const total = (value: unknown): number =>
    hasParts(value) ? Object.values(value).reduce((sum: number, each) => sum + total(each), 0) : (value as number);
  return (parameters) => {
    const values = paths.map((path) => (path ? total(partAt(parameters, path)) : 1));
    return Number(addends.reduce((sum, { weight }, i) => sum + weight * values[i], 0).toPrecision(14));
  };
}
